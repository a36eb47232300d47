@echo off
setlocal
set status=2
if not exist "%~dp0python\python.exe" goto packed
"%~dp0python\python.exe" -B -m xlsolv.hosts.excel.bundle %*
set status=%errorlevel%
goto finish

:packed
echo Unpack the zip first: right-click it, and choose Extract All. Then run Setup in the new folder.

:finish
if not "%~1"=="--silent" if not "%~2"=="--silent" if not "%~3"=="--silent" pause
exit /b %status%
