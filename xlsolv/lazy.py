"""scipy, pandas and our own subjects, loaded on first use, so that the headline functions start with numpy alone."""

import importlib
from collections.abc import Callable
from typing import Any


class _LazyModule:
    def __init__(self, module_name: str) -> None:
        self._module_name = module_name

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # inspection tools probe these; that must not load the module
            raise AttributeError(name)
        value = getattr(importlib.import_module(self._module_name), name)
        setattr(self, name, value)
        return value


def subpackages(package: str, *names: str) -> Callable[[str], Any]:
    """A `__getattr__` for `package`, which imports each of `names` on first use."""

    def load(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return importlib.import_module(f"{package}.{name}")

    return load


integrate: Any = _LazyModule("scipy.integrate")
interpolate: Any = _LazyModule("scipy.interpolate")
linalg: Any = _LazyModule("scipy.linalg")
optimize: Any = _LazyModule("scipy.optimize")
qmc: Any = _LazyModule("scipy.stats.qmc")
special: Any = _LazyModule("scipy.special")
pandas: Any = _LazyModule("pandas")
threadpoolctl: Any = _LazyModule("threadpoolctl")
