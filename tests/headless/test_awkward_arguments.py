"""Blanks, errors, text and fractions as arguments. Each result follows a rule that Excel's saved values show."""

import pytest

from tests.headless.books import book
from xlsolv.sheet import CellError

NA, NUM, VALUE, DIV0 = CellError.NA, CellError.NUM, CellError.VALUE, CellError.DIV0
COLUMNS = {
    "rate": [0.03, None, 0.04],
    "gappy": [-100, 60, None, 60],
    "ticked": [-100, 60, True, 60],
    "failed": [-100, 60, "=NA()", 60],
    "days": [45000, 45100, 45200, 45365],
    "five": [1, 2, 3, 4, 5],
    "years": [2020, "2020", 2021],
    "weights": [1, 10, 100],
    "missing": [5, "=NA()", 6],
    "texty": [5, '=""', 6],
    "shirts": ["T-Shirt", "Team"],
    "ties": [5, 5, 1],
    "left": [1, 2, "x", 4, 9],
    "right": [2, 5, 3, "x", 10],
    "empty": [None],
    "word": ["x"],
}
RESULTS = {
    'IF(rate="",0.05,rate)': 0.05,
    'ISBLANK(rate)&ISNUMBER(rate)&rate&"x"': "TRUEFALSEx",
    "IRR(gappy)": 0.1306623863,
    "IRR(ticked)": 0.1306623863,
    "IRR({-100,50})": -0.5,
    "IRR({-100,0.01})": -0.9999,
    "MIRR(gappy,0.1,0.1)": 1.26**0.5 - 1,
    "IRR(failed)": NA,
    "MIRR(failed,0.1,0.1)": NA,
    "XIRR(failed,days)": NA,
    "XNPV(0.1,days,failed)": NA,
    "XNPV(0.1,{-100;10;10;120},gappy)": NUM,
    "XIRR({-100,50},{45000,45365})": -0.5,
    "LARGE(five,2.2)": 3,
    "LARGE(five,200*(1-0.995))": 5,
    "AGGREGATE(14,6,five,2.2)": 3,
    "SUMPRODUCT(LARGE(five,{1.5,2.5}))": 7,
    'COUNTIF(missing,"#N/A")': 1,
    'COUNTIF(missing,"<>#N/A")': 2,
    "COUNTIF(missing,NA())": 1,
    'SUMIF(missing,"<>#N/A")': 11,
    'SUMIF(weights,">5",missing)': NA,
    'SUMIF(years,"<>2020",weights)': 110,
    'SUMIF(years,"<>"&2020,weights)': 110,
    'SUMIF(years,"2020",weights)': 11,
    'MINIFS(weights,years,"<>2020")': 10,
    'SUMPRODUCT(SUMIF(years,{"<>2020",2021},weights))': 210,
    'COUNTIF(texty,"<="&empty)': 0,
    'COUNTIF(rate,">3.5%")': 1,
    'MAX(0,IF(1>0,"",word))': VALUE,
    'MAX(0,IF(1<0,"",word))': 0,
    'MIN(9,CHOOSE(2,1,"3"))': 3,
    'MIN(9,IFERROR(1/0,""))': VALUE,
    'AVERAGE(1,2,"x")': VALUE,
    'MAX(1,"2020-01-01")': 43831,
    "CUMIPMT(0.01,12,1000,1.5,3,0)": -17.6266574,
    "CUMIPMT(0.01,12.5,1000,1,3,0)": -27.7274,
    "CONFIDENCE(0.05,1,4.9)": 0.979982,
    "TTEST(left,right,2,1)": 0.129612,
    "SUM(INDEX({1,2,3;4,5,6},1))": 6,
    "INDEX(SEQUENCE(1,3),2)": 2,
    "INDEX(D!A1:B2,2)": CellError.REF,
    "INDEX(OFFSET(D!A1,0,0,2,2),2)": CellError.REF,
    "INDEX(OFFSET(five,0,0,3),2)": 2,
    "INDEX(SORT(shirts),1)": "Team",
    '"T-Shirt">"Team"': True,
    '"é"<"f"': True,
    "SUMPRODUCT(--(shirts>D!K2))": 1,
    'SUMIFS(OFFSET(five,0,0,2),five,">0")': VALUE,
    'SUMIFS(OFFSET(D!A:A,0,5),D!F:F,">1")': 14,
    "SUM(OFFSET(D!A:A,0,5))": 15,
    "SUM(OFFSET(D!F5,0,0,-3))": 12,
    "SUM(OFFSET(D!H1,2,0,D!F2-4,-2))": 2131,
    'MAX(0,XLOOKUP(7,ties,weights,""))': VALUE,
    'MAX(0,XLOOKUP(1,ties,weights,""))': 100,
    'SUMIFS(weights,OFFSET(five,0,0,2),"<>#N/A")': VALUE,
    "XLOOKUP(5,ties,weights,,-1,-2)": 10,
    "XLOOKUP(7,ties,weights,empty)": 0,
    "XLOOKUP(5,ties,five)": VALUE,
    "MATCH(2,five,-1)": NA,
    "CEILING.MATH(10.5,empty)": 0,
    "ADDRESS(3,7,1,0)": "R3C7",
    "INDEX(MODE.MULT({2,2,1,1}),1)": 2,
    "T.INV(0.5,NA())": NA,
    "SUMXMY2(shirts,{1;2})": DIV0,
    "INDEX(FREQUENCY({-1,1,2},empty),1)": 1,
    "N(five)": 1,
    "SUMPRODUCT(N(five>2))": 3,
    'TEXT(1/3,"General")': "0.333333333",
    'FIXED(-1234.565,2)&" "&FIXED(1250,-2,TRUE)': "-1,234.57 1300",
    "DAYS360(45992.1,46000.999999)": 9,
    "DAYS(43890,empty)": 43890,
    "DATE(1900,1,22222)": 22222,
    "EOMONTH(45000,TRUE)": VALUE,
    "TIME(0,0,-1)": NUM,
    "PMT(-1,1,100)": NUM,
    "BETAINV(1,2,3)": NUM,
    "QUARTILE(five,-0.1)": NUM,
    'FLOOR(" 2024-01-10 ",1)': VALUE,
    "GCD(4,6,8)&LCM(five)": "260",
    'PV("0.05",5,100)': -432.947667,
    "ISEVEN(empty)": True,
    "CHOOSE(TRUE,10,20)": 10,
    'VLOOKUP(2,five,"1",FALSE)': 2,
    'FIND("","hello",4)': 4,
}
LEFT_TO_EXCEL = [
    'DSUM(D!A1:B3,"v",D!C1:C2)',
    "DDB(1000,100,5,2.5)",
    "PRICE(45748,46825,0.05,0.04,100,1,2)",
    "XLOOKUP(5,ties,weights,,0,2)",
    "XIRR({0,-100,120},{45000,45001,45365})",
    "IRR({-100,230,-132},0.14782608)",
    'TEXT(0.5,"# ?/?")',
    'TEXTAFTER("a-b","-",1,0,0,"none")',
]


