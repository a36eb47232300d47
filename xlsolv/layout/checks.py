"""What a template claims about itself. The Checks sheet is made from these."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .grid import Source
from .refs import LayoutError, Ref
from .style import decimals

PASS, FAIL, NO_ADDIN = "pass", "FAIL", "no add-in"
MATCH, MISPRINT, NOT_REPRODUCIBLE, SKIPPED = "match", "misprint", "not reproducible", "skipped"


@dataclass(frozen=True)
class Agreement:
    label: str
    first: Ref
    second: Ref
    relative: float
    absolute: float
    note: str


@dataclass(frozen=True)
class Condition:
    label: str
    formula: Source
    note: str
    array: bool


@dataclass(frozen=True)
class Comparison:
    """`status` is shown while `ours` is within `tolerance` of `expected`."""

    label: str
    ours: Source | None
    printed: float | None
    expected: float | None
    tolerance: float
    status: str
    note: str
    fmt: str
    depends_on: Sequence[Ref] | None
    when: Source | None


@dataclass
class Checks:
    agreements: list[Agreement] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    printed_with_data: bool = False
    """Set this where the printed figures go with the user's data, rather than with the inputs as shipped."""

    def agree(
        self, label: str, first: Ref, second: Ref, *, relative: float = 1e-9, absolute: float = 1e-12, note: str = ""
    ) -> None:
        """Two cells or ranges hold the same numbers: as a rule, native formulas and the xlsolv function."""
        if sorted((first.height, first.width)) != sorted((second.height, second.width)):
            raise LayoutError(f"{label}: {first.address()} and {second.address()} differ in size.")
        self.agreements.append(Agreement(label, first, second, relative, absolute, note))

    def holds(self, label: str, condition: Source, *, note: str = "", array: bool = False) -> None:
        """A formula that must be TRUE whatever the inputs. `note` says what to do if it is not."""
        self.conditions.append(Condition(label, condition, note, array))

    def printed(
        self,
        label: str,
        ours: Source | None,
        printed: float | None,
        *,
        tolerance: float = 1e-9,
        where: str,
        misprint: str = "",
        not_reproducible: str = "",
        expected: float | None = None,
        fmt: str = decimals(2),
        depends_on: Sequence[Ref] | None = None,
        when: Source | None = None,
    ) -> None:
        """Our figure beside a published one: a match, unless a reason is given as `misprint` or `not_reproducible`.

        With a reason, ours is compared with `expected` instead; `printed` is None where the misprint is in a formula.
        The comparison is skipped when an input of `depends_on` (by default, any) is not as the template ships, or when
        the formula `when` is FALSE.
        """
        status = MISPRINT if misprint else NOT_REPRODUCIBLE if not_reproducible else MATCH
        if status == MATCH and (ours is None or printed is None or expected is not None):
            raise LayoutError(f"{label}: give the reason as `misprint` or `not_reproducible`.")
        if status == MISPRINT and (ours is None or expected is None):
            raise LayoutError(f"{label}: a misprint needs our figure, and the right one as `expected`.")
        note = " ".join(filter(None, [where.rstrip(".") + ".", misprint, not_reproducible]))
        target = printed if status == MATCH else expected
        self.comparisons.append(
            Comparison(label, ours, printed, target, tolerance, status, note, fmt, depends_on, when)
        )
