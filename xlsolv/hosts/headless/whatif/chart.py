"""The Chart sheet of the results: the largest changes of one output, as bars or as a tornado."""

from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from ....files.output import write_text
from ....files.palette import FONT, INK, MUTED, NAVY, RULE, TEAL
from .pages import BASE_ROW, GROUP_ROW, HEADER_ROW, TABLE_SHEET, Report, change_code, heading_look, titled_sheet
from .scenarios import Result
from .table import ResultsTable

MOST_BARS = 25
_CHART = "Chart"
_FONT = {"name": FONT, "size": 9, "color": INK}


@dataclass(frozen=True)
class Bar:
    """One row of the chart: the change of each of its scenarios, by the scenario's position."""

    label: str
    changes: dict[int, float]

    @property
    def size(self) -> float:
        return max(map(abs, self.changes.values()))


def charted_output(table: ResultsTable, results: list[Result]) -> int | None:
    """The headline or, without one, the output that moves most."""
    if table.headline is not None or not table.numeric:
        return table.headline
    return max(table.numeric, key=lambda i: max((abs(table.change(row, i) or 0) for row in results), default=0))


def ranked_bars(report: Report, results: list[Result], index: int) -> list[Bar]:
    """The largest first, without those of failed scenarios."""
    labels, per_bar = (report.varied, 2) if report.varied else ([result.name for result in results], 1)
    sound = {row: report.table.change(result, index) for row, result in enumerate(results) if not result.errors}
    changes = {row: change for row, change in sound.items() if change is not None}
    bars = [
        Bar(label, {row: changes[row] for row in range(per_bar * k, per_bar * (k + 1)) if row in changes})
        for k, label in enumerate(labels)
    ]
    return sorted((bar for bar in bars if bar.changes), key=lambda bar: -bar.size)


def write_chart(book: Any, report: Report, results: list[Result]) -> None:
    index = charted_output(report.table, results)
    bars = [] if index is None else ranked_bars(report, results, index)
    if index is None or not bars:
        return
    name, code = report.labels[index], report.code(index)
    moving = [bar for bar in bars if bar.size] or bars if report.varied else bars
    shown = moving[:MOST_BARS]
    subtitle = f"The {len(shown)} largest of {len(moving):,} changes" if len(shown) < len(moving) else "By scenario"
    if report.varied:
        subtitle = f"Each amount moved by {' and '.join(report.steps)}, one at a time"
        subtitle += f"; the {len(shown)} largest of {len(moving):,}" * (len(shown) < len(moving))
        subtitle += f"; {len(bars) - len(moving):,} without effect are not shown" * (len(moving) < len(bars))
    else:
        shown.sort(key=lambda bar: -sum(bar.changes.values()))
    if failed := len(results) - sum(len(bar.changes) for bar in bars):
        subtitle += f", leaving out {failed:,} that failed"
    title = f"Change in {name} from the base" + ", in percentage points" * ("%" in code)
    sheet = titled_sheet(book, _CHART, title, subtitle)
    write_text(sheet, GROUP_ROW - 1, 0, "Base", book.add_format({"bold": True, "indent": 1}))
    base = f"{TABLE_SHEET}!{xl_rowcol_to_cell(BASE_ROW, report.table.position(index))}"
    look = book.add_format({"bold": True, "num_format": code})
    sheet.write_formula(GROUP_ROW - 1, 1, base, look, report.table.base_outputs[index])
    headings = ["amount", *report.steps] if report.varied else ["scenario", report.table.outputs[index].name, "change"]
    for column, heading in enumerate(headings):
        write_text(sheet, GROUP_ROW, column, heading, heading_look(book, "right" if column else "left"))
    _write_rows(book, sheet, report, results, index, shown)
    sheet.set_column(0, 0, min(max(len(bar.label) for bar in shown) + 6, 50))
    sheet.set_column(1, 2, max(len(headings[1]) + 4, 14))
    chart = _chart(book, shown, report.steps, title, change_code(code))
    sheet.insert_chart(GROUP_ROW, 3, chart, {"x_offset": 20, "description": title})
    sheet.fit_to_pages(1, 1)
    if report.varied:
        sheet.activate()


def _write_rows(book: Any, sheet: Any, report: Report, results: list[Result], index: int, bars: list[Bar]) -> None:
    """The figures are links to the table of scenarios."""
    ruled, code, position = {"bottom": 1, "bottom_color": RULE}, report.code(index), report.table.position(index)
    label, level, change = (
        book.add_format({**ruled, **look})
        for look in ({"indent": 1}, {"num_format": code}, {"num_format": change_code(code)})
    )

    def link(row: int, column: int) -> str:
        return f"{TABLE_SHEET}!{xl_rowcol_to_cell(BASE_ROW + 1 + row, column)}"

    for number, bar in enumerate(bars, HEADER_ROW):
        write_text(sheet, number, 0, bar.label, label)
        for row, value in bar.changes.items():
            if not report.varied:
                sheet.write_formula(number, 1, link(row, position), level, (results[row].outputs or [])[index])
            sheet.write_formula(number, 1 + row % 2 if report.varied else 2, link(row, position + 1), change, value)


def _chart(book: Any, bars: list[Bar], steps: list[str], title: str, code: str) -> Any:
    last = HEADER_ROW + len(bars) - 1
    chart = book.add_chart({"type": "bar"})
    changes = [change for bar in bars for change in bar.changes.values()]

    def add_series(name: str, name_cell: tuple[int, int], column: int, values: list[Any], look: dict[str, Any]) -> None:
        chart.add_series(
            {
                "name": [_CHART, *name_cell],
                "categories": [_CHART, HEADER_ROW, 0, last, 0],
                "values": [_CHART, HEADER_ROW, column, last, column],
                # XlsxWriter cannot read back rows that it has written out.
                "name_data": [name],
                "categories_data": [bar.label for bar in bars],
                "values_data": values,
                "data_labels": {"value": True, "num_format": code, "font": _FONT},
                "gap": 50,
                **look,
            }
        )

    # Where both moves of an amount go the same way, one bar would hide the other.
    is_hidden = any(len(bar.changes) > 1 and min(bar.changes.values()) * max(bar.changes.values()) > 0 for bar in bars)
    for side, (step, colour) in enumerate(zip(steps, (NAVY, TEAL), strict=False)):
        values = [next((change for row, change in bar.changes.items() if row % 2 == side), 0) for bar in bars]
        add_series(
            step, (GROUP_ROW, 1 + side), 1 + side, values, {"fill": {"color": colour}, "overlap": 100 * (not is_hidden)}
        )
    if not steps:
        points = [{"fill": {"color": NAVY if change >= 0 else TEAL}} for change in changes]
        add_series(title, (0, 0), 2, changes, {"fill": {"color": NAVY}, "points": points})
    chart.set_title({"none": True})
    chart.set_legend({"position": "top", "font": _FONT} if steps else {"none": True})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_y_axis(
        {
            "reverse": True,
            "label_position": "low",
            "major_tick_mark": "none",
            "num_font": _FONT,
            "line": {"color": MUTED},
        }
    )
    low, high = min(0, *changes), max(0, *changes)
    room = (high - low) / (8 if steps else 4) or 1  # for the labels at the bars' ends
    ends = {"min": low and low - room, "max": high + room * (high > 0 or not low)}
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}, **ends})
    chart.set_size({"width": 700, "height": 60 + 24 * max(len(bars), 4)})
    return chart
