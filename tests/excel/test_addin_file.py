"""The built xlsolv.xlam, as readers other than its writer see it."""

import re
import zipfile
from importlib.resources import files

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from olefile import OleFileIO
from oletools.olevba import VBA_Parser
from pyopenvba import check_file
from pyvbaanalysis import analyze_module, analyze_office_file

from tests.excel.loaded_addin import LAUNCH
from tests.excel.simulated_excel import SimulatedExcel
from tests.validity import assert_valid_for_excel
from xlsolv.hosts.excel import addin as building
from xlsolv.hosts.excel import wire
from xlsolv.hosts.excel.modules import vba_modules
from xlsolv.hosts.excel.vba_text import description, text_function
from xlsolv.layout import all_templates
from xlsolv.sheet import Arg, Example, SheetFunction, all_functions, read
from xlsolv.sheet.naming import MAX_TEXT, check_declaration

MODULES = vba_modules(all_functions(), LAUNCH)


def part(addin, name):
    with zipfile.ZipFile(addin) as package:
        return etree.fromstring(package.read(name))


def complaints(path):
    return [(module, each.message) for module, problems in analyze_office_file(path).items() for each in problems]


def assert_within_vba_limits(source):
    assert source.isascii()
    assert max(map(len, source.splitlines())) <= 1023
    assert not re.search(r"(.* _\n){25}", source)
    # The limit is 64 KB of compiled code, which half as much source stays well under.
    assert max(map(len, re.split(r"\nEnd (?:Function|Sub)", source))) < 32_000


def test_an_independent_reader_finds_every_module_unchanged(addin):
    found = {name.rpartition(".")[0]: code for *_, name, code in VBA_Parser(str(addin)).extract_macros()}
    assert found.keys() == {*MODULES, "Sheet1"}
    for name, source in MODULES.items():
        assert found[name].startswith(f'Attribute VB_Name = "{name}"\r\n')
        assert found[name].endswith(source.replace("\n", "\r\n"))


def test_the_package_is_a_sound_add_in(addin):
    assert_valid_for_excel(addin)
    assert check_file(addin).issues == ()
    assert b"addin.macroEnabled" in etree.tostring(part(addin, "[Content_Types].xml"))
    order = [etree.QName(child).localname for child in part(addin, "xl/workbook.xml")]
    assert order[order.index("sheets") :] == ["sheets", "functionGroups", "calcPr", "extLst"]


def test_the_package_is_wired_like_the_add_in_of_xlwings(addin):
    def wiring(path):
        with zipfile.ZipFile(path) as package:
            project = OleFileIO(package.read("xl/vbaProject.bin")).openstream("VBA/_VBA_PROJECT").read()
        links = {link.get("Target"): link.get("Type") for link in part(path, "_rels/.rels")}
        kinds = {each.get("PartName"): each.get("ContentType") for each in part(path, "[Content_Types].xml")}
        return project, links, kinds["/xl/workbook.xml"], part(path, "customUI/customUI.xml").tag

    assert wiring(addin) == wiring(files("xlwings") / "addin" / "xlwings.xlam")


def test_the_linter_has_nothing_to_say(addin):
    assert complaints(addin) == []


def test_the_linter_would_notice_a_misspelt_call_into_another_module(tmp_path, monkeypatch):
    broken = {"PythonServer": "Public Sub AskPython()\nEnd Sub\n", "Calls": "Sub Go()\n    AskPithon\nEnd Sub\n"}
    monkeypatch.setattr(building, "vba_modules", lambda *given: broken)
    (tmp_path / "xlsolv.xlam").write_bytes(building.addin_bytes(LAUNCH))
    assert "AskPithon" in str(complaints(tmp_path / "xlsolv.xlam"))


@pytest.mark.parametrize("name", MODULES)
def test_each_module_is_within_the_limits_of_vba(name):
    assert_within_vba_limits(MODULES[name])


