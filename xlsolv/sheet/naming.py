"""The names and help texts that VBA and Excel's function wizard can take."""

import re

MAX_ARGUMENTS = 12
MAX_TEXT = 254

_RESERVED_WORDS = """
abs addressof and any array as attribute boolean byref byte byval call caller case cbool cbyte ccur cdate cdbl
cdec cdecl cint circle clng clnglng clngptr close const csng cstr currency cvar cverr date debug decimal declare
defbool defbyte defcur defdate defdbl defdec defint deflng deflnglng deflngptr defobj defsng defstr defvar dim do
doevents double each else elseif empty end endif enum eqv erase error event exit false fix for friend function
get global gosub goto if imp implements in input inputb int integer is lbound len lenb let like lineinput local
lock long longlong longptr loop lset me mod new next not nothing null object on open option optional or
paramarray preserve print private pset public put raiseevent redim rem resume return rset scale seek select set
sgn shared single spc static stop string sub tab then to true type typeof ubound unlock until variant wend while
with withevents write xor
"""
RESERVED = frozenset(_RESERVED_WORDS.split())

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_CELL_REFERENCE = re.compile(r"[A-Z]{1,3}\d+|R\d*C?\d*|C\d*", re.IGNORECASE)


def check_declaration(function: str, summary: str, help_by_argument: dict[str, str]) -> None:
    """Refuse a declaration that would break the add-in, when it is made rather than inside Excel."""
    for name in (function, *help_by_argument):
        if not _IDENTIFIER.fullmatch(name) or name.lower() in RESERVED or _CELL_REFERENCE.fullmatch(name):
            raise TypeError(f'{function}: "{name}" is a VBA keyword, looks like a cell or is not a plain name.')
    if function != function.upper():
        raise TypeError(f"{function} must be in capitals.")
    if len({name.lower() for name in (function, *help_by_argument)}) <= len(help_by_argument):
        raise TypeError(f"{function} has two names that differ by case alone, which VBA cannot tell apart.")
    # XLSOLV_WHY takes a function's name and then its arguments.
    if len(help_by_argument) > MAX_ARGUMENTS + (function == "XLSOLV_WHY"):
        raise TypeError(f"{function} has over {MAX_ARGUMENTS} arguments; take a table instead.")
    if len(",".join([function, *help_by_argument])) > MAX_TEXT:
        raise TypeError(f"{function}: its names exceed the function wizard's {MAX_TEXT} characters.")
    for name, text in {function: summary, **help_by_argument}.items():
        if not 0 < len(text) <= MAX_TEXT:
            raise TypeError(f"{function}: the help of {name} must have 1 to {MAX_TEXT} characters.")
