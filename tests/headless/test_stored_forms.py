"""The ways in which a file stores formulas, names, tables, dates and links."""

import datetime
import re

import pytest

from tests.headless.books import book, book_bytes, edited, packed, parts_of, saved_values
from xlsolv.errors import FileError
from xlsolv.hosts.headless import Workbook
from xlsolv.sheet import CellError

SHEET = "xl/worksheets/sheet1.xml"
CAPITALS = {"A1": [18, 6, 2, 14, 13]}
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SAVED_FROM_RATES = """<sheetNames><sheetName val="Curve"/></sheetNames>
    <definedNames><definedName name="ufr" refersTo="='Curve'!$A$2"/></definedNames><sheetDataSet><sheetData sheetId="0">
    <row r="1"><cell r="A1"><v>0.02</v></cell></row><row r="2"><cell r="A2"><v>0.033</v></cell></row>
    </sheetData></sheetDataSet>"""


def with_link(content, path, saved=""):
    """As Excel saves a link to another workbook or to an add-in."""
    reference = '</sheets><externalReferences><externalReference r:id="link"/></externalReferences>'
    link = f'<Relationship Id="link" Type="{RELATIONSHIPS}/externalLink" Target="externalLinks/externalLink1.xml"/>'
    content = edited(content, "xl/workbook.xml", "</sheets>", reference)
    parts = parts_of(edited(content, "xl/_rels/workbook.xml.rels", "</Relationships>", f"{link}</Relationships>"))
    parts["xl/externalLinks/externalLink1.xml"] = (
        f'<externalLink xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="{RELATIONSHIPS}">'
        f'<externalBook r:id="rId1">{saved}</externalBook></externalLink>'
    )
    parts["xl/externalLinks/_rels/externalLink1.xml.rels"] = (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="rId1" '
        f'Type="{RELATIONSHIPS}/externalLinkPath" Target="{path}" TargetMode="External"/></Relationships>'
    )
    return packed(parts)


@pytest.mark.parametrize("prefix", ["_xll.", "_xludf.", "[1]!", "xlsolv.xlam!", r"'C:\Users\O''Neil\xlsolv.xlam'!"])
def test_an_add_in_prefix_is_understood_kept_and_stripped_on_request(prefix):
    call = f'{prefix}Scr_Agg(S!$A$1:$A$5,"QIS3_MARKET")'
    rule = {"type": "formula", "criteria": f"={call}>1"}
    cells = {**CAPITALS, "B1": f"={call}", "B2": "=total*2", "B3": '="_xll.SCR_AGG("'}
    content = book_bytes(cells, {"total": f"={call}"}, lambda _, sheet: sheet.conditional_format("B1", rule))
    workbook = Workbook.from_bytes(with_link(content, "file:///C:\\XLSTART\\xlsolv.xlam"))
    assert workbook.get("S!B1:B3") == [[35], [70], ["_xll.SCR_AGG("]]
    assert (workbook.problems, workbook.warnings) == ([], [])
    kept, stripped = (
        b"".join(parts_of(workbook.to_bytes(strip_prefixes=on)).values()).decode() for on in (False, True)
    )
    assert kept.count(call) == 3
    assert len(re.findall(r">SCR_AGG\(S!", stripped)) == 3
    assert '"_xll.SCR_AGG("' in stripped


def test_an_empty_argument_is_the_default_and_not_zero():
    workbook = book({"A1": "=LOGN_SCR(1,0,)", "A2": "=LOGN_SCR(1,0,C1)", "A3": "=LOGN_SCR(1,0,0)"})
    assert workbook.get("S!A1:A3") == [[pytest.approx(2.5758293)], [pytest.approx(2.5758293)], [CellError.NUM]]


def test_shared_formulas_move_with_their_cell():
    first = "SUM(A$2:A1)+$A1*LOG10(100)+LEN(\"A1\")+'A1'!A1"
    content = book_bytes(
        {"A1": [1, 2, 3], "A1!A1": [10, 20, 30], "B1": f"={first}", "B2": "=2", "B3": "=3", "C3": "=4"}
    )
    content = edited(content, SHEET, f"<f>{first}", f'<f t="shared" ref="B1:C3" si="0">{first}')
    for number in "234":
        content = edited(content, SHEET, f"<f>{number}</f>", '<f t="shared" si="0"/>')
    workbook = Workbook.from_bytes(content)
    assert workbook.get("S!B1:C3") == [[17, None], [28, None], [43, 28 + 43 + 6 + 2]]
    assert parts_of(workbook.to_bytes())[SHEET].count(b'<f t="shared" si="0"/>') == 3


