"""The add-in's VBA, xlwings' real DLL and COM server, and Windows Python. Only Excel is simulated."""

import time
import zipfile

import pytest

import xlsolv_udfs
from tests.excel import wine
from tests.excel.loaded_addin import excel_with_addin, press
from tests.needs import need
from xlsolv.hosts.excel.addin import addin_bytes, read_stamp
from xlsolv.hosts.excel.bundle.contents import digest, read_list
from xlsolv.hosts.excel.launch import SERVER_ARGUMENTS, Launch
from xlsolv.hosts.templates import installed_templates
from xlsolv.sheet import CellError, all_functions

pytestmark = pytest.mark.downloads

HOME = f"{wine.USER_FOLDER}\\Programmes é"


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    need(wine.has_wine(), "wine")
    with wine.wine_machine(tmp_path_factory.mktemp("wine")) as machine:
        yield machine


def loaded(launch, windows, folder):
    (folder / "xlsolv.xlam").write_bytes(addin_bytes(launch))
    return excel_with_addin(folder / "xlsolv.xlam", windows)


@pytest.fixture(scope="module")
def running(machine, tmp_path_factory):
    """Excel with the virtual environment. Its current folder holds a module that must not be imported."""
    machine.local("C:\\Downloads").mkdir()
    machine.local("C:\\Downloads\\xlwings.py").write_text("raise SystemExit(7)")
    with machine.excel_process() as windows:
        windows.change_folder("C:\\Downloads")
        yield loaded(wine.LAUNCH, windows, tmp_path_factory.mktemp("addin")), windows


def test_the_four_headline_functions(running):
    excel, _ = running
    excel.enter("A1:A5", [[-18.0], [6.0], [2.0], [-14.0], [13.0]])
    assert excel.result_of('=SCR_AGG(A1:A5,"QIS3_MARKET")') == pytest.approx(35)
    assert excel.result_of('=SCR_AGG(A1:A5,"QIS3_MARKET","signed")') == pytest.approx(25)
    assert excel.result_of("=RSTAR({555.7,729.5},1219.6)") == pytest.approx(0.7973, abs=5e-5)
    skew = excel.result_of("=LOGN_SKEW_UPDATE({1,2,1.5},{0.5,1,1.5},{1,0.5,0.75;0.5,1,0.5;0.75,0.5,1})")
    assert skew == pytest.approx(0.8838718106)
    (stress,) = excel.result_of('=NS_STRESS(DATE(2008,12,31),10,,"adjusted")')
    assert [stress] == [pytest.approx(row) for row in xlsolv_udfs.NS_STRESS("2008-12-31", 10, None, "adjusted")]


def test_tables_text_blanks_and_errors_cross_com(running):
    excel, _ = running
    assert excel.result_of('=SCR_CORR("HEALTH")') == xlsolv_udfs.SCR_CORR("HEALTH")
    excel.enter("C1:C3", [[3.0], [None], [4.0]])
    assert excel.result_of("=SCR_AGG(C1:C3,0)") == 5
    assert excel.result_of("=SCR_AGG(C1:C3,1.2)") is CellError.NUM
    excel.enter("C2", CellError.NA)
    assert excel.result_of("=SCR_AGG(C1:C3,0)") is CellError.NA
    excel.enter("C2", CellError.SPILL)
    assert excel.result_of("=SCR_AGG(C1:C3,0)") is CellError.VALUE
    excel.enter("C2", "Zürich €")
    excel.range("Z1").vba_get("Select")
    assert 'position 2, is "Zürich €"' in press(excel, "XlsolvExplain")


def test_an_exception_in_python_is_reported_by_its_cause(running):
    excel, _ = running
    assert 'There is no template "gone"' in press(excel, "XlsolvNewFromTemplate", "gone")


def test_a_python_that_has_stopped_is_restarted(running):
    excel, windows = running
    assert excel.result_of("=SCR_AGG({3,4},0)") == 5
    windows.activate(f'"{wine.LAUNCH.python}" {SERVER_ARGUMENTS} 1', -1)
    assert excel.result_of("=SCR_AGG({3,4},1)") == 7
    assert excel.app.interpreter.module("PythonServer").variables["launches"].get() == 2


def test_a_python_without_xlsolv_fails_long_before_the_dll_s_two_minutes(machine, tmp_path):
    bare = machine.bare_python("C:\\bare")
    with machine.excel_process() as windows:
        excel = loaded(Launch(bare, wine.LAUNCH.dll_folder), windows, tmp_path)
        start = time.monotonic()
        assert [excel.result_of(f"=SCR_AGG({n},0)") for n in range(3)] == [CellError.VALUE] * 3
        assert time.monotonic() - start < 100
    (message,) = excel.messages
    assert "Python process exited" in message


def add_ins(machine):
    return list(machine.local("C:\\users").glob("*/AppData/Roaming/Microsoft/Excel/XLSTART/*"))


