"""Putting the add-in where Excel loads it at every start, and taking it away again."""

import os
from pathlib import Path

from ...errors import FileError, warn
from ...files.output import write_whole
from ...sheet import all_functions
from . import probe, windows
from .addin import addin_bytes, read_stamp
from .diagnosis import diagnose, installed_path, obstacles
from .launch import PYTHON_VARIABLE, Launch
from .modules import ADD_IN_NAME

__all__ = ["build", "diagnose", "install", "uninstall", "write_add_in"]


def build(folder: Path) -> Path:
    """Write the add-in into `folder`, on any system."""
    if windows.is_windows():
        launch = windows.this_launch()
    else:
        launch = Launch()
        warn(
            f"This add-in names no Python. Where it is used, set the environment variable {PYTHON_VARIABLE} to the "
            "full path of a python.exe that has xlsolv."
        )
    return write_add_in(folder / ADD_IN_NAME, launch)


def install() -> list[str]:
    """Check this interpreter and the DLL, then install. The lines are for the user."""
    _require_windows()
    if windows.is_store_python():
        raise FileError(
            "This Python comes from the Microsoft Store, which hides the files that it writes from Excel; "
            "install Python from python.org, and xlsolv in that."
        )
    launch = windows.this_launch()
    starts, *others = probe.examine(launch.python)
    if not starts.ok:
        raise FileError(f"{starts.what} {starts.remedy}")
    path = write_add_in(installed_path(), launch)
    for finding in (*others, *obstacles()):
        warn(f"{finding.what} {finding.remedy}")
    if chosen := os.environ.get(PYTHON_VARIABLE):
        warn(f"{PYTHON_VARIABLE} is set, so the add-in starts {chosen}. Remove that variable to use this Python.")
    return [
        f"Installed {len(all_functions())} functions in {path}.",
        "Start Excel, or restart it, and choose Self-test on the xlsolv tab.",
    ]


def uninstall() -> list[str]:
    """Remove the one file that `install` wrote."""
    _require_windows()
    path = installed_path()
    if not path.exists():
        return [f"Nothing to remove: there is no {path}."]
    _require_ours(path)
    try:
        path.unlink()
    except PermissionError:
        raise FileError(f"{path} cannot be removed; close Excel, and try again.") from None
    return [f"Removed {path}."]


def _require_windows() -> None:
    if not windows.is_windows():
        raise FileError(
            "The Excel add-in runs on Windows only. Use --host libreoffice here; "
            "xlsolv install --host excel --to DIR builds the add-in for another machine."
        )


def _require_ours(path: Path) -> None:
    if read_stamp(path) is None:
        raise FileError(f"{path} is damaged or was not made by xlsolv, so it is left alone; move or delete it.")


def write_add_in(path: Path, launch: Launch) -> Path:
    """Replace the add-in in one step, unless the file there is not ours."""
    if path.exists():
        _require_ours(path)
    content = addin_bytes(launch)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, content)
    return path
