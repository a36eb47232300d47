"""The audit record of a run: enough to say what was calculated, from what, and to repeat it."""

import datetime
import hashlib
import json
import platform
from dataclasses import asdict, dataclass
from importlib.metadata import entry_points, version
from pathlib import Path
from typing import Any

from ... import __version__
from ...inputs.one_cell import shown
from ...sheet import CellError
from .workbook import Workbook

RECORD_FORMAT = 1
CHECK_NAMES = ("checks_passed", "checks_summary")


@dataclass(frozen=True)
class Checks:
    passed: bool
    summary: str


def checks_of(workbook: Workbook) -> Checks | None:
    """What the workbook says of itself through the names checks_passed and checks_summary, if it has the first."""
    if "checks_passed" not in workbook:
        return None
    verdict = workbook.get("checks_passed")
    summary = workbook.get("checks_summary") if "checks_summary" in workbook else None
    # LibreOffice saves TRUE as 1.
    return Checks(verdict == 1, summary if isinstance(summary, str) else f"checks_passed is {shown(verdict)}.")


def file_entry(path: str | Path, content: bytes) -> dict[str, str]:
    return {"file": str(path), "sha256": hashlib.sha256(content).hexdigest()}


def results_entry(workbook: Workbook, names: list[str]) -> dict[str, Any]:
    checks = checks_of(workbook)
    return {
        "outputs": {name: workbook.get(name) for name in names},
        "checks": checks and asdict(checks),
        "warnings": workbook.warnings,
        "errors": [asdict(problem) for problem in workbook.problems],
    }


def audit_record(command: str, workbook: Workbook, status: int, entries: dict[str, Any]) -> str:
    packages = {point.dist.name for point in entry_points(group="xlsolv.functions") if point.dist} - {"xlsolv"}
    record = {
        "format": RECORD_FORMAT,
        "command": command,
        "time": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "versions": {
            "xlsolv": __version__,
            **{name: version(name) for name in (*sorted(packages), "formualizer", "numpy", "scipy")},
            "python": platform.python_version(),
            "system": f"{platform.system()} {platform.machine()}",
        },
        "input": {"file": workbook.name, "sha256": workbook.sha256},
        **entries,
        "status": status,
    }
    return json.dumps(record, indent=2, allow_nan=False, default=_plain)


def _plain(value: object) -> object:
    """An error is an object, so that no reader takes it for text."""
    return {"error": value.value} if isinstance(value, CellError) else str(value)