def test_install_and_uninstall_in_a_virtual_environment(machine):
    assert machine.run("-c", "import sys; print(sys.prefix, sys.base_prefix)").stdout.endswith(".venv C:\\Python311\n")
    installing = machine.run("-m", "xlsolv", "install")
    assert installing.returncode == 0, installing.stderr
    assert "cannot be imported" not in installing.stderr
    (addin,) = add_ins(machine)
    assert (read_stamp(addin).python, read_stamp(addin).dll_folder) == (wine.LAUNCH.python, wine.LAUNCH.dll_folder)

    assert machine.run("-m", "xlsolv", "uninstall").returncode == 0
    assert add_ins(machine) == []


def test_the_registry_and_a_path_beyond_the_code_page(machine):
    machine.local("C:\\Жанна").mkdir()
    script = r"""
import os, pathlib, winreg
from xlsolv.hosts.excel import windows
winreg.SetValueEx(winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Software\\xlsolv"), "Flag", 0, winreg.REG_DWORD, 1)
assert windows.registry_value("HKEY_CURRENT_USER\\Software\\xlsolv", "Flag") == 1
short = windows.short_path(pathlib.Path("C:\\Жанна"))
assert not windows.fits_code_page("C:\\Жанна") and windows.fits_code_page(short)
assert os.path.samefile(short, "C:\\Жанна")
"""
    assert machine.run("-c", script).stderr == ""


def test_what_the_bundle_holds(machine):
    assert machine.bundle.stat().st_size < 100e6
    with zipfile.ZipFile(machine.bundle) as bundle:
        names, entries = bundle.namelist(), read_list(bundle.read("FILES.csv"))
        assert sorted(names) == sorted(["FILES.csv", *(entry.path for entry in entries)])
        assert all(digest(bundle.read(entry.path)) == entry.sha256 for entry in entries)
    packages = {entry.package: entry.version for entry in entries if entry.path.startswith("python/")}
    assert (packages["Python"], packages["xlwings"]) == ("3.11.9", "0.37.8")
    assert {name.split("/")[1] for name in names if name.startswith("Licences/")} == packages.keys()
    assert {f"Templates/{name}.xlsx" for name in installed_templates()} <= set(names)
    assert [name for name in names if "/pro/" in name or "xlwingslib" in name or "_PRO" in name] == []
    assert max(map(len, names)) < 150  # which leaves 110 characters of Windows' 260 for the folder


def test_the_bundle_is_installed_used_upgraded_and_removed(machine):
    def folders():
        return [folder.name for folder in machine.local(HOME).iterdir() if folder.is_dir()]

    def is_registered():
        key = "HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall\\xlsolv"
        shortcuts = list(machine.local("C:\\users").glob("*/AppData/Roaming/**/xlsolv prompt.lnk"))
        return machine.run_program("reg", "query", key).returncode == 0, len(shortcuts) == 1

    setup = f"{wine.UNPACKED}\\Setup.cmd"
    machine.run_program("reg", "add", "HKCR\\Excel.Application\\CurVer", "/ve", "/d", "Excel.Application.16", "/f")
    installing = machine.run_script(setup, "--to", HOME, "--silent")
    assert (installing.returncode, "Warning" in installing.stdout) == (0, False), installing.stdout + installing.stderr
    log = machine.local(f"{HOME}\\setup.log").read_text("utf-8")
    assert "ok    A call through xlwings' DLL and COM server gives the right result." in log
    assert "choose Self-test" in log
    assert is_registered() == (True, True)
    (first,) = folders()

    upgrading = machine.run_script(setup, "--silent")
    assert upgrading.returncode == 0, upgrading.stdout + upgrading.stderr
    (second,) = folders()
    assert second != first

    readme = machine.local(f"{wine.UNPACKED}\\README.txt")
    readme.write_text("damaged")
    failing = machine.run_script(setup, "--silent")
    assert (failing.returncode, "README.txt is missing or damaged" in failing.stdout) == (2, True)
    assert folders() == [second]

    (addin,) = add_ins(machine)
    assert read_stamp(addin).python == f"{HOME}\\{second}\\python\\python.exe"
    with machine.excel_process() as windows:
        excel = excel_with_addin(addin, windows)
        open_book = excel.open_book
        excel.open_book = lambda path: open_book(machine.local(path))
        verdict = press(excel, "XlsolvSelfTest")
        assert verdict.startswith(f"All {len(all_functions()) + 2} tests passed"), excel.shown("A1:A9")
        assert "Python 3.11.9, 64-bit" in excel.shown("A2")
        windows.activate(f'"{read_stamp(addin).python}" {SERVER_ARGUMENTS} 1', -1)

    template = f"{HOME}\\{second}\\Templates\\qis3.xlsx"
    calculating = machine.run_script(
        f"{HOME}\\xlsolv.cmd", "calc", template, "-o", "C:\\q.xlsx", "--get", "checks_passed"
    )
    assert (calculating.returncode, "TRUE" in calculating.stdout.upper()) == (0, True), calculating

    assert machine.run_script(f"{HOME}\\Uninstall.cmd").returncode == 2  # nobody answers its question
    assert add_ins(machine) == [addin]
    removing = machine.run_script(f"{HOME}\\Uninstall.cmd", "--silent")
    assert removing.returncode == 0, removing.stdout + removing.stderr
    # Wine's cmd keeps a script open to its end, so the empty folder stays.
    assert (add_ins(machine), list(machine.local(HOME).glob("*")), is_registered()) == ([], [], (False, False))
