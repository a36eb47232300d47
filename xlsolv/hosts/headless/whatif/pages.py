"""What the sheets of the results workbook share."""

from dataclasses import dataclass
from typing import Any

from ....files.output import write_text
from ....files.palette import MUTED, NAVY
from ..parts.formats import GENERAL
from .table import ResultsTable

TABLE_SHEET = "Scenarios"
GROUP_ROW, HEADER_ROW, BASE_ROW = 3, 4, 5


@dataclass(frozen=True)
class Report:
    """Of `count` scenarios of the workbook `source`.

    `formats` are those of the inputs' cells and then the outputs', and `labels` the words beside the outputs.
    With --vary, `varied` labels each pair of scenarios, and `steps` the two of a pair.
    """

    source: str
    count: int
    table: ResultsTable
    formats: list[str]
    labels: list[str]
    varied: list[str]
    steps: list[str]

    def code(self, index: int) -> str:
        """An output's number format."""
        code = self.formats[len(self.table.inputs) + index]
        return "#,##0.00##" if code == GENERAL and type(self.table.base_outputs[index]) is float else code


def titled_sheet(book: Any, name: str, title: str, subtitle: str) -> Any:
    sheet = book.add_worksheet(name)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.set_paper(9)
    sheet.set_row(0, 24)
    write_text(sheet, 0, 0, title, book.add_format({"bold": True, "font_size": 15, "font_color": NAVY}))
    write_text(sheet, 1, 0, subtitle, book.add_format({"font_color": MUTED}))
    return sheet


def heading_look(book: Any, align: str) -> Any:
    look = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True, "valign": "vcenter"}
    return book.add_format({**look, "align": align, "indent": int(align == "left")})


def change_code(code: str) -> str:
    """The output's own format with a sign; a change of a date is a number of days."""
    number = code.partition(";")[0]
    number = number if "0" in number and "[" not in number else "#,##0"
    return f'+{number};-{number};"–"'
