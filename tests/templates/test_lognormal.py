import io

import openpyxl
import pytest

from tests.templates.helpers import built_on, shipped_copy
from xlsolv.errors import XlsolvError
from xlsolv.layout import DataFile, find_template
from xlsolv_udfs import LOGN_AGG, LOGN_SCR, SCR_AGG

METHODS = ("gaussian", "standard", "cornish_fisher", "lognormal")
INSURER = """name,parent,sd,capital,skew,corr
SCR,,,,,1
Operational,SCR,,140,4.5,
BSCR,SCR,,,,BSCR
Market,BSCR,,,,MARKET_UP
Equity,Market,,1120,0.5,
Interest,Market,180,,-0.3,
Currency,Market,,-,,
Life,BSCR,,,,
=1+1,Life,,680,1,
Default,BSCR,,290,3,
"""


def test_table_2_and_that_it_follows_the_inputs():
    built = shipped_copy("lognormal")
    book = built.workbook
    assert [book.get(f"scr_{method}_a") for method in METHODS] == pytest.approx(
        [5.6277, 8.0441, 11.4688, 7.8903], abs=5e-5
    )
    assert [book.get(f"scr_lognormal_{k}") for k in "bc"] == pytest.approx([8.8386, 6.9913], abs=5e-5)
    for name, value in (("paths", 10_000), ("chart_paths", 10_000), ("skew_cat", 2), ("level", 0.99)):
        book.set(name, value)
    assert book.get("scr_lognormal_a") < 6.5
    assert built.failed_checks() == []


def test_a_users_tree_of_capitals_sds_dashes_and_built_in_matrices(tmp_path):
    built = built_on("lognormal", tmp_path, INSURER)
    market = SCR_AGG({"equity": 1120, "interest": LOGN_SCR(180, -0.3)}, "MARKET_UP")
    expected = SCR_AGG({"market": market, "life": 680, "default": 290}, "BSCR") + 140
    assert built.workbook.get("scr_standard") == pytest.approx(expected)
    assert built.workbook.get("scr_simulated") == pytest.approx(built.workbook.get("scr_lognormal"), rel=0.03)
    assert built.workbook.get("capital_of_equity") == 1120
    assert ["=1+1", "Life"] in [row[:2] for row in built.workbook.get("nodes")]
    assert built.workbook.get("checks_passed") is True


def test_the_formulas_hold_at_zero_tiny_huge_and_negative_skewness(tmp_path):
    built = built_on("lognormal", tmp_path, "name,parent,sd,skew,corr\ntop,,,,0.1\na,top,3,1,\nb,top,4,2,\n")
    book = built.workbook
    book.set("paths", 10_000)
    for corr in (0.1, 1):
        book.set(built.book.names.refs["corr_top"][1, 0].address(), corr)
        for skews in [
            (0, 0),
            (0, 2),
            (1e-9, -1e-7),
            (2.9e-6, 3.1e-6),
            (2.9e-3, 3.1e-3),
            (9e-3, 0.01),
            (-2, 1),
            (1e4, 500),
        ]:
            book.set("skews", list(skews))
            assert built.failed_checks() == [], (corr, skews)
            if corr < 1:
                assert book.get("scr_lognormal") == pytest.approx(LOGN_AGG([3, 4], skews, corr), rel=1e-9)


@pytest.mark.parametrize("names", ["abcd", "αβγδ"])
def test_a_risk_added_to_a_users_tree_counts_after_a_rebuild(tmp_path, names):
    a, b, c, d = names
    rows = f"{a},part,3,\n{b},part,4,\npart,top,,0\n{c},top,12,\ntop,,,0.5\n"
    old = built_on("lognormal", tmp_path, f"name,parent,capital,corr\n{rows}")
    file, refs = openpyxl.load_workbook(io.BytesIO(old.workbook.to_bytes())), old.book.names.refs
    file["Inputs"].cell(refs["paths"].top + 1, 2, 10_000)
    for column_number, value in enumerate([d, 0, 12, "capital", "part"], 1):
        file["Inputs"].cell(refs["sizes"].top + 4, column_number, value)
    file.save(tmp_path / "edited.xlsx")

    new = find_template("lognormal").build(DataFile(tmp_path / "edited.xlsx"))
    assert list(new.book.saved.left_over()) == []
    assert new.workbook.get("checks_passed") is False
    within_part = next(ref for name, ref in new.book.names.refs.items() if name.startswith("corr") and ref.height == 3)
    new.workbook.set(within_part[2, :2].address(), [0, 0])
    assert new.workbook.get("scr_standard") == pytest.approx((13**2 + 12**2 + 13 * 12) ** 0.5)
    assert new.failed_checks() == []


def test_a_workbook_with_a_sheet_of_pairs(tmp_path):
    source = openpyxl.Workbook()
    source.active.title = "Pairs"
    for row in [[], [None, "first", "second", "correlation"], [None, "a", "b", 0.5]]:
        source.active.append(row)
    sheet = source.create_sheet("My tree")
    for row in [["name", "parent", "capital"], ["top"], ["a", "top", 3], ["b", "top", 5]]:
        sheet.append(row)
    source.save(tmp_path / "tree.xlsx")
    book = find_template("lognormal").build(DataFile(tmp_path / "tree.xlsx")).workbook
    assert [book.get(f"scr_{method}") for method in METHODS] == pytest.approx([7] * 4)
    assert book.get("checks_passed") is True


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,parent,sd\ntop,,\na,top,1\nb,top,2\n", 'row 2 .* has no correlations .* sheet "pairs"'),
        ("name,parent,sd\ntop,,\na,top,1\n", "only one risk"),
        ("name,parent,sd,corr\ntop,,,0\na,top,1,\nb,tip,2,\n", 'row 4 .* has the parent "tip"'),
        ("name,parent,sd,corr\ntop,,,0\n" + "".join(f"r{i},top,1,\n" for i in range(16)), "the limit is 15"),
        ("name,parent,sd,corr\ntop,,,0\n" + "".join(f"r{i},top,1,\n" for i in range(150)), "the limit is 150"),
        ("risk,stress\nequity,1\nfx,2\n", 'no column headed "name"'),
    ],
)
def test_unusable_data(tmp_path, text, message):
    with pytest.raises(XlsolvError, match=message):
        built_on("lognormal", tmp_path, text)
