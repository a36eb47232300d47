"""What `xlsolv doctor` checks for Excel, in the order in which the add-in needs it."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from ..findings import Finding
from . import probe, windows
from .addin import Stamp, current_stamp, read_stamp
from .launch import PYTHON_VARIABLE, Launch, dll_name, dll_remedy
from .modules import ADD_IN_NAME

_INSTALL = "Close Excel, and run xlsolv install."

# Every Excel since 2016 is version 16. A policy overrides the user's own setting.
_SETTINGS = (
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0",
)
_TRUST_CENTER = "in Excel's Trust Center, or ask your IT department to"
_BARRIERS = {
    (r"Common", "VBAOff"): ("VBA is switched off for Office.", "Ask your IT department to switch it on."),
    (r"Excel\Security", "DisableAllAddins"): (
        "Excel is set to disable all add-ins.",
        f"Allow them {_TRUST_CENTER}.",
    ),
    (r"Excel\Security", "RequireAddinSig"): (
        "Excel is set to load signed add-ins only.",
        f"Unless your IT department has signed {ADD_IN_NAME}, ask them to.",
    ),
    (r"Excel\Security\Trusted Locations", "AllLocationsDisabled"): (
        "Excel is set to trust no folder, so it may refuse the add-in's macros.",
        f"Allow trusted locations {_TRUST_CENTER}.",
    ),
}

# Defender's attack surface reduction rules, as Group Policy, Intune and PowerShell each store them.
_DEFENDER_POLICY = r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Windows Defender"
_DEFENDER_LOCAL = r"HKEY_LOCAL_MACHINE\Software\Microsoft\Windows Defender"
_RULES = r"Windows Defender Exploit Guard\ASR\Rules"
_DEFENDER_RULES = {
    "D4F940AB-401B-4EFC-AADC-AD5F3C50688A": "Office applications from creating child processes",
    "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B": "Win32 API calls from Office macros",
}
_BLOCK_OR_WARN = ("1", "6")


def installed_path() -> Path:
    return windows.excel_folder() / "XLSTART" / ADD_IN_NAME


def diagnose() -> list[Finding]:
    """The state of the add-in and of all that it relies on."""
    if not windows.is_windows():
        return [Finding(False, "The Excel add-in runs on Windows only.", "Use --host libreoffice here.")]
    return [*_add_in(installed_path()), *obstacles()]


def obstacles() -> Iterator[Finding]:
    """What would keep Excel from loading even a sound add-in."""
    if windows.registry_value(r"HKEY_CLASSES_ROOT\Excel.Application\CurVer", "") is None:
        yield Finding(False, "Excel was not found on this machine.", "Install Excel, or use --host libreoffice.")
    for (key, name), (what, remedy) in _BARRIERS.items():
        values = (windows.registry_value(f"{root}\\{key}", name) for root in _SETTINGS)
        if next((value for value in values if value is not None), 0):
            yield Finding(False, what, remedy)
    for rule, subject in _DEFENDER_RULES.items():
        if _defender_mode(rule) in _BLOCK_OR_WARN:
            yield Finding(
                False,
                f"Microsoft Defender blocks {subject} (rule {rule}), which stops the add-in unless it is excluded.",
                f"If Self-test fails in Excel, ask your IT department to exclude {ADD_IN_NAME} and its python.exe.",
            )
    twin = windows.excel_folder().parent / "AddIns" / ADD_IN_NAME
    if twin.exists():
        yield Finding(False, f"There is a second copy, {twin}, and Excel cannot load both.", "Delete that copy.")


def _defender_mode(rule: str) -> str:
    listed = str(windows.registry_value(rf"{_DEFENDER_POLICY}\Policy Manager", "ASRRules") or "")
    modes = (
        windows.registry_value(rf"{_DEFENDER_POLICY}\{_RULES}", rule),
        dict(entry.partition("=")[::2] for entry in listed.upper().split("|")).get(rule),
        windows.registry_value(rf"{_DEFENDER_LOCAL}\{_RULES}", rule),
    )
    return next((str(mode).strip() for mode in modes if mode is not None), "")


def _add_in(path: Path) -> Iterator[Finding]:
    if not path.exists():
        yield Finding(False, f"The add-in is not installed: there is no {path}.", _INSTALL)
        return
    stamp = read_stamp(path)
    if stamp is None:
        yield Finding(False, f"{path} is damaged or was not made by xlsolv.", f"Move or delete it. {_INSTALL}")
        return
    yield Finding(True, f"The add-in is installed: {path}.")
    if windows.is_blocked(path):
        yield Finding(False, "Windows has marked it as downloaded.", "Choose Unblock in the file's Properties.")
    yield _freshness(stamp)
    yield from _interpreter(stamp)


def _freshness(stamp: Stamp) -> Finding:
    now = current_stamp(Launch())
    for package, built_for, here in (("xlsolv", stamp.xlsolv, now.xlsolv), ("xlwings", stamp.xlwings, now.xlwings)):
        if built_for != here:
            return Finding(False, f"It was built for {package} {built_for}, and this is {here}.", _INSTALL)
    if stamp.content != now.content:
        return Finding(False, "The functions or templates have changed since it was built.", _INSTALL)
    return Finding(True, f"It was built for this xlsolv ({now.xlsolv}) and this xlwings ({now.xlwings}).")


def _interpreter(stamp: Stamp) -> Iterator[Finding]:
    chosen = os.environ.get(PYTHON_VARIABLE, "").replace('"', "").strip()
    python = chosen or stamp.python
    if not python:
        yield Finding(False, "It was built on another system, and names no Python.", _INSTALL)
    elif not (Path(python).is_absolute() and Path(python).is_file()):
        source, remedy = (PYTHON_VARIABLE, "Set it to the full path of python.exe.") if chosen else ("It", _INSTALL)
        yield Finding(False, f"{source} names {python}, which does not exist.", remedy)
    elif folder := windows.dll_folder(Path(python), *[Path(stamp.dll_folder)] * bool(stamp.dll_folder)):
        if not chosen and not Path(python).samefile(sys.executable):
            yield Finding(False, f"It starts {python}, not the Python that runs this command.", _INSTALL)
        yield from probe.examine(python, str(folder))
    else:
        yield Finding(False, f"{dll_name(64)} or {dll_name(32)} is missing for {python}.", dll_remedy())
