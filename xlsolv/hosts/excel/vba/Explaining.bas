' What the calls in one cell have to say. Calculating the cell again finds them, however deeply they are nested.
Option Explicit
Option Private Module

Private explainedCell As String
Private notes As Collection

' An array for each different call: the function, the kind of problem (empty if there is none), and the reason.
Public Function NotesOn(ByVal block As Range) As Collection
    Set notes = New Collection
    explainedCell = AddressOfCorner(block)
    On Error GoTo failed
    block.Calculate
    explainedCell = ""
    Set NotesOn = notes
    Exit Function
failed:
    explainedCell = ""
    Note "", FAILS, "Excel could not calculate this cell on its own: " & Err.Description
    Set NotesOn = notes
End Function

Public Function IsBeingExplained() As Boolean
    If explainedCell = "" Then Exit Function
    If TypeName(Application.Caller) <> "Range" Then Exit Function
    IsBeingExplained = (AddressOfCorner(Application.Caller) = explainedCell)
End Function

Public Sub NoteOutcome(ByVal functionName As String, ByRef values As Variant)
    Dim reply As Variant
    reply = AskPython(ACTIONS_MODULE, "explain", Array(functionName, values))
    Note functionName, reply(0, 0), reply(1, 0)
End Sub

Public Sub NoteFailure(ByVal functionName As String, ByVal failure As String)
    If IsBeingExplained() Then Note functionName, FAILS, failure
End Sub

Private Sub Note(ByVal functionName As String, ByVal kind As String, ByVal reason As String)
    Dim earlier As Variant
    For Each earlier In notes
        If earlier(0) = functionName And earlier(2) = reason Then Exit Sub
    Next earlier
    notes.Add Array(functionName, kind, reason)
End Sub

Public Function AddressOfCorner(ByVal block As Range) As String
    AddressOfCorner = "[" & block.Worksheet.Parent.Name & "]" & block.Worksheet.Name & "!" & block.Cells(1, 1).Address
End Function

' The range that holds a cell's formula. The cell is an Object, since older Excels have no HasSpill.
Public Function FormulaBlockOf(ByVal cell As Object) As Range
    Set FormulaBlockOf = cell
    On Error GoTo finish
    If cell.HasArray Then
        Set FormulaBlockOf = cell.CurrentArray
    ElseIf cell.HasSpill Then
        Set FormulaBlockOf = cell.SpillParent
    End If
finish:
End Function
