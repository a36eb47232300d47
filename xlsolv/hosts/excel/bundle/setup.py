"""What Setup.cmd and Uninstall.cmd run, in the bundle's own Python.

Each set-up copies the bundle to a new folder and tests it there. Only then is the add-in replaced, in one step, so
until that moment the earlier installation is untouched. The earlier folders are removed last.
"""

import contextlib
import re
import shutil
import sys
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path

from .... import __version__
from ....errors import FileError
from ....files.output import write_whole
from .. import installation, probe, windows
from ..addin import read_stamp
from ..diagnosis import installed_path
from . import registration
from .contents import LIST_NAME, PYTHON_FOLDER, digest, read_list, text_file

LOG_NAME = "setup.log"
_LOCK_NAME = "setup.lock"
_UNINSTALLER = "Uninstall.cmd"
_PROMPT = "xlsolv prompt.cmd"
_LAUNCHERS = {"xlsolv.cmd": "xlsolv.cmd", _PROMPT: "prompt.cmd", _UNINSTALLER: _UNINSTALLER}
# Only folders of this name are ever deleted.
_OUR_FOLDER = re.compile(r"xlsolv-[\w.]+-[0-9a-f]{8}")
_UNPACK_AGAIN = "Unpack the zip again, and check that no virus scanner removes files from it."

Say = Callable[[str], None]


def install(bundle: Path, home: Path, say: Say) -> bool:
    """Install the unpacked `bundle` under `home`. False if it is installed but the doctor finds a fault."""
    earlier_home = registration.registered_home()
    with _one_at_a_time(home):
        _refuse_if_excel_is_open()
        folder = home / _new_folder_name()
        try:
            say(f"Copying xlsolv {__version__} to {folder} ...")
            _copy(bundle, folder)
            say("Testing the copy. This can take a few minutes ...")
            _switch_to(folder)
        except BaseException:
            if not _add_in_starts(folder):
                shutil.rmtree(folder, ignore_errors=True)
            raise
        for name, source in _LAUNCHERS.items():
            write_whole(home / name, text_file(source, FOLDER=folder.name))
        registration.register(home, home / _UNINSTALLER, home / _PROMPT)
        _remove_folders(home, keep=folder, say=say)
        if earlier_home and earlier_home.is_dir() and not earlier_home.samefile(home):
            _remove_folders(earlier_home, keep=folder, say=say)
            _remove_files(earlier_home, *_LAUNCHERS, LOG_NAME)
        say(f"The add-in is installed: {installed_path()}")
        return _doctor_passes(folder, say)


def uninstall(running: Path, say: Say) -> None:
    """Remove all but the folder of the running Python and Uninstall.cmd, which then removes those two."""
    home = running.parent
    with _one_at_a_time(home):
        if _add_in_starts(home):
            say("\n".join(installation.uninstall()))
        elif installed_path().exists():
            say(f"{installed_path()} belongs to another installation of xlsolv, so it is left in place.")
        _remove_folders(home, keep=running, say=say)
        if registration.registered_home() in (home, None):
            registration.unregister()
    _remove_files(home, *(_LAUNCHERS.keys() - {_UNINSTALLER}), LOG_NAME)


def _new_folder_name() -> str:
    return f"xlsolv-{re.sub(r'[^0-9A-Za-z]', '.', __version__)}-{uuid.uuid4().hex[:8]}"


def _python_in(folder: Path) -> Path:
    return folder / PYTHON_FOLDER / "python.exe"


def _refuse_if_excel_is_open() -> None:
    try:
        installed_path().open("r+b").close()
    except FileNotFoundError:
        pass
    except PermissionError:
        raise FileError("The add-in is in use. Close Excel, and run Setup again.") from None


def _copy(bundle: Path, folder: Path) -> None:
    """Only the content of each listed file is copied, so the mark of a download stays behind."""
    try:
        listing = (bundle / LIST_NAME).read_bytes()
        entries = read_list(listing)
    except (OSError, TypeError, ValueError):
        raise FileError(f"{LIST_NAME} is missing or damaged. {_UNPACK_AGAIN}") from None
    for entry in entries:
        source, target = bundle / entry.path, folder / entry.path
        content = source.read_bytes() if source.is_file() else None
        if content is None or digest(content) != entry.sha256:
            raise FileError(f"{source} is missing or damaged. {_UNPACK_AGAIN}")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(content)
    (folder / LIST_NAME).write_bytes(listing)


def _switch_to(folder: Path) -> None:
    launch = windows.launch_of(_python_in(folder))
    for finding in probe.examine(launch.python, launch.dll_folder):
        if not finding.ok:
            raise FileError(
                f"{finding.what} Ask your IT department whether programs may run from {folder.parent}; "
                "Setup.cmd --to FOLDER installs in another folder."
            )
    installation.write_add_in(installed_path(), launch)


def _add_in_starts(folder: Path) -> bool:
    """Whether the installed add-in starts a Python in this folder."""
    stamp = read_stamp(installed_path()) if installed_path().is_file() else None
    return bool(stamp and stamp.python and Path(stamp.python).resolve().is_relative_to(folder.resolve()))


def _doctor_passes(folder: Path, say: Say) -> bool:
    command = [str(_python_in(folder)), "-X", "utf8", "-m", "xlsolv", "doctor", "--host", "excel"]
    status, lines = probe.output_of(command)
    say("\n".join(["", *lines, ""]))
    return status == 0


def _remove_folders(home: Path, *, keep: Path, say: Say) -> None:
    for folder in sorted(home.iterdir()):
        if folder != keep and folder.is_dir() and _OUR_FOLDER.fullmatch(folder.name):
            try:
                # Windows refuses this while a Python runs there, which must then keep all its files.
                shutil.rmtree(folder.rename(home / _new_folder_name()))
            except OSError:
                say(f"{folder} is in use, so it was not removed. Delete it later.")


def _remove_files(home: Path, *names: str) -> None:
    for name in (*names, _LOCK_NAME):
        with contextlib.suppress(OSError):
            (home / name).unlink()
    with contextlib.suppress(OSError):
        home.rmdir()


@contextlib.contextmanager
def _one_at_a_time(home: Path) -> Iterator[None]:
    """Two set-ups at once would remove each other's folders. The lock ends with the process."""
    home.mkdir(parents=True, exist_ok=True)
    with (home / _LOCK_NAME).open("a") as lock:
        if sys.platform == "win32":
            import msvcrt

            try:
                msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
            except OSError:
                raise FileError("Setup is already running. Wait until it has finished.") from None
        yield
