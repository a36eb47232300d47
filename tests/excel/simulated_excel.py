"""pyOpenVBA's VBA interpreter and its model of Excel, with what our VBA needs and that model lacks.

It is not Excel. Added here: VBA functions in cells, Application.Caller, OnTime, links, Date1904, a toolbar and Esc.
"""

import re
from pathlib import Path
from types import SimpleNamespace

from pyopenvba.apps.excel import ExcelApplication, _calc, _engine_book, _model, _protection
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.formula._calc import registry
from pyopenvba.formula._calc import values as engine
from pyopenvba.interpreter._objects import MemberSpec, VBAObject
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAInt

from xlsolv.hosts.excel import wire
from xlsolv.sheet import CellError, all_functions

_ERRORS = {number: error for error, number in wire.ERROR_NUMBERS.items()}


class SimulatedExcel:
    """One application, whose first workbook holds the VBA."""

    def __init__(self, modules):
        self.app = ExcelApplication()
        self.home = self.app.add_workbook()
        self.application = self.home.application
        self.application._this_workbook = self.home
        self.application.simulation = self
        self.caller = VBAErrorValue(2023)
        self.timers = []
        self.is_visible = True
        self.is_toolbar_enabled = True
        self.cancel_key = 1
        for name, source in modules.items():
            # Help attributes, calls into DLLs and event sources are beyond the interpreter.
            source = re.sub(r"(?m)^(Attribute|Public Declare) .*$|WithEvents ", "", source.replace("\r\n", "\n"))
            self.app.add_module(source, name=name, kind="document" if name == "ThisWorkbook" else "standard")
        self.book = self.home

    def new_book(self):
        self.book = self.app.add_workbook()
        return self.book

    def open_book(self, path):
        self.book = self.app.open_workbook(path)
        return self.book

    def run(self, procedure, *arguments):
        return self.app.interpreter.run(procedure, list(arguments))

    def run_timers(self):
        while self.timers:
            self.run(self.timers.pop(0).rpartition("!")[2])

    @property
    def messages(self):
        return [prompt for _, prompt, *_ in self.app.interpreter.dialogs]

    def range(self, address, sheet=1):
        return self.book.sheets_[sheet - 1].vba_get("Range", [address])

    def enter(self, address, value, kind="Formula2"):
        self.range(address).vba_set(kind if isinstance(value, str) else "Value2", to_vba(value))

    def shown(self, address, sheet=1):
        """The values of a range as cells."""
        return to_cells(self.range(address, sheet).vba_get("Value2"))

    def result_of(self, formula):
        """What a formula shows, with all that it spills."""
        self.enter("Z1", formula)
        self.shown("Z1")
        spills = self.range("Z1").vba_get("HasSpill")
        return to_cells((self.range("Z1").vba_get("SpillingToRange") if spills else self.range("Z1")).vba_get("Value2"))

    def call_from_cell(self, name, context, given):
        book = context.book.book
        if "_XLUDF." in book.calculator.formula_at(context.sheet, context.row, context.column).upper():
            return engine.NAME
        arguments = [_argument(book, value) for value in given]
        outer, self.caller = self.caller, _range(book, engine.Area(context.sheet, *[context.row, context.column] * 2))
        try:
            result = self.run(name, *arguments)
        except VBARuntimeError:
            result = VBAErrorValue(2015)  # as Excel shows an error that no handler takes
        finally:
            self.caller = outer
        if not isinstance(result, VBAArray):
            return _engine_book.scalar(result)
        return engine.Array([[_engine_book.scalar(cell) for cell in row] for row in _rows(result)])


class Bridge(VBAObject):
    """Lets VBA call the methods of any Python object."""

    def __init__(self, target):
        self._target = target

    def vba_get(self, name, args=(), named=None):
        found = getattr(self._target, name)
        return found(*args) if callable(found) else found


def to_vba(value):
    """A Python value as pywin32 hands it to VBA: lists count from 0, and an integer is a Long."""
    if isinstance(value, list) and isinstance(value[0], list):
        items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if isinstance(value, list):
        return VBAArray([(0, len(value) - 1)], items=[to_vba(cell) for cell in value])
    if isinstance(value, CellError):
        return VBAErrorValue(wire.ERROR_NUMBERS[value])
    return VBAInt(value, "Long") if type(value) is int else EMPTY if value is None else value


