"""How the add-in starts Python."""

from dataclasses import dataclass
from importlib.metadata import version

PYTHON_VARIABLE = "XLSOLV_PYTHON"

# Excel's current folder is often a workbook's. -P keeps it off the import path, and -E ignores PYTHONPATH.
PYTHON_FLAGS = ("-E", "-P")
# xlwings' DLL fills in $(CLSID).
SERVER_ARGUMENTS = " ".join([*PYTHON_FLAGS, "-m", "xlsolv.hosts.excel.server", "$(CLSID)"])


@dataclass(frozen=True)
class Launch:
    """The Windows paths that an add-in holds. They are empty in one that was built on another system."""

    python: str = ""
    dll_folder: str = ""


def dll_remedy() -> str:
    """What to do about a missing DLL."""
    return (
        f"Run the bundle's Setup again, or pip install --force-reinstall xlwings=={version('xlwings')}. "
        "Check that no virus scanner removes the file."
    )


def dll_name(bits: int) -> str:
    """The file of xlwings' DLL for 32-bit or 64-bit Excel."""
    return f"xlwings{bits}-{version('xlwings')}.dll"
