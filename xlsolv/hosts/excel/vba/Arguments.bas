' A call's arguments as plain values, which cross to Python in one piece.
Option Explicit
Option Private Module

' The arguments, and then the calling workbook's date system.
Public Function PlainValues(ByRef given As Variant) As Variant
    Dim values() As Variant, i As Long
    ReDim values(0 To UBound(given) + 1)
    For i = 0 To UBound(given)
        If IsObject(given(i)) Then
            values(i) = ValuesOfRange(given(i))
        Else
            values(i) = given(i)
        End If
    Next i
    values(UBound(values)) = IIf(CallerUses1904(), DATES_1904, DATES_1900)
    PlainValues = values
End Function

Private Function ValuesOfRange(ByVal block As Range) As Variant
    If block.Areas.Count > 1 Then
        ' Value2 would give the first area alone.
        ValuesOfRange = CVErr(SEVERAL_AREAS)
        Exit Function
    End If
    If block.Rows.Count = block.Worksheet.Rows.Count Then Set block = block.Resize(LastFilled(block, True), block.Columns.Count)
    If block.Columns.Count = block.Worksheet.Columns.Count Then Set block = block.Resize(block.Rows.Count, LastFilled(block, False))
    If block.CountLarge > MAX_ARGUMENT_CELLS Then
        ValuesOfRange = CVErr(TOO_MANY_CELLS)
    Else
        ' Value would round currency to four places.
        ValuesOfRange = block.Value2
    End If
End Function

' The last row or column that has content, or 1. It is found by halving, with COUNTA: End and Find pass over the rows
' that a filter hides, and UsedRange includes cells that only have a format.
Private Function LastFilled(ByVal block As Range, ByVal inRows As Boolean) As Long
    Dim low As Long, high As Long, middle As Long, beyond As Range
    low = 1
    high = IIf(inRows, block.Rows.Count, block.Columns.Count)
    Do While low < high
        middle = (low + high) \ 2
        If inRows Then
            Set beyond = block.Cells(middle + 1, 1).Resize(high - middle, block.Columns.Count)
        Else
            Set beyond = block.Cells(1, middle + 1).Resize(block.Rows.Count, high - middle)
        End If
        If Application.WorksheetFunction.CountA(beyond) > 0 Then
            low = middle + 1
        Else
            high = middle
        End If
    Loop
    LastFilled = low
End Function

Private Function CallerUses1904() As Boolean
    If TypeName(Application.Caller) = "Range" Then
        CallerUses1904 = Application.Caller.Worksheet.Parent.Date1904
    ElseIf Not (ActiveWorkbook Is Nothing) Then
        CallerUses1904 = ActiveWorkbook.Date1904
    End If
End Function
