' Binds a workbook's formulas to this add-in. Excel saves the add-in's path with a workbook, and that path differs
' for each user; and a formula that another program wrote may stay #NAME? until it is entered again.
Option Explicit
Option Private Module

Private Const MAX_FAULTS_LISTED As Long = 6

Private isThorough As Boolean
Private enteredCount As Long
Private faultCount As Long
Private faults As String

Public Sub RelinkOnOpening(ByVal book As Workbook)
    Dim hasOldLink As Boolean
    If book.IsAddin Then Exit Sub
    hasOldLink = (OldLinks(book).Count > 0)
    If IsLinkedHere(book) And Not hasOldLink Then Exit Sub
    Relink book, hasOldLink
    If faultCount > 0 And Application.Visible Then MsgBox RelinkReport(book), vbExclamation, "xlsolv"
End Sub

Public Sub Relink(ByVal book As Workbook, ByVal thorough As Boolean)
    Dim found As Collection, noNames As Collection, link As Variant, sheet As Worksheet
    isThorough = thorough
    enteredCount = 0
    faultCount = 0
    faults = ""

    For Each link In OldLinks(book)
        ' Without Python, any repair would turn the saved figures into errors.
        If Not PythonIsRunning() Then Exit Sub
        RedirectLink book, CStr(link)
    Next link

    Set found = New Collection
    Set noNames = New Collection
    For Each sheet In book.Worksheets
        If Not FindCalls(sheet, thorough, noNames, found) Then
            If thorough Then NoteFault "The formulas of " & sheet.Name & " cannot be read. Unprotect it, and choose Relink."
        End If
    Next sheet
    FindCallsInNames book, found
    If found.Count = 0 Then Exit Sub
    If PythonIsRunning() Then EnterAll found
End Sub

' A new, unsaved workbook with the content of a temporary file.
Public Function LinkedCopyOf(ByVal fileName As String) As Workbook
    Dim book As Workbook
    Set book = Application.Workbooks.Add(fileName)
    AskPython ACTIONS_MODULE, "discard", Array(fileName)
    Relink book, True
    Set LinkedCopyOf = book
End Function

Public Function HasRelinkFaults() As Boolean
    HasRelinkFaults = (faultCount > 0)
End Function

Public Function RelinkReport(ByVal book As Workbook) As String
    Dim report As String
    report = book.Name & ": " & CStr(enteredCount) & " xlsolv formula(s) linked to this add-in."
    If faultCount > 0 Then report = report & vbLf & vbLf & CStr(faultCount) & " problem(s) remain:" & faults
    If Application.Calculation = xlCalculationManual Then
        report = report & vbLf & vbLf & "Calculation is manual: press F9."
    End If
    RelinkReport = report
End Function

Private Sub NoteFault(ByVal fault As String)
    faultCount = faultCount + 1
    If faultCount <= MAX_FAULTS_LISTED Then faults = faults & vbLf & fault
End Sub

' Links

Private Function LinksToAddIn(ByVal book As Workbook) As Collection
    Dim links As Collection, sources As Variant, source As Variant
    Set links = New Collection
    sources = book.LinkSources(xlExcelLinks)
    If IsArray(sources) Then
        For Each source In sources
            If IsThisAddIn(CStr(source)) Then links.Add CStr(source)
        Next source
    End If
    Set LinksToAddIn = links
End Function

Private Function OldLinks(ByVal book As Workbook) As Collection
    Dim links As Collection, link As Variant
    Set links = New Collection
    For Each link In LinksToAddIn(book)
        If LCase$(link) <> LCase$(ThisWorkbook.FullName) And LCase$(link) <> ADD_IN_NAME Then links.Add link
    Next link
    Set OldLinks = links
End Function

Private Function IsLinkedHere(ByVal book As Workbook) As Boolean
    IsLinkedHere = (LinksToAddIn(book).Count > OldLinks(book).Count)
End Function

