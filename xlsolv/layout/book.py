"""A template's workbook while it is being laid out."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..files.palette import BAD, GOOD, WARNING
from .checks import Checks
from .checks_sheet import WIDTHS, ChecksSheet
from .edits import missing_entries, watches
from .formulas import quoted
from .grid import Grid, Input, Label, Names
from .refs import LayoutError, Ref
from .saved import Saved
from .sheet import BANNER_ROW, SUMMARY_ROW, Sheet
from .style import DATE, GENERAL, Style

LEFT_OVER = "Not carried over"

_SHEET_NAME = re.compile(r"[^\[\]:*?/\\'\x00-\x1f]{1,31}")
_BANNER = "The xlsolv add-in is not loaded: green cells, and cells that depend on them, show errors. See About. "
_COLOURS = {
    "input": ("Input", "You can change these. Each has a defined name."),
    "body": ("Formula", "An ordinary spreadsheet formula."),
    "function": ("Function", "Calls an xlsolv function, and so needs the add-in."),
    "fixed": ("Constant", "A published figure, a fixed table or a counter."),
}


@dataclass(frozen=True)
class Headline:
    label: str
    ref: Ref
    published: float | None
    places: int
    percent: bool


class Book:
    """About comes first and Checks last; the sheets between are in the order in which they were made."""

    def __init__(
        self,
        title: str,
        subtitle: str,
        *,
        template_name: str = "TEMPLATE",
        saved: Saved | None = None,
        is_blank: bool = False,
    ) -> None:
        """`saved` is the workbook whose inputs this one takes over. A blank book has no example figures."""
        self.title, self.template_name, self.saved, self.is_blank = title, template_name, saved, is_blank
        self.names, self.checks = Names(saved=saved, is_blank=is_blank), Checks()
        self.warnings: list[str] = []
        self.explains_function_warnings = False
        """Set this where the sheets explain the functions' warnings, so that Checks need not list them."""
        self.kept_warnings: Ref | None = None
        self.input_statuses: Ref | None = None
        self.sheets: list[Sheet] = []
        self.headlines: list[Headline] = []
        self.statuses: list[Ref] = []
        self.comparisons: Ref | None = None
        """The rows of Checks that hold published figures, from label to status."""
        self.about = self.sheet("About", subtitle, title=title, label_width=130, report=True)

    def sheet(
        self,
        name: str,
        purpose: str,
        *,
        title: Label | None = None,
        subtitle: Label | None = None,
        columns: int = 7,
        label_width: int = 240,
        width: int = 88,
        report: bool | None = None,
    ) -> Sheet:
        """A new sheet, with `columns` after the labels; widths are in pixels. `purpose` is its line in About.

        `xlsolv report` prints the sheets with `report`: besides About and Checks, by default Results and those
        that hold inputs but no long table.
        """
        if not _SHEET_NAME.fullmatch(name) or name.lower() in (sheet.grid.name.lower() for sheet in self.sheets):
            raise LayoutError(f'"{name}" is already used, or is not a valid name for a sheet.')
        grid = Grid(name, [label_width, *[width] * columns])
        self.sheets.append(Sheet(grid, self.names, title or name, subtitle or purpose, purpose, report))
        return self.sheets[-1]

    def name(self, name: str, ref: Ref) -> Ref:
        """Give any cells a defined name."""
        return self.names.define(name, ref)

    def headline(
        self, label: str, ref: Ref, published: float | None = None, *, places: int = 2, percent: bool = False
    ) -> None:
        """A figure for `xlsolv demo` and `xlsolv new` to print."""
        self.headlines.append(Headline(label, ref, published, places, percent))

    def finish(self, shipped: Mapping[str, Input], *, warnings: Sequence[str] = ()) -> None:
        """Add Checks, the guide in About and each sheet's banner. `warnings` are those of the functions."""
        edits = watches(self.sheets[1:], self.template_name)
        if self.saved:
            self._left_over(self.saved)
        for sheet in self.sheets:
            sheet.flags += missing_entries(sheet)
            for table in sheet.input_tables:  # the gap under it must be high enough to show what is typed there
                sheet.grid.heights.pop(table.labels.top + table.labels.height + table.has_total, None)
        sheet = self.sheet("Checks", "The tests of the inputs, the formulas and the results.", report=True)
        sheet.grid.widths, sheet.columns = list(WIDTHS), len(WIDTHS)
        checks = ChecksSheet(sheet, self.checks, shipped, edits, self.warnings, warnings)
        self.comparisons, self.statuses, self.kept_warnings = checks.comparisons, checks.statuses, checks.kept_warnings
        self.input_statuses = checks.input_statuses
        self.about.printed_rows = self.about.next_row
        self._guide()
        for sheet in self.sheets:
            grid = sheet.grid
            shows_examples = checks.notice and (sheet.is_report or sheet.inputs) and sheet is not self.sheets[-1]
            words = f'IF({checks.addin},"",{quoted(_BANNER)})' + (f"&{checks.notice}" if shows_examples else "")
            grid.put_formula(SUMMARY_ROW, 0, checks.summary, Style("note"), array=True)
            grid.put_formula(BANNER_ROW, 0, words, Style("text"), array=True)
            summary, banner = (Ref(grid.name, row, 0, 1, sheet.columns) for row in (SUMMARY_ROW, BANNER_ROW))
            is_warned = f'ISNUMBER(FIND("warning",{summary[0]}))'
            sheet.flags += [
                (summary, f'AND(LEFT({summary[0]},3)="All",{is_warned})', dict(WARNING)),
                (summary, f'AND(LEFT({summary[0]},3)="All",NOT({is_warned}))', dict(GOOD)),
                (summary, f'OR(LEFT({summary[0]},11)="CHECKS FAIL",LEFT({summary[0]},6)="FROZEN")', dict(BAD)),
                (banner, f'{banner[0]}<>""', dict(WARNING)),
            ]

    def _left_over(self, saved: Saved) -> None:
        """A sheet for the entries of the old workbook that have no place in this one."""
        if not (entries := list(saved.left_over())):
            return
        purpose = f"Entries of {saved.path.name} that fit none of the inputs."
        sheet = self.sheet(LEFT_OVER, purpose, columns=4, label_width=340, width=120, report=True)
        sheet.text("No formula reads these. Enter each in the right input if it should count, and then clear it here.")
        table = sheet.table("Place in the old workbook", [place for place, _ in entries])
        cells = table.reserve("Entry")
        for (row, column), (_, value) in zip(cells.cells(), entries, strict=True):
            sheet.grid.put(row, column, value, Style("input", DATE if isinstance(value, datetime.date) else GENERAL))
        sheet.print_while(sheet.formula("Entries remain", f"COUNTA({cells})>0", fmt=GENERAL))
        self.checks.holds(
            f"Every entry of {saved.path.name} is carried over",
            f"COUNTA({cells})=0",
            note=f'The sheet "{LEFT_OVER}" lists the others. Enter each where it belongs, and clear it there.',
        )

    def _guide(self) -> None:
        about = self.about
        about.heading("Sheets")
        for sheet in self.sheets[1:]:
            row = self._entry(sheet.grid.name, sheet.purpose, Style("link"))
            about.links[row, 0] = sheet.grid.name
        about.heading("Colours")
        for role, (word, meaning) in _COLOURS.items():
            self._entry(word, meaning, Style(role))
        about.heading("Your own figures")
        about.text(
            "Type or paste values in the input cells. For more rows, type them under their table and run xlsolv new "
            f"{self.template_name} --data on this file, which builds it again at the new size. The same command takes "
            "a CSV file; with --blank it gives a workbook without examples."
        )
        about.heading("The add-in")
        about.text(
            "Green cells need the xlsolv add-in: the command xlsolv install adds it to Excel or LibreOffice. Without "
            "it they show #NAME?, and the formulas that do not depend on them still work. To learn why a function "
            'gives an error, put its name and arguments into XLSOLV_WHY, as in XLSOLV_WHY("SCR_AGG", B2:B6, "BSCR"). '
            "For a colleague who has no add-in, xlsolv freeze makes a copy that needs none."
        )

    def _entry(self, word: str, meaning: str, style: Style) -> int:
        row = self.about.take_line()
        self.about.grid.put(row, 0, word, style)
        self.about.grid.put(row, 1, meaning, Style("text", indent=1))
        return row
