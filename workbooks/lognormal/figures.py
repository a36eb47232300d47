"""The paper's Figures 2 and 3: the non-life module of strategy A as its skewness grows."""

from dataclasses import dataclass

from xlsolv.layout import (
    AMBER,
    BLUE,
    GENERAL,
    GREY,
    NAVY,
    RED,
    TEAL,
    TEXT,
    Axis,
    Book,
    Chart,
    Ref,
    Series,
    Sheet,
    Table,
    decimals,
    percent,
)

from .company import Company
from .inputs import Inputs, PaperInputs

SKEWS = [0, 1, 2, 3, 4, 5, 6]
COLOURS = {"gaussian": GREY, "standard": AMBER, "cornish-fisher": RED, "lognormal": TEAL}


@dataclass(frozen=True)
class Sweep:
    """Capitals against a skewness that is catastrophe's alone, or common to the three risks."""

    skews: Ref
    lognormal: Ref
    standard: Ref
    exact: Ref
    clayton_sd: Ref
    clayton_exact: Ref
    correlation_chart: Chart
    clayton_chart: Chart


def lay_out_figures(book: Book, company: Company, inputs: Inputs, paper: PaperInputs) -> tuple[Sweep, Sweep]:
    sheet = book.sheet(
        "Skewness",
        "The non-life module of strategy A as its skewness grows: Figures 2 and 3.",
        columns=10,
        label_width=130,
    )
    sheet.heading("The module")
    names = [company.tree.names[leaf] for leaf in company.tree.leaves[:3]]
    sheet.text("For the Clayton copula, as a tree: premium and cat are dependent, and lapse is independent of both.")
    tree = sheet.table("name", [*names, "Claims", "Non-life"])
    tree.fixed("parent", ["Claims", "Claims", "Non-life", "Non-life", None], fmt=TEXT)
    tree.formula("parameter", [None, None, None, paper.theta_non_life, "0"], fmt=decimals(3))
    module = _Module(sheet, inputs, paper, inputs.correlations[company.tree.position("Non-life")], tree.whole, names)
    return module.sweep("catastrophe", is_common=False), module.sweep("common", is_common=True)


@dataclass(frozen=True)
class _Module:
    sheet: Sheet
    inputs: Inputs
    paper: PaperInputs
    corr: Ref
    copula_tree: Ref
    names: list[str]

    def sweep(self, word: str, *, is_common: bool) -> Sweep:
        sheet, inputs, level = self.sheet, self.inputs, self.inputs.level
        sds, simulation = inputs.sizes["A"][:3], f"{level},{self.paper.chart_paths},{inputs.seed}"
        sheet.heading(f"Against the {word} skewness", new_page=is_common)
        table = sheet.table("", len(SKEWS))
        x = table.fixed(f"{word.capitalize()} skewness", SKEWS, fmt=GENERAL)
        first, *_, last = (
            table.formula(f"{name} γ", x.i if is_common or name == "Cat" else inputs.skews[k])
            for k, name in enumerate(self.names)
        )
        skews = first.through(last)
        alone = table.formula(
            [f"{name} capital" for name in self.names], f"LOGN_SCR({sds.j},{skews.ij},{level})", note="eq. 11"
        )
        risks = f"{sds},{skews.row_i}"

        table = self._table(x, word)
        lines = {
            "gaussian": table.formula("Gaussian", f"NORM.S.INV({level})*SCR_AGG({sds},{self.corr})"),
            "standard": table.formula("Solvency II", f"SCR_AGG({alone.row_i},{self.corr})"),
            "cornish-fisher": table.formula("Cornish-Fisher", f"CF_AGG({risks},{self.corr},{level})"),
            "lognormal": table.formula("Log-normal", f"LOGN_AGG({risks},{self.corr},{level})"),
        }
        exact = table.formula("Simulated", f"INDEX(LOGN_SIM({risks},{self.corr},{simulation}),1,1)")
        table.formula("Log-normal's error", f"IF({exact.i}=0,0,{lines['lognormal'].i}/{exact.i}-1)", fmt=percent())
        call = f'SKEW_AGG({risks},"survival_clayton",{self.copula_tree},"lognormal","",{simulation})'
        clayton_sd = table.formula("Clayton σ", f"INDEX({call},2,2)")
        clayton = table.formula("Clayton, log-normal", f"INDEX({call},4,2)", note="section 3")
        clayton_exact = table.formula("Clayton, simulated", f"INDEX({call},5,2)")
        table.formula(
            "Error without Clayton",
            f"IF({clayton_exact.i}=0,0,{lines['lognormal'].i}/{clayton_exact.i}-1)",
            fmt=percent(),
        )

        def chart(title: str, series: list[Series]) -> Chart:
            x_axis = Axis(f"{word.capitalize()} skewness", "0", SKEWS[0], SKEWS[-1], 1)
            return Chart("scatter", title, x, series, x_axis=x_axis, y_axis=Axis("Non-life capital", "0.0"))

        methods = [Series(values, look="line", colour=COLOURS[method]) for method, values in lines.items()]
        sweep = Sweep(
            skews,
            lines["lognormal"],
            lines["standard"],
            exact,
            clayton_sd,
            clayton_exact,
            chart("With correlations", [*methods, Series(exact, look="points", colour=NAVY)]),
            chart(
                "With Clayton dependence",
                [
                    Series(lines["lognormal"], "Log-normal, correlations", look="line", colour=TEAL),
                    Series(clayton, "Log-normal, Clayton", look="line", colour=BLUE),
                    Series(clayton_exact, "Simulated", look="points", colour=NAVY),
                ],
            ),
        )
        sheet.charts(sweep.correlation_chart, sweep.clayton_chart, rows=20)
        return sweep

    def _table(self, x: Ref, word: str) -> Table:
        table = self.sheet.table("", len(SKEWS))
        table.formula(f"{word.capitalize()} skewness", x.i, fmt=GENERAL)
        return table
