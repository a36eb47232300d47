"""The R* calibration of Devineau and Loisel: the paper's printed chain, and the whole method on a table of runs."""

from xlsolv.layout import Book, DataFile, Template

from .adjustment import lay_out_adjustment
from .capitals import lay_out_capitals
from .charts import lay_out_charts
from .inputs import lay_out_inputs
from .nested import lay_out_nested
from .paper import lay_out_paper
from .points import lay_out_norms, lay_out_points
from .regression import lay_out_fit_quality, lay_out_regression
from .results import lay_out_results
from .study import blank_study, read_study, sample_study, saved_study


def lay_out(book: Book, data: DataFile | None) -> None:
    if book.saved:
        study = saved_study(book.saved)
    else:
        study = read_study(data) if data else blank_study() if book.is_blank else sample_study()
    is_example = data is None
    book.about.heading("What this workbook does")
    book.about.text(
        "It explains the gap between the standard formula and a nested simulation, and closes it. A polynomial proxy "
        "of year-one equity (own funds) is fitted to the few hundred scenarios furthest from the centre. R* is the "
        "correlation that makes the proxy's stand-alone capitals aggregate to its total, and it is then applied to "
        "the standard formula's capitals."
    )
    book.about.text(
        "Part one, on the sheet Paper, rebuilds the paper's printed figures. Part two, from Scenarios on, is the "
        f"whole calibration. Its scenarios are {study.origin}."
    )
    book.about.text(
        "As in the paper's results, capital is year-one equity with all factors at zero, minus its quantile, and is "
        "not discounted. R* is an adjustment factor for one portfolio on one date, not a correlation between risks."
    )
    book.about.heading("Sources")
    book.about.text(
        "Laurent Devineau and Stéphane Loisel, Risk aggregation in Solvency II: How to converge the approaches of the "
        "internal models and those of the standard formula? Its sections are cited with §."
    )
    inputs = lay_out_inputs(book, study, is_example)
    paper = lay_out_paper(book)
    scenarios = lay_out_norms(book, study, inputs)
    points = lay_out_points(book, study, inputs, scenarios)
    regression = lay_out_regression(book, inputs, points)
    capitals = lay_out_capitals(book, inputs, scenarios, regression)
    quality = lay_out_fit_quality(book, inputs, scenarios, points, regression, capitals.quantile)
    nested = lay_out_nested(book, inputs, scenarios, regression.base, capitals.total)
    adjustment = lay_out_adjustment(book, inputs, scenarios, points, regression, capitals)
    charts = lay_out_charts(book, study, inputs, scenarios, points, regression, capitals, nested)
    lay_out_results(book, study.key, inputs, paper, capitals, quality, nested, adjustment, charts)
    if study.has_nested_capital:
        book.headline("Nested capital", nested.capital, places=inputs.places)


TEMPLATE = Template(
    "rstar",
    "R*: from the standard formula to the internal model",
    "Why the square-root rule misses a nested simulation, and the correlation that closes the gap.",
    lay_out,
    data_help="One row per real-world scenario, one column per risk factor, and year-one equity under "
    '"own_funds" (blank where not run). An optional column "kind" marks the "base" case, each "shock" of the standard '
    'formula and any calibration "point" that is not a scenario. xlsolv nested writes such a table.',
)
