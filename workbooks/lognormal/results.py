"""The Results sheet: Table 2 for the paper's company, and the tree for a user's."""

from dataclasses import dataclass

from xlsolv.layout import NAVY, Axis, Book, Chart, Ref, Series, Sheet, decimals, percent

from .company import STRATEGIES, Company
from .figures import Sweep
from .functions import Functions
from .inputs import Inputs
from .steps import METHODS, RATIO, Steps, multiple, outline_rows, root_a, shape, variation

# Table 2: strategies A, B and C.
PRINTED = {
    "gaussian": (5.63, 6.94, 6.58),
    "standard": (8.04, 9.24, 7.11),
    "cornish-fisher": (11.47, 13.29, 7.47),
    "lognormal": (7.89, 8.84, 6.99),
    "exact": (7.59, 8.63, 6.96),
    "clayton lognormal": (8.31, 9.32, 7.11),
    "clayton exact": (8.56, 9.72, 7.31),
}
LABELS = METHODS | {
    "exact": "Simulated",
    "clayton lognormal": "Clayton, log-normal",
    "clayton exact": "Clayton, simulated",
}


@dataclass(frozen=True)
class Strategy:
    steps: Steps
    functions: Functions


def lay_out_clayton(book: Book, company: Company, inputs: Inputs, strategies: dict[str, Strategy]) -> tuple[Ref, Ref]:
    """The SCR of each strategy under Clayton dependence: by the log-normal method, and simulated."""
    sheet = book.sheet(
        "Clayton",
        "From the simulated BSCR to the SCR, under Clayton dependence.",
        columns=8,
        label_width=130,
        width=102,
    )
    sheet.heading("Operational risk joins the BSCR")
    sheet.text(
        "The log-normal method takes the BSCR's simulated standard deviation and skewness, as in section 3. "
        "Operational risk is comonotonic with the BSCR, so its capital is added."
    )
    tables = [strategy.functions.clayton for strategy in strategies.values() if strategy.functions.clayton]
    operational = company.tree.position("Operational")
    z = strategies["A"].steps.score
    table = sheet.table("Strategy", list(strategies))
    sd = table.formula("Simulated σ", [clayton[0, 1] for clayton in tables], fmt=RATIO)
    skew = table.formula("Simulated γ", [clayton[1, 1] for clayton in tables], fmt=RATIO, note="eq. 14")
    a = table.formula("A", root_a(skew.i), fmt=RATIO, note="eq. 7")
    c = table.formula("c", variation(skew.i, a.i), fmt=RATIO)
    tau = table.formula("Shape τ", shape(c.i), fmt=RATIO, note="eq. 7")
    bscr = table.formula("Log-normal BSCR", f"{sd.i}*{multiple(c.i, tau.i, z)}", fmt=RATIO, note="eq. 11")
    by_function = table.formula("By the function", [clayton[2, 1] for clayton in tables], fmt=RATIO)
    book.checks.agree("Clayton BSCR: formulas and LOGN_CLAYTON", bscr, by_function)

    table = sheet.table("Strategy", list(strategies))
    added = table.formula("Operational capital", [s.steps.nodes[operational].lognormal for s in strategies.values()])
    method = table.formula("Log-normal SCR", f"{bscr.i}+{added.i}", name="scr_clayton_lognormal")
    simulated = table.formula("Simulated BSCR", [clayton[3, 1] for clayton in tables])
    return method, table.formula("Simulated SCR", f"{simulated.i}+{added.i}", name="scr_clayton_simulated")


def lay_out_table_2(
    book: Book,
    company: Company,
    inputs: Inputs,
    strategies: dict[str, Strategy],
    clayton: tuple[Ref, Ref],
    sweep: Sweep,
) -> dict[str, list[Ref]]:
    """Our Table 2: for each of its columns, a cell per strategy."""
    sheet = _results_sheet(book, columns=9)
    first = strategies["A"]
    _tiles(sheet, inputs, first, " under strategy A")
    cells = {method: [s.steps.capitals[method][0] for s in strategies.values()] for method in METHODS}
    cells["exact"] = [s.functions.simulated[0, 1] for s in strategies.values()]
    cells["clayton lognormal"], cells["clayton exact"] = ([column[k] for k in range(3)] for column in clayton)

    sheet.heading("The SCR under each strategy, beside the paper's Table 2")
    sheet.text(STRATEGIES)
    table = sheet.table("Method", list(LABELS.values()))
    for k, strategy in enumerate(strategies):
        ours = table.formula(strategy, [cells[key][k] for key in LABELS], fmt=inputs.fmt)
        table.fixed(f"{strategy}, printed", [PRINTED[key][k] for key in LABELS])
        against = [ours[4]] * 4 + [None, ours[6], None]
        errors = [base and f"IF({base}=0,0,{ours.i}/{base}-1)" for base in against]
        table.formula(f"{strategy}, error", errors, fmt="+0.0%;-0.0%;0.0%")
    sheet.text(
        "Each error is relative to our simulation. The paper's simulated figures use correlations between modules that "
        "it does not print, so ours differ; Checks gives each reason. The printed figures do not follow the inputs, "
        "and the Clayton rows follow the thetas, not the correlations.",
        small=True,
    )
    sheet.heading("Capital of the non-life module against the skewness of catastrophe")
    sheet.charts(sweep.correlation_chart, sweep.clayton_chart, rows=23)
    _node_table(sheet, company, inputs, first, "Strategy A by the log-normal method")
    return cells


