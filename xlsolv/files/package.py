"""Opening a user's file within stated limits, and telling what is wrong with one that is not a workbook."""

import io
import zipfile
import zlib
from pathlib import Path

from ..errors import FileError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_PARTS = 10_000

ZIP_SIGNATURE = b"PK\x03\x04"
# Both the old .xls format and a password-protected .xlsx are OLE compound files.
OLE_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")


def read_file(path: Path) -> bytes:
    """The content of a file that exists, is not empty and is within the size limit."""
    try:
        if not path.is_file():
            raise FileError(f"{path} is not a file." if path.exists() else f"{path} does not exist.")
        size = path.stat().st_size
        if size > MAX_FILE_BYTES:
            raise FileError(f"{path} has {size / MEGABYTE:,.1f} MB; the limit is {MAX_FILE_BYTES // MEGABYTE} MB.")
        if not size:
            raise FileError(f"{path} is empty.")
        return path.read_bytes()
    except OSError as error:
        raise FileError(f"{path} cannot be read: {error.strerror}. If it is open in Excel, close it.") from None


def unpack_workbook(content: bytes, name: str) -> dict[str, bytes]:
    """The parts of an .xlsx or .xlsm, in their stored order. `name` is the file's, for messages."""
    if content.startswith(OLE_SIGNATURE):
        if _ENCRYPTED_STREAM in content:
            raise FileError(f"{name} is encrypted; save a copy without the password, and use that.")
        raise FileError(f"{name} is in the old .xls format; save it as an Excel Workbook (.xlsx).")
    if not content.startswith(ZIP_SIGNATURE):
        raise FileError(f"{name} is not an Excel workbook; save it as .xlsx.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            _check_directory(package.infolist(), name)
            parts = {}
            for part in package.infolist():
                with package.open(part) as stream:
                    # With a size given, a part that lies about its own is never inflated beyond it.
                    parts[part.filename] = stream.read(part.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise FileError(f"{name} is corrupt or incomplete; open it in Excel and save it again.") from None
    if "xl/workbook.bin" in parts:
        raise FileError(f"{name} is a binary workbook (.xlsb); save it as .xlsx.")
    if "[Content_Types].xml" not in parts or not any(part.startswith("xl/") for part in parts):
        raise FileError(f"{name} is not an Excel workbook; save it as .xlsx.")
    return parts


def _check_directory(parts: list[zipfile.ZipInfo], name: str) -> None:
    if len(parts) > MAX_PARTS:
        raise FileError(f"{name} has {len(parts):,} parts; the limit is {MAX_PARTS:,}.")
    unpacked = sum(part.file_size for part in parts)
    if unpacked > MAX_UNPACKED_BYTES:
        raise FileError(
            f"{name} unpacks to {unpacked / MEGABYTE:,.0f} MB; the limit is {MAX_UNPACKED_BYTES // MEGABYTE} MB."
        )
    if any(part.flag_bits & 1 for part in parts):
        raise FileError(f"{name} is encrypted; save a copy without the password, and use that.")
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise FileError(f"{name} is packed in a way that Excel does not use; save it from Excel as .xlsx.")
