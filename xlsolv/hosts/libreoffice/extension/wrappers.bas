' The xlsolv extension writes this module each time it changes, and "xlsolv uninstall" removes it. Do not edit.
Option Compatible
Option Explicit

Global xlsolvCalls As Object

Private Const XLSOLV_SHEET_ROWS = 1048576
Private Const XLSOLV_SHEET_COLUMNS = 16384

Function XlsolvAbout()
    On Error GoTo failed
    XlsolvAbout = CreateUnoService("org.xlsolv.Calls").about()
    Exit Function
failed:
    XlsolvAbout = XlsolvFailure()
End Function

' Check workbook puts these two in place of each call, in its hidden copy.
Function XlsolvReached(number)
    On Error Resume Next
    XlsolvReached = number
    CreateUnoService("org.xlsolv.Calls").reached(number)
End Function

Function XlsolvChecked(ParamArray values())
    XlsolvChecked = XlsolvEvaluate("", values)
End Function

Private Function XlsolvEvaluate(functionName, values)
    Dim result, i As Long
    On Error GoTo failed
    If IsNull(xlsolvCalls) Then xlsolvCalls = CreateUnoService("org.xlsolv.Calls")
    For i = 0 To UBound(values)
        If IsArray(values(i)) Then
            If UBound(values(i), 1) >= XLSOLV_SHEET_ROWS Or UBound(values(i), 2) = XLSOLV_SHEET_COLUMNS Then
                values(i) = XlsolvFilledPart(values(i))
            End If
        End If
    Next
    If functionName = "" Then result = xlsolvCalls.checked(values) Else result = xlsolvCalls.evaluate(functionName, values)
    If IsArray(result) Then XlsolvEvaluate = XlsolvGrid(result) Else XlsolvEvaluate = result
    Exit Function
failed:
    XlsolvEvaluate = XlsolvFailure()
End Function

' Whole columns or rows, up to their last filled cell. The search starts where the largest open sheet ends.
Private Function XlsolvFilledPart(cells)
    Dim part, extent, height As Long, width As Long
    part = cells
    height = UBound(part, 1)
    width = UBound(part, 2)
    ' Only a reference has empty cells. A calculated array of this size is passed as it is.
    If IsEmpty(part(height, width)) Then
        extent = xlsolvCalls.extent()
        If height >= XLSOLV_SHEET_ROWS Then
            height = extent(0)
            Do While height > 1 And XlsolvAreEmpty(part, height, height, 1, width)
                height = height - 1
            Loop
        End If
        If width = XLSOLV_SHEET_COLUMNS Then
            width = extent(1)
            Do While width > 1 And XlsolvAreEmpty(part, 1, height, width, width)
                width = width - 1
            Loop
        End If
        ReDim Preserve part(1 To height, 1 To width)
    End If
    XlsolvFilledPart = part
End Function

Private Function XlsolvAreEmpty(cells, top, bottom, first, last) As Boolean
    Dim i As Long, j As Long
    For i = top To bottom
        For j = first To last
            If Not IsEmpty(cells(i, j)) Then Exit Function
        Next
    Next
    XlsolvAreEmpty = True
End Function

' Calc takes an array of two dimensions, not an array of rows.
Private Function XlsolvGrid(rows)
    Dim row, i As Long, j As Long, lastColumn As Long
    lastColumn = UBound(rows(0))
    Dim grid(UBound(rows), lastColumn)
    For i = 0 To UBound(rows)
        row = rows(i)
        For j = 0 To lastColumn
            grid(i, j) = row(j)
        Next
    Next
    XlsolvGrid = grid
End Function

' Calc shows an array of three dimensions as #VALUE!. Raising an error would open a dialog for each cell.
Private Function XlsolvFailure()
    Dim cube(0, 0, 0)
    XlsolvFailure = cube
End Function
