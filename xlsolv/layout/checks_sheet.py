"""The Checks sheet: a row for each check, and one cell that sums them up.

Statuses and their sums are array formulas. On opening a file LibreOffice calculates those again, but keeps the stored
value of an ordinary formula, which would still say "pass" where the add-in is missing.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any, TypeVar

from ..files.palette import BAD, GOOD, MUTED, WARNING
from .baseline import unchanged
from .checks import FAIL, MATCH, MISPRINT, NO_ADDIN, NOT_REPRODUCIBLE, PASS, SKIPPED, Checks, Comparison
from .edits import Watch
from .examples import Examples, examples_in, notice
from .formulas import quoted
from .grid import Input, Source
from .refs import LayoutError, Ref, joined
from .rules import Text, is_required, or_blank
from .sheet import Sheet
from .style import SCIENTIFIC, WHOLE, Style
from .table import TEXT, Table

WIDTHS = [260, 90, 90, 78, 70, 116, 280]
# LibreOffice shows some TRUEs as 1 otherwise.
_BOOLEAN = '"TRUE";"TRUE";"FALSE"'
_MOST_ROWS = 30
# Excel takes 64 nested functions.
_MOST_FINDINGS = 28

_Row = TypeVar("_Row")


class ChecksSheet:
    """`shipped` holds the inputs of the template as it ships, by name.

    `data_warnings` were given while a file was read, and stay true; `other_warnings` belong to this calculation.
    """

    def __init__(
        self,
        sheet: Sheet,
        checks: Checks,
        shipped: Mapping[str, Input],
        watches: Sequence[Watch],
        data_warnings: Sequence[str],
        other_warnings: Sequence[str],
    ) -> None:
        self._sheet, self.statuses = sheet, list[Ref]()
        self._unchanged: dict[str, Ref] = {}
        self._warning_lines: Ref | None = None
        self._example_cells: list[Ref] = []
        examples = {each.ref.name: examples_in(each, shipped) for each in sheet.names.inputs}
        counted = [each for each in examples.values() if each]

        labels = ["All checks pass", "The xlsolv functions give results", *_COUNTED]
        overall = sheet.table("Overall", labels + ["Example figures that remain"] * bool(counted))
        cells = overall.reserve("Result", fmt=[_BOOLEAN, _BOOLEAN, *[WHOLE] * (len(overall.labels) - 2)])
        sheet.names.define("checks_passed", cells[0])
        self.addin = sheet.names.define("addin_loaded", cells[1])
        counts = cells[2 : len(labels)]
        self.summary = sheet.sentence('""', name="checks_summary")
        self.notice = sheet.sentence(notice(sheet.names.inputs, counted, cells[-1])) if counted else None

        self.kept_warnings = self._warnings(data_warnings, other_warnings)
        findings = self._edits(watches)
        self._agreements(checks)
        self._conditions(checks)
        published = {each.ref.name: each for each in sheet.names.inputs} if checks.printed_with_data else shipped
        top = sheet.next_row
        findings += self._inputs(checks.comparisons, published, examples)
        height = sheet.next_row - top
        self.input_statuses = replace(self.statuses[-1], top=top, height=height) if height else None
        self.comparisons = self._compare(checks.comparisons) if checks.comparisons else None

        tallies = [
            "+".join(f"COUNTIF({column},{quoted(word)})" for column in self.statuses for word in words) or "0"
            for words in _COUNTED.values()
        ]
        # Failures are what is left over, so that an error value or an overtyped status counts as one.
        tallies[1] = f"{sum(map(len, self.statuses))}-{counts[0]}-{counts[2]}-{counts[3]}-{counts[4]}"
        if counted:
            tallies.append(f"SUM({','.join(map(str, joined(self._example_cells)))})")
        probe = "IFERROR(SCR_AGG(3,0)=3,FALSE)"
        overall.fill(cells, [f"{counts[1]}+{counts[2]}=0", probe, *tallies], array=True)
        summary = _summary(counts, findings, self._warning_lines)
        sheet.grid.put_formula(self.summary.top, 0, summary, Style("text"), array=True)

    def _warnings(self, kept: Sequence[str], others: Sequence[str]) -> Ref | None:
        sheet = self._sheet
        if not (kept or others):
            return None
        sheet.heading("Warnings given when this workbook was built")
        sheet.text("When you have dealt with a warning, you may clear its lines here.", small=True)
        top = end = sheet.next_row
        for k, message in enumerate([*kept, *others]):
            sheet.text(message)
            end = sheet.next_row if k < len(kept) else end
        self._warning_lines = Ref(sheet.grid.name, top, 0, sheet.next_row - top)
        return Ref(sheet.grid.name, top, 0, end - top) if kept else None

    def _edits(self, watches: Sequence[Watch]) -> list[Source]:
        findings: list[Source] = []
        for table, rows in self._tables("Edits that the formulas do not follow", "Check", watches):
            found = table.formula("Found", [row.finding for row in rows], fmt=TEXT)
            table.reserve(["", "", ""])
            verdict = f'IFERROR(IF({found.i}="",{quoted(PASS)},{quoted(FAIL)}),{quoted(FAIL)})'
            self._finish(table, [verdict] * len(rows), [row.remedy for row in rows])
            findings += [found[k] for k in range(len(rows))]
        return findings

    def _agreements(self, checks: Checks) -> None:
        grids = self._sheet.names.grids
        for table, rows in self._tables("The same figure by two routes", "Check", checks.agreements):
            formats = [grids[row.first.sheet].cells[row.first.top, row.first.left].style.fmt for row in rows]
            table.formula("First", [row.first if len(row.first) == 1 else None for row in rows], fmt=formats)
            table.formula("Second", [row.second if len(row.first) == 1 else None for row in rows], fmt=formats)
            seconds = [r.second if r.first.height == r.second.height else f"TRANSPOSE({r.second})" for r in rows]
            gaps = [f"MAX(ABS({row.first}-{second}))" for row, second in zip(rows, seconds, strict=True)]
            gap = table.formula("Largest difference", gaps, fmt=SCIENTIFIC, array=True)
            bounds = [f"{row.absolute:G}+{row.relative:G}*MAX(MAX({row.first}),-MIN({row.first}))" for row in rows]
            tolerance = table.formula("Tolerance", bounds, fmt=SCIENTIFIC)
            verdict = self._verdict(f"{gap.i}<={tolerance.i}", PASS)
            self._finish(table, [verdict] * len(rows), [row.note for row in rows])

    def _conditions(self, checks: Checks) -> None:
        for table, rows in self._tables("What must hold", "Check", checks.conditions):
            holds = table.reserve("Holds", fmt=_BOOLEAN)
            for k, row in enumerate(rows):
                table.fill(holds[k], row.formula, array=row.array)
            table.reserve(["", "", ""])
            self._finish(table, [self._verdict(str(holds.i), PASS)] * len(rows), [row.note for row in rows])

    def _inputs(
        self, comparisons: Sequence[Comparison], shipped: Mapping[str, Input], examples: Mapping[str, Examples | None]
    ) -> list[Source]:
        """Returns, for each table, the formula that names its first faulty input."""

        def is_watched(given: Input) -> bool:
            is_listed = any(row.depends_on is None or given.ref in row.depends_on for row in comparisons)
            return is_listed and not isinstance(given.rule, Text)

        inputs = [each for each in self._sheet.names.inputs if each.rule != Text()]
        rows_used: dict[Ref, Ref] = {}
        findings: list[Source] = []
        for table, rows in self._tables("Inputs", "Input", inputs, lambda each: f"{each.label} ({each.ref.name})"):
            valid = table.reserve("Valid", fmt=_BOOLEAN)
            tests = [unchanged(each, shipped.get(each.ref.name)) if is_watched(each) else None for each in rows]
            same = table.formula("Unchanged" * any(tests), tests, fmt=_BOOLEAN, array=True)
            self._unchanged |= {each.ref.name: same[k] for k, each in enumerate(rows) if tests[k]}
            counts = [counted.left if (counted := examples[each.ref.name]) else None for each in rows]
            self._example_cells.append(table.formula("Examples" * any(counts), counts, fmt=WHOLE, array=True))
            lists = [each.table if each.table and each.table.has_spare_rows else None for each in rows]
            used = table.reserve("Rows in use" * any(lists), fmt=WHOLE)
            notes = []
            for k, (each, listed) in enumerate(zip(rows, lists, strict=True)):
                condition, note = each.rule.condition(each.ref), f"Takes {each.rule.wording()}."
                if listed:
                    table.fill(used[k], rows_used.get(listed.labels, listed.count))
                    rows_used.setdefault(listed.labels, used[k])
                    if is_required(each.rule):
                        is_complete = f"COUNTA({each.ref})={used[k]}*{each.ref.width}"
                        condition = f"AND({or_blank(each.rule).condition(each.ref)},{is_complete})"
                        note = f"Takes {each.rule.wording()}, in every row that is in use."
                table.fill(valid[k], f"IFERROR({condition},FALSE)")
                notes.append(note)
            status = self._finish(table, [f"IF({valid.i},{quoted(PASS)},{quoted(FAIL)})"] * len(rows), notes)
            first = f"INDEX({table.labels},MATCH({quoted(FAIL)},{status},0))"
            findings.append(f'IFERROR({first}&" is incomplete or not valid","")')
        return findings

    def _compare(self, rows: Sequence[Comparison]) -> Ref:
        """One table however long, and the last, so that its header can be repeated in print."""
        self._sheet.heading("Against the published figures")
        self._sheet.text(
            "A comparison is skipped when the inputs are not those of the publication. For a misprint, or a figure "
            "that is not reproducible, the tolerance is around the value that we expect instead of the printed one.",
            small=True,
        )
        table = self._sheet.table("Figure", [row.label for row in rows])
        self._sheet.long_headers = [table.labels.top - 1]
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
            verdicts.append(f"IF({_applies(row, self._unchanged)},{verdict},{quoted(SKIPPED)})")
        status = self._finish(table, verdicts, [row.note for row in rows])
        gap = f'IF({status.i}={quoted(SKIPPED)},"",ROUND({ours.i}-{printed.i},10))'
        table.fill(difference, [None if row.ours is None or row.printed is None else gap for row in rows])
        return table.labels.through(status)

    def _tables(
        self, heading: str, corner: str, rows: Sequence[_Row], label: Callable[[Any], str] = attrgetter("label")
    ) -> Iterator[tuple[Table, Sequence[_Row]]]:
        """A section, in tables that are short enough to stay on one page with their header."""
        if not rows:
            return
        self._sheet.heading(heading)
        size = math.ceil(len(rows) / math.ceil(len(rows) / _MOST_ROWS))
        for start in range(0, len(rows), size):
            part = rows[start : start + size]
            yield self._sheet.table(corner, list(map(label, part))), part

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
    "Not run because the add-in is missing": (NO_ADDIN,),
    "Skipped because the inputs changed": (SKIPPED,),
    "Published, but not reproducible": (NOT_REPRODUCIBLE,),
}
_LOOKS: dict[str, Mapping[str, object]] = {
    PASS: GOOD,
    MATCH: GOOD,
    FAIL: BAD,
    NO_ADDIN: WARNING,
    MISPRINT: WARNING,
    NOT_REPRODUCIBLE: WARNING,
    SKIPPED: {"font_color": MUTED},
}


def _summary(counts: Ref, findings: Sequence[Source], warnings: Ref | None) -> str:
    passed, failed, not_run = counts[0], counts[1], counts[2]
    first = '""'
    # An edit or a faulty input is the likely cause of the other failures.
    for finding in reversed(findings[:_MOST_FINDINGS]):
        first = f'IF({finding}<>"",{finding}&". ",{first})'
    caution = f'&IF(COUNTA({warnings})>0," Read the warnings on the Checks sheet.","")' if warnings else ""
    return (
        f'IF({failed}>0,"CHECKS FAIL: "&{failed}&" of "&({passed}+{failed})&". "&IFERROR({first},"")&'
        f'"See the Checks sheet.",IF({not_run}>0,"Checks incomplete: "&{passed}&" pass, and "&{not_run}&'
        f'" need the add-in.","All "&{passed}&" checks pass."){caution})'
    )


def _applies(row: Comparison, as_shipped: Mapping[str, Ref]) -> str:
    names = list(as_shipped) if row.depends_on is None else [ref.name for ref in row.depends_on]
    if any(name not in as_shipped for name in names):
        raise LayoutError(f"{row.label}: `depends_on` takes whole inputs, other than text.")
    terms = [f"COUNTIF({cells},FALSE)=0" for cells in joined({as_shipped[name] for name in names})]
    if row.when is not None:
        terms.append(f"IFERROR({row.when},FALSE)")
    return f"AND({','.join(terms)})" if len(terms) > 1 else "".join(terms) or "TRUE"
