' Finds the cells and the defined names that call xlsolv.
Option Explicit
Option Private Module

' In a quick search, a larger sheet has only its cells in error looked at, so that other workbooks open without a wait.
Private Const MAX_CELLS_IN_QUICK_SEARCH As Long = 200000
Private Const CELLS_READ_AT_ONCE As Long = 100000

' Adds to found each cell that calls xlsolv or may use one of the names. False if the sheet's formulas cannot be read.
Public Function FindCalls(ByVal sheet As Worksheet, ByVal thorough As Boolean, ByVal usedNames As Collection, ByVal found As Collection) As Boolean
    Dim candidates As Range, area As Range, firstRow As Long, rowCount As Long, rowsAtOnce As Long
    On Error GoTo failed
    Set candidates = CellsToSearch(sheet, thorough Or sheet.UsedRange.CountLarge <= MAX_CELLS_IN_QUICK_SEARCH)
    If Not (candidates Is Nothing) Then
        For Each area In candidates.Areas
            rowsAtOnce = CELLS_READ_AT_ONCE \ area.Columns.Count
            For firstRow = 1 To area.Rows.Count Step rowsAtOnce
                rowCount = area.Rows.Count - firstRow + 1
                If rowCount > rowsAtOnce Then rowCount = rowsAtOnce
                FindCallsInBlock area.Cells(firstRow, 1).Resize(rowCount, area.Columns.Count), usedNames, found
            Next firstRow
        Next area
    End If
    FindCalls = True
failed:
End Function

Public Sub FindCallsInNames(ByVal book As Workbook, ByVal found As Collection)
    Dim definedName As Object
    For Each definedName In book.Names
        If RelinkedFormula(DefinitionOf(definedName)) <> "" Then found.Add definedName
    Next definedName
End Sub

' The names that call xlsolv, directly or through other names, in capitals and without their sheets.
Public Function NamesThatCall(ByVal book As Workbook) As Collection
    Dim found As Collection, definedName As Object, spelling As String, countBefore As Long, listed As String
    Set found = New Collection
    Do
        countBefore = found.Count
        For Each definedName In book.Names
            spelling = UCase$(Mid$(definedName.Name, InStrRev(definedName.Name, "!") + 1))
            If InStr(listed, " " & spelling & " ") = 0 Then
                If IsSought(DefinitionOf(definedName), found) Then
                    found.Add spelling
                    listed = listed & " " & spelling & " "
                End If
            End If
        Next definedName
    Loop While found.Count > countBefore
    Set NamesThatCall = found
End Function

Private Function CellsToSearch(ByVal sheet As Worksheet, ByVal searchAll As Boolean) As Range
    ' SpecialCells fails on a protected sheet, and when there is no such cell.
    On Error GoTo none
    If sheet.ProtectContents Then
        If searchAll Then Set CellsToSearch = sheet.UsedRange
    ElseIf searchAll Then
        Set CellsToSearch = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    Else
        Set CellsToSearch = sheet.UsedRange.SpecialCells(xlCellTypeFormulas, xlErrors)
    End If
    Exit Function
none:
    Set CellsToSearch = Nothing
End Function

Private Sub FindCallsInBlock(ByVal block As Range, ByVal usedNames As Collection, ByVal found As Collection)
    Dim formulas As Variant, i As Long, j As Long
    formulas = block.Formula
    If Not IsArray(formulas) Then
        If IsSought(formulas, usedNames) Then KeepIfFormula block, found
        Exit Sub
    End If
    For i = 1 To UBound(formulas, 1)
        For j = 1 To UBound(formulas, 2)
            If IsSought(formulas(i, j), usedNames) Then KeepIfFormula block.Cells(i, j), found
        Next j
    Next i
End Sub

Private Function IsSought(ByVal formulaText As String, ByVal usedNames As Collection) As Boolean
    Dim spelling As Variant
    If Left$(formulaText, 1) <> "=" Then Exit Function
    IsSought = (RelinkedFormula(formulaText) <> "")
    For Each spelling In usedNames
        If InStr(UCase$(formulaText), spelling) > 0 Then IsSought = True
    Next spelling
End Function

' Text that merely looks like a formula stays text, and an array formula counts once.
Private Sub KeepIfFormula(ByVal cell As Range, ByVal found As Collection)
    If Not cell.HasFormula Then Exit Sub
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Sub
    End If
    found.Add cell
End Sub

Private Function DefinitionOf(ByVal definedName As Object) As String
    ' A damaged name has no definition that can be read.
    On Error Resume Next
    DefinitionOf = definedName.RefersTo
End Function
