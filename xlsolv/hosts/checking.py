"""The list that Check workbook makes, which is the same in Excel and in LibreOffice."""

from ..sheet import Outcome

FAILS, WARNS = "Error", "Warning"
HEADINGS = ("Sheet", "Cell", "Function", "Problem", "Reason")


def verdict(outcome: Outcome) -> tuple[str, str]:
    """The kind of problem, which is empty text for a sound call, and the explanation."""
    return FAILS if outcome.reason else WARNS if outcome.warnings else "", outcome.explanation
