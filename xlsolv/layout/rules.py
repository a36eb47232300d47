"""What an input may hold: as validation against typing, and as a formula against pasting."""

import datetime
from dataclasses import dataclass, replace
from typing import Any, Protocol

from .formulas import MAX_LITERAL, quoted
from .refs import LayoutError, Ref

_HUGE = 1e300


class Rule(Protocol):
    def wording(self) -> str:
        """What completes "Enter ..."."""

    def validation(self) -> dict[str, Any]:
        """XlsxWriter's options."""

    def condition(self, cells: Ref) -> str:
        """A formula that is TRUE while all of `cells` keep the rule."""


@dataclass(frozen=True)
class Number:
    """A number between bounds, which are allowed themselves."""

    low: float | None = None
    high: float | None = None
    whole: bool = False
    blank: bool = False

    def wording(self) -> str:
        bounds = ""
        if self.low is not None:
            bounds = (
                f" of {self.low:,.15g} or more" if self.high is None else f" from {self.low:,.15g} to {self.high:,.15g}"
            )
        elif self.high is not None:
            bounds = f" of {self.high:,.15g} or less"
        return f"a {'whole ' * self.whole}number{bounds}{', or nothing' * self.blank}"

    def validation(self) -> dict[str, Any]:
        return {
            "validate": "integer" if self.whole else "decimal",
            "criteria": "between",
            "minimum": -_HUGE if self.low is None else self.low,
            "maximum": _HUGE if self.high is None else self.high,
        }

    def condition(self, cells: Ref) -> str:
        terms = [f"COUNT({cells})={f'COUNTA({cells})' if self.blank else len(cells)}"]
        if self.low is not None:
            terms.append(f"OR(COUNT({cells})=0,MIN({cells})>={self.low})")
        if self.high is not None:
            terms.append(f"OR(COUNT({cells})=0,MAX({cells})<={self.high})")
        if self.whole:
            terms.append(f"SUMPRODUCT(ABS({cells}-ROUND({cells},0)))=0")
        return f"AND({','.join(terms)})"


@dataclass(frozen=True)
class Day:
    """A date."""

    blank: bool = False

    def wording(self) -> str:
        return f"a date{', or nothing' * self.blank}"

    def validation(self) -> dict[str, Any]:
        return {"validate": "date", "criteria": ">=", "value": datetime.date(1900, 3, 1)}

    def condition(self, cells: Ref) -> str:
        return Number(blank=self.blank).condition(cells)


class Choice:
    """One of a few words or numbers, from a drop-down list. Give 2027 as a number: Excel makes it one."""

    def __init__(self, *options: str | float, blank: bool = False) -> None:
        self.options, self.blank = options, blank
        self._listed = [option if isinstance(option, str) else f"{option:.15g}" for option in options]
        if len(",".join(self._listed)) > MAX_LITERAL or any(set(word) & set(',"') for word in self._listed):
            raise LayoutError(f"{options}: a list takes {MAX_LITERAL} characters, and no commas or quotation marks.")
        if any(isinstance(option, str) and option.replace(".", "", 1).isdigit() for option in options):
            raise LayoutError(f"{options}: Excel stores a chosen number as a number, so give it as one.")

    def wording(self) -> str:
        return f"one of: {', '.join(self._listed)}{', or nothing' * self.blank}"

    def validation(self) -> dict[str, Any]:
        return {"validate": "list", "source": self._listed}

    def condition(self, cells: Ref) -> str:
        literals = (quoted(option) if isinstance(option, str) else option for option in self.options)
        matches = "+".join(f"({cells}={literal})" for literal in literals)
        # A blank cell equals zero.
        return f'SUMPRODUCT(({matches})*({cells}<>""))={f"COUNTA({cells})" if self.blank else len(cells)}'


@dataclass(frozen=True)
class Text:
    """A name or a caption. The printed comparisons are still made when it changes."""

    blank: bool = True

    def wording(self) -> str:
        return f"text of up to {MAX_LITERAL} characters"

    def validation(self) -> dict[str, Any]:
        return {"validate": "length", "criteria": "<=", "value": MAX_LITERAL}

    def condition(self, cells: Ref) -> str:
        fits = f"SUMPRODUCT(--(LEN({cells})>{MAX_LITERAL}))=0"
        return fits if self.blank else f"AND({fits},COUNTA({cells})={len(cells)})"


def is_required(rule: Rule) -> bool:
    return not getattr(rule, "blank", True)


def or_blank(rule: Rule) -> Rule:
    """The rule for the cells that are filled."""
    if isinstance(rule, Choice):
        return Choice(*rule.options, blank=True)
    return replace(rule, blank=True) if isinstance(rule, (Number, Day, Text)) else rule
