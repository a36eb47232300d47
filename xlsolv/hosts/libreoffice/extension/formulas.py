"""Reading formulas as Calc's API spells them, with semicolons between the arguments."""

from __future__ import annotations

import re
from typing import Collection, Iterable, Iterator, NamedTuple, Sequence  # noqa: UP035

_TEXT = r'"(?:[^"]|"")*"'
_QUOTED_NAME = r"'(?:[^']|'')*'"
_TOKEN = re.compile(
    rf"{_TEXT}|{_QUOTED_NAME}|\{{(?:{_TEXT}|[^}}])*\}}|\[(?:\[[^\]]*\]|[^\]])*\]|[\w.]*\s*\(|[\w.]+|.", re.S
)
_CELL = r"\$?[A-Z]+\$?\d+"
_NEVER_ZERO = re.compile(
    rf"\{{[^}}]*\}}|-?[\d.]*[1-9][\d.]*%?|TRUE\(\)|(?:\$?(?:{_QUOTED_NAME}|\w+)\.)?{_CELL}:{_CELL}"
)
# The ways in which Excel ties a function to its add-in, as Calc shows them after failing to read them.
_LINKED_CALL = re.compile(
    rf"{_TEXT}|(?:(?:\[\d+\]|{_QUOTED_NAME}|[\w.]+\.xlam)!|_xll\.|_xludf\.)+(\w+)(?=\()|{_QUOTED_NAME}", re.IGNORECASE
)


class CallShape(NamedTuple):
    """Which arguments of a written call are empty, which cannot be the number 0, and the text of those in quotes."""

    length: int
    empty: frozenset[int]
    never_zero: frozenset[int]
    texts: tuple[tuple[int, str], ...]

    @classmethod
    def of(cls, arguments: list[str]) -> CallShape:
        return cls(
            len(arguments),
            frozenset(i for i, written in enumerate(arguments) if not written),
            frozenset(i for i, written in enumerate(arguments) if _NEVER_ZERO.fullmatch(written)),
            tuple((i, w[1:-1].replace('""', '"')) for i, w in enumerate(arguments) if re.fullmatch(_TEXT, w)),
        )

    def could_pass(self, values: Sequence[object]) -> bool:
        return (
            self.length == len(values)
            and all(values[i] == text for i, text in self.texts)
            and all(values[i] == 0 for i in self.empty)
            and all(values[i] != 0 for i in self.never_zero)
        )


def call_shapes(formula: str, function: str) -> Iterator[CallShape]:
    """The shape of each call of `function` in a formula."""
    open_calls: list[tuple[str, list[str]]] = [("", [""])]
    for token in _TOKEN.findall(formula):
        if token.endswith("("):
            open_calls[-1][1][-1] += token + ")"
            open_calls.append((token[:-1].strip().upper(), [""]))
        elif token == ";":
            open_calls[-1][1].append("")
        elif token != ")":
            open_calls[-1][1][-1] += token.strip()
        elif len(open_calls) > 1:
            name, arguments = open_calls.pop()
            if name == function:
                yield CallShape.of([] if arguments == [""] else arguments)


def numbered(formula: str, functions: Collection[str], first: int) -> tuple[str, list[str]]:
    """The formula with its calls of these functions in the form that checking.py needs, and the function of each.

    The calls are numbered from `first` in the order in which they end, so an inner one comes before its outer one.
    """
    is_array = formula.startswith("{")
    called: list[str] = []
    open_calls = [["", ""]]
    for token in _TOKEN.findall(formula[1:-1] if is_array else formula):
        if token.endswith("("):
            open_calls.append([token, ""])
        elif token != ")" or len(open_calls) == 1:
            open_calls[-1][1] += token
        else:
            start, arguments = open_calls.pop()
            call, name, number = f"{start}{arguments})", start[:-1].strip().upper(), first + len(called)
            if name in functions:
                call = f"XlsolvChecked(XlsolvReached({number}){';' if arguments else ''}{arguments})"
                called.append(name)
            open_calls[-1][1] += call
    changed = "".join(start + rest for start, rest in open_calls)
    return f"{{{changed}}}" if is_array else changed, called


def possible_gaps(shapes: Iterable[CallShape], values: Sequence[object]) -> list[tuple[int, ...]]:
    """Calc passes an empty argument as 0. These are the empty positions of each call that could pass `values`."""
    return sorted({tuple(sorted(shape.empty)) for shape in shapes if shape.could_pass(values)})


def relinked(formula: str, functions: Collection[str]) -> str:
    """The formula without Excel's links to the add-in in front of these functions."""

    def plain(match: re.Match[str]) -> str:
        name = (match[1] or "").upper()
        return name if name in functions else match[0]

    return _LINKED_CALL.sub(plain, formula) if "!" in formula or "_xl" in formula.lower() else formula