def calculated(formulas):
    """All in row 2, where `rate` is blank."""
    letters = dict(zip(COLUMNS, "ABCDEFGHIJKLMNOP", strict=True))
    cells = {f"D!{letters[name]}1": values for name, values in COLUMNS.items()}
    names = {name: f"=D!${letter}$1:${letter}${len(COLUMNS[name])}" for name, letter in letters.items()}
    return book({**cells, "A2": [[f"={formula}" for formula in formulas]]}, names)


@pytest.fixture(scope="module")
def results():
    workbook = calculated(RESULTS)
    return {formula: workbook.value("S", 2, column) for column, formula in enumerate(RESULTS, 1)}


@pytest.mark.parametrize(("formula", "expected"), RESULTS.items())
def test_excels_result(results, formula, expected):
    assert results[formula] == (pytest.approx(expected, rel=5e-6) if type(expected) is float else expected)


@pytest.mark.parametrize("formula", LEFT_TO_EXCEL)
def test_what_calc_cannot_match_is_reported_even_inside_iferror(formula):
    (problem,) = calculated([f"IFERROR({formula},0)"]).problems
    assert (problem.cell, problem.error) == ("S!A2", "#NAME?")


def test_a_report_goes_when_its_cause_does():
    workbook = book({"A1": 2, "B1": "=PRICE(45748,46825,0.05,0.04,100,1,A1)"})
    assert "actual/360" in workbook.problems[0].reason
    workbook.set("S!A1", 0)
    assert workbook.problems == []


def test_a_function_that_was_never_compared_with_excel_is_warned_of():
    workbook = book({"A1": "=GEOMEAN(2,8)"})
    assert workbook.get("S!A1") == pytest.approx(4)
    assert workbook.warnings[0].startswith("S!A1: GEOMEAN has not been compared with values that Excel saved")
