"""Formulas as a file stores them: their grammar, and moving one to another cell.

The engine's own parser is not used, because its tree lacks two things: the brackets round a formula's last sum, which
decide whether Excel rounds it to zero, and where each reference is in the text, by which copied formulas share
one translation.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeAlias

from ..addresses import LAST_COLUMN, LAST_ROW, column_letters, column_number, parse_area

MAX_FORMULA_LENGTH = 16_384  # Excel's 8,192 characters, with room for the prefixes that it adds on saving
MAX_NESTING = 70  # Excel allows 64 levels of functions


class UnreadableFormula(Exception):
    """The text is not a formula. The message completes "The formula ..."."""


@dataclass(frozen=True, slots=True)
class Literal:
    """A number, a string in its quotes, TRUE, FALSE or an error; "" for an empty argument."""

    text: str


@dataclass(frozen=True, slots=True)
class ArrayLiteral:
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, slots=True)
class Reference:
    """`qualifier` is what stands before the "!", unquoted: "Inputs", "Jan:Dec", "[1]Inputs", "[1]" or "".

    `start` is where `area` is in the formula's text.
    """

    qualifier: str
    area: str
    start: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Name:
    qualifier: str
    name: str


@dataclass(frozen=True, slots=True)
class TableReference:
    qualifier: str
    table: str
    selector: str


@dataclass(frozen=True, slots=True)
class Call:
    qualifier: str
    name: str
    args: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Unary:
    """A prefix (- + @) or a suffix (% #)."""

    operator: str
    operand: "Node"


@dataclass(frozen=True, slots=True)
class Chain:
    """Operands joined by operators of one precedence. Flat, so that a sum of 1,000 terms needs no deep recursion."""

    operators: tuple[str, ...]
    operands: tuple["Node", ...]


Node: TypeAlias = Literal | ArrayLiteral | Reference | Name | TableReference | Call | Unary | Chain

STRING = r'"(?:[^"]|"")*+"'
QUOTED = r"'(?:[^']|'')*+'"
BRACKETS = r"\[(?:[^\[\]']|'.|\[(?:[^\[\]']|'.)*+\])*+\]"
WORD = r"(?:[^\W\d]|\\)[\w.\\?]*+"
QUALIFIER = rf"(?:{QUOTED}|(?:\[\d+\])?[\w.]++(?::[\w.]++)?|\[\d+\])!"
CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]{1,7}"
WORD_END = r"(?![\w.\\?(\[!])"
AREA = rf"(?:{CELL}(?::{CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?[0-9]{{1,7}}:\$?[0-9]{{1,7}}){WORD_END}"
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][+-]?[0-9]+)?"
_ERROR = r"(?i:\#(?:NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|N/A|SPILL!|CALC!))"
_ELEMENT = rf"\s*(?:[+-]?{_NUMBER}|{STRING}|{_ERROR}|(?i:TRUE|FALSE))\s*"
_TOKEN = re.compile(
    rf"""(?P<space>\s*)(?:
        (?P<operator><>|<=|>=|[-+*/^&=<>%,():@])
      | (?P<array>\{{{_ELEMENT}(?:[,;]{_ELEMENT})*\}})
      | (?P<string>{STRING})
      | (?P<qualifier>(?!{CELL}:){QUALIFIER})?(?:
            (?P<error>{_ERROR})(?:{AREA})?
          | (?P<area>{AREA})
          | (?P<call>{WORD})\(
          | (?P<table>{WORD})?(?P<selector>{BRACKETS})
          | (?P<word>{WORD}))
      | (?P<number>{_NUMBER})
      | (?P<spill>\#)
      | (?P<end>\Z))""",
    re.VERBOSE,
)
_PRECEDENCE = {"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}


def parse(text: str) -> Node:
    """The tree of a formula, given without its "="."""
    if len(text) > MAX_FORMULA_LENGTH:
        raise UnreadableFormula(f"has {len(text):,} characters; the limit is {MAX_FORMULA_LENGTH:,}")
    parser = _Parser(text)
    node = parser.union()
    if parser.token.lastgroup != "end":
        raise parser.stuck()
    return node


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.start, self.depth = text, 0, 0
        self.read(0)

    def read(self, start: int) -> None:
        self.start = start
        token = _TOKEN.match(self.text, start)
        if token is None:
            raise self.stuck()
        self.token: re.Match[str] = token
        self.operator: str = token["operator"] or ""

    def take(self) -> re.Match[str]:
        token = self.token
        self.read(token.end())
        return token

    def stuck(self) -> UnreadableFormula:
        rest = self.text[self.start :].strip()
        return UnreadableFormula(f"cannot be read from {rest[:20]} on" if rest else "ends too early")

    def close(self) -> None:
        if self.operator != ")":
            raise self.stuck()
        self.take()

    def union(self) -> Node:
        operands = [self.expression()]
        while self.operator == ",":
            self.take()
            operands.append(self.expression())
        return _chain([","] * (len(operands) - 1), operands)

    def expression(self, weakest: int = 1) -> Node:
        node = self.signed()
        while (level := _PRECEDENCE.get(self.operator, 0)) >= weakest:
            operators, operands = [], [node]
            while _PRECEDENCE.get(self.operator) == level:
                operators.append(self.take()["operator"])
                operands.append(self.expression(level + 1))
            node = _chain(operators, operands)
        return node

    def signed(self) -> Node:
        """Excel's signs bind tighter than ^, so -2^2 is 4."""
        outer, signs = self.depth, []
        self.descend()
        while self.operator in ("-", "+", "@"):
            signs.append(self.take()["operator"])
            self.descend()
        node = self.intersection()
        for sign in reversed(signs):
            node = Unary(sign, node)
        while self.operator == "%":
            node = Unary(self.take()["operator"], node)
            self.descend()
        self.depth = outer
        return node

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise UnreadableFormula(f"is nested over {MAX_NESTING} deep")

    def intersection(self) -> Node:
        operands = [self.span()]
        while self.token["space"] and (self.token.lastgroup in ("area", "word", "selector") or self.operator == "("):
            operands.append(self.span())
        return _chain([" "] * (len(operands) - 1), operands)

    def span(self) -> Node:
        operands = [self.operand()]
        while self.operator == ":":
            self.take()
            operands.append(self.operand())
        node = _chain([":"] * (len(operands) - 1), operands)
        if self.token.lastgroup == "spill":
            self.take()
            return Unary("#", node)
        return node

    def operand(self) -> Node:
        kind = self.token.lastgroup or ""
        if kind in ("end", "spill") or self.operator not in ("", "("):
            raise self.stuck()
        token = self.take()
        text, qualifier = token[kind], unquoted(token["qualifier"] or "")
        if kind == "operator":
            inner = self.union()
            self.close()
            # Excel rounds a formula's last sum to zero unless it is in brackets, so those must leave a trace.
            return Unary("+", inner) if isinstance(inner, Chain) and inner.operators[0] in "+-" else inner
        if kind == "call":
            return Call(qualifier, text, self.arguments())
        if kind == "selector":
            return TableReference(qualifier, token["table"] or "", text)
        if kind == "area":
            return Reference(qualifier, text.upper(), token.start(kind)) if parse_area(text) else Name(qualifier, text)
        if kind == "word" and (qualifier or text.upper() not in ("TRUE", "FALSE")):
            return Name(qualifier, text)
        return _array(text) if kind == "array" else Literal(text if kind == "string" else text.upper())

    def arguments(self) -> tuple[Node, ...]:
        args: list[Node] = []
        while args or self.operator != ")":
            args.append(Literal("") if self.operator in (",", ")") else self.expression())
            if self.operator != ",":
                break
            self.take()
        self.close()
        return tuple(args)


def _array(text: str) -> ArrayLiteral:
    rows: list[list[str]] = [[]]
    for element, separator in re.findall(rf"({_ELEMENT})([,;}}])", text):
        rows[-1].append(element.strip() if '"' in element else element.strip().upper().removeprefix("+"))
        if separator == ";":
            rows.append([])
    if len(set(map(len, rows))) > 1:
        raise UnreadableFormula("has an array whose rows differ in length")
    return ArrayLiteral(tuple(map(tuple, rows)))


def _chain(operators: list[str], operands: list[Node]) -> Node:
    return Chain(tuple(operators), tuple(operands)) if operators else operands[0]


def unquoted(qualifier: str) -> str:
    qualifier = qualifier.removesuffix("!")
    return qualifier[1:-1].replace("''", "'") if qualifier.startswith("'") else qualifier


_MOVABLE = re.compile(rf"{STRING}|{QUOTED}|{BRACKETS}|(?<![\w.\\?$])({AREA})")
_PART = re.compile(r"(\$?)(?:([A-Za-z]+)|([0-9]+))")


def moved(text: str, rows: int, columns: int) -> str:
    """The formula as copied that far. Past the sheet's edge references wrap, as in shared formulas and names."""

    template, parts = _movable_parts(text)
    return template.format(
        *[
            (start + rows) % LAST_ROW + 1 if is_row else column_letters((start + columns) % LAST_COLUMN + 1)
            for is_row, start in parts
        ]
    )


@lru_cache(maxsize=4096)
def _movable_parts(text: str) -> tuple[str, list[tuple[bool, int]]]:
    """The text with a gap for each row or column that has no $, and for each whether it is a row, and its index."""
    parts: list[tuple[bool, int]] = []

    def open_part(part: re.Match[str]) -> str:
        if part[1]:
            return part[0]
        parts.append((False, column_number(part[2]) - 1) if part[2] else (True, int(part[3]) - 1))
        return "{}"

    def open_area(match: re.Match[str]) -> str:
        return _PART.sub(open_part, match[1]) if match[1] and parse_area(match[1]) else match[0]

    return _MOVABLE.sub(open_area, text.replace("{", "{{").replace("}", "}}")), parts
