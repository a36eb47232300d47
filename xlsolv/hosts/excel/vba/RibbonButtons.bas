' The buttons of the xlsolv tab.
Option Explicit

' A message box shows about a thousand characters.
Private Const MAX_MESSAGE As Long = 1000

Public Sub XlsolvNewFromTemplate(control As IRibbonControl)
    Dim book As Workbook
    On Error GoTo failed
    If Not PythonIsRunningOnRetry() Then Exit Sub
    Set book = LinkedCopyOf(AskPython(ACTIONS_MODULE, "write_template", Array(control.Tag)))
    If HasRelinkFaults() Then Tell RelinkReport(book)
    Exit Sub
failed:
    Tell "The template could not be opened. " & Err.Description
End Sub

Public Sub XlsolvExplain(control As IRibbonControl)
    Dim block As Range, explanation As String, entry As Variant
    On Error GoTo failed
    If TypeName(Selection) <> "Range" Then
        Tell "Select the cell to explain."
        Exit Sub
    End If
    If Not PythonIsRunningOnRetry() Then Exit Sub
    Set block = FormulaBlockOf(ActiveCell)
    For Each entry In NotesOn(block)
        explanation = explanation & entry(0) & IIf(entry(0) = "", "", ": ") & entry(2) & vbLf
    Next entry
    If explanation = "" Then explanation = ReasonForNoCall(block.Cells(1, 1))
    If explanation <> "" Then
        Tell explanation
    Else
        Tell "This cell calls no xlsolv function. Trace Error, on the Formulas tab, finds where an error starts."
    End If
    Exit Sub
failed:
    Tell "The cell could not be explained. " & Err.Description
End Sub

Public Sub XlsolvCheckWorkbook(control As IRibbonControl)
    Dim message As String
    On Error GoTo failed
    If ActiveWorkbook Is Nothing Then
        message = "Open the workbook first, and enable editing."
    ElseIf PythonIsRunningOnRetry() Then
        message = CheckWorkbook(ActiveWorkbook)
    End If
    If message <> "" Then Tell message
    Exit Sub
failed:
    Tell "The workbook could not be checked. " & Err.Description
End Sub

Public Sub XlsolvRelink(control As IRibbonControl)
    On Error GoTo failed
    If ActiveWorkbook Is Nothing Then
        Tell "Open the workbook first, and enable editing."
    ElseIf PythonIsRunningOnRetry() Then
        Relink ActiveWorkbook, True
        Tell RelinkReport(ActiveWorkbook)
    End If
    Exit Sub
failed:
    Tell "The workbook could not be relinked. " & Err.Description
End Sub

Public Sub XlsolvSelfTest(control As IRibbonControl)
    On Error GoTo failed
    Tell RunSelfTest() & vbLf & vbLf & "The report is selected. To put it in a bug report, copy it with Ctrl+C."
    Exit Sub
failed:
    Tell "The self-test could not be run. " & Err.Description
End Sub

Private Sub Tell(ByVal message As String)
    If Len(message) > MAX_MESSAGE Then message = Left$(message, MAX_MESSAGE) & "..."
    MsgBox message, vbInformation, "xlsolv"
End Sub
