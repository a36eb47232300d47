"""The Matrices sheet: the regulation's correlations, and the choice among the three for market risk."""

from dataclasses import dataclass

from xlsolv.aggregation import builtin_correlation
from xlsolv.layout import Book, Ref
from xlsolv.rules.correlations import MATRICES

from .structure import DEFAULT_CORRELATION, MARKET, MODULES


@dataclass(frozen=True)
class Matrix:
    """The cells, and the `corr` argument that gives the same matrix without them."""

    cells: Ref
    argument: str


def binding_shock(choice: object, up: object, down: object) -> str:
    """The formula that gives "up" or "down". In a tie the down shock binds, which gives the higher total."""
    return f'IF({choice}="larger",IF({up}>{down},"up","down"),{choice})'


class Correlations:
    """`fixed` holds the matrix of "bscr" and of each module other than market risk."""

    def __init__(self, book: Book) -> None:
        self.sheet = book.sheet("Matrices", "The correlations that the regulation sets.", label_width=200, width=96)
        self.fixed = {"bscr": self._fixed("The five modules", [module.short_label for module in MODULES], "BSCR")}
        for module in MODULES[1:]:
            self.fixed[module.key] = self._fixed(module.label, list(module.parts.values()), module.matrix)
        self._labels = list(MARKET.parts.values())
        self.up = self._fixed("Market risk: up shock", self._labels, "MARKET_UP").cells
        self.down_2015 = self._fixed("Market risk: down shock, 2015 rules", self._labels, "MARKET_DOWN_2015").cells
        self.down_2027 = self._fixed("Market risk: down shock, 2027 rules", self._labels, "MARKET_DOWN_2027").cells

    def _fixed(self, title: str, labels: list[str], name: str) -> Matrix:
        self.sheet.heading(title)
        source = MATRICES[name].source if name else "Regulation (EU) 2015/35, Article 189"
        values = builtin_correlation(name).values if name else [[1, DEFAULT_CORRELATION], [DEFAULT_CORRELATION, 1]]
        cells = self.sheet.table("", labels, source=source).fixed(labels, values)
        return Matrix(cells, f'"{name}"' if name else str(DEFAULT_CORRELATION))

    def market(self, title: str, shock: object, rules: object) -> Matrix:
        """Write the market matrix that goes with `shock` and `rules`, which are references or formulas."""
        self.sheet.heading(title)
        formula = f'IF({shock}="up",{self.up.ij},IF({rules}=2027,{self.down_2027.ij},{self.down_2015.ij}))'
        cells = self.sheet.table("", self._labels).formula(self._labels, formula)
        return Matrix(cells, f'IF({shock}="up","MARKET_UP","MARKET_DOWN_"&{rules})')
