"""A sheet with one row per month-end, and pieces of formulas that several sheets share."""

from collections.abc import Sequence

from xlsolv.layout import DATE, NUMBER, TEXT, Book, Ref, percent

ABOVE = "above"
RATE = percent(2)


class Monthly:
    """Each step is a column. A row is empty until its curve is filled in, or while `applies` is FALSE."""

    def __init__(self, book: Book, dates: Ref, name: str, purpose: str, columns: int, applies: str = "") -> None:
        self.sheet = book.sheet(name, purpose, columns=columns, label_width=84, width=92)
        self.table = self.sheet.table("", len(dates))
        condition = applies or f"ISNUMBER({dates.i})"
        self.dates = self.table.formula("Date", f'IF({condition},{dates.i},"")', fmt=DATE)

    def guarded(self, formula: object) -> str:
        return f'IF({self.dates.i}="","",{formula})'

    def step(
        self, heading: str | Sequence[str], formula: object, fmt: str = NUMBER, note: str = "", name: str = ""
    ) -> Ref:
        return self.table.formula(heading, self.guarded(formula), fmt=fmt, note=note, name=name)

    def flag(self, heading: str, condition: str) -> Ref:
        """Marks each date on which a down stress lies above the current rate."""
        flags = self.step(heading, f'IF({condition},"{ABOVE}","")', TEXT)
        self.sheet.highlight(flags, f'{flags.i}="{ABOVE}"')
        return flags


def or_else(call: str, words: str = "") -> str:
    """`words` in place of a function's error. A missing add-in stays an error, so that it cannot pass unseen."""
    return f'IFERROR({call},IF(addin_loaded,"{words}",NA()))'


def decimal_year(date: object) -> str:
    return f"YEAR({date})+({date}-DATE(YEAR({date}),1,1))/366"


def month_text(date: object) -> str:
    """Such as 2012-04. TEXT would need the format codes of the user's language."""
    return f'YEAR({date})&"-"&RIGHT("0"&MONTH({date}),2)'