def add_table(_, sheet):
    columns = [{"header": "Risk", "total_string": "All"}, {"header": "SCR [gross]"}, {"header": "Half"}]
    columns[2] |= {"formula": "=Risks[[#This Row],[SCR '[gross']]]/2", "total_function": "sum"}
    data = [["market", 100], ["life", 50]]
    sheet.add_table("A1:C4", {"name": "Risks", "data": data, "columns": columns, "total_row": True})


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUM(Risks[Half])", 75),
        ("SUM(risks[[SCR '[gross']]:[half]])", 225),
        ("Risks[[#Totals],[Half]]", 75),
        ("Risks[[#Headers],[Half]]", "Half"),
        ("Risks[[#This Row],[Half]]", 25),
        ("Risks[Half]", 25),
        ("ROWS(Risks[#All])&ROWS(Risks[])&ROWS(Risks)&ROWS(Risks[[#Data],[#Totals]])", "4223"),
        ("SCR_AGG(Risks[[Risk]:[SCR '[gross']]],\"BSCR\")", pytest.approx(15_000**0.5)),
        ("SUM(Risks[Net])", CellError.REF),
    ],
)
def test_table_references(formula, expected):
    assert book({"E3": f"={formula}"}, more=add_table).get("S!E3") == expected


def test_this_row_fails_only_outside_the_table():
    workbook = book({f"E{row}": "=Risks[[#This Row],[Half]]" for row in (1, 2, 3)}, more=add_table)
    assert workbook.get("S!E1:E3") == [[CellError.VALUE], [50], [25]]


def test_names_can_be_local_relative_constant_or_formulas():
    names = {"rate": "=0.5", "T!rate": "=T!$A$1", "above": "=S!A1048576", "scaled": "=rate*S!$A$1"}
    cells = {"A1": 8, "A2": "=above+1", "A3": "=above+1", "B1": "=rate", "B2": "=T!rate", "B3": "=scaled", "T!A1": 3}
    workbook = book({**cells, "T!B1": "=rate"}, names)
    assert workbook.get("S!A1:B3") == [[8, 0.5], [9, 3], [10, 4]]
    assert [workbook.get(name) for name in ("T!B1", "rate", "T!rate", "scaled")] == [3, 0.5, 3, 4]


def test_a_reference_through_several_sheets():
    cells = {"A1": "=SUM(Jan:Mar!A1:A2)", "Jan!A1": [1, 2], "Feb!A1": 4, "Mar!A2": 8, "Apr!A1": 16}
    assert book(cells).get("S!A1") == 15


@pytest.mark.parametrize("name", ["it's", "a b", "{0}", "2024", "A1", "R1C1", "Zürich", "x!y", 'q"', "TRUE", "a.b"])
def test_awkward_sheet_names(name):
    quoted = "'{}'!".format(name.replace("'", "''"))
    cells = {"A1": f"=SUM({quoted}A1:A2)+first", f"{name}!A1": [1, "=A1*2"]}
    content = edited(book_bytes(cells, {"first": "=1"}), "xl/workbook.xml", ">1<", f">{quoted}$A$1<")
    workbook = Workbook.from_bytes(content)
    workbook.set(f"{name}!A1", 2)
    assert (workbook.get("S!A1"), workbook.get(f"{quoted}A2")) == (8, 4)


def test_1904_dates_mean_the_same_day():
    cells = {
        "A2": "=NS_STRESS(A1,10)",
        "A3": "=NS_STRESS(DATE(2008,12,31),10)",
        "A4": '=YEAR(A1)&TEXT(A1," d mmm ddd ")&WEEKDAY(A1)&" "&EOMONTH(A1,1)-A1',
        "A5": '=SUMPRODUCT(YEAR(A1+{0,1}))+DATEVALUE("2009-01-01")-A1+("2009-01-01"-A1)+WEEKNUM(A1)',
        "A6": "=NETWORKDAYS(A1,A1+3)+YEARFRAC(A1,A1+400,1)+DAYS360(A1,A1+60)+WORKDAY(A1,3)-A1+ISOWEEKNUM(A1)",
    }
    old, usual = book(cells, date_1904=True), book(cells)
    for workbook in (old, usual):
        workbook.set("S!A1", datetime.date(2008, 12, 31))
    assert usual.get("S!A1") - old.get("S!A1") == 1462
    assert old.get("S!A2:A6") == usual.get("S!A2:A6")
    assert old.get("S!A4") == "2008 31 Dec Wed 4 31"


@pytest.mark.parametrize("formula", ["=[1]Curve!A2", "=IFERROR(SUM('[1]Curve'!A2:A9),0)", "=[1]!ufr", "=linked"])
def test_another_workbook_is_a_problem_unless_its_saved_values_are_accepted(formula):
    content = book_bytes({"A1": formula, "A2": "=A1*2"}, {"linked": "=[1]Curve!$A$2"})
    content = with_link(content, "file:///C:\\Q4\\Rates%202025.xlsx", SAVED_FROM_RATES)
    [problem] = Workbook.from_bytes(content).problems
    assert problem.cell == "S!A1"
    assert "Rates 2025.xlsx" in problem.reason
    accepting = Workbook.from_bytes(content, saved_links=True)
    assert (accepting.get("S!A2"), accepting.problems) == (0.066, [])
    assert "may be out of date" in accepting.warnings[0]


