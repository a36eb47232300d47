"""The words under which users and published reports list the items, each with the item's key."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from xlsolv.inputs.matching import builtin_risk, interest_direction, spelling_keys
from xlsolv.inputs.names import name_key
from xlsolv.rules.correlations import MATRICES
from xlsolv.rules.synonyms import OTHER_LINES, OTHER_NAMES

from .structure import INTEREST, ITEMS, MODULES, OWN_FUNDS, RESULTS, Module

SETTINGS = {
    "undertaking": ("company", "insurer", "entity", "undertaking name"),
    "reporting_date": ("date", "valuation date", "reference date"),
    "unit": ("units",),
    "period": ("quarter", "year"),
    "rules": (),
    "interest_shock": ("binding shock", "interest direction"),
}
# As headings, these are far more often English than the French for currency risk or a name of equity.
_ORDINARY_WORDS = ("change", "changes", "share")
# The kinds of add-on, "Other information on SCR", the minimum group SCR, and the details of the tax adjustment.
_MEMORANDUM = re.compile(
    r"^r0(21[1-4]|4[0-7]0|590|6[0-9]0)$|durationbasedequity|notionalsolvency|notionalscr|^ofwhich.*addon|^solvencyratio$|^diversificationeffectsdue"
)


def meanings(words: str) -> list[str]:
    """The keys that `words` can stand for: none, one, or several, as for "lapse"."""
    return sorted(_vocabulary().get(name_key(words)) or _builtin_risks(words))


def _builtin_risks(words: str) -> list[str]:
    """The matrices know their risks in other languages too."""
    if name_key(words) in _ORDINARY_WORDS:
        return []
    if side := interest_direction(words):
        return [f"{INTEREST}_{side}"]
    keys_by_matrix = {"BSCR": [module.total_key for module in MODULES]}
    keys_by_matrix |= {module.matrix: list(module.parts) for module in MODULES if module.matrix}
    risks = {matrix: builtin_risk(words, matrix) for matrix in keys_by_matrix}
    return [keys_by_matrix[matrix][list(MATRICES[matrix].risks).index(risk)] for matrix, risk in risks.items() if risk]


def is_memorandum(words: str) -> bool:
    """True for a row of S.25.01 that only gives details, and is not a part of the SCR."""
    return bool(_MEMORANDUM.search(name_key(words)))


def all_spellings() -> list[str]:
    return list(_vocabulary())


@cache
def _vocabulary() -> dict[str, set[str]]:
    found: dict[str, set[str]] = defaultdict(set)

    def add(key: str, spellings: Iterable[str]) -> None:
        for spelling in spelling_keys(filter(None, (key, *spellings))):
            found[spelling].add(key)

    for module, (risk, synonyms) in zip(MODULES, MATRICES["BSCR"].risks.items(), strict=True):
        names = [module.label, risk, *synonyms, *(() if module.matrix else OTHER_NAMES[risk])]
        add(
            module.total_key, [module.code, *(form.format(n) for n in names for form in ("{}", "{} total", "total {}"))]
        )
        for key, spellings in _part_spellings(module).items():
            add(key, [*spellings, *(f"{name} {spelling}" for name in names for spelling in spellings)])
    for key, item in (ITEMS | RESULTS).items():
        add(key, [item.label, item.code, *item.synonyms, *OTHER_LINES.get(key, ())])
    for key, synonyms in SETTINGS.items():
        add(key, synonyms)
    add(OWN_FUNDS, ["eligible own funds"])
    return dict(found)


def _part_spellings(module: Module) -> dict[str, list[str]]:
    spellings = {key: [label, key.removeprefix(f"{module.key}_")] for key, label in module.parts.items()}
    for key, labels in spellings.items():
        labels += OTHER_LINES.get(key.removeprefix("default_").replace("_", " "), ())
    if module.matrix:
        for key, (risk, synonyms) in zip(module.parts, MATRICES[module.matrix].risks.items(), strict=True):
            spellings[key] += [risk, *synonyms]
    for side in ("up", "down") if INTEREST in spellings else ():
        forms = (f"{{}} {side}", f"{{}} risk {side}", f"{{}} {side} shock")
        spellings[f"{INTEREST}_{side}"] = [form.format(name) for name in spellings[INTEREST] for form in forms]
    return spellings
