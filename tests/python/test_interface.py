"""Imports, help, and the wording and place of messages, as a Python caller meets them."""

import ast
import inspect
import pydoc
import re
import subprocess
import sys

import pytest

import xlsolv
from tests.needs import PROJECT
from tests.test_structure import ORDER
from xlsolv import DomainError, InputError, XlsolvWarning
from xlsolv.cores import one_blas_thread
from xlsolv.errors import warn
from xlsolv.sheet import all_functions
from xlsolv_udfs import SCR_AGG, SCR_LSLE_CAPITAL

CORE = ORDER[: ORDER.index("sheet")]
SHEET_WORDS = re.compile(rf"\b({'|'.join(all_functions())}|TRUE|FALSE)\b")


def test_the_subjects_are_loaded_on_first_use():
    program = """if True:
        import sys, xlsolv
        assert "numpy" not in sys.modules and "standard_formula" in dir(xlsolv)
        assert xlsolv.aggregation.aggregate([3, 4], 0) == 5
        assert not {"xlsolv.rates", "scipy", "pandas"} & set(sys.modules)
        xlsolv.skewness.simulated.simulate_sum, xlsolv.standard_formula.spread_risk
    """
    subprocess.run([sys.executable, "-c", program], check=True)


def test_every_subject_is_reached_and_nothing_else():
    subjects = CORE[CORE.index("aggregation") :]
    assert [xlsolv.__getattr__(name).__name__ for name in subjects] == [f"xlsolv.{name}" for name in subjects]
    assert not hasattr(xlsolv, "agregation")


def test_help_shows_the_functions_own_arguments():
    assert str(inspect.signature(SCR_AGG)) == "(capitals, corr, mode='absolute')"
    for function in all_functions().values():
        shown = pydoc.render_doc(function, renderer=pydoc.plaintext)
        assert all(text in shown for text in (function.signature, function.help, *(a.help for a in function.args)))


@pytest.mark.parametrize("function", all_functions().values(), ids=all_functions())
def test_the_defaults_in_a_signature_can_be_passed(function):
    call = inspect.signature(function).bind(*function.example.args)
    call.apply_defaults()
    assert function.example.matches(function(**call.arguments))


def test_a_required_argument_is_not_taken_as_blank_when_others_are_named():
    with pytest.raises(InputError, match="capitals is missing"):
        SCR_AGG(corr=0)


@pytest.mark.parametrize(
    "call",
    [
        lambda: xlsolv.aggregation.aggregate({"a": 3, "b": 4, "Total": 7}, 0),
        lambda: SCR_AGG({"a": 3, "b": 4, "Total": 7}, 0),
        lambda: one_blas_thread()(warn)("From behind a decorator."),
    ],
)
def test_a_warning_points_at_the_callers_line(call):
    with pytest.warns(XlsolvWarning) as caught:
        call()
    assert {(each.filename, each.lineno) for each in caught} == {(__file__, call.__code__.co_firstlineno)}


def test_each_caller_is_told_its_own_remedy():
    assert "CORR_NEAREST" in SCR_LSLE_CAPITAL.evaluate([[1, 1, 1], -0.9]).reason
    with pytest.raises(DomainError, match="nearest_correlation"):
        xlsolv.aggregation.least_solvent_event([1, 1, 1], -0.9)


def sheet_words_in(node):
    """The worksheet's words in any text, except in docstrings and as the sheet's own remedy."""
    if isinstance(node, ast.Constant):
        return (
            SHEET_WORDS.findall(node.value)
            if isinstance(node.value, str) and node.value not in ("TRUE", "FALSE")
            else []
        )
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return []
    is_choice = isinstance(node, ast.Call) and getattr(node.func, "id", None) == "for_caller"
    parts = node.args[1:] if is_choice else ast.iter_child_nodes(node)
    return [word for part in parts for word in sheet_words_in(part)]


def test_no_message_of_the_core_names_a_worksheet_function_to_a_python_caller():
    root = PROJECT / "xlsolv"
    sources = [path for path in root.rglob("*.py") if path.relative_to(root).with_suffix("").parts[0] in CORE]
    found = {path: sheet_words_in(ast.parse(path.read_text(encoding="utf-8"))) for path in sources}
    assert {name: words for name, words in found.items() if words} == {}
    assert sheet_words_in(ast.parse('warn(f"Use RSTAR or {for_caller(a, b)}."), for_caller("NS_FIT", "NS_TAU")')) == [
        "RSTAR",
        "NS_TAU",
    ]
