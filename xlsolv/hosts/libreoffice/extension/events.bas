' These are in Basic so that LibreOffice loads its Python only for workbooks that use xlsolv.
Option Explicit

Private Const FUNCTION_NAMES = "$function_names"

' Cells can call Basic only in the Standard library, not in an extension's own.
Sub XlsolvStarted(Optional startEvent)
    Dim packages, reader, wrappers, standard
    On Error GoTo done
    packages = GetDefaultContext().getByName("/singletons/com.sun.star.deployment.PackageInformationProvider")
    reader = CreateUnoService("com.sun.star.io.TextInputStream")
    reader.setInputStream(CreateUnoService("com.sun.star.ucb.SimpleFileAccess").openFileRead( _
        packages.getPackageLocation("$identifier") & "/wrappers.bas"))
    wrappers = reader.readString(Array(), False)
    reader.closeInput()
    GlobalScope.BasicLibraries.loadLibrary("Standard")
    standard = GlobalScope.BasicLibraries.getByName("Standard")
    If Not standard.hasByName("$module") Then
        standard.insertByName("$module", wrappers)
    ElseIf standard.getByName("$module") <> wrappers Then
        standard.replaceByName("$module", wrappers)
    End If
done:
End Sub

Sub XlsolvOpened(openEvent)
    On Error GoTo done
    If Not HasUnoInterfaces(openEvent.Source, "com.sun.star.sheet.XCalculatable") Then Exit Sub
    If XlsolvIsUsedIn(openEvent.Source) Then CreateUnoService("org.xlsolv.Calls").refresh(openEvent.Source)
done:
End Sub

Sub XlsolvCheckWorkbook(Optional menuEvent)
    Dim message As String
    On Error GoTo failed
    message = CreateUnoService("org.xlsolv.Calls").check(ThisComponent)
    If message <> "" Then MsgBox message, 64, "xlsolv"
    Exit Sub
failed:
    MsgBox "The workbook could not be checked. " & Error(), 48, "xlsolv"
End Sub

Private Function XlsolvIsUsedIn(workbook) As Boolean
    Dim sheet, search
    XlsolvIsUsedIn = True
    If XlsolvIsNamedIn(workbook.NamedRanges) Then Exit Function
    For Each sheet In workbook.Sheets
        If XlsolvIsNamedIn(sheet.NamedRanges) Then Exit Function
        search = sheet.createSearchDescriptor()
        search.SearchRegularExpression = True
        search.SearchString = "(" & FUNCTION_NAMES & ")\s*\("
        If Not IsNull(sheet.findFirst(search)) Then Exit Function
    Next
    XlsolvIsUsedIn = False
End Function

Private Function XlsolvIsNamedIn(definedNames) As Boolean
    Dim i As Long, formula As String, functionName
    For i = 0 To definedNames.Count - 1
        formula = UCase(definedNames.getByIndex(i).Content)
        If InStr(formula, "(") > 0 Then
            For Each functionName In Split(FUNCTION_NAMES, "|")
                If InStr(formula, functionName) > 0 Then XlsolvIsNamedIn = True
            Next
        End If
    Next
End Function