def to_com(value):
    """A VBA value as pywin32 hands it to Python."""
    if isinstance(value, VBAArray):
        return tuple(map(to_com, value.items if value.dimensions == 1 else _rows(value)))
    if isinstance(value, list):
        return tuple(map(to_com, value))
    if isinstance(value, VBAErrorValue):
        return wire.SCODE_BASE + value.number
    if isinstance(value, VBAInt):
        return int(value)
    return wire.OMITTED if value is MISSING else None if value is EMPTY else value


def to_cells(value):
    if isinstance(value, VBAArray):
        return [[to_cells(cell) for cell in row] for row in _rows(value)]
    return _ERRORS[value.number] if isinstance(value, VBAErrorValue) else None if value is EMPTY else value


def _rows(array):
    height = array.bounds[0][1] - array.bounds[0][0] + 1 if array.dimensions == 2 else 1
    return [array.items[row::height] for row in range(height)]


def _range(book, *areas):
    sheet = next(sheet for sheet in book.sheets_ if sheet.name.lower() == areas[0].sheet.lower())
    return _model.Range(sheet, [_model.Area(a.top, a.left, a.bottom, a.right, sheet.name) for a in areas])


def _argument(book, value):
    if isinstance(value, engine.Reference):
        return _range(book, *value.areas)
    if isinstance(value, engine.Array):
        rows = [[_argument(book, cell) for cell in row] for row in value.rows]
        return to_vba(rows if len(rows) > 1 else rows[0])  # Excel passes a computed row with one dimension
    return MISSING if isinstance(value, engine.Empty) else _calc.as_vba(_engine_book.model_value(value))


def _change_link(book, old, new, kind):
    if any(sheet.vba_get("ProtectContents") for sheet in book.sheets_):
        raise VBARuntimeError(1004, "ChangeLink method of Workbook class failed")
    book.links = [new if link == old else link for link in book.links]


def _add_workbook(books, template, add_blank=_model.Workbooks.Add):
    if template is MISSING:
        return add_blank(books)
    book = books.application.simulation.open_book(template)
    book.name, book.path = f"{Path(template).stem}{len(books.books)}", ""
    return book


def _toolbar(app, name):
    button = Bridge(SimpleNamespace(Enabled=app.simulation.is_toolbar_enabled))
    return Bridge(SimpleNamespace(Controls=lambda index: button))


def _set_cancel_key(app, mode):
    app.simulation.cancel_key = int(mode)


def _computed(calculator, compiled, *place, compute=_calc.Calculator._computed):
    # The model cannot read a call into another file. Excel shows #NAME? when that file is not there.
    return compute(calculator, compiled, *place) if compiled.node else _calc.ExcelError("#NAME?")


def _extend_model():
    _calc.Calculator._computed = _computed

    def add(cls, name, getter, *parameters, setter=None):
        kind = "method" if parameters else "property"
        cls._vba_members[name.lower()] = MemberSpec(name, kind, getter, setter, parameters=parameters)

    _protection._RANGE_FREE |= {"Formula2"}  # left to the same guard as Formula
    add(_model.Application, "Visible", lambda app: app.simulation.is_visible)
    add(_model.Application, "OperatingSystem", lambda app: "Windows (64-bit) NT 10.00")
    add(_model.Application, "CommandBars", _toolbar, "Index")
    add(_model.Application, "EnableCancelKey", lambda app: to_vba(app.simulation.cancel_key), setter=_set_cancel_key)
    add(_model.Application, "Caller", lambda app: app.simulation.caller)
    add(_model.Application, "OnTime", lambda app, when, macro: app.simulation.timers.append(macro), "When", "Macro")
    add(_model.Workbook, "Date1904", lambda book: getattr(book, "uses_1904", False))
    add(_model.Workbook, "IsAddin", lambda book: book.name.endswith(".xlam"))
    add(_model.Workbook, "LinkSources", lambda book, kind: to_vba(getattr(book, "links", None) or None), "Type")
    add(_model.Workbook, "ChangeLink", _change_link, "Name", "NewName", "Type")
    add(_model.Workbooks, "Add", _add_workbook, "Template")
    for name in all_functions():

        def call(context, *given, name=name):
            return context.book.book.application.simulation.call_from_cell(name, context, given)

        registry.function(name, registry.R, minimum=0, maximum=registry.MAX_ARGUMENTS)(call)


_extend_model()
