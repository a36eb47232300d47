"""However a file is dressed, every template takes the same figures from it, or refuses it."""

import random

import numpy as np
import pytest

from xlsolv import XlsolvError
from xlsolv.files.output import write_table
from xlsolv.layout import Book, DataFile, all_templates

from . import disguises
from .disguises import OF_A_TABLE, agree

_DRAWS = np.random.default_rng(1).standard_normal((200, 2)).round(4).tolist()
_MONTHS = np.arange("2019-09", "2021-01", dtype="datetime64[M]").astype("datetime64[D]") - np.timedelta64(1, "D")
SAMPLES = {
    "balance_sheet": [
        ["issuer", "asset class", "value", "rating", "duration"],
        ["Alder", "corporate bond", 310, "A", 4],
        ["Birch", "covered bond", 420, "AA", 7],
        ["Cedar", "corporate bond", 55, "BBB", 2],
    ],
    "copulas": [["fire", "motor"], *np.exp(_DRAWS[:30]).round(4).tolist()],
    "dampener": [
        ["date", "1Y", "10Y", "30Y"],
        *([str(day), 0.01 + a / 1e3, 0.02 + b / 1e3, 0.025] for day, (a, b) in zip(_MONTHS, _DRAWS, strict=False)),
    ],
    "lognormal": [
        ["name", "parent", "capital", "skew", "corr"],
        ["Company", None, None, None, 0.25],
        ["Motor", "Company", 310, 0.5, None],
        ["Fire", "Company", 420, 1.5, None],
    ],
    "qis3": [["risk", "stress"], ["interest", -180], ["equity", 65], ["property", 23], ["spread", -140], ["FX", 13]],
    "rstar": [["S", "ZC", "own_funds"], *([s, z, round(100 + 3 * s + 4 * z, 4)] for s, z in _DRAWS)],
    "standard_formula": [["item", "amount"], ["market", 310], ["life", 420], ["default", 55]],
}


def shuffled_rows(rows, rng):
    return [rows[0], *disguises.other_order(rows[1:], rng)]


def year_heading(rows, rng):
    return [[rows[0][0], 2026], *rows[1:]] if len(rows[0]) == 2 and isinstance(rows[1][0], str) else rows


def inputs_from(template, rows, path):
    """The values that the template puts into its input cells."""
    write_table(path, rows)
    book = Book(template.title, template.subtitle)
    template.lay_out(book, DataFile(path))
    return {each.ref.name: list(each.values) for each in book.names.inputs}


@pytest.mark.parametrize("name", all_templates())
def test_a_disguised_file_gives_the_same_inputs_or_an_error(name, tmp_path):
    template, rng = all_templates()[name], random.Random(name)
    if name not in SAMPLES:
        # A template with several tables takes only a workbook of its own.
        with pytest.raises(XlsolvError):
            inputs_from(template, SAMPLES["copulas"], tmp_path / "data.csv")
        return
    clean, verdicts = inputs_from(template, SAMPLES[name], tmp_path / "data.csv"), {}
    for disguise in (shuffled_rows, year_heading, *OF_A_TABLE):
        path = tmp_path / rng.choice(["data.csv", "data.xlsx"])
        try:
            found = inputs_from(template, disguise(SAMPLES[name], rng), path)
        except XlsolvError:
            continue
        verdicts[disguise.__name__] = agree(found, clean, in_any_order="shuffled" in disguise.__name__)
    assert [done for done, is_same in verdicts.items() if not is_same] == []
    assert {"title", "remark_column", "trailing_blanks"} <= verdicts.keys()
