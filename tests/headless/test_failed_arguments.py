"""An error that is given to one of Excel's functions never turns into a figure, nor into an #N/A for IFNA to hide."""

import re

import pytest

from tests.headless.books import book
from tests.headless.sample_data import DATA, NAMES
from tests.headless.test_against_libreoffice import FORMULAS
from tests.headless.test_excel_rules import DOCUMENTED
from xlsolv.hosts.headless.formulas.conditional import CONDITIONAL
from xlsolv.hosts.headless.formulas.signatures import SIGNATURES, parameter_kinds
from xlsolv.sheet import CellError

FAILING = "SCR_AGG({1,2},7)"  # #NUM!, as 7 is not a correlation
# These test for errors, skip them, or need not read every argument.
EXEMPT = re.compile(r"IS(?!EVEN|ODD|O)\w+|IF\w*|COUNTA?|TYPE|ERROR\.TYPE|AGGREGATE|CHOOSE|SWITCH|HYPERLINK")
_PIECE = re.compile(r'"[^"]*"|.')


def calls_in(formula):
    """The name and the arguments of each call."""
    for start in re.finditer(r"(?<![A-Z.])([A-Z][A-Z0-9.]*)\(", formula):
        arguments, depth = [""], 0
        for piece in _PIECE.findall(formula, start.end()):
            depth += (piece in "({") - (piece in ")}")
            if depth < 0:
                yield start[1], arguments
                break
            if piece == "," and not depth:
                arguments.append("")
            else:
                arguments[-1] += piece


def results_of(formulas):
    workbook = book({**DATA, "A21": [f"={formula}" for formula in formulas]}, NAMES)
    return {formula: workbook.value("S", row, 1) for row, formula in enumerate(formulas, 21)}


@pytest.fixture(scope="module")
def sound_calls():
    """For each argument of each function, a call that gives no error."""
    calls = {
        f"{name}({','.join(arguments)})": (name, arguments)
        for formula in [*FORMULAS, *DOCUMENTED]
        for name, arguments in calls_in(formula)
        if name in SIGNATURES and arguments != [""] and not EXEMPT.fullmatch(name)
        if not re.search(r"LET\(|LAMBDA|twice|[A-Z]:[A-Z]+\b", formula)
    }
    sound = {}
    for formula, result in results_of(list(calls)).items():
        name, arguments = calls[formula]
        for position in range(len(arguments)) if not isinstance(result, CellError) else ():
            sound.setdefault((name, position), arguments)
    return sound


@pytest.mark.parametrize("failing", [FAILING, "SQRT(-1)", f"INDEX({FAILING},0,1)"])
def test_no_argument_of_any_function_loses_its_error(sound_calls, failing):
    # An error is a criterion like any other, and a fallback may not be needed.
    results = results_of(
        [
            f"{name}({','.join([*arguments[:position], failing, *arguments[position + 1 :]])})"
            for (name, position), arguments in sound_calls.items()
            if not (name in CONDITIONAL and parameter_kinds(name, position + 1)[-1] == "V")
            if (name, position) not in {("XLOOKUP", 3), ("FILTER", 2)}
        ]
    )
    assert len(results) > 650
    assert {f: r for f, r in results.items() if not isinstance(r, CellError) or r is CellError.NA} == {}


@pytest.mark.parametrize(
    "formula",
    [
        f"INDEX({FAILING},2,3)",
        f"IFNA(MATCH(3,INDEX({FAILING},0,1),0),1/0)",
        f"VLOOKUP(3,{FAILING},2,FALSE)",
        f"ROWS({FAILING})",
        f"SUMPRODUCT(xs,{FAILING})",
        f"RANK(3,xs,{FAILING})",
    ],
)
def test_the_reason_of_our_function_is_the_one_reported(formula):
    (problem,) = book({"A1": f"={formula}", "B1": [1, 2, 3]}, {"xs": "=S!$B$1:$B$3"}).problems
    assert problem.error == "#NUM!"
    assert problem.reason.startswith("SCR_AGG: corr")


def test_an_error_among_the_values_of_an_array_stays_in_its_place():
    workbook = book({**DATA, "A1:A3": "{=RANK(3,xs,1/{1;0;2})}"}, NAMES)
    assert workbook.get("S!A1:A3") == [[3], [CellError.DIV0], [3]]


def test_an_error_in_a_cell_is_no_error_of_the_range_that_holds_it():
    formulas = ["ROWS(OFFSET(broken,2,0,1))", "COUNTIF(OFFSET(broken,2,0,1),1)", "MATCH(4,INDEX(broken,0,1),0)"]
    assert list(results_of(formulas).values()) == [1, 0, 4]


@pytest.mark.parametrize("formula", ['INDIRECT("nowhere")', 'ROWS(INDIRECT("nowhere"))'])
def test_indirect_names_what_it_cannot_find(formula):
    (problem,) = book({"A1": f"={formula}"}).problems
    assert (problem.error, problem.reason) == ("#REF!", 'INDIRECT finds no range "nowhere".')


def test_arithmetic_takes_all_of_a_part_of_an_array():
    formulas = ["SUM(INDEX(SCR_ALLOC({3,4},0),1,0)*2)", "SUM(XLOOKUP(3,{1;3},{1,2;3,4})*2)"]
    assert list(results_of(formulas).values()) == pytest.approx([10, 14])


def test_a_whole_line_of_an_array_is_warned_of_unless_entered_as_an_array():
    workbook = book({"A1": "=SUM(ABS(INDEX({1,2;-3,4},2,0)))", "A2": "{=SUM(ABS(INDEX({1,2;-3,4},2,0)))}"})
    assert workbook.get("S!A1:A2") == [[7], [7]]
    (warning,) = workbook.warnings
    assert warning.startswith("S!A1: A whole row or column from INDEX may need Ctrl+Shift+Enter")
