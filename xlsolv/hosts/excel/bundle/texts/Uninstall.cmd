@echo off
setlocal
set answer=y
if not "%~1"=="--silent" set answer=n
if not "%~1"=="--silent" set /p answer=Remove xlsolv? Your workbooks stay as they are. Type y or n, and press Enter: 
if /i not "%answer%"=="y" exit /b 2
cd /d "%SystemRoot%"
"%~dp0@FOLDER@\python\python.exe" -B -m xlsolv.hosts.excel.bundle --uninstall
set status=%errorlevel%
if %status%==0 rmdir /s /q "%~dp0@FOLDER@"
if not "%~1"=="--silent" pause
if not %status%==0 exit /b 2
rem This file deletes itself, so cmd.exe must end before it looks for another line.
del "%~f0" & rmdir "%~dp0." 2>nul & exit 0
