' The self-test, which ends with a report that has no workbook's data, no path and no user name.
Option Explicit
Option Private Module

#If Win64 Then
Private Const EXCEL_BITS As String = "64-bit"
#Else
Private Const EXCEL_BITS As String = "32-bit"
#End If

' Gives the report's first line.
Public Function RunSelfTest() As String
    Dim callSheet As Worksheet, reportSheet As Worksheet, reportLines As Variant, i As Long
    reportLines = Split(ReportText(callSheet), vbLf)
    If callSheet Is Nothing Then
        Set reportSheet = NewReportSheet("Self-test")
    Else
        Set reportSheet = callSheet.Parent.Worksheets.Add(Before:=callSheet)
        reportSheet.Name = "Self-test"
    End If
    reportSheet.Range("A1").Resize(UBound(reportLines) + 1, 1).NumberFormat = "@"
    For i = 0 To UBound(reportLines)
        reportSheet.Cells(i + 1, 1).Value2 = reportLines(i)
    Next i
    reportSheet.Range("A1").Font.Bold = True
    reportSheet.Range("A1").ColumnWidth = 120
    reportSheet.Range("A1").Resize(UBound(reportLines) + 1, 1).Select
    RunSelfTest = reportLines(0)
End Function

Private Function ReportText(ByRef callSheet As Worksheet) As String
    On Error GoTo failed
    ForgetOutage
    ForgetLatestCall
    Set callSheet = LinkedCopyOf(AskPython(ACTIONS_MODULE, "write_self_test", Array())).Worksheets(1)
    callSheet.Calculate
    ReportText = AskPython(ACTIONS_MODULE, "judge_self_test", Array(callSheet.UsedRange.Value2, HostDescription()))
    Exit Function
failed:
    ReportText = "FAIL: the self-test could not be run." & vbLf & UpToAnyPath(Err.Description)
    ReportText = ReportText & vbLf & "xlsolv " & XLSOLV_VERSION & ", " & DLL_NAME & vbLf & HostDescription()
End Function

Private Function HostDescription() As String
    HostDescription = "Excel " & Application.Version & " build " & CStr(Application.Build) & ", " & EXCEL_BITS & _
        ", on " & Application.OperatingSystem & "; one half is written " & CStr(0.5)
End Function

' A path may have the user's name in it.
Private Function UpToAnyPath(ByVal message As String) As String
    UpToAnyPath = message
    If InStr(message, "\") > 0 Then UpToAnyPath = Left$(message, InStrRev(message, " ", InStr(message, "\"))) & "..."
End Function
