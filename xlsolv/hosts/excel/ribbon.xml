<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="xlsolvTab" label="xlsolv">
        <group id="xlsolvWorkbook" label="Solvency II">
          <menu id="xlsolvNew" label="New from template" size="large" imageMso="FileNew"
                supertip="Open a new workbook that works through one method, cell by cell.">
            <!-- templates -->
          </menu>
          <button id="xlsolvExplain" label="Explain cell" size="large" imageMso="ErrorChecking" onAction="XlsolvExplain"
                  supertip="Say why the xlsolv function in the selected cell gives an error, or show its warnings."/>
          <button id="xlsolvCheck" label="Check workbook" size="large" imageMso="FileCompatibilityChecker"
                  onAction="XlsolvCheckWorkbook"
                  supertip="List every xlsolv call that fails or warns, with the reason and a link to its cell."/>
        </group>
        <group id="xlsolvAddIn" label="Add-in">
          <button id="xlsolvRelink" label="Relink" size="large" imageMso="Refresh" onAction="XlsolvRelink"
                  supertip="Repair formulas that show #NAME? or the path of another user's add-in."/>
          <button id="xlsolvSelfTest" label="Self-test" size="large" imageMso="MacroPlay" onAction="XlsolvSelfTest"
                  supertip="Calculate every function's example in a new workbook, and compare it with the known result."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