def test_500_functions_of_the_largest_size_are_too():
    args = tuple(Arg(f"{'a' * 17}_{i}", read.raw, "x", optional=True) for i in range(12))
    functions = {
        f"F{i}_X": SheetFunction(f"F{i}_X", '"λ' * 127, "", args, Example([], 0), False, print) for i in range(500)
    }
    for source in vba_modules(functions, LAUNCH).values():
        assert_within_vba_limits(source)


@pytest.mark.parametrize("name", all_functions())
def test_no_name_is_a_keyword_a_cell_or_one_of_the_add_in_s_own(name):
    """xlwings issues #563 and #1489."""
    arguments = [arg.name for arg in all_functions()[name].args]
    assert len(",".join([name, *arguments])) <= MAX_TEXT
    assert not any(re.fullmatch(r"(?i)[a-z]{1,3}\d+|r\d*c?\d*|c\d*", each) for each in [name, *arguments])
    assert not {each.lower() for each in arguments} & {"optional", "err", "vblong", "xlpy", "xlsolvcall", "iif"}
    others = "".join(source for module, source in MODULES.items() if module != "Wrappers")
    public = re.findall(r"Public (?:Declare PtrSafe )?(?:Function|Sub|Const) (\w+)", others)
    assert name not in {each.upper() for each in [*public, *MODULES]}


def test_a_keyword_is_refused_where_it_is_declared():
    assert any(each.severity.value == "error" for each in analyze_module("Function F(currency)\nEnd Function\n"))
    with pytest.raises(TypeError, match="VBA keyword"):
        check_declaration("FX_RATE", "A rate.", {"currency": "Its currency."})


def test_each_function_and_argument_has_its_help_under_its_topic(addin):
    book = part(addin, "xl/workbook.xml")
    groups = book.find("{*}functionGroups")
    numbers = {group.get("name"): n for n, group in enumerate(groups, int(groups.get("builtInGroupCount")) + 1)}
    assert len(numbers) == len({function.topic for function in all_functions().values()})
    assert {"xlsolv Aggregation", "xlsolv Simulation"} <= numbers.keys()
    texts = {name.get("name"): list(name.itertext()) for name in book.iter("{*}definedName")}
    for name, function in all_functions().items():
        category = numbers[wire.category(function)]
        assert texts.get(name, []) == [arg.help for arg in function.args]
        assert f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{category}"' in MODULES["Wrappers"]
        literal = description(function.help)
        assert f"Attribute {name}.VB_Description = {literal}\n" in MODULES["Wrappers"]
        assert literal.count("?") == function.help.count("?")


def test_help_is_brought_to_ascii():
    assert description('Bølviken’s "λ" ±1, é') == '"Bolviken\'s ""lambda"" +/-1, e"'


@given(st.text(st.characters(max_codepoint=0xFFFF, exclude_categories=["Cs"]), max_size=300))
def test_any_path_survives_as_vba_source(text):
    source = text_function("Kept", text)
    assert_within_vba_limits(source)
    assert SimulatedExcel({"Texts": source}).run("Kept") == text


def test_the_ribbon_offers_each_template_and_calls_macros_that_exist(addin):
    ribbon = part(addin, "customUI/customUI.xml")
    assert "customUI/customUI.xml" in [link.get("Target") for link in part(addin, "_rels/.rels")]
    assert [button.get("tag") for button in ribbon.iterfind(".//{*}menu/{*}button")] == list(all_templates())
    ids = ribbon.xpath("//@id")
    assert len(set(ids)) == len(ids)
    macros = re.findall(r"Public Sub (\w+)\(control As IRibbonControl\)", MODULES["RibbonButtons"])
    assert set(ribbon.xpath("//@onAction")) == set(macros)


def test_only_worksheet_functions_show_in_the_function_wizard():
    for name, source in MODULES.items():
        assert name == "Wrappers" or "Option Private Module" in source or "Public Function" not in source


def test_a_rebuild_gives_the_same_bytes_and_a_stamp(addin):
    assert building.addin_bytes(LAUNCH) == addin.read_bytes()
    assert building.read_stamp(addin) == building.current_stamp(LAUNCH)
    assert building.read_stamp(addin).python == LAUNCH.python
