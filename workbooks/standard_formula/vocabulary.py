"""The words under which users and published reports list the items, each with the item's key."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from xlsolv.inputs.matching import spelling_keys
from xlsolv.inputs.names import name_key
from xlsolv.rules.correlations import MATRICES

from .structure import INTEREST, ITEMS, MODULES, RESULTS, Module

SETTINGS = {
    "undertaking": ("company", "insurer", "entity", "undertaking name"),
    "reporting_date": ("date", "valuation date", "reference date"),
    "unit": ("units",),
    "rules": (),
    "interest_shock": ("binding shock", "interest direction"),
}


def meanings(words: str) -> list[str]:
    """The keys that `words` can stand for: none, one, or several, as for "lapse"."""
    return sorted(_vocabulary().get(name_key(words), ()))


def all_spellings() -> list[str]:
    return list(_vocabulary())


@cache
def _vocabulary() -> dict[str, set[str]]:
    found: dict[str, set[str]] = defaultdict(set)

    def add(key: str, spellings: Iterable[str]) -> None:
        for spelling in spelling_keys(filter(None, (key, *spellings))):
            found[spelling].add(key)

    for module, (risk, synonyms) in zip(MODULES, MATRICES["BSCR"].risks.items(), strict=True):
        names = [module.label, risk, *synonyms]
        add(
            module.total_key, [module.code, *(form.format(n) for n in names for form in ("{}", "{} total", "total {}"))]
        )
        for key, spellings in _part_spellings(module).items():
            add(key, [*spellings, *(f"{name} {spelling}" for name in names for spelling in spellings)])
    for key, item in (ITEMS | RESULTS).items():
        add(key, [item.label, item.code, *item.synonyms])
    for key, synonyms in SETTINGS.items():
        add(key, synonyms)
    add("own_funds", ["eligible own funds"])
    return dict(found)


def _part_spellings(module: Module) -> dict[str, list[str]]:
    spellings = {key: [label, key.removeprefix(f"{module.key}_")] for key, label in module.parts.items()}
    if module.matrix:
        for key, (risk, synonyms) in zip(module.parts, MATRICES[module.matrix].risks.items(), strict=True):
            spellings[key] += [risk, *synonyms]
    for side in ("up", "down") if INTEREST in spellings else ():
        forms = (f"{{}} {side}", f"{{}} risk {side}", f"{{}} {side} shock")
        spellings[f"{INTEREST}_{side}"] = [form.format(name) for name in spellings[INTEREST] for form in forms]
    return spellings
