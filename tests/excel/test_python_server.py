"""How the add-in's VBA starts, keeps and gives up on Python."""

import subprocess
import sys

import pytest

from tests.excel.loaded_addin import LAUNCH, excel_with_addin, press
from tests.excel.simulated_excel import to_cells, to_vba
from xlsolv.hosts.excel.addin import addin_bytes
from xlsolv.hosts.excel.launch import PYTHON_FLAGS, Launch, dll_name
from xlsolv.sheet import CellError

COMMAND = f'"{LAUNCH.python}" -E -P -m xlsolv.hosts.excel.server $(CLSID)'


def five(excel):
    return excel.result_of("=SCR_AGG({3,4},0)")


def test_one_python_serves_all_workbooks(excel, windows):
    for _ in range(3):
        excel.new_book()
        assert five(excel) == 5
    assert windows.commands == [f"{COMMAND} 1"]


def test_a_workbook_has_no_say_in_what_is_run(excel, windows):
    """Nor does its name choose the module, as in xlwings issue #1298."""
    excel.book.name, excel.book.path = "Received.xlsx", "C:\\Downloads"
    for name in ("xlsolv.conf", "xlwings.conf", "code.py"):
        excel.book.add_sheet(name).vba_get("Range", ["A1"]).vba_set("Value2", "INTERPRETER_WIN")
        excel.book.sheets_[-1].vba_get("Range", ["B1"]).vba_set("Value2", "C:\\Downloads\\python.exe")
    windows.files |= {"C:\\Downloads\\python.exe", f"C:\\Downloads\\{dll_name(64)}"}
    assert five(excel) == 5
    assert windows.commands == [f"{COMMAND} 1"]
    assert windows.libraries_tried == [f"{LAUNCH.dll_folder}\\{dll_name(64)}"]


def test_a_module_in_the_current_folder_is_not_imported(tmp_path):
    (tmp_path / "xlwings.py").write_text("raise SystemExit(7)")

    def status(*flags):
        return subprocess.run([sys.executable, *flags, "-m", "xlsolv.hosts.excel.exposure"], cwd=tmp_path).returncode

    assert (status(), status(*PYTHON_FLAGS)) == (7, 0)


@pytest.mark.parametrize(
    ("damage", "cause", "launches"),
    [
        (lambda windows: windows.files.remove(LAUNCH.python), f"Python is missing: {LAUNCH.python}.", 0),
        (lambda windows: windows.files.intersection_update([LAUNCH.python]), f"{dll_name(64)} is missing", 0),
        (lambda windows: setattr(windows, "launch_error", "It exited.\nCommand: x"), "did not start: It exited. R", 1),
        (lambda windows: windows.variables.update(XLSOLV_PYTHON="python.exe"), "must be the full path", 0),
    ],
    ids=["no Python", "no DLL", "Python ends", "relative path"],
)
def test_a_failed_start_is_told_once_and_not_tried_again(excel, windows, damage, cause, launches):
    damage(windows)
    assert [five(excel) for _ in range(3)] == [CellError.VALUE] * 3
    (message,) = excel.messages
    assert cause in message
    assert "xlsolv doctor" in message
    assert len(windows.commands) == launches
    assert excel.result_of('=XLSOLV_WHY("SCR_AGG",1,0)') == message


def test_a_hidden_excel_shows_no_dialog(excel, windows):
    windows.files.clear()
    excel.is_visible = False
    assert five(excel) is CellError.VALUE
    assert excel.messages == []


def test_relink_recovers_once_python_is_back(excel, windows):
    windows.files.remove(LAUNCH.python)
    assert five(excel) is CellError.VALUE
    windows.files.add(LAUNCH.python)
    press(excel, "XlsolvRelink")
    assert excel.shown("Z1") == 5


def test_a_dead_python_is_restarted_unnoticed(excel, windows):
    five(excel)
    windows.is_alive = False
    assert five(excel) == 5
    assert windows.commands == [f"{COMMAND} 1", f"{COMMAND} 2"]
    assert excel.messages == []


def test_a_call_that_keeps_killing_python_is_given_up(excel, windows):
    windows.deadly_function = "SCR_AGG"
    assert {five(excel) for _ in range(10)} == {CellError.VALUE}
    assert len(windows.commands) == 4
    assert ["keeps stopping" in message for message in excel.messages] == [True]


def test_an_exception_in_a_living_python_is_an_error_and_no_restart(excel, windows):
    assert to_cells(excel.run("XlsolvCall", "NO_SUCH_FUNCTION", to_vba([1.0]))) is CellError.VALUE
    assert five(excel) == 5
    assert len(windows.commands) == 1


def test_an_add_in_built_elsewhere_takes_its_python_from_the_variable(tmp_path, windows):
    (tmp_path / "xlsolv.xlam").write_bytes(addin_bytes(Launch()))
    excel = excel_with_addin(tmp_path / "xlsolv.xlam", windows)
    assert five(excel) is CellError.VALUE
    assert "set XLSOLV_PYTHON" in excel.messages[0]

    windows.variables["XLSOLV_PYTHON"] = f'"{LAUNCH.python}"'
    assert five(excel_with_addin(tmp_path / "xlsolv.xlam", windows)) == 5
    assert windows.libraries_tried == [f"{LAUNCH.dll_folder}{below}\\{dll_name(64)}" for below in ("\\Scripts", "")]


def test_the_reason_why_windows_refused_to_start_python_is_shown(excel, windows):
    """The DLL's message when Defender stops it: https://github.com/xlwings/xlwings/issues/1420"""
    windows.launch_error = "Could not create Python process.\nError message: Access is denied.\r\n\nCommand: x\nDir: y"
    five(excel)
    assert "process. Error message: Access is denied. Microsoft Defender" in excel.messages[0]
    assert "Command" not in excel.messages[0]
