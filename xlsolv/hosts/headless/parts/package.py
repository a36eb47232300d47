"""The parts of a workbook's zip file, and the relationships between them."""

import codecs
import html
import io
import posixpath
import re
import uuid
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias
from urllib.parse import unquote

from lxml import etree

from ....errors import FileError
from ....files.package import MEGABYTE
from ..limits import MAX_TREE_BYTES

Element: TypeAlias = Any

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
CONTENT_TYPES = "[Content_Types].xml"
RELATIONSHIP_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"

_PIECE_BYTES = 250_000
_UTF_16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_DECLARED_ENCODING = re.compile(rb"<\?xml[^>]{0,40}encoding=.([\w-]+)")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Relationship:
    kind: str
    target: str


class Package:
    def __init__(self, parts: dict[str, bytes], name: str) -> None:
        self.parts, self.name = parts, name
        self._stored_name = {part.casefold(): part for part in parts}

    def corrupt(self, detail: str) -> FileError:
        return FileError(f"{self.name} is corrupt ({detail}); open it in Excel and save it again.")

    def content(self, part: str) -> bytes:
        """An XML part in UTF-8, so that its tags can be searched for."""
        if part not in self.parts:
            raise self.corrupt(f"{part} is missing")
        content = self.parts[part]
        declared = _DECLARED_ENCODING.match(content)
        encoding = "utf-16" if content.startswith(_UTF_16_MARKS) else declared[1].decode() if declared else "utf-8"
        if encoding.lower() != "utf-8":
            try:
                content = re.sub(r"^<\?xml.*?\?>", "", content.decode(encoding)).encode()
            except (LookupError, UnicodeError):
                raise self.corrupt(f"{part} is not in the encoding that it names") from None
        if b"<!DOCTYPE" in content:
            raise self.corrupt(f"{part} declares a document type, which Excel never does")
        return content

    def tree(self, part: str) -> Element:
        return self.parsed(self.content(part), part)

    def parsed(self, content: bytes, part: str) -> Element:
        if len(content) > MAX_TREE_BYTES:
            raise FileError(f"{self.name} has over {MAX_TREE_BYTES // MEGABYTE} MB in one piece of {part}, the limit.")
        parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, remove_comments=True, remove_pis=True)
        try:
            return etree.fromstring(content, parser)
        except etree.XMLSyntaxError:
            raise self.corrupt(f"{part} is not XML") from None

    def listing(self, part: str) -> str | None:
        """The part that lists another's relationships."""
        folder, file = posixpath.split(part)
        return self._stored_name.get(posixpath.join(folder, "_rels", f"{file}.rels").casefold())

    def relationships(self, part: str) -> dict[str, Relationship]:
        """By id. The target is a part's name, or the path of an outside file. Part "" is the package itself."""
        folder, listing, found = posixpath.dirname(part), self.listing(part), {}
        for link in self.tree(listing).iterfind("{*}Relationship") if listing else ():
            target = unquote(link.get("Target", ""))
            if link.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/")
                target = self._stored_name.get(target.casefold(), target)
            found[link.get("Id", "")] = Relationship(link.get("Type", "").rpartition("/")[2], target)
        return found

    def parts_of_type(self, ending: str) -> list[str]:
        entries = self.tree(CONTENT_TYPES).iterfind("{*}Override")
        names = (entry.get("PartName", "") for entry in entries if entry.get("ContentType", "").endswith(ending))
        return [part for name in names if (part := self._stored_name.get(name.lstrip("/").casefold()))]

    def related(self, part: str, kind: str) -> list[str]:
        return [link.target for link in self.relationships(part).values() if link.kind == kind]


class LongList:
    """A part that is mostly one long list, of rows or of strings. `frame` is the part with that list left empty."""

    def __init__(self, package: Package, part: str, container: str, item: str) -> None:
        self._package, self._part, self._content = package, part, package.content(part)
        opening = re.search(rb"<((?:[\w.-]{1,40}:)?)%s(?:\s[^<>]*?)?(/?)>" % container.encode(), self._content)
        if opening is None:
            raise package.corrupt(f"{part} has no {container}")
        self._closing, self._item_end = (b"</%s%s>" % (opening[1], tag.encode()) for tag in (container, item))
        self._start = opening.end()
        self._end = self._start if opening[2] else self._content.rfind(self._closing[:-1])
        self.frame = package.parsed(self._content[: self._start] + self._content[self._end :], part)
        self._list = next(self.frame.iter(MAIN + container), None)
        if self._list is None or self._end < self._start:
            raise package.corrupt(f"{part} has no {container}")
        names = {f"xmlns:{key}" if key else "xmlns": uri for key, uri in self._list.nsmap.items()}
        namespaces = (f' {name}="{html.escape(uri)}"' for name, uri in names.items())
        self._opening = b"<" + self._closing[2:-1] + "".join(namespaces).encode() + b">"

    def texts(self) -> Iterator[bytes]:
        """The list's XML, in pieces that each hold whole items. There is at least one."""
        start = self._start
        while True:
            found = self._content.find(self._item_end, start + _PIECE_BYTES, self._end)
            end = self._end if found < 0 else found + len(self._item_end)
            if end - start > MAX_TREE_BYTES:
                self.parsed(self._content[start : start + MAX_TREE_BYTES])  # enough to be refused
            yield self._content[start:end]
            if end == self._end:
                return
            start = end

    def parsed(self, text: bytes) -> Element:
        return self._package.parsed(self._opening + text + self._closing, self._part)

    def pieces(self) -> Iterator[Element]:
        """The list, as shorter lists that are parsed in turn."""
        return map(self.parsed, self.texts())

    def with_texts(self, texts: Iterable[bytes]) -> bytes:
        """The part as it was, around these items."""
        return b"".join([self._content[: self._start], *texts, self._content[self._end :]])

    def assembled(self, pieces: Iterable[Element]) -> bytes:
        """The frame around the items of these pieces."""
        texts = [etree.tostring(piece, encoding="utf-8") for piece in pieces if len(piece)]
        assert self._list is not None
        self._list.text = mark = uuid.uuid4().hex
        before, _, after = xml_bytes(self.frame).partition(mark.encode())
        return b"".join([before, *(text[text.index(b">") + 1 : text.rindex(b"<")] for text in texts), after])


def xml_bytes(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def zipped(parts: dict[str, bytes]) -> bytes:
    """The same parts always give the same bytes, as no time is stored."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as package:
        for name, part in parts.items():
            package.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED, compresslevel=1)
    return content.getvalue()


def unescaped(text: str) -> str:
    """Excel stores a character that XML cannot hold as _x000D_."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")
