"""The Checks sheet: a row for each check, and one cell that sums them up.

Statuses and their sums are array formulas. On opening a file LibreOffice calculates those again, but keeps the stored
value of an ordinary formula, which would still say "pass" where the add-in is missing.
"""

from collections.abc import Mapping, Sequence

from ..files.palette import BAD, GOOD, MUTED, WARNING
from .baseline import unchanged
from .checks import FAIL, MATCH, MISPRINT, NO_ADDIN, NOT_REPRODUCIBLE, PASS, STOOD_DOWN, Checks, Comparison
from .formulas import quoted
from .grid import Grid, Input
from .refs import LayoutError, Ref
from .rules import Text
from .sheet import Sheet
from .style import SCIENTIFIC, WHOLE, Style
from .table import TEXT, Table

WIDTHS = [260, 90, 90, 78, 70, 116, 280]
# LibreOffice shows some TRUEs as 1 otherwise.
_BOOLEAN = '"TRUE";"TRUE";"FALSE"'


class ChecksSheet:
    """`shipped` holds the inputs of the template as it ships, by name."""

    def __init__(self, sheet: Sheet, checks: Checks, shipped: Mapping[str, Input], grids: Mapping[str, Grid]) -> None:
        self._sheet, self._grids, self.statuses = sheet, grids, list[Ref]()
        overall = sheet.table("Overall", ["All checks pass", "The xlsolv add-in is loaded", *_COUNTED])
        cells = overall.reserve("Result", fmt=[_BOOLEAN, _BOOLEAN, *[WHOLE] * len(_COUNTED)])
        sheet.names.define("checks_passed", cells[0])
        self.addin = sheet.names.define("addin_loaded", cells[1])
        counts = cells[2:]
        self.summary = sheet.sentence(_summary(counts[0], counts[1], counts[2]), name="checks_summary", array=True)

        self._agreements(checks)
        self._conditions(checks)
        # Laid out last, but the comparisons refer to it.
        comparisons = self._comparison_table(checks.comparisons)
        as_shipped = self._inputs(checks.comparisons, shipped)
        self.comparisons = self._compare(comparisons, checks.comparisons, as_shipped) if comparisons else None

        tallies = [
            "+".join(f"COUNTIF({column},{quoted(word)})" for column in self.statuses for word in words) or "0"
            for words in _COUNTED.values()
        ]
        # Failures are what is left over, so that an error value or an overtyped status counts as one.
        tallies[1] = f"{sum(map(len, self.statuses))}-{counts[0]}-{counts[2]}-{counts[3]}-{counts[4]}"
        probe = "IFERROR(SCR_AGG(3,0)=3,FALSE)"
        overall.fill(cells, [f"{counts[1]}+{counts[2]}=0", probe, *tallies], array=True)

    def _agreements(self, checks: Checks) -> None:
        if not (rows := checks.agreements):
            return
        self._sheet.heading("The same figure by two routes")
        table = self._sheet.table("Check", [row.label for row in rows])
        formats = [self._grids[row.first.sheet].cells[row.first.top, row.first.left].style.fmt for row in rows]
        table.formula("First", [row.first if len(row.first) == 1 else None for row in rows], fmt=formats)
        table.formula("Second", [row.second if len(row.first) == 1 else None for row in rows], fmt=formats)
        seconds = [row.second if row.first.height == row.second.height else f"TRANSPOSE({row.second})" for row in rows]
        gaps = [f"MAX(ABS({row.first}-{second}))" for row, second in zip(rows, seconds, strict=True)]
        gap = table.formula("Largest difference", gaps, fmt=SCIENTIFIC, array=True)
        bounds = [f"{row.absolute:G}+{row.relative:G}*MAX(MAX({row.first}),-MIN({row.first}))" for row in rows]
        tolerance = table.formula("Tolerance", bounds, fmt=SCIENTIFIC)
        self._finish(table, [self._verdict(f"{gap.i}<={tolerance.i}", PASS)] * len(rows), [row.note for row in rows])

    def _conditions(self, checks: Checks) -> None:
        if not (rows := checks.conditions):
            return
        self._sheet.heading("What must hold")
        table = self._sheet.table("Check", [row.label for row in rows])
        holds = table.reserve("Holds", fmt=_BOOLEAN)
        for k, row in enumerate(rows):
            table.fill(holds[k], row.formula, array=row.array)
        table.reserve(["", "", ""])
        self._finish(table, [self._verdict(str(holds.i), PASS)] * len(rows), [row.note for row in rows])

    def _comparison_table(self, rows: Sequence[Comparison]) -> Table | None:
        if not rows:
            return None
        self._sheet.heading("Against the published figures")
        self._sheet.text(
            "A comparison stands down when the inputs are not those of the publication. For a misprint, or a figure "
            "that is not reproducible, the tolerance is around the value that we expect instead of the printed one.",
            small=True,
        )
        return self._sheet.table("Figure", [row.label for row in rows])

    def _compare(self, table: Table, rows: Sequence[Comparison], as_shipped: Mapping[str, Ref]) -> Ref:
        formats = [row.fmt for row in rows]
        ours = table.formula("Ours", [row.ours for row in rows], fmt=formats)
        printed = table.fixed("Printed", [row.printed for row in rows], fmt=formats)
        difference = table.reserve("Difference", fmt=formats)
        tolerances = [None if row.expected is None else row.tolerance for row in rows]
        units = ["0.0##%" if fmt.endswith("%") else "[=0]0;[<0.0001]0E+00;General" for fmt in formats]
        tolerance = table.fixed("Tolerance", tolerances, fmt=units)
        verdicts = []
        for row in rows:
            if row.expected is not None:
                target = printed.i if row.status == MATCH else f"({row.expected:.15G})"
                verdict = self._verdict(f"ABS({ours.i}-{target})<={tolerance.i}", row.status)
            else:
                verdict = quoted(row.status) if row.ours is None else self._verdict(f"{ours.i}={ours.i}", row.status)
            verdicts.append(f"IF({_applies(row, as_shipped)},{verdict},{quoted(STOOD_DOWN)})")
        status = self._finish(table, verdicts, [row.note for row in rows])
        gap = f'IF({status.i}={quoted(STOOD_DOWN)},"",ROUND({ours.i}-{printed.i},10))'
        table.fill(difference, [None if row.ours is None else gap for row in rows])
        return table.labels.through(status)

    def _inputs(self, rows: Sequence[Comparison], shipped: Mapping[str, Input]) -> dict[str, Ref]:
        """The cell that says whether an input is unchanged, by its name; and all such cells under ""."""
        inputs = [each for each in self._sheet.names.inputs if not isinstance(each.rule, Text)]
        if not inputs:
            return {}
        self._sheet.heading("Inputs")
        table = self._sheet.table("Input", [f"{each.label} ({each.ref.name})" for each in inputs])
        conditions = [f"IFERROR({each.rule.condition(each.ref)},FALSE)" for each in inputs]
        valid = table.formula("Valid", conditions, fmt=_BOOLEAN)
        tests = [
            unchanged(each, shipped.get(each.ref.name))
            if any(row.depends_on is None or each.ref in row.depends_on for row in rows)
            else None
            for each in inputs
        ]
        same = table.formula("Unchanged" if any(tests) else "", tests, fmt=_BOOLEAN, array=True)
        table.reserve(["", ""])
        notes = [f"Takes {each.rule.wording()}." for each in inputs]
        self._finish(table, [f"IF({valid.i},{quoted(PASS)},{quoted(FAIL)})"] * len(inputs), notes)
        return {"": same} | {each.ref.name: same[k] for k, each in enumerate(inputs) if tests[k]}

    def _verdict(self, condition: str, success: str) -> str:
        on_error = f"IF({self.addin},{quoted(FAIL)},{quoted(NO_ADDIN)})"
        return f"IFERROR(IF({condition},{quoted(success)},{quoted(FAIL)}),{on_error})"

    def _finish(self, table: Table, verdicts: Sequence[str], notes: Sequence[str]) -> Ref:
        status = table.formula("Status", verdicts, fmt=TEXT, array=True)
        remarks = table.reserve("Note", fmt=TEXT)
        for (row, column), note in zip(remarks.cells(), notes, strict=True):
            self._sheet.grid.put(row, column, note or None, Style(indent=1, wrap=True))
        self.statuses.append(status)
        for word, look in _LOOKS.items():
            self._sheet.flags.append((status, f"{status.i}={quoted(word)}", dict(look)))
        return status


