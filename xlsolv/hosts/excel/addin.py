"""xlsolv.xlam: built without Excel, and recognised again by the stamp in its properties."""

import hashlib
import io
import json
import tempfile
import zipfile
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from defusedxml import ElementTree
from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB

from ... import __version__
from ...errors import FileError
from ...files.package import read_file, unpack_workbook
from ...sheet import SheetFunction, all_functions
from ..templates import installed_templates
from .launch import Launch
from .modules import ADD_IN_NAME, BUILT_IN_CATEGORIES, categories, vba_modules

_RIBBON_PART = "customUI/customUI.xml"
_RIBBON_RELATIONSHIP = (
    '<Relationship Id="rIdRibbon" Type="http://schemas.microsoft.com/office/2006/relationships/ui/extensibility" '
    f'Target="{_RIBBON_PART}"/>'
)
_ARGUMENT_HELP = (
    '<ext uri="{{8193D73E-4604-4355-AFF4-8A2333D13BE4}}" '
    'xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main">'
    "<x14:definedNames>{}</x14:definedNames></ext>"
)
_CODE_PART = "xl/vbaProject.bin"
# Version 0xFFFF and no compiled code, so that every Excel compiles the source. [MS-OVBA] 2.3.4.1 asks for this, and
# xlwings' own add-ins have these very bytes. pyOpenVBA keeps the version of its template and fills the rest with zeros.
_SOURCE_ONLY = bytes.fromhex("cc61ffff000100")
_PROPERTIES_PART = "docProps/core.xml"
_DUBLIN_CORE = "http://purl.org/dc/elements/1.1/"
_PROPERTIES = (
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
    '<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
    f'xmlns:dc="{_DUBLIN_CORE}"><dc:title>xlsolv</dc:title><dc:creator>xlsolv</dc:creator>'
    "<dc:description>Solvency II capital functions</dc:description>"
    "<dc:identifier>{}</dc:identifier></cp:coreProperties>"
)


@dataclass(frozen=True)
class Stamp:
    """What an add-in was built from. `content` is a digest of its code, help and ribbon, less the two paths."""

    xlsolv: str
    xlwings: str
    content: str
    python: str
    dll_folder: str


def current_stamp(launch: Launch) -> Stamp:
    """The stamp that an add-in built now would have."""
    functions = all_functions()
    content = json.dumps(
        [vba_modules(functions, Launch()), categories(functions), _argument_help(functions), _ribbon()]
    )
    digest = hashlib.sha256(content.encode()).hexdigest()[:16]
    return Stamp(__version__, version("xlwings"), digest, launch.python, launch.dll_folder)


def read_stamp(path: Path) -> Stamp | None:
    """The stamp of an add-in; None for a file that is damaged or that xlsolv did not build."""
    content = read_file(path) if path.stat().st_size else b""
    try:
        properties = ElementTree.fromstring(unpack_workbook(content, path.name)[_PROPERTIES_PART])
        fields = json.loads(properties.findtext(f"{{{_DUBLIN_CORE}}}identifier") or "")
        return Stamp(**{name: str(fields[name]) for name in Stamp.__dataclass_fields__})
    except (FileError, KeyError, TypeError, ValueError, ElementTree.ParseError):
        return None


def addin_bytes(launch: Launch) -> bytes:
    """The add-in for the installed functions and templates. The same inputs give the same bytes."""
    functions = all_functions()
    parts = _parts_with_code(vba_modules(functions, launch))
    names = "".join(f"<functionGroup name={quoteattr(name)}/>" for name in categories(functions))
    groups = f'<functionGroups builtInGroupCount="{BUILT_IN_CATEGORIES}">{names}</functionGroups>'
    _insert(parts, "xl/workbook.xml", groups, before="<calcPr")
    _insert(parts, "xl/workbook.xml", _argument_help(functions), before="</extLst>")
    _insert(parts, "_rels/.rels", _RIBBON_RELATIONSHIP, before="</Relationships>")
    parts[_RIBBON_PART] = _ribbon().encode()
    parts[_PROPERTIES_PART] = _PROPERTIES.format(escape(json.dumps(asdict(current_stamp(launch))))).encode()

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as package:
        for name, part in parts.items():
            package.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _parts_with_code(modules: Mapping[str, str]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, ADD_IN_NAME)
        with ExcelFile.create_new(path) as book:
            project = book.vba_project()
            project.delete_module("Module1")
            for name, source in modules.items():
                write = book.set_module if name == "ThisWorkbook" else project.add_module
                write(name, source.replace("\n", "\r\n"))
            book.save()
        parts = unpack_workbook(path.read_bytes(), ADD_IN_NAME)
    code = CFB.from_bytes(parts[_CODE_PART])
    code.write_stream_in_storage("VBA", "_VBA_PROJECT", _SOURCE_ONLY)
    return parts | {_CODE_PART: code.to_bytes()}


def _insert(parts: dict[str, bytes], part: str, xml: str, *, before: str) -> None:
    if parts[part].count(before.encode()) != 1:
        raise FileError("This version of pyOpenVBA is not the one that xlsolv requires; reinstall xlsolv with pip.")
    parts[part] = parts[part].replace(before.encode(), (xml + before).encode())


def _argument_help(functions: Mapping[str, SheetFunction]) -> str:
    names = []
    for function in filter(lambda function: function.args, functions.values()):
        texts = "".join(
            f'<x14:argumentDescription index="{index}">{escape(arg.help)}</x14:argumentDescription>'
            for index, arg in enumerate(function.args)
        )
        names.append(
            f'<x14:definedName name="{function.name}"><x14:argumentDescriptions count="{len(function.args)}">'
            f"{texts}</x14:argumentDescriptions></x14:definedName>"
        )
    return _ARGUMENT_HELP.format("".join(names))


def _ribbon() -> str:
    buttons = "".join(
        # A single & would mark a shortcut key, and an empty tip would make Excel drop the whole tab.
        f'<button id="xlsolvTemplate{index}" label={quoteattr(template.title.replace("&", "&&"))} '
        f"tag={quoteattr(template.name)} supertip={quoteattr(template.subtitle or template.title)} "
        'onAction="XlsolvNewFromTemplate"/>'
        for index, template in enumerate(installed_templates().values())
    )
    return (files(__package__) / "ribbon.xml").read_text("utf-8").replace("<!-- templates -->", buttons)
