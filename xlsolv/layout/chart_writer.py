"""Charts as XlsxWriter draws them, in the house style."""

from collections.abc import Mapping
from typing import Any

from ..files.palette import FONT, GREY, INK, MUTED, NAVY, RULE
from .charts import Axis, Chart, Series
from .grid import Cell, Grid, Label
from .refs import Ref
from .style import DATE, GENERAL, SERIES_COLOURS

_SMALL = {"name": FONT, "size": 9, "color": MUTED, "bold": False}
_CLOUD = 500
_TWO_YEARS = 24


def draw(workbook: Any, chart: Chart, grids: Mapping[str, Grid]) -> Any:
    def first_cell(ref: Ref) -> Cell:
        return grids[ref.sheet].cells[ref.top, ref.left]

    drawn = workbook.add_chart({"type": chart.kind} | ({"subtype": "stacked"} if chart.stacked else {}))
    all_series = [each if isinstance(each, Series) else Series(each) for each in chart.series]
    x_format = first_cell(chart.x).style.fmt
    for k, series in enumerate(all_series):
        x = series.x or chart.x
        options = {
            "name": _name(series.values[0, 0].header if series.name is None else series.name),
            "categories": f"={x.address()}",
            "values": f"={series.values.address()}",
        }
        if chart.kind != "scatter" and x_format == GENERAL:
            # XlsxWriter takes the kind of the categories from their values, which formulas do not have yet.
            options["categories_data"] = ["?"] * len(x)  # type: ignore[assignment]
        drawn.add_series(options | _look(chart, series, series.colour or SERIES_COLOURS[k % len(SERIES_COLOURS)]))

    x_axis = _axis(chart.x_axis, x_format) | {"line": {"color": GREY}, "major_gridlines": {"visible": False}}
    y_axis = _axis(chart.y_axis, first_cell(all_series[0].values).style.fmt)
    y_axis |= {"line": {"none": True}, "major_gridlines": {"visible": True, "line": {"color": RULE, "width": 0.5}}}
    if chart.kind == "line" and x_format == DATE:
        x_axis |= {"date_axis": True, "num_format": chart.x_axis.fmt or "yyyy"}
        if chart.x_axis.step or _TWO_YEARS <= len(chart.x) <= _CLOUD:  # month-ends, most likely
            x_axis |= {"major_unit": chart.x_axis.step or len(chart.x) // 100 + 1, "major_unit_type": "years"}
        else:
            x_axis["num_format"] = chart.x_axis.fmt or "yyyy-mm"
    elif chart.kind != "scatter" and x_format == GENERAL and len(chart.x) <= 15:
        x_axis["num_font"] = _SMALL | {"color": INK, "rotation": 360}  # 360 stands for "never slanted"
    if chart.kind == "bar":
        x_axis["reverse"] = True
        y_axis["label_position"] = "high"
        x_axis, y_axis = y_axis, x_axis
    drawn.set_x_axis(x_axis)
    drawn.set_y_axis(y_axis)
    drawn.set_title({"name": _name(chart.title), "name_font": {"name": FONT, "size": 11, "color": NAVY, "bold": True}})
    has_legend = chart.legend and len(all_series) > 1
    hidden = [k for k, series in enumerate(all_series) if series.look == "hidden"]
    drawn.set_legend({"position": "bottom", "font": _SMALL, "delete_series": hidden} if has_legend else {"none": True})
    drawn.set_chartarea({"border": {"none": True}})
    drawn.show_hidden_data()
    return drawn


def _name(label: Label) -> str:
    # XlsxWriter would take text such as "A!B1" for a reference.
    return f"={label.address()}" if isinstance(label, Ref) else label.replace("!", "!\u200b")


def _axis(axis: Axis, cell_format: str) -> dict[str, Any]:
    return {
        "name": _name(axis.title) or None,
        "name_font": _SMALL,
        "num_font": _SMALL,
        "num_format": axis.fmt or cell_format,
        "min": axis.low,
        "max": axis.high,
        "major_unit": axis.step,
        "log_base": 10 if axis.log else None,
        "label_position": "low",
        "major_tick_mark": "none",
    }


def _look(chart: Chart, series: Series, colour: str) -> dict[str, Any]:
    if series.look == "hidden":
        hidden = {"fill": {"none": True}, "line": {"none": True}}
        return hidden if chart.kind in ("column", "bar") else hidden | {"marker": {"type": "none"}}
    look: dict[str, Any] = {}
    if chart.labels:
        look["data_labels"] = {"value": True, "num_format": chart.labels, "font": _SMALL | {"color": INK}}
    if chart.kind in ("column", "bar"):
        return look | {"fill": {"color": colour}, "border": {"none": True}, "gap": 55}
    is_cloud = len(series.values) > _CLOUD
    kind = series.look or ("line" if chart.kind == "line" else "dots" if is_cloud else "points")
    line = {"color": colour, "width": 1.25 if is_cloud else 1.75, "dash_type": "dash" if kind == "dashed" else "solid"}
    marker = {"type": "circle", "size": 2 if kind == "dots" else 5, "fill": {"color": colour}, "line": {"none": True}}
    look["line"] = {"none": True} if kind in ("points", "dots") else line
    look["marker"] = {"type": "none"} if kind in ("line", "dashed") else marker
    return look