_COUNTED = {
    "Passed": (PASS, MATCH, MISPRINT),
    "Failed": (),
    "Not run, for want of the add-in": (NO_ADDIN,),
    "Stood down, as the inputs differ": (STOOD_DOWN,),
    "Published, but not reproducible": (NOT_REPRODUCIBLE,),
}
_LOOKS: dict[str, Mapping[str, object]] = {
    PASS: GOOD,
    MATCH: GOOD,
    FAIL: BAD,
    NO_ADDIN: WARNING,
    MISPRINT: WARNING,
    NOT_REPRODUCIBLE: WARNING,
    STOOD_DOWN: {"font_color": MUTED},
}


def _summary(passed: Ref, failed: Ref, not_run: Ref) -> str:
    return (
        f'IF({failed}>0,"CHECKS FAIL: "&{failed}&" of "&({passed}+{failed})&". See the Checks sheet.",'
        f'IF({not_run}>0,"Checks incomplete: "&{passed}&" pass, and "&{not_run}&" need the add-in.",'
        f'"All "&{passed}&" checks pass."))'
    )


def _applies(row: Comparison, as_shipped: Mapping[str, Ref]) -> str:
    names = [""] if row.depends_on is None else [ref.name or "?" for ref in row.depends_on]
    if any(name and name not in as_shipped for name in names):
        raise LayoutError(f"{row.label}: `depends_on` takes whole inputs, other than text.")
    terms = [f"COUNTIF({as_shipped[name]},FALSE)=0" for name in names if name in as_shipped]
    if row.when is not None:
        terms.append(f"IFERROR({row.when},FALSE)")
    return f"AND({','.join(terms)})" if len(terms) > 1 else "".join(terms) or "TRUE"
