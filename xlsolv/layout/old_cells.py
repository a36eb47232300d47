"""The cells of a workbook that was made from a template, and which of them a user has filled.

The file does not record what the kit wrote, and its wording differs between releases. So the look of a cell tells:
an input, a font that the kit never uses, or a number that looks like a formula marks a user's entry.
"""

import datetime
import io
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from ..errors import FileError
from ..files.package import read_file, unpack_workbook
from ..files.palette import FONT, INK, MUTED, NAVY
from .refs import Ref
from .style import FUNCTION_COLOUR, TILE_SIZE

_LINK = re.compile(r"=(?:'?([^'!]+)'?!)?(\$?[A-Z]{1,3}\$?\d+)")
_CHECK_LINE = b"checks_summary"


@dataclass(frozen=True, slots=True)
class OldCell:
    """`value` is None for a formula."""

    value: Any
    formula: str
    is_users: bool

    def link(self, home: str) -> Ref | None:
        """The one cell that the formula repeats, if it does nothing else."""
        match = _LINK.fullmatch(self.formula)
        return match and _area(match[1] or home, match[2])


@dataclass(frozen=True)
class OldCells:
    """Empty cells are left out, and so are the results of an array formula after the first."""

    sheets: dict[str, dict[tuple[int, int], OldCell]]
    names: dict[str, Ref]
    deleted_names: list[str]
    has_comments: bool


def is_from_template(path: Path) -> bool:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        return False
    return _CHECK_LINE in unpack_workbook(read_file(path), str(path)).get("xl/workbook.xml", b"")


def read_old_cells(path: Path) -> OldCells:
    content = read_file(path)
    has_comments = any("comment" in part.lower() for part in unpack_workbook(content, str(path)))
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about features that hold no values
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
            sheets = {sheet.title: _cells(sheet) for sheet in book.worksheets}
            deleted = [name for name, defined in book.defined_names.items() if "#REF!" in (defined.attr_text or "")]
            return OldCells(sheets, _names(book), deleted, has_comments)
    except Exception:  # openpyxl lets out whatever its parsers raise
        raise FileError(f"{path} is corrupt or incomplete; open it in Excel and save it again.") from None


def _names(book: Any) -> dict[str, Ref]:
    found = {}
    for name, defined in book.defined_names.items():
        if match := re.fullmatch(r"'?([^'!]+)'?!(\$[A-Z]+\$\d+(?::\$[A-Z]+\$\d+)?)", defined.attr_text or ""):
            found[name.lower()] = _area(match[1], match[2])
    return found


def _area(sheet: str, address: str) -> Ref:
    left, top, right, bottom = (int(bound or 0) for bound in range_boundaries(address))
    return Ref(sheet, top - 1, left - 1, bottom - top + 1, right - left + 1)


def _cells(sheet: Any) -> dict[tuple[int, int], OldCell]:
    cells, looks, in_arrays = {}, {}, set()
    sheet.reset_dimensions()
    for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value not in (None, "")):
        place, value, formula = (cell.row - 1, cell.column - 1), cell.value, ""
        if place in in_arrays:
            continue
        if cell.data_type == "f":
            if getattr(value, "ref", None):
                in_arrays.update(_area("", value.ref).cells())
            value, formula = None, value if isinstance(value, str) else getattr(value, "text", None) or "="
        elif isinstance(value, datetime.datetime) and value.time() == datetime.time():
            value = value.date()
        if (style := cell.style_array.fontId) not in looks:
            looks[style] = _look(cell.font)
        is_kits, is_constant = looks[style]
        is_figure = not formula and not isinstance(value, str)
        cells[place] = OldCell(value, formula, not is_kits or (is_figure and not is_constant))
    return cells


def _look(font: Any) -> tuple[bool, bool]:
    """Whether the kit uses the font; and whether for numbers of its own, such as printed figures and headings."""
    colour = f"#{font.color.rgb[-6:].upper()}" if font.color and isinstance(font.color.rgb, str) else ""
    is_kits = font.name == FONT and colour in (INK, MUTED, NAVY, FUNCTION_COLOUR)
    return is_kits, bool(font.i) or (colour == NAVY and font.sz < TILE_SIZE)
