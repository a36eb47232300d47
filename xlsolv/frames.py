"""Results as labelled tables: `to_frame()` for pandas, and a readable display."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, ClassVar

import numpy as np

from .lazy import pandas

_LINE_WIDTH = 100


class Tabular:
    """A base for the classes that carry a result.

    By default the fields with one value per row become columns, and `names` labels the rows. A class may list the
    fields and properties to show in `_shown`, or write its own `to_frame`.
    """

    _shown: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]  # or @dataclass would replace an inherited one

    def to_frame(self) -> Any:
        """The result as a pandas DataFrame. Single figures that belong to no row are in its `attrs`."""
        entries = dict(_entries(self, ""))
        entries.pop("names", None)
        figures = {name: value for name, value in entries.items() if np.ndim(value) == 0}
        columns = {name: np.ravel(value) for name, value in entries.items() if name not in figures}
        return frame(columns, self._row_labels(), **figures) if columns else figures_frame(figures)

    def _row_labels(self) -> Any:
        return getattr(self, "names", None)

    def __repr__(self) -> str:
        table, title = self.to_frame(), type(self).__name__
        if list(table.columns) == ["value"] and not table.attrs:
            line = f"{title}({', '.join(f'{name}={_text(value)}' for name, value in table['value'].items())})"
            return line if len(line) <= _LINE_WIDTH else "\n".join([title, *_lines(table["value"].items())])
        text = table.to_string(max_rows=40, min_rows=10, max_cols=12, float_format=_text, na_rep="")
        return "\n".join([title, *_lines(table.attrs.items()), *map(str.rstrip, text.splitlines())])


def frame(values: Any, index: Any = None, columns: Any = None, /, **figures: Any) -> Any:
    """A DataFrame with its own copy of the values, and with single figures in its `attrs`."""
    index, columns = (list(labels) if type(labels) is tuple else labels for labels in (index, columns))
    table = pandas.DataFrame(values, index, columns, copy=True)
    table.attrs = {name: _plain(value) for name, value in figures.items()}
    return table


def figures_frame(figures: Mapping[str, Any]) -> Any:
    """Single figures in one column, "value"."""
    return frame({"value": [_plain(value) for value in figures.values()]}, list(figures))


def date_index(days: Any, name: str = "date") -> Any:
    """Days as the labels of rows."""
    return pandas.DatetimeIndex(np.ravel(days), name=name)


def _entries(result: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    """Each figure or column under its name. Those of a part, or of a mapping, start with the name of that part."""
    if isinstance(result, Mapping):
        parts = list(result.items())
    elif dataclasses.is_dataclass(result):
        names = getattr(result, "_shown", ()) or [field.name for field in dataclasses.fields(result)]
        parts = [(name, getattr(result, name)) for name in names]
    else:
        yield prefix.removesuffix("_"), result
        return
    for name, part in parts:
        yield from _entries(part, prefix if prefix and name == "value" else f"{prefix}{name}_")


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, (np.ndarray, np.generic)) else value


def _lines(figures: Iterable[tuple[str, Any]]) -> list[str]:
    return [f"{name}: {_text(value)}" for name, value in figures]


def _text(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
