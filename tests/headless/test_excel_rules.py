"""Formulas that LibreOffice 7.4 lacks or treats otherwise, against results worked out from Excel's documentation."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.headless.books import book
from tests.headless.sample_data import DATA, NAMES
from xlsolv.hosts.headless.overrides.comparing import highest_equal, lowest_equal
from xlsolv.sheet import CellError

NA, VALUE = CellError.NA, CellError.VALUE
DOCUMENTED = {
    # TRUE and text are not numbers in a range.
    "SUMPRODUCT(flags,xs)": 0,
    "SUMPRODUCT(xs>3)": 0,
    "SUMPRODUCT(digits)": 0,
    "SUMPRODUCT(TRANSPOSE(flags),TRANSPOSE(xs+1))": 0,
    "SUM(flags)": 0,
    "TRUE=1": False,
    'TRUE>"z"': True,
    'MATCH("3",xs,0)': NA,
    'COUNTIF(mixed,"*")': 1,
    'COUNTIFS(mixed,"",xs,">0")': 2,
    "SUMXMY2(mixed,ys)": 1.5**2 + 1 + 9.5**2 + 8**2 + 7**2,
    "PERCENTRANK(xs,3)": 0.285,
    "PERCENTRANK.EXC(xs,5)": 0.555,
    "FREQUENCY(xs,{3;3;6})": [[4], [0], [2], [2]],
    "CHITEST({58,35;11,25;10,23},{45.35,47.65;17.56,18.44;16.09,16.91})": 0.000308192,
    "MAX(INDEX(ABS(xs-9),0))": 8,
    'NETWORKDAYS(43831,43840,{"2020-01-02",43833})': 6,
    "NETWORKDAYS(43831,43840,words)": VALUE,
    "across*{1,2}": [[1, 4, NA]],
    "(0.3-0.2-0.1)=0": False,
    "(0.3-0.2-0.1)": 0.3 - 0.2 - 0.1,
    '1E15&" "&1E-5&" "&1.5E+21&" "&1.25E-30': "1000000000000000 0.00001 1.5E+21 1.25E-30",
    'LEN(REPT("x",20000)&REPT("x",20000))': VALUE,
    'LEN(SUBSTITUTE(REPT("x",30000),"x",REPT("y",30000)))': VALUE,
    'SUMPRODUCT(--(Data!A:A=""))': 1_048_568,
    "_xlfn.FORMULATEXT(Data!J2)": "=1/3",
    # Dynamic arrays.
    "XLOOKUP(5,xs,Data!B1:C8)": [[11, "c"]],
    "XLOOKUP(4,xs,ys)": NA,
    'XLOOKUP({1,4},xs,ys,"none")': [[2.5, "none"]],
    "XLOOKUP(5,ys,xs,,-1)": 2,
    "XLOOKUP(5,ys,xs,,1)": 6,
    "XLOOKUP(3,xs,ys,,,-1)": 8,
    'XLOOKUP("ap*",words,xs,,2)': 3,
    "XLOOKUP(2,across,square,,1)": [[1], [3], [0.5]],
    'XMATCH("B",words)': 2,
    "XMATCH(5,ys,1)": 6,
    'MATCH("É",{"e","é"},0)': 2,
    "SEQUENCE(,3)": [[1, 2, 3]],
    "SEQUENCE(2,2,0,0.5)": [[0, 0.5], [1, 1.5]],
    "SORT(Data!A1:B3,2,-1)": [[2, 4], [3, 3.5], [1, 2.5]],
    "TOROW(SORTBY(xs,words,1,ys,-1))": [[9, 1, 3, 6, 2, 3, 7, 5]],
    'UNIQUE({"a";"A";"b"})': [["a"], ["b"]],
    "UNIQUE({1,1,2},TRUE,TRUE)": 2,
    'FILTER(ys,(xs>3)*(words="c"))': [[11], [19]],
    "FILTER(square,across>2)": [[2], [0.5], [5]],
    "FILTER(ys,broken>3)": CellError.DIV0,
    "FILTER(ys,xs>99)": CellError.CALC,
    'FILTER(ys,xs>99,"none")': "none",
    "TAKE(square,,-1)": [[2], [0.5], [5]],
    "DROP(square,2,-1)": [[2, 0.5]],
    "HSTACK({1;2},3)": [[1, 3], [2, NA]],
    "VSTACK(across,1)": [[1, 2, 3], [1, NA, NA]],
    "TOCOL(across)": [[1], [2], [3]],
    "CHOOSECOLS(across,-1,1)": [[3, 1]],
    "CHOOSEROWS(square,2)": [[1, 3, 0.5]],
    'TEXTSPLIT("a,b",",")': [["a", "b"]],
    'TEXTBEFORE("a-b","-")&TEXTAFTER("é-b-c","-",-1)': "ac",
    "LET(_xlpm.x,across*2,_xlpm.xs,SUM(_xlpm.x),ABS(_xlpm.x-_xlpm.xs))": [[10, 8, 6]],
    "twice(across)+twice(1)": [[4, 6, 8]],
    # A column that repeats another gets no coefficient.
    "LINEST({3;5;7;9},{1,2;2,4;3,6;4,8})": [[0, 2, 1]],
}
UNREPEATABLE = ["RAND()", "RANDBETWEEN(0,1)", "MAX(RANDARRAY(2,2))", "NOW()-TODAY()"]


def close_to(value):
    return pytest.approx(value, rel=1e-6, abs=0) if type(value) in (int, float) else value


def result_of(formula):
    names = {**NAMES, "twice": "=_xlfn.LAMBDA(_xlpm.x,2*_xlpm.x)", "result": "=_xlfn.ANCHORARRAY(S!$A$1)"}
    return book({**DATA, "A1": f"~={formula}"}, names).get("result")


@pytest.mark.parametrize(("formula", "expected"), DOCUMENTED.items())
def test_documented_result(formula, expected):
    result = result_of(formula)
    rows, expected_rows = ([[value]] if not isinstance(value, list) else value for value in (result, expected))
    assert rows == [[close_to(cell) for cell in row] for row in expected_rows]
    assert isinstance(result, bool) == isinstance(expected, bool)


@pytest.mark.parametrize("formula", UNREPEATABLE)
def test_a_value_that_changes_with_every_run_is_warned_of(formula):
    workbook = book({"A1": f"={formula}"})
    assert 0 <= workbook.get("S!A1") <= 1
    assert "cannot be repeated" in workbook.warnings[0]


def test_today_is_the_local_date():
    first = datetime.date.today()
    serial = book({"A1": "=TODAY()"}).get("S!A1")
    assert datetime.date(1899, 12, 30) + datetime.timedelta(serial) in (first, datetime.date.today())


def test_a_polynomial_regression_keeps_its_digits():
    # NIST's Wampler 1: y = 1 + x + ... + x^5, which the normal equations get wrong.
    x = np.arange(21.0)
    cells = {
        "A1": x.tolist(),
        "B1": sum(x**k for k in range(6)).tolist(),
        "D1:I1": "{=LINEST(B1:B21,A1:A21^{1,2,3,4,5})}",
    }
    assert book(cells).get("S!D1:I1") == [pytest.approx([1] * 6, abs=1e-8)]


@given(st.floats(1e-200, 1e200) | st.integers(-20, 20).map(lambda power: 10.0**power), st.sampled_from([1, -1]))
def test_the_bounds_of_equality_are_the_last_numbers_with_the_same_15_digits(size, sign):
    value = size * sign
    for bound, outwards in ((lowest_equal(value), -np.inf), (highest_equal(value), np.inf)):
        assert f"{bound:.14e}" == f"{value:.14e}" != f"{np.nextafter(bound, outwards):.14e}"
