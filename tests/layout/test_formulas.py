"""References, and the formulas that the kit refuses."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlsolv.layout import Book, Choice, LayoutError, Ref, quoted
from xlsolv.layout.formulas import compiled

COLUMN, ROW, BLOCK = Ref("S", 4, 1, 3), Ref("S", 2, 1, 1, 3), Ref("S", 9, 25, 3, 3)


@pytest.mark.parametrize(
    ("reference", "address"),
    [
        (COLUMN, "$B$5:$B$7"),
        (COLUMN.i, "$B6"),
        (COLUMN.j, "$B$7"),
        (COLUMN.previous, "$B5"),
        (COLUMN.so_far, "$B$5:$B6"),
        (COLUMN[-1], "$B$7"),
        (COLUMN.with_header, "$B$4:$B$7"),
        (COLUMN.with_labels, "$A$5:$B$7"),
        (ROW.i, "$C$3"),
        (ROW.j, "D$3"),
        (ROW[1:], "$C$3:$D$3"),
        (BLOCK.ij, "AB11"),
        (BLOCK.shifted(1), "AB12"),
        (BLOCK.row_i, "$Z11:$AB11"),
        (BLOCK.column_j, "AB$10:AB$12"),
        (BLOCK[:, 1], "$AA$10:$AA$12"),
        (Ref("Chart data", 0, 0), "'Chart data'!$A$1"),
        (Ref("S", 0, 0, name="level"), "level"),
    ],
)
def test_addresses_in_row_1_and_column_2_of_a_block(reference, address):
    assert compiled(f"SUM({reference})").text("S", 1, 2) == f"=SUM({address})"


def test_a_reference_never_slips_into_the_header_or_past_the_end():
    for source, row in ((COLUMN.previous, 0), (COLUMN.i, 3)):
        with pytest.raises(LayoutError, match="falls outside"):
            compiled(str(source)).text("S", row, 0)


def test_later_functions_get_their_prefix_but_not_inside_text():
    text = compiled('NORM.S.INV(0.5)&"NORM.S.INV("&NORMSINV(0.5)').text("S", 0, 0)
    assert text == '=_xlfn.NORM.S.INV(0.5)&"NORM.S.INV("&NORMSINV(0.5)'


@pytest.mark.parametrize(
    "source",
    [
        f"{COLUMN}*2",
        f"SUM({COLUMN}*2)",
        f"MAX(ABS({COLUMN}))",
        f"SUMPRODUCT(IF({COLUMN}>0,1,0))",
        f"SUMPRODUCT({ROW},TRANSPOSE({COLUMN}))",
        f"SCR_AGG({COLUMN}*2,0)",
    ],
)
def test_implicit_intersection_is_refused_outside_an_array_formula(source):
    with pytest.raises(LayoutError, match="one cell of the range"):
        compiled(source)
    assert compiled(source, True).is_array


@pytest.mark.parametrize(
    "source", [f"SUMPRODUCT(ABS({COLUMN}-1)*({COLUMN}>0))", f"IF({COLUMN.i}>0,SUM({COLUMN}),INDEX({BLOCK},1,2))"]
)
def test_ranges_where_excel_takes_them_whole(source):
    assert not compiled(source).calls_addin


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("B2+1", "not allowed"),
        ("$B$2", "not allowed"),
        ("OFFSET(level,1,1)", "OFFSET is no"),
        ("XLOOKUP(1,level,level)", "XLOOKUP is no"),
        ("SCR_AGG(1,,2)", "empty argument"),
        ("SUM(1", "not closed"),
        ("1)", "never opened"),
        (f'"{"x" * 256}"', "255 characters"),
    ],
)
def test_faults(source, message):
    with pytest.raises(LayoutError, match=message):
        compiled(source)


@given(st.text(st.sampled_from('"(,\x02\x03=😀a'), max_size=600))
def test_any_text_can_be_quoted(text):
    parts = compiled(quoted(text)).parts
    assert all(len(part.encode("utf-16-le")) // 2 <= 257 for part in parts)
    assert "".join(part[1:-1].replace('""', '"') for part in parts) == text.translate({2: " ", 3: " "})


@pytest.mark.parametrize("name", ["q99", "scr1", "r", "rc", "r2", "r1c1_x", "true", "rstar", "Level", "a b", "taken"])
def test_names_that_excel_would_refuse_or_confuse(name):
    book = Book("", "")
    book.name("taken", COLUMN)
    with pytest.raises(LayoutError):
        book.name(name, COLUMN)


@pytest.mark.parametrize("options", [["a,b"], ["2015"], ["x" * 200, "y" * 200]])
def test_lists_that_excel_would_refuse_or_change(options):
    with pytest.raises(LayoutError):
        Choice(*options)
