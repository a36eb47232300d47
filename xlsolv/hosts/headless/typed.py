"""Values that a user gives for a cell, on the command line or in a table of scenarios."""

import datetime
import re
from collections.abc import Mapping
from typing import Any

from ...errors import InputError
from ...inputs import one_cell
from ...inputs.number_text import readings
from .addresses import Place
from .model import Value
from .overrides.declaring import text_of
from .workbook import Workbook

_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def read_typed(text: str, name: str) -> Value | datetime.date:
    """As Excel reads an entry, with a point as the decimal mark; but nothing becomes a formula."""
    if text.startswith("'"):
        return text[1:]
    text = text.strip()
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    if _ISO_DATE.fullmatch(text):
        return one_cell.date(text, name)
    values = readings(text)
    if "," in text and len(set(values.values())) > 1:
        raise InputError(f'{name}: "{text}" could mean {values[","]:g} or {values["."]:g}; write one of those.')
    return values.get(".", values.get(",", text or None))


def enter(workbook: Workbook, entries: dict[Place, tuple[str, Any]], held: Mapping[Place, Value]) -> None:
    """Set cells, each given with the name that the user called it by, and refuse what Excel would refuse.

    `held` is what the cells held in the file. After a refusal they may hold the refused values.
    """
    for place, (_, value) in entries.items():
        workbook.set(str(place), _like(held[place], value))
    for place, (name, _) in entries.items():
        if reason := workbook.objection(place, held[place]):
            raise InputError(f"{name}: {reason}")


def _like(held: Value, value: Any) -> Any:
    """Where a cell holds "2015" as text, formulas compare it with text."""
    return text_of(value) if type(value) is float and type(held) is str and readings(held) else value
