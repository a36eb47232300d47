"""The largest few of a list, found by formulas so that the order follows the inputs."""

from dataclasses import dataclass

from xlsolv.layout import WHOLE, Ref, Sheet, Table


@dataclass(frozen=True)
class Largest:
    """`table` has a row for each of the largest, and `position` says where each is in the list."""

    table: Table
    position: Ref
    is_shown: str

    def of(self, column: Ref, otherwise: str = "0") -> str:
        """The formula for row i, on any sheet. Where fewer have a size, the last rows show `otherwise`."""
        return f"IF({self.is_shown},INDEX({column},{self.position.i}),{otherwise})"


def largest(sheet: Sheet, source: Table, size: str, count: int, places: int) -> Largest:
    """Rank the rows of `source` by the formula `size`, and start a table of the first `count` on `sheet`."""
    sizes = source.formula("Size", f"ROUND({size},{places + 6})", fmt=WHOLE)
    # Equal sizes keep the order of the list.
    ranks = source.formula(
        "Rank", f"SUMPRODUCT(--({sizes}>{sizes.i}))+SUMPRODUCT(--({sizes.so_far}={sizes.i}))", fmt=WHOLE
    )
    table = sheet.table("", count)
    rank = table.fixed("Rank", range(1, count + 1), fmt=WHOLE)
    position = table.formula("Row of the list", f"MATCH({rank.i},{ranks},0)", fmt=WHOLE)
    return Largest(table, position, f"INDEX({sizes},{position.i})>0")
