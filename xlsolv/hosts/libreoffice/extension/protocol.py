"""What passes between the extension and its worker: a greeting line, then pickles of plain values."""

from __future__ import annotations

import pickle
import struct
from typing import IO, Any

GREETING = b"xlsolv worker, protocol 1"
BUSY = None
FAILS = "Error"  # the kind of problem, as in hosts/checking.py
BUSY_EVERY_SECONDS = 1.0

# Calc holds an error value as a NaN with the error's number in its low bits.
ERROR_NUMBERS = {
    "#NULL!": 521,
    "#DIV/0!": 532,
    "#VALUE!": 519,
    "#REF!": 524,
    "#NAME?": 525,
    "#NUM!": 503,
    "#N/A": 32767,
}
_QUIET_NAN = 0x7FF8 << 48


def error_as_nan(error: str) -> float:
    """The number that Calc shows as this error, or as #VALUE! if it has no such error."""
    bits = _QUIET_NAN | ERROR_NUMBERS.get(error, ERROR_NUMBERS["#VALUE!"])
    return float(struct.unpack("<d", struct.pack("<Q", bits))[0])


def nan_as_error(nan: float) -> str:
    """The error that a NaN from Calc stands for. Calc's own errors, such as Err:502, count as #VALUE!."""
    number = struct.unpack("<Q", struct.pack("<d", nan))[0] & 0xFFFF
    return next((error for error, known in ERROR_NUMBERS.items() if known == number), "#VALUE!")


def send(stream: IO[bytes], message: Any) -> None:
    stream.write(pickle.dumps(message, protocol=4))
    stream.flush()