def test_a_link_without_saved_values_is_never_read_as_blank():
    content = with_link(book_bytes({"A1": "=SUM([1]Curve!A1:A2)"}), "Rates.xlsx")
    assert "No values" in Workbook.from_bytes(content, saved_links=True).problems[0].reason


def test_subtotal_leaves_out_filtered_rows():
    def hide_by_filter(_, sheet):
        sheet.autofilter("A1:A4")
        sheet.filter_column("A", "x > 1")
        sheet.set_row(1, None, None, {"hidden": True})

    assert book({"A1": ["x", 1, 2, 4], "C9": "=SUBTOTAL(9,A2:A4)"}, more=hide_by_filter).get("S!C9") == 6


def _with_namespace_prefix(xml):
    return re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace("xmlns=", "xmlns:x=").encode()


@pytest.mark.parametrize(
    "respelt",
    [
        _with_namespace_prefix,
        lambda xml: re.sub(r' (r|spans)="[\w:]+"', "", xml).encode(),
        lambda xml: xml.replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda xml: xml.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        lambda xml: xml.replace('"', "'").replace("'é'", '"é"').replace("><", ">\n  <!-- note --><").encode(),
    ],
)
def test_other_programs_spellings_of_the_same_xml(respelt):
    parts = parts_of(book_bytes({"A1": [[2, "=A1*3"], ["x", '=A2&"é"&B1']]}))
    workbook = Workbook.from_bytes(packed({**parts, SHEET: respelt(parts[SHEET].decode())}))
    workbook.set("S!A1", 3)
    workbook.set("S!D2", 1)
    assert list(saved_values(workbook.to_bytes()).values) == [(3, 9, None, None), ("x", "xé9", None, 1)]


def test_rich_inline_and_escaped_text():
    def write_rich(book, sheet):
        sheet.write_rich_string("A2", "non-", book.add_format({"bold": True}), "life")

    cells = {"A1": "a\x01_x0041_", "B2": '=A1&"|"&A2'}
    for options in ({}, {"constant_memory": True, "in_memory": False}):
        assert book(cells, more=write_rich, **options).get("S!B2") == "a\x01_x0041_|non-life"


def test_precision_as_displayed_is_refused():
    content = edited(book_bytes({"A1": 1}), "xl/workbook.xml", "<calcPr ", '<calcPr fullPrecision="0" ')
    with pytest.raises(FileError, match="precision as displayed"):
        Workbook.from_bytes(content)


def test_the_macro_modules_of_an_old_workbook_are_not_sheets():
    modules = "".join(f'<sheet name="m{n}" sheetId="{n}" state="veryHidden" r:id=""/>' for n in (8, 9))
    content = edited(book_bytes({"A1": "=1+1"}), "xl/workbook.xml", "</sheets>", f"{modules}</sheets>")
    assert Workbook.from_bytes(Workbook.from_bytes(content).to_bytes()).get("S!A1") == 2


def test_cells_in_the_usual_form_are_read_and_saved_as_by_the_xml_parser():
    texts = [
        '=" a<b & c "',
        '=""',
        '="x"&CHAR(10)&CHAR(1)',
        "=1=1",
        "=1/0",
        "=-0",
        "=1/3",
        "=2^70",
        "=SUBTOTAL(109,B1:B4)",
    ]
    content = book_bytes(
        {"A1": texts, "B1": [1.5, 2, True, "é & <"]},
        more=lambda _, sheet: sheet.set_row(1, None, None, {"hidden": True}),
    )
    unusual = edited(content, "xl/worksheets/sheet1.xml", '<c r="A1"', '<!-- a remark --><c r="A1"')
    quick, careful = (Workbook.from_bytes(each) for each in (content, unusual))
    assert quick.get("S!A1:B9") == careful.get("S!A1:B9")
    assert quick.get("S!A9") == 1.5
    sheets = [parts_of(workbook.to_bytes())["xl/worksheets/sheet1.xml"] for workbook in (quick, careful)]
    assert len({re.search(rb"<sheetData>.*</sheetData>", sheet, re.DOTALL)[0] for sheet in sheets}) == 1


def test_formulas_copied_down_a_column_each_read_their_own_rows():
    rows = [
        [
            n,
            f"=A{n}+$A$3+A$4",
            f"=SUM(A$1:A{n})",
            f"=SUM(A{n + 1}:A{n})",
            f"=SUM(A{n}:A{n + 1},{{0}})",
            f"=A{n * 7 % 12 + 1}",
        ]
        for n in range(1, 13)
    ]
    expected = [[n + 7, n * (n + 1) / 2, 2 * n + 1, 2 * n + 1, n * 7 % 12 + 1] for n in range(1, 12)]
    assert book({"A1": rows}).get("S!B1:F11") == expected


def test_copies_of_row_and_column_each_give_their_own_position():
    rows = [[f"=ROW(A{n})+10*ROW()+100*COLUMN($AB${n})+ROW($C$9)"] for n in range(1, 5)]
    assert book({"A1": rows}).get("S!A1:A4") == [[2809 + 11 * n] for n in range(1, 5)]
