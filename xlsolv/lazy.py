"""scipy and pandas, loaded on first use, so that the headline functions start with numpy alone."""

import importlib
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


integrate: Any = _LazyModule("scipy.integrate")
interpolate: Any = _LazyModule("scipy.interpolate")
linalg: Any = _LazyModule("scipy.linalg")
optimize: Any = _LazyModule("scipy.optimize")
qmc: Any = _LazyModule("scipy.stats.qmc")
special: Any = _LazyModule("scipy.special")
pandas: Any = _LazyModule("pandas")
threadpoolctl: Any = _LazyModule("threadpoolctl")
