@"%~dp0@FOLDER@\python\python.exe" -m xlsolv %*
