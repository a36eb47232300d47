"""Declaring, calling and finding worksheet functions."""

import datetime
import importlib
import pkgutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from click.testing import CliRunner

import xlsolv_udfs
from tests.needs import PROJECT
from xlsolv import InputError, XlsolvWarning
from xlsolv.cli.main import cli
from xlsolv.errors import warn
from xlsolv.sheet import Arg, CellError, Example, SheetFunction, all_functions, memo, read, sheet_function
from xlsolv.sheet.naming import check_declaration
from xlsolv_udfs import SCR_AGG, XLSOLV_WHY


def declare(job, costly=False):
    @sheet_function(Arg("given", read.raw, "Anything."), example=Example([1], 1), costly=costly)
    def PROBE(given):
        """A function for these tests."""
        return job(given)

    return PROBE


@pytest.mark.parametrize("function", all_functions().values(), ids=lambda function: function.name)
def test_each_function_is_importable_and_gives_its_example(function):
    assert getattr(xlsolv_udfs, function.name) is function
    assert function.example.matches(function(*function.example.args))
    assert not function.example.matches(CellError.VALUE)


def test_no_declared_function_is_left_out_of_the_package():
    names = [module.name for module in pkgutil.iter_modules(xlsolv_udfs.__path__) if module.name != "excel"]
    members = [member for name in names for member in vars(importlib.import_module(f"xlsolv_udfs.{name}")).values()]
    assert {member.name for member in members if isinstance(member, SheetFunction)} == set(xlsolv_udfs.__all__)


def test_an_example_notices_a_wrong_cell_and_a_short_result():
    example = Example([], [["a", 1.0], [None, 2.0]])
    assert example.matches([["a", 1.0, 9.0], ["x", 2.0, 9.0]])
    assert not example.matches([["a", 1.0], ["x", 2.001]])
    assert not example.matches([["a", 1.0]])


def test_blank_optional_arguments_take_the_default():
    assert {SCR_AGG([3, -4], 1, mode) for mode in (None, "", " ", "-", [[None]])} == {7}
    assert SCR_AGG(corr=1, mode="Signed", capitals=[3, -4]) == 1


def test_too_few_or_too_many_arguments():
    with pytest.raises(InputError, match=r"corr is missing; the call is SCR_AGG\(capitals, corr, \[mode\]\)"):
        SCR_AGG([3, 4])
    assert SCR_AGG.evaluate([[3, 4], 0, "signed", 5]).value is CellError.VALUE


def test_why_gives_ok_or_the_warnings_and_suggests_a_name():
    assert XLSOLV_WHY("SCR_AGG", [3, 4], 0) == "OK"
    assert "smallest eigenvalue is -0.8" in XLSOLV_WHY("SCR_AGG", [1, 0, 0], -0.9)
    assert 'did you mean "SCR_AGG"' in XLSOLV_WHY.evaluate(["SCRAGG"]).reason


def test_python_callers_get_warnings_as_warnings():
    with pytest.warns(XlsolvWarning, match="eigenvalue"):
        SCR_AGG([1, 0, 0], -0.9)


def test_warnings_stay_with_their_own_call_across_threads():
    probe = declare(lambda given: warn(str(given)) or given)
    with ThreadPoolExecutor(4) as pool:
        outcomes = list(pool.map(lambda number: probe.evaluate([number]), range(200)))
    assert [outcome.warnings for outcome in outcomes] == [(str(number),) for number in range(200)]


def test_results_hold_only_what_a_cell_can():
    echo = declare(lambda given: given)
    rows = [[np.int64(2), np.nan, np.True_], [None, datetime.date(2008, 12, 31)]]
    assert echo(rows) == [[2.0, CellError.NUM, True], ["", 39813.0, ""]]
    assert echo.evaluate([np.inf]).value is CellError.NUM
    assert echo.evaluate([datetime.date(1904, 1, 3)], date1904=True).value == 2


