"""Solvency II capital mathematics. The public names are in the `__all__` of this package and its subjects.

The subjects are aggregation, copulas, simulation, skewness, nested, rates and standard_formula. Each is loaded on
first use. The worksheet functions are in the package xlsolv_udfs.

>>> import xlsolv
>>> xlsolv.aggregation.aggregate({"life": 400, "non-life": 300}, "BSCR")
500.0
"""

from typing import TYPE_CHECKING

from ._version import __version__
from .errors import DomainError, FileError, FitError, InputError, NotFoundError, XlsolvError, XlsolvWarning
from .lazy import subpackages

_SUBJECTS = ("aggregation", "copulas", "nested", "rates", "simulation", "skewness", "standard_formula")

if TYPE_CHECKING:
    from . import aggregation, copulas, nested, rates, simulation, skewness, standard_formula  # noqa: F401
else:
    __getattr__ = subpackages(__name__, *_SUBJECTS)

    def __dir__():
        return sorted({*globals(), *_SUBJECTS})


__all__ = [
    "DomainError",
    "FileError",
    "FitError",
    "InputError",
    "NotFoundError",
    "XlsolvError",
    "XlsolvWarning",
    "__version__",
]
