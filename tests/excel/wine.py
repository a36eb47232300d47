"""A private wine prefix with a bundle of this checkout, unpacked, and a virtual environment of the same packages."""

import json
import os
import shutil
import subprocess
import sys
import threading
import zipfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from tests.excel import downloads
from xlsolv.hosts.excel.launch import Launch

USER_FOLDER = "C:\\Zoë Müller & Co"
UNPACKED = f"{USER_FOLDER}\\xlsolv-windows (1)"
LAUNCH = Launch(f"{USER_FOLDER}\\.venv\\Scripts\\python.exe", f"{USER_FOLDER}\\.venv")
# Only against a hang: a loaded machine may be ten times as slow.
TIME_LIMIT_SECONDS = 900

_QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def has_wine():
    return bool(shutil.which("wine") and shutil.which("wineserver"))


@contextmanager
def wine_machine(folder):
    machine = WineMachine(folder)
    try:
        machine.set_up()
        with machine.kept_running():
            yield machine
    finally:
        # WINEPREFIX confines this to the processes of our own prefix.
        for option in ("--kill", "--wait"):
            subprocess.run(["wineserver", option], env=machine.variables, timeout=TIME_LIMIT_SECONDS)
        shutil.rmtree(machine.prefix, ignore_errors=True)


class WineMachine:
    def __init__(self, folder):
        self.prefix = folder / "prefix"
        self.bundle = folder / "xlsolv-windows.zip"
        self.variables = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")} | {
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=;ucrtbase=n,b",
            "LC_ALL": "C.UTF-8",
            "OPENBLAS_NUM_THREADS": "1",
        }

    def local(self, windows_path):
        return self.prefix / "drive_c" / windows_path.removeprefix("C:\\").replace("\\", "/")

    def set_up(self):
        embeddable = downloads.write_embeddable_zip(self.bundle.with_name("embeddable.zip"))
        self.prefix.mkdir()
        with subprocess.Popen(["wine", "wineboot", "--init"], env=self.variables, **_QUIET) as booting:
            command = [sys.executable, "-m", "xlsolv", "bundle", "--python", embeddable, "-o", self.bundle]
            building = subprocess.run(command, capture_output=True, text=True, timeout=TIME_LIMIT_SECONDS)
            assert booting.wait(TIME_LIMIT_SECONDS) == 0
        assert (building.returncode, "Warning" in building.stderr) == (0, False), building.stderr
        subprocess.run(["wineserver", "--wait"], env=self.variables, check=True, timeout=TIME_LIMIT_SECONDS)
        with zipfile.ZipFile(self.bundle) as bundle:
            bundle.extractall(self.local(UNPACKED))
        self._make_virtual_environment()

    @contextmanager
    def kept_running(self):
        """Wine's services start with the first program that needs them, and keep its pipes open until the last ends."""
        script = (
            "import ctypes, os; ctypes.windll.user32.GetDesktopWindow(); os.system('net start rpcss >nul'); input('?')"
        )
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(["wine", LAUNCH.python, "-c", script], env=self.variables, **pipes) as first:
            while first.stdout.read(1) not in (b"?", b""):
                pass
            yield

    def _make_virtual_environment(self):
        """As venv and pip lay one out. An embeddable Python lacks venv's launcher, so python.exe is a copy."""
        bundled, root = self.local(f"{UNPACKED}\\python"), self.local(LAUNCH.dll_folder)
        base = self.bare_python("C:\\Python311").rpartition("\\")[0]
        shutil.unpack_archive(self.local(base) / "python311.zip", self.local(base) / "Lib")
        shutil.copytree(self.local(base), root / "Scripts", ignore=shutil.ignore_patterns("Lib", "*.zip", "*.pyd"))
        (root / "pyvenv.cfg").write_text(f"home = {base}\ninclude-system-site-packages = false\n")
        (root / "Lib").mkdir()
        (root / "Lib" / "site-packages").symlink_to(bundled / "Lib" / "site-packages")
        for dll in bundled.glob("xlwings*.dll"):
            shutil.copy(dll, root)

    def bare_python(self, folder):
        """A Python with no packages."""
        added = shutil.ignore_patterns("Lib", "*._pth", "xlwings*", "pywintypes*", "pythoncom*")
        shutil.copytree(self.local(f"{UNPACKED}\\python"), self.local(folder), ignore=added)
        return f"{folder}\\python.exe"

    def run(self, *arguments):
        """Run the Python of the virtual environment to its end."""
        return self.run_program(LAUNCH.python, "-X", "utf8", *arguments)

    def run_script(self, path, *arguments):
        """Run a .cmd file from its own folder, as a double click does."""
        folder, _, name = path.rpartition("\\")
        return self.run_program("cmd", "/c", name, *arguments, folder=folder)

    def run_program(self, *command, folder="C:\\"):
        return subprocess.run(
            ["wine", *command],
            env=self.variables,
            cwd=self.local(folder),
            input="",
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=TIME_LIMIT_SECONDS,
        )

    @contextmanager
    def excel_process(self):
        """A Windows for the simulated Excel, with the methods of wine_client.ExcelProcess."""
        command = ["wine", LAUNCH.python, "-B", "-P", str(Path(__file__).with_name("wine_client.py"))]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        with subprocess.Popen(command, env=self.variables, cwd=self.prefix / "drive_c", **pipes) as client:
            watchdog = threading.Timer(TIME_LIMIT_SECONDS, client.kill)
            watchdog.start()
            try:
                yield _Remote(client)
            finally:
                watchdog.cancel()
                client.kill()


class _Remote:
    def __init__(self, client):
        self._client = client

    def __getattr__(self, method):
        return partial(self._ask, method)

    def _ask(self, method, *arguments):
        print(json.dumps([method, arguments]), file=self._client.stdin, flush=True)
        chatter = []
        for line in self._client.stdout:
            if line.startswith("reply "):
                reply = json.loads(line.removeprefix("reply "))
                if "error" in reply:
                    raise OSError(reply["error"])
                return reply["value"]
            chatter.append(line)
        raise EOFError(f"The client under wine has ended: {''.join(chatter)}")
