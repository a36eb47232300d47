"""install, uninstall and doctor, on a pretended Windows in a temporary folder."""

import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from xlsolv.cli import hosts
from xlsolv.cli.main import cli
from xlsolv.errors import FileError
from xlsolv.hosts.excel import addin, probe, windows
from xlsolv.hosts.excel.launch import Launch, dll_name
from xlsolv.hosts.findings import Finding
from xlsolv.hosts.libreoffice import installation as libreoffice

POLICIES = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0\Excel\Security"
OWN_SETTINGS = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0\Excel\Security"


def xlsolv(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def for_excel(command):
    return xlsolv(command, "--host", "excel")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A user with Excel and a virtual environment."""
    environment = tmp_path / "Zoë Müller" / "xlsolv"
    machine = SimpleNamespace(
        python=environment / "Scripts" / "python.exe",
        dll=environment / dll_name(32),
        addin=tmp_path / "Roaming" / "Microsoft" / "Excel" / "XLSTART" / "xlsolv.xlam",
        registry={(r"HKEY_CLASSES_ROOT\Excel.Application\CurVer", ""): "Excel.Application.16"},
        probed=[Finding(True, "It starts.")],
    )
    machine.python.parent.mkdir(parents=True)
    for file in (machine.python, machine.dll, environment / dll_name(64)):
        file.touch()
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    monkeypatch.delenv("XLSOLV_PYTHON", raising=False)
    monkeypatch.setattr(sys, "executable", str(machine.python))
    monkeypatch.setattr(sys, "prefix", str(environment))
    monkeypatch.setattr(windows, "is_windows", lambda: True)
    monkeypatch.setattr(windows, "registry_value", lambda *name: machine.registry.get(name))
    monkeypatch.setattr(probe, "examine", lambda *paths: machine.probed)
    return machine


@pytest.fixture
def installed(machine):
    assert for_excel("install").exit_code == 0
    return machine


def assert_fault(result, *words, status=1):
    assert result.exit_code == status
    assert all(word in result.output for word in words), result.output


def test_install_writes_one_file_and_uninstall_removes_only_that(machine):
    neighbour = machine.addin.with_name("PERSONAL.XLSB")
    neighbour.parent.mkdir(parents=True)
    neighbour.touch()
    for _ in range(2):
        assert for_excel("install").stderr == ""
    assert set(neighbour.parent.iterdir()) == {neighbour, machine.addin}
    assert addin.read_stamp(machine.addin).python == str(machine.python)
    assert for_excel("doctor").exit_code == 0

    assert "Removed" in for_excel("uninstall").output
    assert list(neighbour.parent.iterdir()) == [neighbour]
    assert_fault(for_excel("uninstall"), "Nothing to remove", status=0)
    assert_fault(for_excel("doctor"), "not installed", "xlsolv install")


@pytest.mark.parametrize("content", [b"", b"someone else's", addin.addin_bytes(Launch())[:2000]], ids=len)
def test_a_file_that_is_not_ours_is_left_alone(installed, content):
    installed.addin.write_bytes(content)
    for command, status in (("install", 2), ("uninstall", 2), ("doctor", 1)):
        assert_fault(for_excel(command), "not made by xlsolv", status=status)
    assert installed.addin.read_bytes() == content


def test_a_running_excel_is_named(installed, monkeypatch):
    def locked(path, *others, **options):
        raise PermissionError

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        assert_fault(for_excel("install"), "open in Excel", status=2)
    assert list(installed.addin.parent.iterdir()) == [installed.addin]
    monkeypatch.setattr(Path, "unlink", locked)
    assert_fault(for_excel("uninstall"), "close Excel", status=2)


def test_nothing_is_installed_without_the_dll(machine):
    machine.dll.unlink()
    assert_fault(for_excel("install"), dll_name(32), "pip install", status=2)
    assert not machine.addin.exists()


def test_nor_for_a_python_that_cannot_start(machine):
    machine.probed = [Finding(False, "No module named 'win32api'.", "Mend it.")]
    assert_fault(for_excel("install"), "win32api", "Mend it.", status=2)
    assert not machine.addin.exists()


def test_nor_for_the_python_of_the_microsoft_store(machine, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", "/Program Files/WindowsApps/PythonSoftwareFoundation.Python.3.12")
    assert_fault(for_excel("install"), "Microsoft Store", status=2)


@pytest.mark.parametrize("folder", ["Жанна", "a$(b)"])
def test_a_path_that_the_dll_cannot_take_is_shortened_or_refused(machine, monkeypatch, folder):
    monkeypatch.setattr(sys, "executable", f"/{folder}/python.exe")
    with pytest.raises(FileError, match="plain name"):
        windows.this_launch()
    monkeypatch.setattr(windows, "short_path", lambda path: "/ABC~1/python.exe")
    assert windows.this_launch().python == "/ABC~1/python.exe"


@pytest.mark.parametrize(
    ("built_for", "words"),
    [
        ({"xlsolv": "0.0.1"}, "built for xlsolv 0.0.1"),
        ({"xlwings": "0.30.0"}, "built for xlwings 0.30.0"),
        ({"content": "other"}, "functions or templates have changed"),
        ({"python": ""}, "names no Python"),
        ({"python": __file__}, "not the Python that runs this command"),
    ],
)
def test_doctor_notices_an_add_in_built_for_something_else(machine, monkeypatch, built_for, words):
    stamp = replace(addin.current_stamp(windows.this_launch()), **built_for)
    with monkeypatch.context() as patch:
        patch.setattr(addin, "current_stamp", lambda launch: stamp)
        for_excel("install")
    assert_fault(for_excel("doctor"), words, "run xlsolv install")


def test_a_new_function_makes_the_add_in_stale(installed, monkeypatch):
    functions = dict(addin.all_functions())
    monkeypatch.setattr(addin, "all_functions", lambda: functions | {"X_Y": replace(functions["RSTAR"], name="X_Y")})
    assert_fault(for_excel("doctor"), "have changed")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda machine: machine.python.unlink(), "python.exe, which does not exist"),
        (lambda machine: machine.dll.unlink(), "is missing for"),
        (lambda machine: machine.registry.clear(), "Excel was not found"),
        (lambda machine: machine.registry.update({(POLICIES, "RequireAddinSig"): 1}), "signed add-ins only"),
        (lambda machine: machine.probed.append(Finding(False, "COM failed.")), "FAULT COM failed."),
        (lambda machine: Path(f"{machine.addin}:Zone.Identifier").write_text("ZoneId=3"), "Unblock"),
        (lambda machine: (machine.addin.parents[2] / "AddIns" / "xlsolv.xlam").mkdir(parents=True), "second copy"),
    ],
)
def test_doctor_names_what_is_wrong(installed, damage, words):
    damage(installed)
    assert_fault(for_excel("doctor"), words)


def test_a_policy_overrides_the_user_s_own_setting(installed):
    installed.registry[OWN_SETTINGS, "DisableAllAddins"] = 1
    assert "Warning: Excel is set to disable all add-ins" in for_excel("install").stderr
    installed.registry[POLICIES, "DisableAllAddins"] = 0
    assert for_excel("doctor").exit_code == 0


def test_doctor_reads_the_rules_of_defender_wherever_they_are_set(installed):
    defender = r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Windows Defender"
    rules = rf"{defender}\Windows Defender Exploit Guard\ASR\Rules"
    children, win32 = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
    installed.registry[rules.replace("\\Policies", ""), children] = 6
    assert_fault(for_excel("doctor"), "creating child processes", children, "exclude xlsolv.xlam")
    installed.registry[rules, children] = "2"  # audit only
    assert for_excel("doctor").exit_code == 0
    installed.registry[rf"{defender}\Policy Manager", "ASRRules"] = f"{children}=0|{win32}=1".lower()
    assert_fault(for_excel("doctor"), "Win32 API calls")


def test_the_probe_has_the_path_of_the_desktop_and_not_of_an_activated_prompt(tmp_path, monkeypatch):
    def run(command, env, **options):
        seen.update(env)
        return SimpleNamespace(returncode=1)

    seen, stored = {}, iter([r"%SYSTEMROOT%\system32", r"C:\Tools"])
    (tmp_path / "conda-meta").mkdir()
    monkeypatch.setenv("SYSTEMROOT", r"C:\Windows")
    monkeypatch.setenv("CONDA_PREFIX", str(tmp_path))
    monkeypatch.setattr(windows, "registry_value", lambda key, name: next(stored))
    monkeypatch.setattr(probe.subprocess, "run", run)
    (finding,) = probe.examine(str(tmp_path / "python.exe"))
    assert (seen["PATH"], "CONDA_PREFIX" in seen) == (r"C:\Windows\system32;C:\Tools", False)
    assert "does not activate a conda environment" in finding.remedy


def test_doctor_follows_the_variable_as_the_add_in_does(installed, monkeypatch):
    monkeypatch.setenv("XLSOLV_PYTHON", "python.exe")
    assert_fault(for_excel("doctor"), "XLSOLV_PYTHON names python.exe", "full path")
    assert "XLSOLV_PYTHON is set" in for_excel("install").stderr


def test_the_probe_passes_this_python():
    assert [finding.ok for finding in probe.examine(sys.executable)] == [True]


def test_the_probe_quotes_why_another_cannot_start(tmp_path, monkeypatch):
    assert "cannot run xlsolv" in probe.examine(str(tmp_path / "python.exe"))[0].what
    monkeypatch.setattr(probe, "PYTHON_FLAGS", ("-I", "-S"))
    (finding,) = probe.examine(sys.executable)
    assert not finding.ok
    assert "No module named 'xlsolv'" in finding.what


def test_off_windows_the_add_in_can_be_built_but_not_installed(tmp_path, monkeypatch):
    monkeypatch.setattr(windows, "is_windows", lambda: False)
    assert_fault(xlsolv("install", "--host", "excel", "--to", tmp_path / "new" / "é"), "XLSOLV_PYTHON", status=0)
    assert addin.read_stamp(tmp_path / "new" / "é" / "xlsolv.xlam").python == ""
    for command, status in (("install", 2), ("uninstall", 2), ("doctor", 1)):
        assert_fault(for_excel(command), "Windows only", "--host libreoffice", status=status)


def test_a_file_is_no_folder_to_build_in(tmp_path):
    (tmp_path / "file").touch()
    for folder in (tmp_path / "file", tmp_path / "file" / "below"):
        assert_fault(xlsolv("install", "--host", "excel", "--to", folder), "file", status=2)


@pytest.mark.parametrize(
    ("platform", "host"), [("win32", "excel"), ("darwin", "libreoffice"), ("linux", "libreoffice")]
)
def test_the_default_host(monkeypatch, platform, host):
    monkeypatch.setattr(hosts, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(f"xlsolv.hosts.{host}.installation.diagnose", lambda: [Finding(True, f"Asked {host}.")])
    assert_fault(xlsolv("doctor"), f"ok    Asked {host}.", status=0)


def test_the_commands_reach_libreoffice(tmp_path, monkeypatch):
    for command in ("install", "uninstall"):
        monkeypatch.setattr(libreoffice, command, lambda command=command: [f"Did {command}.", "Done."])
        assert xlsolv(command, "--host", "LibreOffice").output == f"Did {command}.\nDone.\n"
    assert xlsolv("install", "--host", "libreoffice", "--to", tmp_path).exit_code == 0
    assert [file.name for file in tmp_path.iterdir()] == ["xlsolv.oxt"]
