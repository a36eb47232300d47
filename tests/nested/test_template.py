"""The rstar template: the paper's chain, the live calibration, and users' own tables."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner

from tests.templates.helpers import need_libreoffice
from xlsolv.cli.main import cli
from xlsolv.files.nested_table import nested_rows, nested_table
from xlsolv.files.output import write_table
from xlsolv.files.tables import read_table_file
from xlsolv.hosts.libreoffice.office import convert
from xlsolv.layout import DataFile, find_template
from xlsolv.layout.writer import write_book
from xlsolv.nested import SavingsModel, calibrate_rstar, factor_norms, simulate_nested

MODEL = SavingsModel(inner_paths=20)
FACTORS = MODEL.draw_factors(1000)
RUN = simulate_nested(MODEL, FACTORS, vectorized=True)
PLAIN = [["S", "ZC", "own funds"], *np.column_stack([RUN.factors, RUN.equity]).round(4).tolist()]


def build(folder, rows, name="runs.csv"):
    write_table(folder / name, rows)
    built = find_template("rstar").build(DataFile(folder / name))
    assert built.workbook.problems == []
    return built


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    return build(tmp_path_factory.mktemp("own"), nested_rows(RUN))


def test_a_scenario_in_a_spare_row_counts_as_if_it_were_in_the_file(tmp_path):
    worst = [-3.5, -3.5, -9.0]
    whole, short = build(tmp_path, [*PLAIN, worst]).workbook, build(tmp_path, PLAIN).workbook
    before, row = short.get("adjusted_capital"), len(PLAIN)  # after an empty row
    places = [*short.cells("factors")[2 * row : 2 * row + 2], short.cells("equity")[row]]
    for place, value in zip(places, worst, strict=True):
        short.set(str(place), value)
    assert short.get("adjusted_capital") != pytest.approx(before)
    for name in ("scenario_count", "quantile_rank", "runs_needed"):
        assert short.get(name) == whole.get(name)
    assert short.problems == []


def test_the_papers_chain(own):
    names = "standard", "without_cross", "with_cross", "adjusted"
    assert [own.workbook.get(f"paper_{name}") for name in names] == pytest.approx(
        [1028.70, 1002.79, 1125.24, 1243.21], abs=0.005
    )
    assert [own.workbook.get(name) for name in ("paper_rstar", "paper_second_rstar")] == pytest.approx(
        [0.7973, -0.0057], abs=5e-5
    )


def test_every_printed_figure_reproduces_but_for_the_known_ones(own):
    rows = own.book.comparisons
    statuses = dict(zip(own.values(rows[:, 0]), own.values(rows[:, -1]), strict=True))
    assert {label: status for label, status in statuses.items() if status != "match"} == {
        "With the cross terms, C2": "misprint",
        "Proxy from 300 runs against nested": "misprint",
        "Nested capital": "not reproducible",
        "Second portfolio: standard formula with R*": "not reproducible",
    }
    assert len(statuses) == 21


def test_a_full_run_gives_the_engines_figures(own):
    rim, get = np.argsort(-factor_norms(FACTORS))[:300], own.workbook.get
    expected = calibrate_rstar(RUN.factors[rim], RUN.equity[rim], FACTORS, RUN.stand_alone, RUN.base)
    assert (get("tail_error"), get("tail_fit")) == (
        pytest.approx(expected.quality.tail_error),
        expected.quality.tail_fit,
    )
    assert not [label for label in own.failed_checks() if "formulas and" in label]
    assert get("adjusted_capital") == pytest.approx(expected.adjusted)
    assert get("standard_formula") == pytest.approx(RUN.standard_formula)
    assert (get("nested_total"), get("nested_lower")) == pytest.approx((RUN.capital.capital, RUN.capital.lower))


def test_terms_level_and_capitals_are_live(tmp_path):
    built = build(tmp_path, nested_rows(RUN))
    powers, workbook = built.book.names.refs["powers"], built.workbook
    typed = [(1, 0), (0, 1), (0, 0), (2, 2), (0, 4), (1, 1), (0, 2), (1, 1)]
    for row in range(powers.height):
        for column, power in enumerate(typed[row] if row < len(typed) else (0, 0)):
            workbook.set(powers[row, column].address(), power or None)
    workbook.set("level", 0.98)
    workbook.set(built.book.names.refs["capitals"][0].address(), None)
    rim, terms = np.argsort(-factor_norms(FACTORS))[:300], "S, ZC, S^2*ZC^2, ZC^4, S*ZC, ZC^2"
    arguments = {"base": RUN.base, "terms": terms, "level": 0.98}
    stock = calibrate_rstar(RUN.factors[rim], RUN.equity[rim], FACTORS, **arguments).capitals[0]
    expected = calibrate_rstar(RUN.factors[rim], RUN.equity[rim], FACTORS, [stock, RUN.stand_alone[1]], **arguments)
    assert workbook.get("adjusted_capital") == pytest.approx(expected.adjusted)
    assert not [label for label in built.failed_checks() if "formulas and" in label]


def test_an_accelerated_run_gives_the_full_runs_capital(tmp_path):
    built = build(tmp_path, nested_rows(simulate_nested(MODEL, FACTORS, vectorized=True, accelerate=True)))
    assert built.workbook.get("nested_total") == pytest.approx(RUN.capital.capital)
    assert built.failed_checks() == []


def test_runs_picked_at_random_give_no_nested_capital(tmp_path):
    built = build(tmp_path, [*PLAIN[:401], *([stock, bonds, None] for stock, bonds, _ in PLAIN[401:])])
    assert built.workbook.get("nested_total") == "n/a"
    assert built.workbook.get("adjusted_capital") == pytest.approx(RUN.capital.capital, rel=0.2)


def test_a_grid_of_points_with_scenarios_that_were_not_run(tmp_path):
    grid = np.array([(stock, bonds) for stock in range(-3, 4) for bonds in range(-3, 4)], dtype=float)
    rows = [["kind", *PLAIN[0]], *(["point", *row, MODEL(row)] for row in grid.tolist())]
    built = build(tmp_path, [*rows, *([None, *row, None] for row in RUN.factors.tolist())])
    expected = calibrate_rstar(grid, MODEL(grid), FACTORS, base=RUN.base)
    assert built.workbook.get("adjusted_capital") == pytest.approx(expected.adjusted)
    assert not [label for label in built.failed_checks() if "formulas and" in label]


NAMES = ["=1+1", "@x", 'Rates, "10Y"', "equity"]


@pytest.fixture(scope="module")
def four_risks(tmp_path_factory):
    """Each risk in its own unit, one that hurts as it rises, and antithetic scenarios, so that every norm is tied."""
    half = np.random.default_rng(5).standard_normal((200, 4)).round(1)
    standard = np.vstack([half, -half])
    equity = 5e9 + 1e8 * (standard @ [3, -2, 2, 1] - 0.5 * standard[:, 0] * standard[:, 2] - 0.2 * standard[:, 1] ** 2)
    rows = [[*NAMES, "NAV"], *np.column_stack([standard * [0.2, 0.01, 50, 1], equity]).tolist()]
    return build(tmp_path_factory.mktemp("four"), rows, "runs.xlsx"), equity


def test_four_risks_with_tied_norms(four_risks):
    built, equity = four_risks
    assert built.failed_checks() == []
    assert built.workbook.get("nested_total") == pytest.approx(5e9 - np.sort(equity)[1])
    points = next(sheet for sheet in built.book.sheets if sheet.grid.name == "Points")
    top = points.long_headers[0] + 2
    assert sorted(row for (row,) in built.workbook.get(f"Points!C{top}:C{top + 399}")) == list(range(1, 401))


def test_a_risk_named_like_a_formula_stays_text(four_risks):
    built, _ = four_risks
    book = openpyxl.load_workbook(io.BytesIO(built.workbook.to_bytes()), read_only=True)
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value in NAMES} == {"s"}
    assert built.values(built.book.names.refs["terms"])[:4] == NAMES


def test_libreoffice_reaches_the_same_capital_without_the_add_in(four_risks):
    need_libreoffice()
    built, blank = four_risks[0], io.BytesIO()
    # With no stored values, LibreOffice has to calculate.
    with zipfile.ZipFile(io.BytesIO(write_book(built.book))) as fresh, zipfile.ZipFile(blank, "w") as package:
        for part in fresh.namelist():
            package.writestr(part, fresh.read(part).replace(b"</f><v>0</v>", b"</f><v></v>"))
    theirs = openpyxl.load_workbook(io.BytesIO(convert(blank.getvalue(), "xlsx")), data_only=True, read_only=True)
    for name in ("adjusted_capital", "standard_formula", "nested_total", "nested_lower", "runs_needed", "r_squared"):
        ref = built.book.names.refs[name]
        assert theirs[ref.sheet].cell(ref.top + 1, ref.left + 1).value == pytest.approx(built.workbook.get(name)), name


def test_a_poor_tail_fails_the_checks_but_is_still_written(tmp_path):
    stock, bonds = RUN.factors.T
    equity = 100 + stock + bonds - 20 * (stock + bonds < -3.6)
    write_table(tmp_path / "runs.csv", [PLAIN[0], *np.column_stack([RUN.factors, equity]).tolist()])
    result = CliRunner().invoke(
        cli, ["new", "rstar", "--data", str(tmp_path / "runs.csv"), "-o", str(tmp_path / "r.xlsx")]
    )
    assert (result.exit_code, (tmp_path / "r.xlsx").exists()) == (1, True)
    assert "fits the tail poorly" in result.output


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace(",", ";").replace(".", ",").encode("cp1252"),
        lambda text: ("Run of Q4\n\n" + text.upper().replace(",", "\t")).encode("utf-16"),
        lambda text: "\n".join(f"{k or 'Nr'},{line}" for k, line in enumerate(text.split("\n"))).encode(),
        lambda text: "\n".join(f"run {k or 'name'},{line}" for k, line in enumerate(text.split("\n"))).encode(),
        lambda text: "\n".join(",".join(np.roll(line.split(","), 1)) for line in text.split("\n")).encode(),
        lambda text: text.replace("\n", ",checked\n").encode(),
    ],
    ids=["semicolons", "utf-16 with a title", "numbered", "labelled", "equity first", "remarks"],
)
def test_the_same_table_as_people_save_it(tmp_path, saved):
    (tmp_path / "runs.csv").write_bytes(saved("\n".join(",".join(map(str, row)) for row in PLAIN)))
    table = nested_table(read_table_file(tmp_path / "runs.csv"))
    assert table.scenarios.names == ("S", "ZC")
    assert np.column_stack([table.scenarios.values, table.equity]).tolist() == PLAIN[1:]


@pytest.mark.parametrize("heading", ["Loss", "Total loss (EUR m)", "Verlust"])
def test_a_column_of_losses_is_not_read_as_equity(tmp_path, heading):
    write_table(tmp_path / "runs.csv", [["Equity", heading, "Rates"], *([s, -e, z] for s, z, e in PLAIN[1:])])
    table = nested_table(read_table_file(tmp_path / "runs.csv"))
    assert (table.scenarios.names, table.base) == (("Equity", "Rates"), 0)
    assert table.equity.tolist() == [row[2] for row in PLAIN[1:]]


def with_kinds(*rows):
    return [["kind", *PLAIN[0]], *rows, *(["scenario", *row] for row in PLAIN[1:])]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (PLAIN[:200], "199 scenarios"),
        ([row[1:] for row in PLAIN], "at least two risk factors"),
        ([["again", *PLAIN[0]], *([2 * row[0], *row] for row in PLAIN[1:])], "collinear"),
        ([*PLAIN[:4], *([*row[:2], None] for row in PLAIN[4:])], "3 points for 3 coefficients"),
        ([PLAIN[0], *([*row[:2], None] for row in PLAIN[1:])], "no values under"),
        ([*PLAIN[:9], [None, 1, 2], *PLAIN[9:]], "row 10, column 1, is blank"),
        ([["S", "FX", "ZC", "NAV"], *([s, "5 bp", z, e] for s, z, e in PLAIN[1:])], '"5 bp"; enter a number'),
        ([["S", "ZC", "Liabilities"], *PLAIN[1:]], "a high value would be read as good"),
        (with_kinds(["base", 0, 1, 5]), "row 2, is the base case"),
        (with_kinds(["base", 0, 0, 5], ["base", 0, 0, 6]), "from 5 to 6"),
        (with_kinds(["base", 0, 0, 5], ["shock", 1, 1, 4]), "row 3, is a shock"),
        (with_kinds(["shock", -3, 0, 4]), "no base case"),
        (with_kinds(["stress", -3, 0, 4]), '"stress"; use "scenario", "base", "shock" or "point"'),
        ([[f"risk {k}" for k in range(52)], *np.eye(52).tolist()], "the limit is 50"),
    ],
)
def test_an_unusable_table_is_refused_in_words(tmp_path, rows, message):
    write_table(tmp_path / "runs.csv", rows)
    result = CliRunner().invoke(
        cli, ["new", "rstar", "--data", str(tmp_path / "runs.csv"), "-o", str(tmp_path / "r.xlsx")]
    )
    assert result.exit_code == 2
    assert message in result.stderr


def test_typed_capitals_of_another_level_fail_a_check(tmp_path):
    built = build(tmp_path, nested_rows(RUN))
    check = "The typed stand-alone capitals are at the confidence level"
    assert check not in built.failed_checks()
    built.workbook.set("level", 0.99)
    assert check in built.failed_checks()
    built.workbook.set("capitals", [[None], [None]])
    assert check not in built.failed_checks()
