"""The Python packages of a bundle: xlsolv and its plug-ins as they are installed here, and wheels for the rest."""

import subprocess
import sys
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import NormalizedName, canonicalize_name, parse_wheel_filename

from ....errors import FileError

_GROUPS = ("xlsolv.functions", "xlsolv.templates")
_KEPT_METADATA = ("METADATA", "entry_points.txt")


@dataclass(frozen=True)
class Package:
    """`files` has each file's content under its path in a wheel."""

    name: str
    version: str
    requires: list[str]
    files: dict[str, bytes]


def windows_packages(python_version: str, folder: Path) -> Iterator[Package]:
    """Everything that xlsolv needs on 64-bit Windows. The wheels are downloaded into `folder`.

    pip would choose the dependencies for the system that it runs on, so they are followed here, level by level.
    """
    names = sorted({entry.dist.name for group in _GROUPS for entry in metadata.entry_points(group=group) if entry.dist})
    level = [_installed(_installation_of(name)) for name in names]
    extras = {canonicalize_name(name): {""} for name in names}
    known: dict[NormalizedName, Package] = {}
    while level:
        yield from level
        known |= {canonicalize_name(package.name): package for package in level}
        missing: dict[str, list[Requirement]] = {}
        for name, package in known.items():
            for requirement in _applying(package, extras[name], python_version):
                key = canonicalize_name(requirement.name)
                extras.setdefault(key, {""}).update(requirement.extras)
                if key not in known:
                    missing.setdefault(key, []).append(requirement)
        wanted = [_as_installed_here(name, requirements) for name, requirements in sorted(missing.items())]
        level = [_from_wheel(wheel) for wheel in download(wanted, python_version, folder / str(len(known)))]


def download(requirements: list[str], python_version: str, folder: Path) -> list[Path]:
    """The wheels for Windows, fetched by pip with the user's own settings, such as a firm's index."""
    if not requirements:
        return []
    if find_spec("pip") is None:
        raise FileError("A bundle is built with pip, which this Python does not have; use a Python from python.org.")
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check", "--no-deps"]
    command += ["--only-binary", ":all:", "--platform", "win_amd64", "--python-version", python_version]
    run = subprocess.run([*command, "--dest", folder, *requirements], stdin=subprocess.DEVNULL, capture_output=True)
    if run.returncode:
        *_, complaint = ["", *run.stderr.decode(errors="replace").strip().splitlines()]
        here = "{}.{}".format(*sys.version_info)
        other_zip = "" if python_version == here else f", or use the zip of Python {here}, which runs this command"
        raise FileError(
            f"pip could not download the packages for Python {python_version} on Windows ({complaint}). "
            f"Check that pip can reach its index{other_zip}."
        )
    return sorted(folder.glob("*.whl"))


def _applying(package: Package, extras: Iterable[str], python_version: str) -> Iterator[Requirement]:
    windows = {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "python_version": python_version,
        "python_full_version": f"{python_version}.0",
    }
    for requirement in map(Requirement, package.requires):
        if not requirement.marker or any(requirement.marker.evaluate(windows | {"extra": each}) for each in extras):
            yield requirement


def _as_installed_here(name: str, requirements: list[Requirement]) -> str:
    """The bundle gets the versions with which this installation calculates."""
    try:
        return f"{name}=={metadata.version(name)}"
    except metadata.PackageNotFoundError:
        return name + ",".join(sorted({str(limit) for each in requirements for limit in each.specifier}))


def _from_wheel(wheel: Path) -> Package:
    name, version, *_ = parse_wheel_filename(wheel.name)
    with zipfile.ZipFile(wheel) as archive:
        files = {entry.filename: archive.read(entry) for entry in archive.infolist() if not entry.is_dir()}
        (record,) = (each for each in zipfile.Path(archive).iterdir() if each.name.endswith(".dist-info"))
        return Package(name, str(version), metadata.PathDistribution(record).requires or [], files)


def _installation_of(name: str) -> metadata.Distribution:
    """In a source folder, the .egg-info of an editable install is found first, and lacks the licence and METADATA."""
    return max(metadata.distributions(name=name), key=lambda each: each.read_text("METADATA") is not None)


def _installed(distribution: metadata.Distribution) -> Package:
    """Its modules are looked up, since an editable installation does not list them."""
    name, files = distribution.name, {}
    modules = {entry.module.partition(".")[0] for entry in distribution.entry_points}
    for module in sorted(modules | set((distribution.read_text("top_level.txt") or "").split())):
        spec = find_spec(module)
        if spec is None or spec.origin is None:
            raise FileError(f"The package {module} of {name} cannot be found; install {name} again.")
        origin = Path(spec.origin)
        if spec.submodule_search_locations is None:
            files[origin.name] = origin.read_bytes()
            continue
        for path in sorted(origin.parent.rglob("*")):
            inside = path.relative_to(origin.parent)
            if path.is_file() and not any(part.startswith((".", "__pycache__", "~$")) for part in inside.parts):
                files[f"{module}/{inside.as_posix()}"] = path.read_bytes()
    if any(path.endswith((".so", ".dylib")) for path in files):
        raise FileError(f"{name} holds code that was compiled for this system; build the bundle on Windows.")

    record = f"{canonicalize_name(name).replace('-', '_')}-{distribution.version}.dist-info"
    licences = distribution.metadata.get_all("License-File") or []
    for file in (*_KEPT_METADATA, *licences):
        text = distribution.read_text(file) or distribution.read_text(f"licenses/{file}")
        if text:
            files[f"{record}/{file}"] = text.encode()
    return Package(name, distribution.version, distribution.requires or [], files)
