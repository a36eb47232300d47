"""The result of each calculation: one number, with its labelled parts."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any

from ..errors import NotFoundError, for_caller
from ..frames import Tabular, figures_frame
from ..inputs.matching import spelling_keys
from ..inputs.names import listed, name_key


@dataclass(frozen=True)
class Breakdown(Tabular):
    """`lines` holds the parts by name, and ends with the result itself. Index it by name, or take its `float`."""

    lines: dict[str, float]

    @classmethod
    def of(cls, names: Iterable[str], amounts: Iterable[Any], total: Any) -> "Breakdown":
        """Parts, followed by a line "total"."""
        lines = {name: float(amount) for name, amount in zip(names, amounts, strict=True)}
        if "total" in lines:  # a counterparty of that name
            lines["total (name)"] = lines.pop("total")
        return cls(lines | {"total": float(total)})

    @property
    def total(self) -> float:
        return next(reversed(self.lines.values()))

    def __float__(self) -> float:
        return self.total

    def __getitem__(self, name: str) -> float:
        """The line of that name, whatever its case, spacing or hyphens."""
        if name in self.lines:
            return self.lines[name]
        key = name_key(name)
        exact = (line for line in self.lines if name_key(line) == key)
        for line in chain(exact, (line for line in self.lines if key in spelling_keys([line]))):
            return self.lines[line]
        subject, remedy = for_caller("detail", "The name"), for_caller("use TRUE,", "use")
        raise NotFoundError(f'{subject} is "{name}", which is not a line of the result; {remedy} {listed(self.lines)}.')

    def to_frame(self) -> Any:
        """The lines in one column, "value"."""
        return figures_frame(self.lines)
