"""What the sheets of this template share while they are laid out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from xlsolv.layout import TEXT, WHOLE, Book, Ref, Sheet, Table, percent

from ..standard_formula.inputs import amount_format

EDITIONS = ("2015", "2027")
EDITION_HEADINGS = ["2015 rules", "2027 rules"]
MISSING = '"n/a"'
"""In a formula: a figure for which the 2027 rules need a parameter that has no source."""
RATE = '0.00%;-0.00%;"–"'

Formula: TypeAlias = str | Ref


@dataclass(frozen=True)
class Figure:
    """A figure under each edition of the rules and, if the trade changes it, after the trade."""

    old: Formula
    new: Formula
    after_trade: Formula | None = None


@dataclass(frozen=True)
class Model:
    """`given` holds the inputs by defined name, and `lists` the tables of those that are lists."""

    book: Book
    given: dict[str, Ref]
    lists: dict[str, Table]
    law: Sheet
    places: int

    @property
    def fmt(self) -> str:
        return amount_format(self.places)

    @property
    def rules(self) -> Ref:
        return self.given["rules"]

    def chosen(self, old: object, new: object) -> str:
        """The formula for whichever goes with the rules that are chosen in Inputs."""
        return f"IF({self.rules}=2027,{new},{old})"

    def parameters(self, title: str, *rows: tuple[str, float, str]) -> list[Ref]:
        """Write single parameters, each as a label, a value and its article."""
        self.law.heading(title)
        table = self.law.table("Parameter", [label for label, _, _ in rows])
        formats = [WHOLE if value % 1 == 0 else percent(2 if value > 1e-4 else 3) for _, value, _ in rows]
        values = table.fixed("Value", [value for _, value, _ in rows], fmt=formats)
        table.fixed("Article", [article for _, _, article in rows], fmt=TEXT)
        return [values[k] for k in range(len(rows))]

    def law_table(self, title: str, corner: str, labels: Sequence[str]) -> Table:
        self.law.heading(title)
        return self.law.table(corner, list(labels))

    def matrix(self, title: str, labels: Sequence[str], values: Any) -> Ref:
        return self.law_table(title, "", labels).fixed(list(labels), values)

    def verify(self, sheet: Sheet, label: str, ours: Formula, call: str) -> None:
        """Show `ours` beside the function's result, and compare the two on Checks."""
        function = call[call.index("SF_") :].partition("(")[0]
        first = sheet.formula(label, ours, fmt=self.fmt, note="Under the chosen rules.", total=True)
        second = sheet.formula(f"By {function}", call, fmt=self.fmt)
        self.book.checks.agree(f"{label}: formulas and {function}", first, second)


def root(matrix: object, capitals: Ref) -> str:
    """The square-root total of a column."""
    return f"SQRT(SUMPRODUCT(MMULT({matrix},{capitals}),{capitals}))"


def root_of_two(first: object, second: object, correlation: object) -> str:
    return f"SQRT({first}^2+2*{correlation}*{first}*{second}+{second}^2)"


def or_empty(cell: object) -> str:
    """A link that shows a blank cell as empty text rather than as zero."""
    return f'IF({cell}="","",{cell})'


def row_number(column: Ref) -> str:
    """The formula for i + 1 in row i."""
    return f"ROW({column.i})-ROW({column.header})"
