"""Tries an interpreter as the add-in would use it. `examine` runs this module in that interpreter."""

import importlib
import json
import subprocess
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ... import __version__
from ..findings import Finding
from . import windows, wire
from .launch import PYTHON_FLAGS, SERVER_ARGUMENTS, dll_name

# The first start compiles every package, while a virus scanner reads each file.
TIME_LIMIT_SECONDS = 600
_ANSWER = "xlsolv findings: "
_REINSTALL = "Install xlsolv in that Python again, and then run xlsolv install."
_NO_CONDA = (
    "Excel does not activate a conda environment, so this Python may not find its libraries there. "
    "Use xlsolv's Windows bundle, or a Python from python.org."
)
_ON_FIRST_USE = ("scipy.optimize", "pandas")


def examine(python: str, dll_folder: str = "") -> list[Finding]:
    """First whether the server can start at all, then the rest. With `dll_folder`, a call is made through COM."""
    command = [python, *PYTHON_FLAGS, "-m", __name__, python, dll_folder]
    try:
        status, lines = output_of(command, env=windows.variables_of_excel(), timeout=TIME_LIMIT_SECONDS)
    except subprocess.TimeoutExpired:
        cause = f"it did not answer within {TIME_LIMIT_SECONDS} seconds"
    except OSError as error:
        cause = error.strerror or str(error)
    else:
        for line in lines:
            if line.startswith(_ANSWER):
                return [Finding(**fields) for fields in json.loads(line.removeprefix(_ANSWER))]
        cause = lines[-1] if lines else f"it ended with status {status}"
    return [Finding(False, f"{python} cannot run xlsolv: {cause.rstrip('.')}.", _remedy(python))]


def output_of(command: list[str], **options: Any) -> tuple[int, list[str]]:
    """The exit status and all that was printed. A pipe would stay open as long as any process that it started."""
    with tempfile.TemporaryFile() as output:
        run = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, **options)
        output.seek(0)
        return run.returncode, output.read().decode(errors="replace").strip().splitlines()


def _remedy(python: str) -> str:
    return _NO_CONDA if (Path(python).parent / "conda-meta").is_dir() else _REINSTALL


def _findings(python: str, dll_folder: str) -> list[Finding]:
    # A failure here ends the process, and `examine` quotes its last words.
    needed = [wire.UDF_MODULE, wire.ACTIONS_MODULE, *["xlwings.com_server"] * (sys.platform == "win32")]
    for module in needed:
        importlib.import_module(module)
    findings = [Finding(True, f"{python} imports xlsolv {__version__} and xlwings.")]
    for module in _ON_FIRST_USE:
        try:
            importlib.import_module(module)
        except Exception as error:  # a broken binary package raises whatever it likes
            what = f"{module} cannot be imported ({error}), so the functions that need it give #VALUE!."
            findings.append(Finding(False, what, _remedy(python)))
    return findings + ([_call_through_com(python, Path(dll_folder))] if dll_folder else [])


def _call_through_com(python: str, dll_folder: Path) -> Finding:
    try:
        total = _ask_new_server(python, dll_folder, "SCR_AGG", (((3.0, 4.0),), 0.0, wire.DATES_1900))
    except Exception as error:
        total = str(error).strip().splitlines()[0]
    if total == 5:
        return Finding(True, "A call through xlwings' DLL and COM server gives the right result.")
    remedy = "Ask your IT department whether security software stops that DLL or python.exe."
    return Finding(False, f"A call through xlwings' DLL and COM server failed: {total}", remedy)


def _ask_new_server(python: str, dll_folder: Path, function: str, arguments: tuple[Any, ...]) -> Any:
    """What PythonServer.bas does."""
    if sys.platform != "win32":
        raise OSError("COM needs Windows.")
    import ctypes

    pythoncom = importlib.import_module("pythoncom")
    activate = ctypes.WinDLL(str(dll_folder / dll_name(8 * ctypes.sizeof(ctypes.c_void_p)))).XLPyDLLActivateAuto
    command = f'"{python}" {SERVER_ARGUMENTS}'.encode("mbcs")
    variant = (ctypes.c_uint64 * 3)()  # its second word points to the server, or to the text of the error
    if activate(variant, command, 1):
        raise OSError(ctypes.wstring_at(variant[1]))
    try:
        server = pythoncom.ObjectFromAddress(variant[1], pythoncom.IID_IDispatch)
        method = server.GetIDsOfNames("CallUDF")
        return server.Invoke(method, 0, pythoncom.DISPATCH_METHOD, True, wire.UDF_MODULE, function, arguments)
    finally:
        activate((ctypes.c_uint64 * 3)(), command, -1)


if __name__ == "__main__":
    print(f"\n{_ANSWER}{json.dumps([asdict(finding) for finding in _findings(*sys.argv[1:])])}")
