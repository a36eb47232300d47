"""One table, saved in the ways that people save it."""

import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xlsolv import FileError, XlsolvWarning
from xlsolv.files import package
from xlsolv.files.options import ReadOptions
from xlsolv.files.output import xlsx_bytes
from xlsolv.files.tables import read_table_file

HEADER = ["date", "Défaut", "rate"]
ROWS = [[datetime.date(2020, 4, 3), 1234.5, 0.025], [datetime.date(2020, 4, 30), -1000.0, None]]
PLAIN = "date,Défaut,rate\n2020-04-03,1234.5,0.025\n2020-04-30,-1000,\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")

    def read(content, name="table.csv", **options):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table_file(folder / name, ReadOptions(**options))

    return read


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def with_dates(first, second):
    return PLAIN.replace("2020-04-03", first).replace("2020-04-30", second)


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " | "),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "date;Défaut;rate\n03.04.2020;1.234,5;2,5 %\n30.04.2020;-1.000;\n",
        'date,Défaut,rate\n04/03/2020,"1,234.50",2.5%\n04/30/2020,"(1,000)"\n',
        'date,Défaut,rate\n2020-04-03,"€1,234.50",2.5E-2\n2020-04-30,"-€1,000.00",\n',
        "Capital, as reported\n\n".replace(",", ":") + PLAIN,
        "Report,,\nExported,2024-01-01,\n,,\n" + PLAIN.replace("\n2020-04-30", "\n,,\n\n2020-04-30") + ",,\n",
        PLAIN + "\nSource: our own books\n",
        PLAIN + "Total,234.5,\n",
        PLAIN.replace("\n2020-04-30", "\ndate,Défaut,rate\n2020-04-30"),
        "".join(f"{index},{line}\n" for index, line in zip(["", 0, 1], PLAIN.splitlines(), strict=True)),
        "".join(f",,{line},\n" for line in PLAIN.splitlines()),
        with_dates("03/04/2020", "30/04/2020"),
        with_dates("3 Apr 2020", "30-Apr-20"),
        with_dates('"April 3, 2020"', "30. April 2020"),
        with_dates("2020/4/3", "2020-04-30 17:30:00"),
        with_dates("20200403", "20200430"),
        with_dates("43924", "43951"),
        xlsx_bytes([HEADER, *ROWS], "Data"),
        workbook(Notes=[["Read me"]], Data=[["Title"], [], HEADER, ["2020-04-03", "1234,5", "2.5%"], ROWS[1]]),
    ],
    ids=lambda content: "",
)
def test_every_saved_form_gives_the_same_table(read, content):
    table = read(content)
    assert (table.header, table.rows) == (HEADER, ROWS)


