"""What the installer needs to know about Windows and the Excel on it."""

import ntpath
import os
import site
import sys
from pathlib import Path

from ...errors import FileError
from .launch import Launch, dll_name, dll_remedy

EXCEL_BITS = (64, 32)
_ENVIRONMENT_KEYS = (
    r"HKEY_LOCAL_MACHINE\System\CurrentControlSet\Control\Session Manager\Environment",
    r"HKEY_CURRENT_USER\Environment",
)
_ACTIVATED = ("CONDA_", "VIRTUAL_ENV")


def is_windows() -> bool:
    return sys.platform == "win32"


def excel_folder() -> Path:
    """The user's own folder of Excel, which needs no administrator."""
    if not os.environ.get("APPDATA"):
        raise FileError("APPDATA is not set, so Excel's folder cannot be found; use an ordinary command prompt.")
    return Path(os.environ["APPDATA"], "Microsoft", "Excel")


def is_store_python() -> bool:
    """The Microsoft Store's Python writes to a private copy of APPDATA, which Excel never sees."""
    return "windowsapps" in (part.lower() for part in Path(sys.base_prefix).parts)


def this_launch() -> Launch:
    """The paths with which the add-in starts the running interpreter."""
    return launch_of(Path(sys.executable), Path(sys.prefix), Path(site.getuserbase()))


def launch_of(python: Path, *other_dll_folders: Path) -> Launch:
    folder = dll_folder(python, *other_dll_folders)
    if folder is None:
        raise FileError(f"{dll_name(64)} or {dll_name(32)} is missing for {python}. {dll_remedy()}")
    return Launch(_for_command_line(python), _for_command_line(folder))


def dll_folder(python: Path, *other_folders: Path) -> Path | None:
    """The folder that has the DLL for both kinds of Excel. The add-in looks in the same places."""
    for folder in (*other_folders, python.parent, python.parent.parent):
        if all((folder / dll_name(bits)).is_file() for bits in EXCEL_BITS):
            return folder
    return None


def _for_command_line(path: Path) -> str:
    # xlwings' DLL takes the command line in the system's code page, and expands $(...) in it.
    for spelling in (str(path), short_path(path)):
        if fits_code_page(spelling) and "$(" not in spelling:
            return spelling
    raise FileError(
        f"Excel cannot start Python from {path}, because of the characters in that path; "
        "install xlsolv in a folder with a plain name, such as C:\\xlsolv."
    )


def fits_code_page(text: str) -> bool:
    try:
        text.encode("mbcs" if sys.platform == "win32" else "cp1252")
    except UnicodeEncodeError:
        return False
    return True


def short_path(path: Path) -> str:
    """The path in its old 8.3 spelling, where the disk keeps one."""
    if sys.platform == "win32":
        import ctypes

        spelling = ctypes.create_unicode_buffer(32_768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(path), spelling, len(spelling)):
            return spelling.value
    return str(path)


def is_blocked(path: Path) -> bool:
    """Whether Windows has marked a file as downloaded, which makes Excel refuse its macros."""
    try:
        mark = Path(f"{path}:Zone.Identifier").read_bytes()
    except OSError:
        return False
    return b"ZoneId=3" in mark or b"ZoneId=4" in mark


def variables_of_excel() -> dict[str, str]:
    """The environment of a program that is started from the desktop: without what this prompt has activated."""
    stored = [registry_value(key, "Path") for key in _ENVIRONMENT_KEYS]
    if not any(stored):
        return dict(os.environ)
    kept = {name: value for name, value in os.environ.items() if not name.upper().startswith(_ACTIVATED)}
    return kept | {"PATH": ";".join(ntpath.expandvars(str(folders)) for folders in stored if folders)}


def registry_value(key: str, name: str) -> object:
    """A value under a key such as HKEY_CURRENT_USER\\Software, or None."""
    if sys.platform == "win32":
        import winreg

        root, _, below = key.partition("\\")
        try:
            with winreg.OpenKey(getattr(winreg, root), below) as opened:
                return winreg.QueryValueEx(opened, name)[0]
        except OSError:
            pass
    return None
