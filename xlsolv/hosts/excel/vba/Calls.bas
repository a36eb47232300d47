' What every wrapper does: plain values go to Python, and real error values come back.
Option Explicit
Option Private Module

Public Function XlsolvCall(ByVal functionName As String, ByVal given As Variant, Optional ByVal isCostly As Boolean = False) As Variant
    Dim values As Variant, reply As Variant
    On Error GoTo failed
    values = PlainValues(given)
    If isCostly And Not IsBeingExplained() Then
        If IsPremature(given, values) Then
            ' Excel throws this result away. If it ever kept one, an error could not pass for a figure.
            XlsolvCall = CVErr(xlErrNA)
            Exit Function
        End If
    End If

    If Not Recalled(functionName, values, reply) Then
        reply = WithErrorValues(AskPython(UDF_MODULE, functionName, values))
        If isCostly Then Remember functionName, values, reply
    End If
    XlsolvCall = reply
    If IsBeingExplained() Then NoteOutcome functionName, values
    Exit Function
failed:
    If functionName = WHY_FUNCTION Then
        XlsolvCall = Err.Description
    Else
        NoteFailure functionName, Err.Description
        XlsolvCall = CVErr(xlErrValue)
    End If
End Function

' Excel calls a function at each keystroke in the Function Wizard, and also before its arguments are calculated.
Private Function IsPremature(ByRef given As Variant, ByRef values As Variant) As Boolean
    Dim i As Long
    If TypeName(Application.Caller) <> "Range" Then Exit Function
    IsPremature = IsInFunctionWizard()
    For i = 0 To UBound(given)
        If IsPremature Then Exit Function
        If IsObject(given(i)) Then IsPremature = HasUncalculatedCell(given(i), values(i))
    Next i
End Function

' The toolbar is also disabled while Excel opens a CSV file, so the call must come from the active cell too.
Private Function IsInFunctionWizard() As Boolean
    On Error GoTo unknown
    If Application.CommandBars("Standard").Controls(1).Enabled Then Exit Function
    IsInFunctionWizard = (AddressOfCorner(Application.Caller) = AddressOfCorner(FormulaBlockOf(ActiveCell)))
unknown:
End Function

' A formula that is not yet calculated reads as an empty cell.
Private Function HasUncalculatedCell(ByVal block As Range, ByRef values As Variant) As Boolean
    Dim formulas As Variant, i As Long, j As Long
    ' The hidden formulas of a protected sheet cannot be read.
    On Error GoTo unknown
    If Not IsArray(values) Then
        If IsEmpty(values) Then HasUncalculatedCell = block.Cells(1, 1).HasFormula
        Exit Function
    End If
    For j = 1 To UBound(values, 2)
        For i = 1 To UBound(values, 1)
            If IsEmpty(values(i, j)) Then
                If IsEmpty(formulas) Then formulas = block.Resize(UBound(values, 1), UBound(values, 2)).Formula
                If formulas(i, j) <> "" Then
                    HasUncalculatedCell = True
                    Exit Function
                End If
            End If
        Next i
    Next j
unknown:
End Function

' Python sends every number as a Double, an error as a Long, and every array with two dimensions.
Private Function WithErrorValues(ByVal reply As Variant) As Variant
    Dim i As Long, j As Long
    If IsArray(reply) Then
        For i = LBound(reply, 1) To UBound(reply, 1)
            For j = LBound(reply, 2) To UBound(reply, 2)
                If VarType(reply(i, j)) = vbLong Then reply(i, j) = CVErr(reply(i, j))
            Next j
        Next i
    ElseIf VarType(reply) = vbLong Then
        reply = CVErr(reply)
    End If
    WithErrorValues = reply
End Function