Private Sub RedirectLink(ByVal book As Workbook, ByVal link As String)
    On Error GoTo failed
    book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
    Exit Sub
failed:
    NoteFault "Excel kept the link to " & link & ". Unprotect the sheets, and choose Relink."
End Sub

' Entering the formulas again

' There is one way out, and it puts the settings back: with calculation left on manual, figures would go stale unseen.
Private Sub EnterAll(ByVal found As Collection)
    Dim calculationBefore As Long, eventsBefore As Boolean, cancelKeyBefore As Long, holder As Variant
    calculationBefore = Application.Calculation
    eventsBefore = Application.EnableEvents
    cancelKeyBefore = Application.EnableCancelKey
    On Error GoTo failed
    ' Esc would offer End, which runs no further line.
    Application.EnableCancelKey = xlDisabled
    Application.Calculation = xlCalculationManual
    Application.EnableEvents = False
    For Each holder In found
        If TypeName(holder) = "Range" Then
            EnterCell holder
        Else
            EnterName holder
        End If
    Next holder
restore:
    On Error Resume Next
    Application.EnableEvents = eventsBefore
    Application.Calculation = calculationBefore
    Application.EnableCancelKey = cancelKeyBefore
    Exit Sub
failed:
    NoteFault "Relink stopped before the end: " & Err.Description
    Resume restore
End Sub

Private Sub EnterName(ByVal definedName As Object)
    On Error GoTo failed
    definedName.RefersTo = RelinkedFormula(definedName.RefersTo)
    enteredCount = enteredCount + 1
    Exit Sub
failed:
    NoteFault "Enter the name " & definedName.Name & " again, in the Name Manager."
End Sub

Private Sub EnterCell(ByVal cell As Range)
    Dim remedy As String
    If WasEntered(cell) Then
        enteredCount = enteredCount + 1
    ElseIf isThorough Or IsError(cell.Value2) Then
        remedy = "enter it again, without any path"
        ' A macro cannot enter an array formula of over 255 characters.
        If cell.HasArray Then remedy = remedy & ", with Ctrl+Shift+Enter"
        If cell.Worksheet.ProtectContents Then remedy = "unprotect the sheet, and choose Relink"
        NoteFault cell.Worksheet.Name & "!" & cell.Address(False, False) & ": " & remedy & "."
    End If
End Sub

Private Function WasEntered(ByVal cell As Range) As Boolean
    Dim block As Range, isTextFormat As Boolean
    On Error GoTo failed
    Set block = cell
    If cell.HasArray Then Set block = cell.CurrentArray
    ' In a cell formatted as text, the formula would turn into text.
    isTextFormat = (cell.NumberFormat = "@")
    If isTextFormat Then block.NumberFormat = "General"
    WasEntered = WasWritten(block, cell.HasArray)
    If isTextFormat Then block.NumberFormat = "@"
    Exit Function
failed:
    WasEntered = False
End Function

' Each kind of formula goes back as the same kind. The range is an Object, since older Excels have no Formula2.
Private Function WasWritten(ByVal block As Object, ByVal isArrayFormula As Boolean) As Boolean
    Dim relinked As String, spills As Boolean
    On Error GoTo failed
    spills = HasFormula2(block) And Not isArrayFormula
    If spills Then
        relinked = RelinkedFormula(block.Formula2)
    Else
        relinked = RelinkedFormula(block.Cells(1, 1).Formula)
    End If
    If relinked = "" Then Exit Function

    If isArrayFormula Then
        block.FormulaArray = relinked
    ElseIf spills Then
        block.Formula2 = relinked
    Else
        block.Formula = relinked
    End If
    WasWritten = True
    Exit Function
failed:
    WasWritten = False
End Function

Private Function HasFormula2(ByVal block As Object) As Boolean
    On Error GoTo older
    HasFormula2 = (block.Cells(1, 1).Formula2 <> "")
    Exit Function
older:
    HasFormula2 = False
End Function