def test_too_many_rows_are_refused_clearly():
    """xlwings issue #395: results beyond 65,535 rows failed."""
    column = declare(lambda rows: np.ones((rows, 1)))
    assert len(column(65_535)) == 65_535
    assert column.evaluate([70_000]).reason == "The result has 70,000 rows; the limit is 65,535."


def test_long_text_in_an_array_is_split_across_cells():
    """xlwings issue #456: text beyond 255 characters made the whole array #VALUE!."""
    note = " ".join(["audit"] * 50)
    first, second = declare(lambda given: [["note", given]])(note)
    assert (first[0], second[0], f"{first[1]} {second[1]}") == ("note", "", note)
    assert len(first[1]) <= 255


def test_a_fault_of_ours_is_an_error_value_too():
    outcome = declare(lambda given: 1 / given).evaluate([0])
    assert outcome.value is CellError.VALUE
    assert "ZeroDivisionError" in outcome.reason


def test_costly_calls_are_remembered_with_their_warnings_within_a_bound():
    calls = []
    probe = declare(lambda given: calls.append(given) or warn("careful") or [given, given], costly=True)
    probe(1)[0][0] = "spoilt by the caller"
    again = probe.evaluate([1])
    assert (again.value, again.warnings, calls) == ([[1, 1]], ("careful",), [1])
    assert probe(True)[0][0] is True
    for number in range(2, memo.MAX_CALLS + 2):
        probe(number)
    probe(1)
    assert calls[-1] == 1


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        ("F_X", ["currency"]), ("F_X", ["optional"]), ("F_X", ["Date"]), ("F_X", ["_a"]), ("F_X", ["arg1"]),
        ("SCR1", ["a"]), ("F_X", ["f_x"]), ("F_X", [letter * 30 for letter in "abdefghij"]),
    ],
)  # fmt: skip
def test_names_that_would_break_excel_are_refused(function, arguments):
    """xlwings issues #563 and #1489: a keyword broke the import, and long names the wizard."""
    with pytest.raises(TypeError):
        check_declaration(function, "Help.", dict.fromkeys(arguments, "Help."))


def test_a_firm_can_add_functions_through_the_entry_point(tmp_path):
    (tmp_path / "firm.py").write_text(
        "from xlsolv.sheet import *\n"
        "@sheet_function(Arg('amount', read.number, 'Any.'), example=Example([2], 4))\n"
        "def FIRM_DOUBLE(amount):\n    'Twice the amount.'\n    return 2 * amount\n"
    )
    metadata = tmp_path / "firm-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: firm\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[xlsolv.functions]\nfirm = firm\n")
    command = [sys.executable, "-m", "xlsolv", "functions", "firm_double"]
    assert "=FIRM_DOUBLE(2) gives 4" in subprocess.check_output(command, cwd=tmp_path, text=True)


def test_the_headline_functions_need_numpy_alone():
    script = (
        "import sys, xlsolv_udfs as u\n"
        "for f in u.SCR_AGG, u.LOGN_SKEW_UPDATE, u.NS_STRESS, u.RSTAR: f(*f.example.args)\n"
        "u.NS_STRESS(39813, 10); u.XLSOLV_WHY('RSTAR', [100, 60, 30], 180, None, True)\n"
        "print(sorted({'scipy', 'pandas', 'xlwings', 'rich'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


def test_the_functions_command():
    runner = CliRunner()
    assert all(name in runner.invoke(cli, ["functions"]).output for name in all_functions())
    assert '=SCR_AGG({18;6;2;14;13}, "QIS3_MARKET") gives 35' in runner.invoke(cli, ["functions", "scr_agg"]).output
    assert runner.invoke(cli, ["functions", "nothing"]).exit_code == 2


def test_the_reference_page_is_current():
    """To refresh it: xlsolv functions --markdown > docs/functions.md"""
    page = (PROJECT / "docs" / "functions.md").read_text(encoding="utf-8")
    assert CliRunner().invoke(cli, ["functions", "--markdown"]).output == page
