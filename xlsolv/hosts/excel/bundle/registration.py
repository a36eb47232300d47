"""The user's own entries in Windows for an installed bundle: one in the list of apps, and one in the Start menu."""

import contextlib
import importlib
import os
import sys
from pathlib import Path

from .... import __version__
from ....errors import FileError, warn
from .. import windows

_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\xlsolv"


def registered_home() -> Path | None:
    """Where the latest set-up installed."""
    home = windows.registry_value(f"HKEY_CURRENT_USER\\{_KEY}", "InstallLocation")
    return Path(str(home)) if home else None


def default_home() -> Path:
    """Not in the roaming profile, which a firm's network would copy at each logon."""
    if not os.environ.get("LOCALAPPDATA"):
        raise FileError("LOCALAPPDATA is not set; name a folder with Setup.cmd --to FOLDER.")
    return Path(os.environ["LOCALAPPDATA"], "Programs", "xlsolv")


def register(home: Path, uninstaller: Path, prompt: Path) -> None:
    if sys.platform == "win32":
        import winreg

        values = {
            "DisplayName": "xlsolv",
            "DisplayVersion": __version__,
            "InstallLocation": str(home),
            "UninstallString": f'"{uninstaller}"',
            "QuietUninstallString": f'"{uninstaller}" --silent',
        }
        try:
            with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _KEY) as key:
                for name, value in values.items():
                    winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)
            _write_shortcut(prompt)
        except Exception as error:  # a policy may forbid either, and the add-in needs neither
            warn(f"xlsolv could not be added to the list of apps or to the Start menu ({error}). Use {prompt}.")


def unregister() -> None:
    _shortcut().unlink(missing_ok=True)
    if sys.platform == "win32":
        import winreg

        with contextlib.suppress(FileNotFoundError):
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, _KEY)


def _shortcut() -> Path:
    return windows.excel_folder().parent / "Windows" / "Start Menu" / "Programs" / "xlsolv prompt.lnk"


def _write_shortcut(target: Path) -> None:
    com, shell = importlib.import_module("pythoncom"), importlib.import_module("win32com.shell.shell")
    link = com.CoCreateInstance(shell.CLSID_ShellLink, None, com.CLSCTX_INPROC_SERVER, shell.IID_IShellLink)
    link.SetPath(str(target))
    link.SetWorkingDirectory("%USERPROFILE%")
    _shortcut().parent.mkdir(parents=True, exist_ok=True)
    link.QueryInterface(com.IID_IPersistFile).Save(str(_shortcut()), 0)
