' Check workbook: every call that fails or warns, listed in a new workbook, so that the checked one gains nothing.
Option Explicit
Option Private Module

Private Const FIRST_ROW As Long = 4

Private errorRows As Collection
Private warningRows As Collection

' Gives the message for the user if there is nothing to list, and else empty text.
Public Function CheckWorkbook(ByVal book As Workbook) As String
    Dim found As Collection, usedNames As Collection, sheet As Worksheet, cell As Variant
    Dim callingCells As Long, summary As String
    Set errorRows = New Collection
    Set warningRows = New Collection
    Set found = New Collection
    Set usedNames = NamesThatCall(book)
    For Each sheet In book.Worksheets
        If Not FindCalls(sheet, True, usedNames, found) Then
            AddRow sheet.Cells(1, 1), Array("", FAILS, "The formulas of this sheet cannot be read. Unprotect it, and check again.")
        End If
    Next sheet
    For Each cell In found
        If CheckCell(cell) Then callingCells = callingCells + 1
    Next cell

    summary = book.Name & ": " & CStr(errorRows.Count) & " error(s) and " & CStr(warningRows.Count) & _
        " warning(s) in " & CStr(callingCells) & " formula(s) that call xlsolv."
    If Application.Calculation = xlCalculationManual Then summary = summary & " Calculation is manual: press F9, and check again."
    If errorRows.Count + warningRows.Count = 0 Then
        CheckWorkbook = summary
    Else
        WriteList book, summary
    End If
End Function

' Why a cell that names one of our functions did not call it; empty text if that is no fault, as in a branch of IF.
Public Function ReasonForNoCall(ByVal cell As Range) As String
    Dim relinked As String, errorText As String
    relinked = RelinkedFormula(cell.Formula)
    If relinked = "" Then Exit Function
    If IsError(cell.Value2) Then errorText = CStr(cell.Value2)
    If relinked <> cell.Formula Or errorText = CStr(CVErr(xlErrName)) Then
        ReasonForNoCall = "Excel did not find the function. Choose Relink on the xlsolv tab."
    ElseIf errorText = CStr(CVErr(xlErrValue)) Then
        ReasonForNoCall = "Excel did not call the function. Check the number of its arguments."
    End If
End Function

' True if the cell calls xlsolv.
Private Function CheckCell(ByVal cell As Range) As Boolean
    Dim notes As Collection, entry As Variant
    Set notes = NotesOn(FormulaBlockOf(cell))
    If notes.Count = 0 Then
        If ReasonForNoCall(cell) <> "" Then notes.Add Array("", FAILS, ReasonForNoCall(cell))
    End If
    For Each entry In notes
        If entry(1) <> "" Then AddRow cell, entry
    Next entry
    CheckCell = (notes.Count > 0)
End Function

Private Sub AddRow(ByVal cell As Range, ByVal entry As Variant)
    Dim texts As Variant
    texts = Array(cell.Worksheet.Name, cell.Address(False, False), entry(0), entry(1), entry(2))
    If entry(1) = FAILS Then
        errorRows.Add texts
    Else
        warningRows.Add texts
    End If
End Sub

Private Sub WriteList(ByVal book As Workbook, ByVal summary As String)
    Dim sheet As Worksheet, texts As Variant, rowNumber As Long
    Set sheet = NewReportSheet("Check")
    sheet.Cells(1, 1).Value2 = summary
    sheet.Cells(FIRST_ROW - 1, 1).Resize(1, 5).Value2 = Split(CHECK_HEADINGS, ",")
    sheet.Cells(FIRST_ROW - 1, 1).Resize(1, 5).Font.Bold = True
    sheet.Range("A1:C1").ColumnWidth = 22
    sheet.Range("B1").ColumnWidth = 9
    sheet.Range("E1").ColumnWidth = 100

    For Each texts In warningRows
        errorRows.Add texts
    Next texts
    rowNumber = FIRST_ROW
    For Each texts In errorRows
        sheet.Cells(rowNumber, 1).Resize(1, 5).NumberFormat = "@"
        sheet.Cells(rowNumber, 1).Resize(1, 5).Value2 = texts
        sheet.Cells(rowNumber, 5).WrapText = True
        LinkToCell sheet.Cells(rowNumber, 2), book, texts(0), texts(1)
        rowNumber = rowNumber + 1
    Next texts
    sheet.Parent.Saved = True
End Sub

Private Sub LinkToCell(ByVal anchorCell As Range, ByVal book As Workbook, ByVal sheetName As String, ByVal cellAddress As String)
    Dim fileName As String
    If book.Path = "" Then
        sheetName = "[" & book.Name & "]" & sheetName
    Else
        fileName = book.FullName
    End If
    anchorCell.Worksheet.Hyperlinks.Add anchorCell, fileName, "'" & Replace(sheetName, "'", "''") & "'!" & cellAddress
End Sub

' The sheet of a new workbook, with a heading in A1 that stays text whatever it holds.
Public Function NewReportSheet(ByVal sheetName As String) As Worksheet
    Dim sheet As Worksheet
    Set sheet = Application.Workbooks.Add().Worksheets(1)
    sheet.Name = sheetName
    sheet.Cells(1, 1).NumberFormat = "@"
    sheet.Cells(1, 1).Font.Bold = True
    Set NewReportSheet = sheet
End Function
