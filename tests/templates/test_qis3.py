import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.templates.helpers import built_on, column, shipped_copy
from xlsolv.errors import XlsolvError, XlsolvWarning
from xlsolv.hosts.headless import Workbook
from xlsolv.layout import DataFile, find_template


@pytest.fixture
def built():
    return shipped_copy("qis3")


def test_the_slides_figures_and_the_allocation(built):
    book = built.workbook
    assert [book.get(name) for name in ("capital_absolute", "capital_signed", "hedge_effect")] == [35, 25, -10]
    assert np.sum(book.get("products_absolute")) == 1225
    assert column(book, "contributions_signed") == pytest.approx([12.42, 1.74, -0.22, 7.42, 3.64])
    assert column(book, "contributions_absolute") == pytest.approx([13.2429, 2.4429, 1.2714, 9.5, 8.5429], abs=5e-5)


def test_the_misprinted_formula_gives_what_checks_says(built):
    c, r = np.array(column(built.workbook, "stresses")), np.array(built.workbook.get("correlations"))
    labels, ours, printed = (built.values(built.book.comparisons[:, j]) for j in range(3))
    row = next(k for k, label in enumerate(labels) if "expanded formula" in label)
    assert (ours[row], printed[row]) == pytest.approx((np.sqrt(c @ c + 2 * abs(c) @ np.tril(r) @ abs(c)), 35))


def test_any_stresses_give_the_square_root_of_the_quadratic_form(built):
    book, r = built.workbook, np.array(built.workbook.get("correlations"))

    @given(st.lists(st.integers(-1000, 1000), min_size=5, max_size=5))
    def check(c):
        book.set("stresses", c)
        assert book.get("capital_signed") == pytest.approx(np.sqrt(c @ r @ c))
        assert book.get("capital_absolute") == pytest.approx(np.sqrt(np.abs(c) @ r @ np.abs(c)))

    check()


def test_impossible_correlations_fail_the_checks(built):
    matrix = built.book.names.refs["correlations"]
    built.workbook.set(matrix[1, 0].address(), -0.25)
    assert built.workbook.get(matrix[0, 1].address()) == -0.25
    assert "The correlations are possible together" in built.failed_checks()


def test_named_risks_take_their_part_of_the_qis3_matrix_in_any_order(tmp_path):
    book = built_on("qis3", tmp_path, "Risk;Stress\nFX;4\nInterest rate;-3\n").workbook
    assert book.get("capital_signed") == pytest.approx(19**0.5)
    assert book.get("stress_fx") == 4
    assert book.get("checks_passed") is True


def test_a_triangle_with_its_columns_in_another_order(tmp_path):
    text = "risk,stress,c,a,b\na,3,,1,\nb,-4,,0.5,1\nc,12,1,0,0\nNet assets,20,,,\n"
    book = built_on("qis3", tmp_path, text).workbook
    assert book.get("capital_signed") == pytest.approx(157**0.5)
    assert book.get("stressed_net_assets") == pytest.approx(20 - 157**0.5)


def test_a_column_of_remarks_is_left_out_and_the_workbook_says_so(tmp_path):
    with pytest.warns(XlsolvWarning, match="Remarks"):
        book = built_on("qis3", tmp_path, "risk,stress,a,b,Remarks\na,3,1,,seen\nb,4,0,1,seen\n").workbook
    assert book.get("capital_signed") == 5
    assert "Read the warning" in book.get("checks_summary")


def test_a_risk_typed_under_the_list_fails_a_check_and_counts_after_a_rebuild(built, tmp_path):
    file, stresses = openpyxl.load_workbook(io.BytesIO(built.workbook.to_bytes())), built.book.names.refs["stresses"]
    for column_number, value in enumerate(["Lapse", -60], 1):
        file["Inputs"].cell(stresses.top + 6, column_number, value)
    file.save(tmp_path / "edited.xlsx")
    assert "an entry under the table" in Workbook.open(tmp_path / "edited.xlsx").get("checks_summary")

    new = find_template("qis3").build(DataFile(tmp_path / "edited.xlsx"))
    assert "Correlations (correlations)" in new.failed_checks()
    new.workbook.set(new.book.names.refs["correlations"][5, :5].address(), [0] * 5)
    assert new.workbook.get("capital_signed") == pytest.approx(65)
    assert (new.workbook.get("stress_lapse"), new.failed_checks()) == (-60, [])


def test_names_that_look_like_formulas_stay_text(tmp_path):
    built = built_on("qis3", tmp_path, "risk,stress,=1+1,@x\n=1+1,3,1,0\n@x,4,0,1\n")
    assert built.values(built.book.names.refs["contributions_signed"].with_labels[:, 0]) == ["=1+1", "@x"]
    assert built.workbook.get("capital_signed") == 5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("risk,stress\nequity,1\nlapse,2\n", '"lapse".*add a column of correlations'),
        ("risk,stress\nequity,1\n", "from 2 to 30 risks"),
        ("risk,stress\nequity,1\nEquity,2\n", "twice"),
        ("risk,stress\nequity,1\nfx,much\n", "row 3, column 2"),
        ("risk,stress,a\na,1,1\nb,2,0\n", 'no column of correlations for "b"'),
        ("risk,stress,a,b,c\na,1,1,0,0\nb,2,0,1,0\n", '"c", which is not one of the risks'),
        ("risk,stress,a,b\na,1,1,2\nb,2,2,1\n", "between -1 and 1"),
        ("risk,up,down\nequity,1,2\nfx,2,3\n", 'no column headed "stress"'),
    ],
)
def test_unusable_data(tmp_path, text, message):
    with pytest.raises(XlsolvError, match=message):
        built_on("qis3", tmp_path, text)


def test_the_sensitivities_the_iteration_and_the_two_approximations(built):
    book = built.workbook
    assert book.get("sensitivities_absolute")[0] == pytest.approx([0, 3.0857, 1.0286, 7.2, 6.6857], abs=5e-5)
    assert book.get("sensitivities_signed")[3] == pytest.approx([10.08, -3.36, -1.12, 0, -7.28])
    assert column(book, "slopes") == [-14, 6, 2, -14, 13]
    assert book.get("iterates")[-1] == pytest.approx(column(book, "event"), abs=1e-7)
    assert [book.get("capital_iterated"), book.get("capital_event")] == pytest.approx([20.931214] * 2)
    assert book.get("capital_simulated") == pytest.approx(28 - 6.63, abs=0.3)
    assert book.get("capital_printed_tangent") == pytest.approx(21)
    assert "has reached" in book.get("iteration_verdict")


def test_an_event_that_the_iteration_misses_is_still_found(tmp_path):
    built = built_on("qis3", tmp_path, "risk,stress,a,b\na,-1,1,0\nb,0,0,1\n")
    book = built.workbook
    assert book.get("capital_event") == pytest.approx(1)
    book.set(built.book.names.refs["interactions"][1, 1].address(), -2)
    assert (book.get("capital_iterated"), book.get("capital_event")) == pytest.approx((1, 2.125))
    assert "has not reached" in book.get("iteration_verdict")
    assert built.failed_checks() == []


@pytest.mark.parametrize("stresses", [(0, 0), (3, -3)])
def test_no_risk_and_a_perfect_hedge_leave_no_errors(tmp_path, stresses):
    built = built_on("qis3", tmp_path, "risk,stress,a,b\na,{},1,1\nb,{},1,1\n".format(*stresses))
    assert built.workbook.problems == [] and built.failed_checks() == []
    assert built.workbook.get("capital_event") == pytest.approx(0, abs=1e-12)
