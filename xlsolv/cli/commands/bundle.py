"""xlsolv bundle"""

from pathlib import Path

import click

from ...errors import FileError
from ...files.output import require_writable, write_whole
from ...files.package import MEGABYTE


@click.command("bundle")
@click.option(
    "--python",
    "python_zip",
    required=True,
    type=click.Path(path_type=Path),
    metavar="EMBEDDABLE.zip",
    help='The "Windows embeddable package (64-bit)" from python.org.',
)
@click.option("-o", "--output", type=click.Path(path_type=Path), help="The zip to write. Default: xlsolv-windows.zip.")
def command(python_zip: Path, output: Path | None) -> None:
    """Build a zip that installs xlsolv on a PC without Python.

    It can be built on any system. pip downloads the packages for Windows, in the versions that are installed here.
    An existing file is replaced only when -o names it.
    """
    from ...hosts.excel.bundle.building import bundle_bytes

    path = output or Path("xlsolv-windows.zip")
    if path.suffix.lower() != ".zip":
        raise FileError(f"{path} must end in .zip.")
    if path.exists() and python_zip.exists() and path.samefile(python_zip):
        raise FileError(f"{path} is the Python that the bundle is built from; choose another name with -o.")
    if output is None and path.exists():
        raise FileError(f"{path} exists already; choose another name with -o, or replace it with -o {path}.")
    require_writable(path)
    content = bundle_bytes(python_zip, lambda package: click.echo(f"Adding {package}", err=True))
    write_whole(path, content)
    click.echo(f"Built {path} ({len(content) / MEGABYTE:.0f} MB). On Windows, unpack it and double-click Setup.")
