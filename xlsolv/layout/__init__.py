"""The kit that templates are written with; docs/writing-templates.md is its manual."""

from ..files.palette import AMBER, BLUE, GREY, NAVY, RED, TEAL
from .book import Book
from .charts import Axis, Chart, Series
from .formulas import quoted
from .refs import LayoutError, Ref
from .rules import Choice, Day, Number, Text
from .saved import Saved
from .sheet import Sheet
from .style import DATE, GENERAL, NUMBER, WHOLE, decimals, percent, places_for
from .table import TEXT, Row, Table
from .templates import DataFile, Template, all_templates, find_template
from .waterfall import Step, waterfall

__all__ = [
    "AMBER",
    "BLUE",
    "DATE",
    "GENERAL",
    "GREY",
    "NAVY",
    "NUMBER",
    "RED",
    "TEAL",
    "TEXT",
    "WHOLE",
    "Axis",
    "Book",
    "Chart",
    "Choice",
    "DataFile",
    "Day",
    "LayoutError",
    "Number",
    "Ref",
    "Row",
    "Saved",
    "Series",
    "Sheet",
    "Step",
    "Table",
    "Template",
    "Text",
    "all_templates",
    "decimals",
    "find_template",
    "percent",
    "places_for",
    "quoted",
    "waterfall",
]