@pytest.mark.parametrize(
    ("content", "message", "options", "first_cell"),
    [
        ("a;b\n1,234;5\n", "row 2: .*--decimal comma", {"decimal": ","}, 1.234),
        ("a;b\n1.234;5\n", "row 2: .*--decimal point", {"decimal": ","}, 1234),
        ('a,b\n"1,234",5\n', "row 2: .*--decimal point", {"decimal": "."}, 1234),
        ("a;b\n1,234;5\n1,5;5\n2.5;5\n", "row 2: .*--decimal", None, None),
        ("a,b\n03/04/2020,1\n", "2020-04-03 .--date-order dmy. or 2020-03-04", {"date_order": "dmy"}, ROWS[0][0]),
        ("a,b\n20/04/03,1\n", "--date-order ymd", {"date_order": "ymd"}, ROWS[0][0]),
        ("a,b\n13/04/2020,1\n04/13/2020,1\n", "row 3: .* does not fit", None, None),
        ("ACME,2024\nmarket,1\n", "no header.*--header-row", {"header_row": 1}, "market"),
        ("1,2\n3,4\n", "no header", None, None),
        ("a,b\n1,2\n1,234,5\n6,7\n", "row 3, has .* in column 3, which has no heading", None, None),
        ('a,b\n"x,1\ny,2\n', "row 2, has a stray quotation mark", None, None),
        (b"a,b\n\x8d,1\n", "--encoding", {"encoding": "cp1250"}, "Ť"),
        (workbook(A=[["a", "b"], [1, 2]], B=[["a", "b"], [3, 4]]), '--sheet with "A" or "B"', {"sheet": "b"}, 3),
        (workbook(A=[["a", "b"], [1, "=A2*2"]]), "row 2, has a formula that was never calculated", None, None),
        ("a,b\n", "no rows under its header", None, None),
        (b"", "is empty", None, None),
        (package.OLE_SIGNATURE + bytes(600), r"old \.xls format", None, None),
        (package.OLE_SIGNATURE + "EncryptedPackage".encode("utf-16-le"), "encrypted", None, None),
        (workbook(A=[["a"], [1]])[:-200], "corrupt", None, None),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_doubtful_file_is_refused_with_the_option_that_settles_it(read, content, message, options, first_cell):
    with pytest.raises(FileError, match=message):
        read(content)
    if options:
        assert read(content, **options).rows[0][0] == first_cell


def test_dots_that_may_be_thousands_separators_give_a_warning(read):
    content = "item,amount\nmarket,263.383\ndefault,2.557\nhealth,588\n"
    with pytest.warns(XlsolvWarning, match="if it means 263383, use --decimal comma"):
        assert read(content).rows[0] == ["market", 263.383]
    assert read(content, decimal=",").cells(1) == [263383, 2557, 588]


def test_a_published_report_is_read_under_its_two_rows_of_headings(read):
    table = read(
        'S.25.01.21,,,\n,,Gross solvency capital requirement,USP\n,,C0110,C0090\nMarket risk,R0010,"263,383",\n'
        'Default,R0020,"2,557",\nHealth,R0040,588,\n,,,\nCalculation of SCR,,C0100,\nOperational,R0130,"67,008",\n'
    )
    assert table.header == [None, None, "Gross solvency capital requirement", "USP"]
    assert (table.cells(2), table.row_numbers) == ([263383, 2557, 588, 67008], [4, 5, 6, 9])


def test_years_beside_a_caption_are_headings_and_a_total_may_come_first(read):
    table = read("item,2025,2026\n,EUR m,EUR m\nSumme,7,9\nmarket,3,4\nlife,4,5\n")
    assert (table.header, table.rows) == (["item", 2025, 2026], [["market", 3, 4], ["life", 4, 5]])


def test_the_end_of_an_unquoted_number_is_not_taken_for_a_remark(read):
    with pytest.raises(FileError, match="if 1,234 is one number"):
        read("item,amount,remarks\nmarket,1,234\nlife,5,checked\n")


NUMBERS = ["1", "-2", "0.5", "1.234", "12.3456", "1,5", "1,234", "1e3", "007", "1e999", "18-", "", "-", ".5", "1.", "e"]


@settings(max_examples=300)
@given(
    st.lists(st.lists(st.sampled_from(NUMBERS), min_size=2, max_size=2), min_size=1, max_size=3),
    st.sampled_from(",;"),
    st.sampled_from([None, ".", ","]),
)
def test_the_quick_way_reads_plain_numbers_as_the_long_way_does(read, rows, delimiter, decimal):
    def outcome():
        try:
            return read("\n".join(map(delimiter.join, [["a", "b"], *rows])), decimal=decimal)
        except FileError as error:
            return str(error)

    quick = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("xlsolv.files.tables.plain_table", lambda *_: None)
        patch.setattr("xlsolv.files.typed_cells.plain_column", lambda *_: None)
        assert outcome() == quick


def test_one_column_with_decimal_commas(read):
    assert read("loss\n1,5\n2,25\n3\n").rows == [[1.5], [2.25], [3]]


def test_maturities_can_be_headings_and_rows_keep_their_numbers(read):
    table = read("Rates\n\ndate,0.25,10\n\n2020-01-31,0.01,0.02\n")
    assert (table.header, table.row_numbers) == (["date", 0.25, 10], [5])


def test_a_record_with_only_a_name_is_kept(read):
    assert read("scenario,a,b\nup,1,\nbase,,\n").rows == [["up", 1, None], ["base", None, None]]


def test_what_is_left_out_is_said(read):
    with pytest.warns(XlsolvWarning, match="row 4, holds the totals"):
        read(PLAIN + "Total,234.5,\n")


def test_a_file_past_the_size_limit_is_not_read(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(package.MAX_FILE_BYTES + 1)
    with pytest.raises(FileError, match="the limit is 100 MB"):
        read_table_file(tmp_path / "big.csv")


def is_a_rectangle_or_refused(read, content):
    try:
        table = read(content)
    except FileError as error:
        return "table.csv" in str(error)
    return {len(row) for row in table.rows} == {len(table.header)} and len(table.rows) == len(table.row_numbers)


PIECES = [*',,;;\t\n\n\n\r"-. ', "a", "date", "1", "1,234", "0.5", "3/4/20", "2020-01-31", "Total", "sep=", "é", "²"]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | st.binary(max_size=40))
def test_fuzzed_text(read, content):
    assert is_a_rectangle_or_refused(read, content)


SAMPLE_PARTS = package.unpack_workbook(xlsx_bytes([HEADER, *ROWS], "Data"), "sample")


@settings(max_examples=150)
@given(st.sampled_from(sorted(SAMPLE_PARTS)), st.floats(0, 1), st.sampled_from([b"", b"9", b"<", b'"', b"99999999"]))
def test_fuzzed_workbooks(read, part, place, filling):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as packed:
        for name, xml in SAMPLE_PARTS.items():
            cut = int(place * len(xml))
            packed.writestr(name, xml[:cut] + filling + xml[cut + 1 :] if name == part else xml)
    assert is_a_rectangle_or_refused(read, content.getvalue())
