"""What the tests of the templates share."""

import datetime
from functools import cache

from tests.needs import need
from xlsolv.errors import FileError
from xlsolv.hosts.headless import Workbook
from xlsolv.hosts.libreoffice.office import find_soffice
from xlsolv.layout import Choice, DataFile, Day, Number, find_template
from xlsolv.layout.templates import Built


@cache
def shipped(name):
    """Built once for all tests, so not to be changed."""
    return find_template(name).build()


@cache
def shipped_content(name):
    return shipped(name).workbook.to_bytes()


def shipped_copy(name):
    return Built(shipped(name).book, Workbook.from_bytes(shipped_content(name)))


def changed_inputs(book):
    """For one cell of each input: the input, the cell's row and column, and a new value that keeps the rule."""
    for given in book.names.inputs:
        values = dict(zip(given.ref.cells(), given.values, strict=True))
        for cell in (cell for part in given.typed for cell in part.cells()):
            if (value := _another(values[cell], given.rule)) is not None:
                yield given, cell, value
                break


def _another(value, rule):
    if isinstance(rule, Choice) and value is not None:
        return next((option for option in rule.options if option != value), None)
    if isinstance(rule, Day) and isinstance(value, datetime.date):
        return value - datetime.timedelta(1)
    if isinstance(rule, Number) and isinstance(value, (int, float)) and value not in (0, 1):
        smaller = value - 1 if rule.whole else round(value * 0.99, 10)
        return smaller if rule.low is None or smaller >= rule.low else None
    return None


def built_on(name, tmp_path, text):
    path = tmp_path / "data.csv"
    path.write_text(text, encoding="utf-8")
    return find_template(name).build(DataFile(path))


def column(workbook, name):
    return [row[0] for row in workbook.get(name)]


def need_libreoffice():
    try:
        find_soffice()
    except FileError:
        need(False, "LibreOffice")
