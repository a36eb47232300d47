"""Building the bundle, on any system, from python.org's embeddable zip."""

import io
import re
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from .... import __version__
from ....errors import FileError, warn
from ....files.package import read_file
from ...templates import installed_templates, template_bytes
from .contents import LIST_NAME, PYTHON_FOLDER, Entry, digest, list_bytes, text_file
from .packages import Package, windows_packages

_OLDEST_PYTHON = (3, 11)
_AMD64 = 0x8664
_WHERE_FROM = 'download "Windows embeddable package (64-bit)" from python.org, and use that zip without unpacking it.'
_PACKAGES = "Lib/site-packages"
# Without "import site", no other Python on the machine can add packages of its own. These are pywin32's folders.
_IMPORT_PATH = (".", _PACKAGES, f"{_PACKAGES}/win32", f"{_PACKAGES}/win32/lib")

# xlwings PRO is commercial, and adodbapi is under the LGPL. xlsolv uses neither.
_NOT_LICENSED = r"xlwings/pro/|xlwings/xlwingslib|.*/LICENSE_PRO|(.*/)?adodbapi/"
_NOT_USED = (
    r"(.*\.dist-info/licenses/)?(pythonwin|isapi)/|win32\w*/(Demos|demos|test|HTML)/|.*\.data/(scripts|headers)/"
    r"|(numpy|scipy|pandas)/(.*/)?tests/(?!_\w+\.py$)|.*\.(a|chm|h|lib|pxd|pyi|pyx)$|.*\.dist-info/RECORD$"
)
_LEFT_OUT = re.compile(f"{_NOT_LICENSED}|{_NOT_USED}")
_LICENCE = re.compile(r"(?i)[^/]*\.dist-info/(?:licenses/(.+)|((?:licen[cs]e|copying|notice)[^/]*))")
# pywin32's DLLs, which Windows finds by itself only beside python.exe.
_BESIDE_PYTHON = re.compile(r"pywin32_system32/(.*\.dll)")


def bundle_bytes(python_zip: Path, progress: Callable[[str], None]) -> bytes:
    """The bundle. `progress` is told the name and version of each package."""
    python, version = _embeddable_python(python_zip)
    content, entries = io.BytesIO(), []
    with zipfile.ZipFile(content, "w") as archive, tempfile.TemporaryDirectory() as folder:

        def add(package: str, package_version: str, placed: Iterator[tuple[str, bytes]]) -> None:
            progress(f"{package} {package_version}")
            for path, data in placed:
                archive.writestr(zipfile.ZipInfo(path), data, zipfile.ZIP_DEFLATED)
                entries.append(Entry(path, package, package_version, digest(data)))

        add("Python", _full_version(python["python.exe"]) or version, _python_files(python))
        for package in windows_packages(version, Path(folder)):
            add(package.name, package.version, _package_files(package))
        add("xlsolv templates and Setup", __version__, _own_files())
        archive.writestr(zipfile.ZipInfo(LIST_NAME), list_bytes(entries), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _embeddable_python(path: Path) -> tuple[dict[str, bytes], str]:
    """Its files, and a version such as "3.12"."""
    try:
        with zipfile.ZipFile(io.BytesIO(read_file(path))) as archive:
            python = {name: archive.read(name) for name in archive.namelist() if "/" not in name and "\\" not in name}
        (minor,) = (int(found[1]) for name in python if (found := re.fullmatch(r"python3(\d+)\._pth", name)))
        (header,) = struct.unpack_from("<I", python["python.exe"], 0x3C)
        (processor,) = struct.unpack_from("<H", python["python.exe"], header + 4)
    except (zipfile.BadZipFile, zlib.error, struct.error, KeyError, RuntimeError, ValueError):
        raise FileError(f"{path} is not an embeddable Python, or it is damaged; {_WHERE_FROM}") from None
    if processor != _AMD64:
        raise FileError(f"{path} is for 32-bit or ARM. 32-bit Excel works with 64-bit Python too, so {_WHERE_FROM}")
    if (3, minor) < _OLDEST_PYTHON:
        raise FileError("{} is Python 3.{}, and xlsolv needs {}.{} or later.".format(path, minor, *_OLDEST_PYTHON))
    return python, f"3.{minor}"


def _full_version(program: bytes) -> str:
    """From the version resource of a Windows program."""
    _, _, after = program.partition("ProductVersion".encode("utf-16-le"))
    found = re.match(r"\0+(3\.\d+\.\w+)", after[:60].decode("utf-16-le", "ignore"))
    return found[1] if found else ""


def _python_files(python: dict[str, bytes]) -> Iterator[tuple[str, bytes]]:
    for name, data in python.items():
        if name.endswith("._pth"):
            folders = (name.replace("._pth", ".zip"), *_IMPORT_PATH)
            data = "".join(folder.replace("/", "\\") + "\r\n" for folder in folders).encode()
        yield f"{PYTHON_FOLDER}/{name}", data
        if name == "LICENSE.txt":
            yield f"Licences/Python/{name}", data


def _package_files(package: Package) -> Iterator[tuple[str, bytes]]:
    """Where pip would put each file; the licences go to a folder of their own."""
    has_licence = False
    for path, data in package.files.items():
        if _LEFT_OUT.match(path):
            continue
        if licence := _LICENCE.fullmatch(path):
            has_licence = True
            yield f"Licences/{package.name}/{licence[1] or licence[2]}", data
        elif special := re.fullmatch(r"[^/]*\.data/(\w+)/(.*)", path):
            yield "/".join([PYTHON_FOLDER, *[_PACKAGES] * (special[1] != "data"), special[2]]), data
        else:
            yield f"{PYTHON_FOLDER}/{_PACKAGES}/{path}", data
            if dll := _BESIDE_PYTHON.fullmatch(path):
                yield f"{PYTHON_FOLDER}/{dll[1]}", data
    if not has_licence:
        warn(f"{package.name} has no licence file, so the bundle has none for it.")


def _own_files() -> Iterator[tuple[str, bytes]]:
    for name in ("Setup.cmd", "README.txt"):
        yield name, text_file(name, VERSION=__version__)
    for template in installed_templates().values():
        yield f"Templates/{template.name}.xlsx", template_bytes(template)
