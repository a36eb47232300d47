"""What is right or wrong with the installed extension, found by asking it in a copy of the user's profile."""

import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..._version import __version__
from ...errors import FileError
from ...inputs.names import listed
from ...sheet import all_functions
from ..call_sheet import NOT_CALCULATED, Call, call_results, calls_workbook, shape_of
from ..findings import Finding
from .extension.client import Worker, WorkerError
from .office import convert, find_soffice, private_profile, run_headless
from .oxt import IDENTIFIER, digest
from .profile import Profile

_INSTALL = 'Close LibreOffice and run "xlsolv install --host libreoffice".'
_SELF_TEST_SECONDS = 600


def worker_fault(command: list[str]) -> str | None:
    """Why this command gives no working worker, if it does not."""
    worker = Worker(command)
    try:
        worker.ask("XLSOLV_WHY", ("XLSOLV_WHY", (), [()], False), costly=False)
    except WorkerError:
        return f"The Python at {command[0]} cannot run xlsolv."
    finally:
        worker.close()
    return None


def calculate(calls: Sequence[Call], profile: Profile, *, date1904: bool = False) -> list[Any]:
    """The results of these calls in LibreOffice."""
    workbook = calls_workbook(calls, date1904=date1904)
    return call_results(convert(workbook, "xlsx", profile.folder, _SELF_TEST_SECONDS, profile.options), calls)


def findings(profile: Profile) -> Iterator[Finding]:
    try:
        soffice = find_soffice()
    except FileError as error:
        what, _, remedy = str(error).partition("; ")
        yield Finding(False, f"{what}.", remedy[:1].upper() + remedy[1:])
        return
    try:
        with private_profile() as folder:
            copy = profile.copy_to(folder)
            printed = run_headless(["--version"], copy.folder).splitlines()
            version = next((" ".join(line.split()[:2]) for line in printed if "Office" in line), "LibreOffice")
            yield Finding(True, f"{version} is at {soffice}.")
            yield from _extension_findings(copy)
    except (FileError, OSError) as error:
        yield Finding(False, f"LibreOffice could not be tested. {error}", "Check that Calc opens. " + _INSTALL)


def _extension_findings(profile: Profile) -> Iterator[Finding]:
    functions = all_functions()
    examples = [Call(name, f.example.args, shape_of(f.example.result)) for name, f in functions.items()]
    about, *results = calculate([Call("XlsolvAbout", []), *examples], profile)
    if not isinstance(about, str) or about == NOT_CALCULATED:
        yield _why_silent(profile)
        return
    installed = json.loads(about)
    python = installed["worker"][0]
    if installed["digest"] == digest():
        yield Finding(True, f"The extension is installed, and was built for this xlsolv ({__version__}).")
    elif installed["version"] != __version__:
        yield Finding(False, f"The extension was built for xlsolv {installed['version']}, not {__version__}.", _INSTALL)
    else:
        yield Finding(False, "The extension was built for another set of functions than is installed now.", _INSTALL)
    if fault := worker_fault(installed["worker"]):
        yield Finding(False, f"{fault} The extension needs it.", _INSTALL)
        return
    if _same_python(python):
        yield Finding(True, f"The extension uses this Python, {python}.")
    else:
        yield Finding(False, f"The extension uses the Python at {python}, not this one, {sys.executable}.", _INSTALL)
    failed = [name for name, got in zip(functions, results, strict=True) if not functions[name].example.matches(got)]
    if failed:
        what = f"Self-test: {len(failed)} of {len(functions)} functions did not give their known result in LibreOffice"
        yield Finding(
            False, f"{what}: {listed(failed, 'and')}.", f"{_INSTALL} Do not rely on them until this test passes."
        )
    else:
        yield Finding(True, f"Self-test: all {len(functions)} functions gave their known result in LibreOffice.")


def _same_python(python: str) -> bool:
    # python and python3 in one folder are the same; a link's target is not, since a virtual environment is a link.
    return Path(python).parent == Path(sys.executable).parent


def _why_silent(profile: Profile) -> Finding:
    if not profile.has_extension(IDENTIFIER):
        return Finding(False, "The extension is not installed in LibreOffice.", _INSTALL)
    return Finding(
        False,
        "The extension is installed, but LibreOffice does not run it.",
        "In LibreOffice's Tools menu, enable it under Extensions, and under Customize, Events remove any other macro "
        'from "Start Application" and "Document loading finished". It cannot run where an administrator has '
        "switched all macros off.",
    )
