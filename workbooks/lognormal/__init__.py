"""Bølviken and Guillen's company, or a user's tree: four methods of aggregation against a simulation."""

from xlsolv.layout import Book, DataFile, Template

from .company import MAX_CHILDREN, MAX_NODES, PAPER, STRATEGIES, TABLE_1, papers_company, read_company
from .figures import lay_out_figures
from .functions import lay_out_functions, lay_out_pairs
from .inputs import lay_out_inputs
from .paper import compare_table_2, compare_tables_and_formulas, compare_text
from .results import Strategy, lay_out_clayton, lay_out_own_results, lay_out_table_2
from .saved import saved_company
from .steps import lay_out_steps


def lay_out(book: Book, data: DataFile | None) -> None:
    company = read_company(data) if data else saved_company(book.saved) if book.saved else papers_company()
    book.about.heading("What this workbook does")
    book.about.text(
        "The square-root rule is exact for normal risks, but insurance losses are skewed. The log-normal method "
        "aggregates each risk's skewness as well as its standard deviation, and takes the capital from the "
        "log-normal that has both. It needs one more formula at each step."
    )
    book.about.text(
        "This workbook aggregates the tree by that method and three others: the square-root rule on normal percentiles "
        "(Gaussian), the same on log-normal percentiles (Solvency II), and a Cornish-Fisher correction. It then "
        "simulates the whole company to show each method's error. The log-normal method is usually close, but is not "
        "always on the safe side."
    )
    if company.is_papers:
        book.about.text(
            f"The tree of risks is that of the paper's company. {STRATEGIES} A change of input reruns the simulations, "
            "which takes some seconds."
        )
    book.about.heading("Source")
    book.about.text(f"{PAPER}, 2016. Equation numbers are theirs.")

    inputs = lay_out_inputs(book, company, is_example=data is None and company.is_papers)
    steps = {strategy: lay_out_steps(book, company, inputs, strategy) for strategy in company.sizes}
    pairs = lay_out_pairs(book, company, inputs)
    strategies = {
        name: Strategy(own, lay_out_functions(book, company, inputs, name, pairs, own)) for name, own in steps.items()
    }
    if not (paper := inputs.paper):
        lay_out_own_results(book, company, inputs, strategies[""])
        return
    clayton = lay_out_clayton(book, company, inputs, strategies)
    sweeps = lay_out_figures(book, company, inputs, paper)
    ours = lay_out_table_2(book, company, inputs, strategies, clayton, sweeps[0])
    compare_table_2(book, inputs, paper, ours, is_papers=company.source == TABLE_1)
    compare_tables_and_formulas(book, company, inputs, paper, strategies["A"])
    compare_text(book, company, inputs, paper, ours, sweeps)


TEMPLATE = Template(
    "lognormal",
    "Aggregation through recursive log-normals",
    "Skewness aggregated through a tree of risks, compared with the standard formula and a simulation.",
    lay_out,
    data_help='One row per node, with the columns "name" and "parent"; for a risk "sd" or "capital", and "skew"; for a '
    'parent "corr", a built-in matrix or one common correlation. A workbook may add a sheet "pairs": two siblings and '
    f'their correlation, or "max". Up to {MAX_NODES} nodes, and {MAX_CHILDREN} children of one parent.',
)
