"""What a set of scenarios offers to the code that runs them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from ..addresses import Place
from ..model import Value
from .columns import Column


@dataclass
class Entries:
    """One scenario's value for each cell that it sets, with the user's name for the cell."""

    cells: dict[Place, tuple[str, Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


class Plan(Protocol):
    @property
    def columns(self) -> Sequence[Column]:
        """The columns of inputs in the results."""

    @property
    def held(self) -> dict[Place, Value]:
        """The base's value of each cell that a scenario may set."""

    def __len__(self) -> int: ...

    def name(self, index: int) -> str: ...

    def entries(self, index: int, not_zero: Collection[Place]) -> Entries:
        """`not_zero` are the blank cells that the workbook does not treat as zero. A bad scenario raises."""

    def shown(self, index: int | None, *, is_refused: bool = False) -> list[Any]:
        """The cells under `columns`, while the workbook holds that scenario; None is the base."""
