@echo off
set "PATH=%~dp0;%PATH%"
title xlsolv
echo Type xlsolv --help to list the commands. Use cd to go to the folder of your workbooks.
"%ComSpec%" /k
