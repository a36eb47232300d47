' The one Python process that serves every workbook. Nothing here looks at a workbook or at the current folder,
' so a file that the user receives has no say in what is run.
Option Explicit
Option Private Module

Private Const START_SERVER As Long = 1
Private Const STOP_SERVER As Long = -1
Private Const MAX_RESTARTS As Long = 3
' The DLL copies the command line into 2,048 bytes.
Private Const MAX_PATH_LENGTH As Long = 500
Private Const PYTHON_ERROR As Long = 1000

Private server As Object
Private launchCommand As String
Private launches As Long
Private restarts As Long
' Why Python is not running. It is kept, so that the other cells neither wait nor complain again.
Private outage As String

' Calls a Python function, and raises an error if that fails.
Public Function AskPython(ByVal moduleName As String, ByVal procedureName As String, ByVal values As Variant) As Variant
    Dim reply As Variant, failure As String
    If Not PythonIsRunning() Then Err.Raise PYTHON_ERROR, "xlsolv", outage
    failure = FailureOfCall(moduleName, procedureName, values, reply)
    If failure <> "" Then
        If Not PythonAnswers() Then
            DropDeadServer
            If Not PythonIsRunning() Then Err.Raise PYTHON_ERROR, "xlsolv", outage
            failure = FailureOfCall(moduleName, procedureName, values, reply)
        End If
    End If
    If failure <> "" Then Err.Raise PYTHON_ERROR, "xlsolv", failure
    AskPython = reply
End Function

' Starts Python if need be. The first failure is told to the user.
Public Function PythonIsRunning() As Boolean
    Dim failure As String
    If (server Is Nothing) And outage = "" Then
        failure = FailureOfLaunch()
        If failure <> "" Then GiveUp failure
    End If
    PythonIsRunning = Not (server Is Nothing)
End Function

' As PythonIsRunning, but an earlier failure is forgotten: the user may have corrected its cause.
Public Function PythonIsRunningOnRetry() As Boolean
    ForgetOutage
    PythonIsRunningOnRetry = PythonIsRunning()
End Function

Public Sub ForgetOutage()
    outage = ""
    restarts = 0
End Sub

Private Function FailureOfCall(ByVal moduleName As String, ByVal procedureName As String, ByVal values As Variant, ByRef reply As Variant) As String
    On Error GoTo failed
    ' The inner brackets pass copies; pywin32 would treat variables as further results.
    reply = server.CallUDF((moduleName), (procedureName), (values))
    Exit Function
failed:
    ' The DLL reverses Python's traceback, so the first line has the cause.
    FailureOfCall = "The call to Python failed: " & Left$(FirstLine(Err.Description), 500)
End Function

Private Function PythonAnswers() As Boolean
    Dim reply As Variant
    PythonAnswers = (FailureOfCall(ACTIONS_MODULE, "echo", Array("xlsolv"), reply) = "")
End Function

Private Sub DropDeadServer()
    Dim unused As Variant
    Set server = Nothing
    XLPyDLLActivateAuto unused, launchCommand, STOP_SERVER
    restarts = restarts + 1
    If restarts > MAX_RESTARTS Then GiveUp "Python keeps stopping."
End Sub

Private Sub GiveUp(ByVal cause As String)
    outage = "xlsolv cannot calculate. " & cause & " Run ""xlsolv doctor"" at a command prompt; " & _
        "when the cause is corrected, choose Relink on the xlsolv tab."
    If Application.Visible Then MsgBox outage, vbExclamation, "xlsolv"
End Sub

Private Function FailureOfLaunch() As String
    Dim python As String, started As Variant
    On Error GoTo failed
    python = Trim$(Replace(Environ$(PYTHON_VARIABLE), """", ""))
    If python = "" Then python = InstalledPython()

    If python = "" Then
        FailureOfLaunch = "This add-in was built elsewhere: set " & PYTHON_VARIABLE & " to the path of python.exe."
    ElseIf Not IsFullPath(python) Then
        FailureOfLaunch = PYTHON_VARIABLE & " must be the full path of python.exe."
    ElseIf Not IsFile(python) Then
        FailureOfLaunch = "Python is missing: " & python & "."
    ElseIf Not DllIsLoaded(python) Then
        FailureOfLaunch = DLL_NAME & " is missing or blocked."
    Else
        ' Python is started directly: behind cmd.exe the DLL would wait two minutes for one that has failed.
        ' It keeps a server for each command line, so the count gives a restart a new one.
        launches = launches + 1
        launchCommand = """" & python & """ " & SERVER_ARGUMENTS & " " & CStr(launches)
        If XLPyDLLActivateAuto(started, launchCommand, START_SERVER) = 0 Then
            Set server = started
        Else
            FailureOfLaunch = "Python did not start: " & ComplaintOfDll(CStr(started))
        End If
    End If
    Exit Function
failed:
    FailureOfLaunch = "Python did not start: " & Err.Description
End Function

' Its message says what failed, then Windows' reason, then the command line.
Private Function ComplaintOfDll(ByVal message As String) As String
    message = Left$(message, InStr(message & "Command:", "Command:") - 1)
    message = Replace(Replace(message, vbCr, " "), vbLf, " ")
    Do While InStr(message, "  ") > 0
        message = Replace(message, "  ", " ")
    Loop
    ComplaintOfDll = Trim$(message)
    If InStr(message, "Could not create Python process") > 0 Then
        ComplaintOfDll = ComplaintOfDll & " Microsoft Defender or AppLocker may be stopping Excel from starting Python."
    End If
End Function

Private Function FirstLine(ByVal message As String) As String
    Dim part As Variant
    For Each part In Split(Replace(message, vbCr, vbLf), vbLf)
        FirstLine = Trim$(part)
        If FirstLine <> "" Then Exit Function
    Next part
End Function

' pip puts the DLL beside python.exe, above a virtual environment's Scripts folder, or in the user's own folder.
Private Function DllIsLoaded(ByVal python As String) As Boolean
    Dim folder As Variant
    For Each folder In Array(InstalledDllFolder(), FolderOf(python), FolderOf(FolderOf(python)))
        If IsFullPath(folder & "\") Then
            If LoadLibraryA(folder & "\" & DLL_NAME) <> 0 Then
                DllIsLoaded = True
                Exit Function
            End If
        End If
    Next folder
End Function

Private Function FolderOf(ByVal fullPath As String) As String
    If InStr(fullPath, "\") > 0 Then FolderOf = Left$(fullPath, InStrRev(fullPath, "\") - 1)
End Function

' Any other path would be looked up in the current folder, which is often the last workbook's.
Private Function IsFullPath(ByVal fullPath As String) As Boolean
    IsFullPath = (Mid$(fullPath, 2, 2) = ":\" Or Left$(fullPath, 2) = "\\") And Len(fullPath) <= MAX_PATH_LENGTH
End Function

Private Function IsFile(ByVal fullPath As String) As Boolean
    On Error GoTo missing
    IsFile = ((GetAttr(fullPath) And vbDirectory) = 0)
    Exit Function
missing:
    IsFile = False
End Function
