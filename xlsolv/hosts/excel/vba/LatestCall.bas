' The latest costly call and its result. Excel often repeats a call at once, and so do neighbouring cells that each
' take one figure from the same table. A result depends on the arguments alone, so an exact repetition is safe.
Option Explicit
Option Private Module

Private latestFunction As String
Private latestValues As Variant
Private latestResult As Variant

Public Sub Remember(ByVal functionName As String, ByRef values As Variant, ByRef result As Variant)
    ' An error may have a passing cause, such as a lack of memory.
    If IsError(result) Then Exit Sub
    latestFunction = ""
    latestValues = values
    latestResult = result
    latestFunction = functionName
End Sub

Public Sub ForgetLatestCall()
    latestFunction = ""
End Sub

Public Function Recalled(ByVal functionName As String, ByRef values As Variant, ByRef result As Variant) As Boolean
    If functionName <> latestFunction Then Exit Function
    Recalled = AreSame(values, latestValues)
    If Recalled Then result = latestResult
End Function

' The = of VBA alone would take an empty cell for 0, and TRUE for -1.
Private Function AreSame(Optional ByRef first As Variant, Optional ByRef second As Variant) As Boolean
    If IsObject(first) Or IsObject(second) Then Exit Function
    If VarType(first) <> VarType(second) Then Exit Function
    If IsArray(first) Then
        AreSame = AreSameArrays(first, second)
    ElseIf IsMissing(first) Or IsMissing(second) Then
        AreSame = (IsMissing(first) And IsMissing(second))
    ElseIf Not (IsError(first) Or IsNull(first)) Then
        AreSame = (first = second)
    End If
End Function

Private Function AreSameArrays(ByRef first As Variant, ByRef second As Variant) As Boolean
    Dim i As Long, j As Long, hasColumns As Boolean
    For i = 1 To 2
        If BoundsOf(first, i) <> BoundsOf(second, i) Then Exit Function
    Next i
    hasColumns = (BoundsOf(first, 2) <> "")
    For i = LBound(first, 1) To UBound(first, 1)
        If hasColumns Then
            For j = LBound(first, 2) To UBound(first, 2)
                If Not AreSame(first(i, j), second(i, j)) Then Exit Function
            Next j
        ElseIf Not AreSame(first(i), second(i)) Then
            Exit Function
        End If
    Next i
    AreSameArrays = True
End Function

' Empty text for a dimension that the array does not have.
Private Function BoundsOf(ByRef values As Variant, ByVal dimension As Long) As String
    On Error Resume Next
    BoundsOf = CStr(LBound(values, dimension)) & ":" & CStr(UBound(values, dimension))
End Function
