"""Runs in a Python that has LibreOffice's uno module, and does to Calc what each line of JSON on its input asks."""

import contextlib
import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException

FOLLOW_THE_SECURITY_SETTINGS = 3  # as File > Open does


def connect(pipe):
    """Only once in a process: on a busy machine, LibreOffice often drops a second connection."""
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(1200):
        with contextlib.suppress(NoConnectException):
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        time.sleep(0.1)
    raise SystemExit("LibreOffice did not start")


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Calc:
    def __init__(self, context):
        self.create = lambda service: context.ServiceManager.createInstanceWithContext(service, context)
        self.desktop = self.create("com.sun.star.frame.Desktop")
        self.books = {}

    def open(self, url, more):
        options = properties(**{"Hidden": True, "MacroExecutionMode": FOLLOW_THE_SECURITY_SETTINGS, **more})
        self.books[url] = self.desktop.loadComponentFromURL(url, "_blank", 0, options)

    def cells(self, url, sheet, area):
        return self.books[url].Sheets.getByName(sheet).getCellRangeByName(area)

    def read(self, url, sheet, area):
        """Rows of values, with Calc's number for an error in a list of its own."""
        cells = self.cells(url, sheet, area)
        return [
            [[cells.getCellByPosition(j, i).getError()] if value is None else value for j, value in enumerate(row)]
            for i, row in enumerate(cells.getDataArray())
        ]

    def write(self, url, changes):
        """Several cells as one paste, so that what depends on them is calculated once."""
        self.books[url].enableAutomaticCalculation(False)
        for sheet, cell, value in changes:
            self.cells(url, sheet, cell).setDataArray(((value,),))
        self.books[url].enableAutomaticCalculation(True)

    def type(self, url, sheet, cell, formula):
        self.cells(url, sheet, cell).FormulaLocal = formula

    def paste(self, url, sheet, area, rows):
        self.cells(url, sheet, area).setDataArray(tuple(map(tuple, rows)))

    def insert_row(self, url, sheet, row):
        """Above that row, counted from 0."""
        self.books[url].Sheets.getByName(sheet).Rows.insertByIndex(row, 1)

    def delete_row(self, url, sheet, row):
        self.books[url].Sheets.getByName(sheet).Rows.removeByIndex(row, 1)

    def recalculate(self, url):
        start = time.perf_counter()
        self.books[url].calculateAll()
        return time.perf_counter() - start

    def is_modified(self, url):
        return self.books[url].isModified()

    def save(self, url, target, filter_name):
        self.books[url].storeToURL(target, properties(FilterName=filter_name))

    def close(self, url):
        self.books.pop(url).close(True)

    def check(self, url):
        """Choose Check workbook in the menu. Gives the rows of the list that it opens, and the link of each."""
        provider = self.create("com.sun.star.configuration.ConfigurationProvider")
        item = properties(nodepath="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar/org.xlsolv/Submenu/check")
        command = provider.createInstanceWithArguments("com.sun.star.configuration.ConfigurationAccess", item).URL
        self.books[url].getScriptProvider().getScript(command).invoke((), (), ())
        reports = [document for document in self.desktop.Components if not document.URL]
        if not reports:
            return [], []
        (report,) = reports
        sheet = report.Sheets.getByIndex(0)
        cursor = sheet.createCursor()
        cursor.gotoEndOfUsedArea(True)
        rows = sheet.getCellRangeByPosition(0, 0, 4, cursor.RangeAddress.EndRow).getDataArray()
        links = [field.URL for i in range(len(rows)) for field in sheet.getCellByPosition(1, i).TextFields]
        report.close(True)
        return rows, links

    def wizard(self):
        """The description and the argument names of each function that the function wizard lists."""
        listing = self.create("com.sun.star.sheet.FunctionDescriptions")
        entries = ({item.Name: item.Value for item in listing.getByIndex(i)} for i in range(listing.Count))
        return {e["Name"]: [e["Description"], [[a.Name, a.IsOptional] for a in e["Arguments"] or ()]] for e in entries}

    def quit(self):
        with contextlib.suppress(DisposedException):  # it may be gone before it answers
            self.desktop.terminate()


if __name__ == "__main__":
    calc = Calc(connect(sys.argv[1]))
    for line in sys.stdin:
        action, *arguments = json.loads(line)
        try:
            reply = {"result": getattr(calc, action)(*arguments)}
        except Exception as error:
            reply = {"failure": repr(error)}
        print(json.dumps(reply), flush=True)
