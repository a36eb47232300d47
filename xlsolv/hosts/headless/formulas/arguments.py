"""Converting arguments as Excel does, where the engine or an override would take them as they come."""

from ....sheet import CellError
from ..overrides import FUNCTIONS
from ..overrides.declaring import Declined
from .terms import Invalid, Term, call, each

_NAMES = {
    "n": "NUMBER",
    "s": "STRICT",
    "S": "STRICT",  # and the argument cannot be left empty
    "w": "WHOLE",
    "f": "FLAG",
    "p": "PROBABILITY",
    "z": "SIZE",
    "r": "RATE",
    "k": "RANK",
    "b": "BASIS",
    "d": "DELIMITER",
    "g": "GIVEN",
}
# A letter per argument. A dot, or no letter, leaves it alone.
_BY_LETTERS = {
    "nnnnnn": "COMBIN COMBINA FV MUNIT NPER PERMUT PV RATE SLN STANDARDIZE SYD TRUNC",
    "n": "CHOOSE INT NPV",
    "rnnnn": "PMT",
    "SS": "BESSELI BESSELJ BESSELK BESSELY EFFECT ISEVEN ISODD MROUND NOMINAL QUOTIENT RANDBETWEEN",
    "Ss": "DELTA ERF ERF.PRECISE ERFC ERFC.PRECISE FACTDOUBLE GESTEP SQRTPI WEEKNUM",
    "SS.": "NETWORKDAYS NETWORKDAYS.INTL WORKDAY WORKDAY.INTL",
    "SSs": "YEARFRAC",
    "SSS": "SERIESSUM",
    "SSSSSSb": "PRICE YIELD",
    "nf": "NORM.S.DIST",
    "nnf": "EXPON.DIST",
    "nnnfnn": "BETA.DIST LOGNORM.DIST NEGBINOM.DIST NORM.DIST WEIBULL.DIST",
    "nnnnf": "HYPGEOM.DIST",
    "pnnnn": "BETA.INV",
    "nnw": "CONFIDENCE.NORM CONFIDENCE.T",
    "nnnf": "ADDRESS",
    "..nf": "HLOOKUP VLOOKUP",
    ".k": "LARGE",
    ".z": "QUARTILE.INC",
    ".dd": "TEXTSPLIT",
    ".g": "CEILING.MATH CEILING.PRECISE FLOOR.MATH FLOOR.PRECISE IRR ISO.CEILING TEXTJOIN",
    ".ggg": "SEQUENCE SORT TAKE",
    "..gg": "FILTER FIND LINEST LOGEST LOOKUP SEARCH XIRR XMATCH",
    "...ggg": "GROWTH SUBSTITUTE TREND XLOOKUP",
}
_LETTERS = {name: letters for letters, names in _BY_LETTERS.items() for name in names.split()}
# Text in a range is skipped, but text that is given directly must be a number.
_LISTS_OF_NUMBERS = frozenset(
    """AVEDEV AVERAGE AVERAGEA DEVSQ GEOMEAN HARMEAN KURT MAX MAXA MEDIAN MIN MINA PRODUCT SKEW SKEW.P STDEV.P STDEV.S
    STDEVA STDEVPA SUM SUMSQ VAR.P VAR.S VARA VARPA""".split()  # noqa: SIM905
)


def converted(name: str, kinds: str, terms: list[Term]) -> list[Term]:
    if name in _LISTS_OF_NUMBERS:
        return [term if (text := as_typed(term)) == term.text else Term(text, term.shape) for term in terms]
    letters = _LETTERS.get(name, "").ljust(len(terms), ".")
    return [_converted(name, *argument) for argument in zip(letters, kinds, terms, strict=False)]


def as_typed(term: Term) -> str:
    """The term as an argument in a list of numbers."""
    if term.typed:
        return term.typed
    is_safe = term.is_numeric or term.is_reference or not term.is_single or not term.text
    return term.text if is_safe else call("XLSOLV_AS_TYPED", term)


def _converted(name: str, letter: str, kind: str, term: Term) -> Term:
    if letter == "S" and not term.text:
        raise Invalid(f"{name} has an empty argument where it needs a value.", CellError.NA)
    if letter == "." or not term.text or _needs_no_conversion(name, letter, term):
        return term
    conversion, is_numeric = f"AS_{_NAMES[letter]}", letter not in "fdg"
    if term.is_single or kind not in "VTD":
        return Term(call(f"XLSOLV_{conversion}", term), term.shape, is_numeric=is_numeric)
    return each(conversion, "V", [term])


def _needs_no_conversion(name: str, letter: str, term: Term) -> bool:
    if letter == "f" and term.number is not None:
        return name != "ADDRESS"  # the engine takes 0 for FALSE everywhere else
    if term.number is not None:
        try:
            return bool(FUNCTIONS[f"AS_{_NAMES[letter]}"](term.number) == term.number)
        except Declined:
            return False
    if letter == "g":
        return term.is_numeric or term.is_string or not term.is_single or term.text in ("TRUE", "FALSE")
    return term.text in ("TRUE", "FALSE") if letter == "f" else term.is_numeric and letter in "nsS"
