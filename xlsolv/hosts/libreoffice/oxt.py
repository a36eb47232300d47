"""The extension file, generated from the declarations of the functions."""

import hashlib
import io
import json
import sys
import zipfile
from importlib.resources import files
from string import Template
from xml.sax.saxutils import escape

from ..._version import __version__
from ...sheet import SheetFunction, all_functions
from ..checking import HEADINGS

IDENTIFIER = "org.xlsolv"
BASIC_MODULE = "xlsolv"

_SOURCES = files(f"{__package__}.extension")
_PACKAGE = "pythonpath/xlsolv_extension"
_ENTRY = "from xlsolv_extension.components import implementations as g_ImplementationHelper\n"
_EVENTS_MODULE = """<?xml version="1.0" encoding="UTF-8"?>
<s:module xmlns:s="http://openoffice.org/2000/script" s:name="Events" s:language="StarBasic">{code}</s:module>
"""
_WRAPPER = """
Function {name}(ParamArray values())
    {name} = XlsolvEvaluate("{name}", values)
End Function
"""


def worker_command() -> list[str]:
    """-E and -P keep LibreOffice's Python and the workbook's folder off the import path."""
    return [sys.executable, "-E", "-P", "-m", f"{__package__}.worker"]


def digest() -> str:
    """Changes whenever an installed extension would be out of date, even within one version of xlsolv."""
    return hashlib.sha256(json.dumps([_parts(), _costly()]).encode()).hexdigest()[:16]


def oxt_bytes() -> bytes:
    """The extension, tied to the Python that is running."""
    settings = {
        "version": __version__,
        "digest": digest(),
        "worker": worker_command(),
        "functions": list(all_functions()),
        "costly": _costly(),
        "check_headings": HEADINGS,
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in {**_parts(), f"{_PACKAGE}/settings.json": json.dumps(settings, indent=1)}.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _costly() -> list[str]:
    return [name for name, function in all_functions().items() if function.costly]


def _parts() -> dict[str, str]:
    functions = all_functions()
    modules = sorted(source.name for source in _SOURCES.iterdir() if source.name.endswith(".py"))
    events = _filled("events.bas", identifier=IDENTIFIER, module=BASIC_MODULE, function_names="|".join(functions))
    return {
        "META-INF/manifest.xml": _source("manifest.xml"),
        "description.xml": _filled("description.xml", identifier=IDENTIFIER, version=__version__),
        "types.idl": _filled("types.idl", help_methods="\n".join(map(_help_method, functions.values()))),
        "help.xcu": _filled("help.xcu", functions="\n".join(map(_help_node, functions.values()))),
        "components.xml": _source("components.xml"),
        "events.xcu": _source("events.xcu"),
        "menu.xcu": _source("menu.xcu"),
        "XlsolvEvents/script.xlb": _filled("library.xml", elements='<library:element library:name="Events"/>'),
        "XlsolvEvents/dialog.xlb": _filled("library.xml", elements=""),  # without it, each start shows an error
        "XlsolvEvents/Events.xba": _EVENTS_MODULE.format(code=escape(events)),
        "wrappers.bas": _source("wrappers.bas") + "".join(_WRAPPER.format(name=name) for name in functions),
        "entry.py": _ENTRY,
        **{f"{_PACKAGE}/{module}": _source(module) for module in modules},
    }


def _source(name: str) -> str:
    return (_SOURCES / name).read_text(encoding="utf-8")


def _filled(name: str, **fields: str) -> str:
    return Template(_source(name)).substitute(fields)


def _help_method(function: SheetFunction) -> str:
    # The wizard shows an argument of type "any" as optional, and any other as required.
    kinds = ("any" if arg.optional else "double" for arg in function.args)
    return f"    any {_method(function)}({', '.join(f'[in] {kind} argument{i}' for i, kind in enumerate(kinds))});"


def _help_node(function: SheetFunction) -> str:
    arguments = "".join(_described(f"argument{i}", arg.name, arg.help) for i, arg in enumerate(function.args))
    # The wizard offers no field for each argument, so their help goes under the function's.
    lines = (f"{f'[{arg.name}]' if arg.optional else arg.name}: {arg.help}" for arg in function.args)
    description = "\n".join([function.help, "", *lines])
    parameters = f'<node oor:name="Parameters">{arguments}</node>'
    return _described(_method(function), f"{function.name} ", description, parameters)  # help.xcu explains the space


def _method(function: SheetFunction) -> str:
    return f"function{list(all_functions()).index(function.name)}"


def _described(key: str, name: str, description: str, inner: str = "") -> str:
    texts = {"DisplayName": name, "Description": description}
    properties = (
        f'<prop oor:name="{kind}"><value xml:lang="en-US">{escape(t)}</value></prop>' for kind, t in texts.items()
    )
    return f'<node oor:name="{key}" oor:op="replace">{"".join(properties)}{inner}</node>'
