"""The exceptions and warnings of xlsolv. A message names the argument, the position and the remedy."""

import sys
import warnings
from contextvars import ContextVar


class XlsolvError(Exception):
    """Anything that xlsolv refuses on purpose."""


class InputError(XlsolvError, ValueError):
    """An input of the wrong kind or shape: #VALUE! in a cell."""


class DomainError(XlsolvError, ValueError):
    """An input outside the domain of a method, or above a size limit: #NUM! in a cell."""


class FitError(DomainError):
    """A fit or a search that failed: #NUM! in a cell."""


class NotFoundError(XlsolvError, LookupError):
    """A date or a name that is not there: #N/A in a cell."""


class FileError(XlsolvError):
    """A file or an outside program that cannot be used."""


class XlsolvWarning(UserWarning):
    """The result stands, but whoever signs it off should know something."""


# Per thread, unlike warnings.catch_warnings: hosts call functions from several threads at once.
_collected: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)
_is_for_sheet: ContextVar[bool] = ContextVar("is_for_sheet", default=False)
# A warning is never about a line of these: ours, and the decorators that stand between our functions.
_NOT_CALLERS = ("xlsolv", "xlsolv_udfs", "contextlib", "dataclasses", "functools")


def for_caller(sheet: str, python: str) -> str:
    """The remedy that the reader of a message can use: the one in a worksheet, or the one in Python."""
    return sheet if _is_for_sheet.get() else python


def warn(message: str) -> None:
    """Warn the caller: through XLSOLV_WHY in a cell, and as an XlsolvWarning in Python."""
    collected = _collected.get()
    if collected is None:
        warnings.warn(message, XlsolvWarning, stacklevel=_level_of_caller())
    elif message not in collected:
        collected.append(message)


def _level_of_caller() -> int:
    """The stack level, seen from `warn`, of the first line outside xlsolv."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_CALLERS:
        level, frame = level + 1, frame.f_back
    return level


class CollectWarnings:
    """Context manager that gathers the messages of `warn` in a list instead of showing them.

    With `for_sheet`, the errors and warnings inside it name worksheet functions as their remedies.
    """

    def __init__(self, *, for_sheet: bool = False) -> None:
        self._for_sheet = for_sheet

    def __enter__(self) -> list[str]:
        messages: list[str] = []
        self._token = _collected.set(messages)
        self._sheet_token = _is_for_sheet.set(self._for_sheet or _is_for_sheet.get())
        return messages

    def __exit__(self, *exception: object) -> None:
        _is_for_sheet.reset(self._sheet_token)
        _collected.reset(self._token)
