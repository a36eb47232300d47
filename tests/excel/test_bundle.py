"""Building a bundle and its Setup, with made-up packages and a pretended Windows. The real ones run under wine."""

import struct
import subprocess
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from xlsolv.cli.main import cli
from xlsolv.hosts.excel import installation, probe, windows
from xlsolv.hosts.excel.addin import addin_bytes, read_stamp
from xlsolv.hosts.excel.bundle import building, packages, setup
from xlsolv.hosts.excel.bundle.__main__ import main
from xlsolv.hosts.excel.bundle.contents import read_list
from xlsolv.hosts.excel.diagnosis import installed_path
from xlsolv.hosts.excel.launch import Launch, dll_name
from xlsolv.hosts.findings import Finding

XLWINGS = {
    "xlwings/udfs.py": b"",
    "xlwings/pro/reports.py": b"",
    "xlwings/xlwingslib.cp312-win_amd64.pyd": b"",
    "xlwings-1.dist-info/LICENSE.txt": b"BSD",
    "xlwings-1.dist-info/LICENSE_PRO.txt": b"",
    **{f"xlwings-1.data/data/{dll_name(bits)}": b"" for bits in (32, 64)},
}


def write_zip(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def embeddable(minor=12, processor=0x8664):
    program = struct.pack("<60xI4sH", 64, b"PE", processor)
    return {"python.exe": program, f"python3{minor}._pth": "#import site", "LICENSE.txt": "PSF"}


def bundle_command(*arguments):
    return CliRunner().invoke(cli, ["bundle", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def bundle(tmp_path, monkeypatch):
    """Unpacked."""
    monkeypatch.setattr(building, "windows_packages", lambda *_: [packages.Package("xlwings", "1", [], XLWINGS)])
    monkeypatch.setattr(building, "template_bytes", lambda template: b"")
    assert bundle_command("--python", write_zip(Path("python.zip"), embeddable())).exit_code == 0
    with zipfile.ZipFile("xlsolv-windows.zip") as archive:
        archive.extractall("unpacked")
    return tmp_path / "unpacked"


def test_each_file_is_placed_and_listed_and_nothing_is_of_xlwings_pro(bundle):
    entries = read_list((bundle / "FILES.csv").read_bytes())
    assert {entry.path for entry in entries if entry[1:3] == ("xlwings", "1")} == {
        "python/Lib/site-packages/xlwings/udfs.py",
        f"python/{dll_name(32)}",
        f"python/{dll_name(64)}",
        "Licences/xlwings/LICENSE.txt",
    }
    assert (bundle / "python/python312._pth").read_text().split()[:3] == ["python312.zip", ".", "Lib\\site-packages"]
    assert b"\r\n" in (bundle / "Setup.cmd").read_bytes()


@pytest.mark.parametrize(
    ("files", "options", "words"),
    [
        ({"python-3.12/setup.py": ""}, [], "is not an embeddable Python"),
        (embeddable() | {"python.exe": b"MZ"}, [], "is not an embeddable Python"),
        (embeddable(processor=0x14C), [], "32-bit or ARM"),
        (embeddable(minor=10), [], "needs 3.11 or later"),
        (embeddable(), ["-o", "python.zip"], "is the Python that the bundle is built from"),
        (embeddable(), ["-o", "bundle.exe"], "must end in .zip"),
        (embeddable(), ["-o", "nowhere/bundle.zip"], "does not exist"),
        (embeddable(minor=99), [], "(No matching distribution). Check that pip can reach its index, or use the zip"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(monkeypatch, files, options, words):
    refusal = SimpleNamespace(returncode=1, stderr=b"Looking\nNo matching distribution\n")
    monkeypatch.setattr(subprocess, "run", lambda *command, **options: refusal)
    monkeypatch.setattr(packages, "_installed", lambda each: packages.Package("xlsolv", "1", ["numpy"], {}))
    result = bundle_command("--python", write_zip(Path("python.zip"), files), *options)
    assert (result.exit_code, words in result.output) == (2, True), result.output
    assert list(Path().iterdir()) == [Path("python.zip")]


def test_the_dependencies_are_those_of_windows_in_the_versions_installed_here(tmp_path, monkeypatch):
    def download(requirements, python_version, folder):
        asked.extend(requirements)
        needs = "Requires-Dist: for_windows>=3; os_name == 'nt'\nRequires-Dist: for_mac; sys_platform == 'darwin'\n"
        names = [packages.Requirement(each).name.replace("-", "_") for each in requirements]
        return [write_zip(tmp_path / f"{n}-1-py3-none-any.whl", {f"{n}-1.dist-info/METADATA": needs}) for n in names]

    asked = []
    monkeypatch.setattr(packages, "download", download)
    ours, *_ = packages.windows_packages("3.12", tmp_path)
    assert ("xlwings==0.37.8" in asked, asked[-1]) == (True, "for-windows>=3")
    assert not any(each.startswith(("for-mac", "pytest")) for each in asked)
    assert {"xlsolv_udfs/excel.py", "xlsolv/hosts/excel/bundle/texts/xlsolv.cmd"} <= ours.files.keys()
    assert not any("direct_url" in path or path.endswith(".pyc") for path in ours.files)


class TestSetup:
    @pytest.fixture(autouse=True)
    def home(self, tmp_path, monkeypatch):
        for variable in ("APPDATA", "LOCALAPPDATA"):
            monkeypatch.setenv(variable, str(tmp_path / variable))
        monkeypatch.setattr(windows, "is_windows", lambda: True)
        monkeypatch.setattr(windows, "registry_value", lambda key, name: None)
        monkeypatch.setattr(setup.registration, "register", lambda *paths: None)
        monkeypatch.setattr(setup.registration, "unregister", lambda: None)
        monkeypatch.setattr(probe, "examine", lambda *paths: [Finding(True, "It starts.")])
        monkeypatch.setattr(setup, "_doctor_passes", lambda folder, say: True)
        return tmp_path / "LOCALAPPDATA" / "Programs" / "xlsolv"

    @pytest.fixture
    def installed(self, bundle, home):
        assert main([], bundle) == 0
        (folder,) = home.glob("xlsolv-*")
        return folder

    def test_an_upgrade_replaces_our_folder_and_no_other(self, bundle, home, installed):
        (home / "xlsolv-my-models").mkdir()
        assert main([], bundle) == 0
        new = Path(read_stamp(installed_path()).python).parents[1]
        assert set(home.glob("xlsolv-*")) == {new, home / "xlsolv-my-models"}
        assert new != installed
        assert new.name in (home / "xlsolv.cmd").read_text()

    @pytest.mark.parametrize(
        ("module", "step", "failure"),
        [
            (setup, "digest", KeyboardInterrupt()),
            (setup, "digest", OSError(28, "No space left on device")),
            (probe, "examine", [Finding(True, "It starts."), Finding(False, "scipy cannot be imported.")]),
            (installation, "write_whole", PermissionError(13, "Access is denied")),
        ],
        ids=["interrupted", "disk full", "the copy does not work", "the add-in is locked"],
    )
    def test_a_failure_leaves_the_earlier_installation(
        self, bundle, home, installed, monkeypatch, module, step, failure
    ):
        def fail(*arguments):
            if isinstance(failure, BaseException):
                raise failure
            return failure

        before = installed_path().read_bytes(), (home / "xlsolv.cmd").read_bytes()
        monkeypatch.setattr(module, step, fail)
        assert main([], bundle) == 2
        assert (installed_path().read_bytes(), (home / "xlsolv.cmd").read_bytes()) == before
        assert list(home.glob("xlsolv-*")) == [installed]
        assert "Setup did not finish" in (home / "setup.log").read_text()

    def test_a_fault_that_the_doctor_finds_is_status_1(self, bundle, monkeypatch, capsys):
        monkeypatch.setattr(setup, "_doctor_passes", lambda folder, say: False)
        assert main([], bundle) == 1
        assert "First correct each FAULT" in capsys.readouterr().out

    def test_uninstall_leaves_the_add_in_of_another_installation(self, home, installed):
        installed_path().write_bytes(addin_bytes(Launch("C:\\Python\\python.exe")))
        assert main(["--uninstall"], installed) == 0
        assert installed_path().exists()
        assert set(home.iterdir()) == {installed, home / "Uninstall.cmd"}
