"""What ``xlsolv doctor`` learns about a host."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """The outcome of one check: what was found and, if it is wrong, how to correct it."""

    ok: bool
    what: str
    remedy: str = ""
