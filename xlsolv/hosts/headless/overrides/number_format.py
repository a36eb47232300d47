"""TEXT. The engine writes dates well, but ignores exponents, conditions and anything between a number's digits."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from ....sheet import CellError
from ..scratch import engine_call
from .declaring import FUNCTIONS, Declined, checked, flag, number, number_in, override, require, text_of, whole

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general)|[Ee][+-]|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<>|<=|>=|<|>|=)\s*(-?[0-9.]+)\]")
_DATE_PART = re.compile(r"[dmyhs]|\[(?:h+|m+|s+)\]", re.IGNORECASE)
_TESTS = {"<": "LT", "<=": "LE", ">": "GT", ">=": "GE", "=": "EQ", "<>": "NE"}
_PADDING = {"0": "0", "#": "", "?": " "}
_LONGEST_FORMAT, _GENERAL_WIDTH, _MOST_DECIMALS = 255, 11, 127
_EXACT = Context(prec=1000, rounding=ROUND_HALF_UP)


@override("TEXT")
def formatted(value: Any, code: Any) -> Any:
    checked(value)
    code = text_of(code)
    require(len(code) <= _LONGEST_FORMAT, CellError.VALUE)
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    if type(value) is str and type(read := number_in(value)) is float:
        value = read
    if type(value) in (str, bool):
        section = sections[-1] if len(sections) == 4 or "@" in sections[-1] else ["@"]
        return "".join(text_of(value) if token == "@" else _literal(token) for token in section)
    section, is_signed = _section_for(value or 0.0, sections[:3])
    if any(map(_DATE_PART.fullmatch, section)):
        return engine_call("TEXT", value, code)
    text = _number(abs(value or 0.0), section)
    return f"-{text}" if is_signed and re.search("[1-9]", text) else text


@override("FIXED")
def fixed(value: Any, decimals: Any = 2.0, without_commas: Any = None) -> Any:
    places = whole(decimals)
    require(abs(places) <= _MOST_DECIMALS, CellError.VALUE)
    rounded = Decimal(f"{number(value):.15g}").quantize(Decimal(1).scaleb(-places), context=_EXACT)
    return formatted(float(rounded), ("0" if flag(without_commas) else "#,##0") + ("." + "0" * places) * (places > 0))


def _section_for(value: float, sections: list[list[str]]) -> tuple[list[str], bool]:
    """The section that applies, and whether a minus sign goes before it."""
    conditions = [next(filter(None, map(_CONDITION.fullmatch, section)), None) for section in sections]
    if not any(conditions):
        index = 1 if value < 0 and len(sections) > 1 else 2 if value == 0 and len(sections) > 2 else 0
        return sections[index], value < 0 and index == 0
    for section, condition in zip(sections, conditions, strict=True):
        if not condition or FUNCTIONS[_TESTS[condition[1]]](value, float(condition[2])):
            is_for_negatives = condition and condition[1] in ("<", "<=") and float(condition[2]) <= 0
            return section, value < 0 and not is_for_negatives
    return ["General"], value < 0


def _literal(token: str) -> str:
    if len(token) == 1:
        return token
    if token[0] == "[":  # a colour, a condition or a currency such as [$€-407]
        return token[2:-1].partition("-")[0] if token[1] == "$" else ""
    return {'"': token[1:-1], "\\": token[1], "_": " ", "*": ""}.get(token[0], token)


def _general(size: float) -> str:
    """The format General has room for 11 characters."""
    plain = text_of(size)
    if len(plain) <= _GENERAL_WIDTH:
        return plain
    if 1e-4 <= size < 10**_GENERAL_WIDTH - 0.5:
        return _number(size, [*"0.", *"#" * (_GENERAL_WIDTH - 1 - len(str(int(size))))]).rstrip(".")
    return _number(size, [*"0.#####", "E+", *"00"]).replace(".E", "E")


def _number(size: float, tokens: list[str]) -> str:
    if not any(token in _PADDING for token in tokens):
        return "".join(_general(size) if token.lower() in ("general", "@") else _literal(token) for token in tokens)
    if "/" in tokens:
        raise Declined("calc cannot write a fraction in TEXT.")
    split = next((index for index, token in enumerate(tokens) if token.upper() in ("E+", "E-")), len(tokens))
    body, exponent = tokens[:split], tokens[split:]
    point = body.index(".") if "." in body else len(body)
    places = [index for index, token in enumerate(body) if token in _PADDING] or [0]
    is_grouped = "," in body[places[0] : min(point, places[-1])]
    thousands = len(re.match(",*", "".join(body[places[-1] + 1 :]))[0])  # type: ignore[index]
    before, after = ([token for token in part if token != ","] for part in (body[:point], body[point + 1 :]))
    value = Decimal(f"{size:.15g}").scaleb(2 * tokens.count("%") - 3 * thousands)
    unit, suffix = Decimal(1).scaleb(-_count(after)), ""
    if exponent:
        value, suffix = _scientific(value, unit, before, exponent)
    digits, _, fraction = format(value.quantize(unit, context=_EXACT), "f").partition(".")
    decimals = iter(fraction.rstrip("0"))
    tail = "".join(next(decimals, _PADDING[token]) if token in _PADDING else _literal(token) for token in after)
    return _whole_part(digits.lstrip("0"), before, is_grouped) + "." * (point < len(body)) + tail + suffix


def _count(tokens: list[str]) -> int:
    return sum(token in _PADDING for token in tokens)


def _scientific(value: Decimal, unit: Decimal, before: list[str], exponent: list[str]) -> tuple[Decimal, str]:
    width = max(_count(before), 1)

    def power_of(size: Decimal) -> int:
        # With # the power is a multiple of the width, as engineers write it.
        return 0 if not size else size.adjusted() // width * width if "#" in before else size.adjusted() - width + 1

    power = power_of(value)
    power = power_of(value.scaleb(-power).quantize(unit, context=_EXACT).scaleb(power))  # 9.99 may round up to 10
    sign = "-" if power < 0 else exponent[0][1].strip("-")
    return value.scaleb(-power), exponent[0][0] + sign + _whole_part(str(abs(power)), exponent[1:], is_grouped=False)


def _whole_part(digits: str, tokens: list[str], is_grouped: bool) -> str:
    """Digits fill the places from the right, and the first place takes all that are left over."""
    places, written, pieces = _count(tokens), 0, []
    for token in reversed(tokens):
        if token not in _PADDING:
            pieces.append(_literal(token))
            continue
        places -= 1
        taken, digits = (digits[-1:], digits[:-1]) if places else (digits, "")
        for digit in reversed(taken or _PADDING[token]):
            pieces.append(digit + "," * (is_grouped and digit != " " and written > 0 and written % 3 == 0))
            written += 1
    return "".join(reversed(pieces)) + digits