def lay_out_own_results(book: Book, company: Company, inputs: Inputs, strategy: Strategy) -> None:
    sheet = _results_sheet(book, columns=7)
    _tiles(sheet, inputs, strategy, "")
    simulated = strategy.functions.simulated
    sheet.heading("The total by each method")
    table = sheet.table("Method", [*METHODS.values(), LABELS["exact"]])
    totals = [*(column[0] for column in strategy.steps.capitals.values()), simulated[0, 1]]
    capitals = table.formula("Capital", totals, fmt=inputs.fmt)
    errors = [f"IF({capitals[4]}=0,0,{capitals.i}/{capitals[4]}-1)"] * 4
    table.formula("Error", [*errors, None], fmt="+0.0%;-0.0%;0.0%")
    short = decimals(max(inputs.places - 1, 0))
    series = [Series(capitals, colour=NAVY)]
    sheet.charts(
        Chart(
            "column", "Total capital", table.labels, series, y_axis=Axis(fmt=short, low=0), labels=short, legend=False
        ),
        rows=12,
    )
    for label, total in zip([*METHODS.values(), LABELS["exact"]], totals, strict=True):
        book.headline(f"{label} capital", total, places=inputs.places)
    _node_table(sheet, company, inputs, strategy, "Every node by the log-normal method")


def _results_sheet(book: Book, columns: int) -> Sheet:
    return book.sheet(
        "Results",
        "Capital by four methods of aggregation, compared with a simulation of the same company.",
        title="Capital with skewed risks",
        columns=columns,
        label_width=170 if columns > 7 else 220,
        width=76 if columns > 7 else 84,
    )


def _tiles(sheet: Sheet, inputs: Inputs, strategy: Strategy, under: str) -> None:
    standard, lognormal = (strategy.steps.capitals[method][0] for method in ("standard", "lognormal"))
    sheet.tiles(
        (f"Solvency II formula{under}", standard, inputs.fmt),
        (f"Log-normal method{under}", lognormal, inputs.fmt),
        (f"Simulated{under}", strategy.functions.simulated[0, 1], inputs.fmt),
    )
    sheet.sentence(
        f'"Capital at "&FIXED(100*{inputs.level},2)&"%"&IF({inputs.unit}="",""," in "&{inputs.unit})&". Allowing for '
        f'skewness gives "&FIXED(ABS({lognormal}-{standard}),{inputs.places})&IF({lognormal}>{standard}," more"," '
        f'less")&" than the standard formula{under}."'
    )
    error, warnings = strategy.functions.simulated[0, 2], strategy.functions.warnings
    sheet.sentence(f'"The simulation has a standard error of "&FIXED({error},{inputs.places})&"."')
    sheet.sentence(f'IF({warnings}="OK","","Warning: "&{warnings})')


def _node_table(sheet: Sheet, company: Company, inputs: Inputs, strategy: Strategy, heading: str) -> None:
    sheet.heading(heading)
    nodes = [strategy.steps.nodes[node] for node, _ in company.outline()]
    tree, fmt = strategy.functions.trees["lognormal"], inputs.fmt
    table = sheet.table("Node", outline_rows(company))
    table.formula("Standard deviation", [node.sd for node in nodes], fmt=fmt)
    table.formula("Skewness", [node.skew for node in nodes])
    table.formula("Capital", strategy.steps.capitals["lognormal"].i, fmt=fmt)
    table.formula("Diversified away", tree[:, 4].i, fmt=fmt)
    table.formula("Allocated share", tree[:, 5].i, fmt=percent())
    table.formula("Solvency II", strategy.steps.capitals["standard"].i, fmt=fmt)
    table.formula("Simulated", strategy.functions.simulated[:, 1].i, fmt=fmt)
