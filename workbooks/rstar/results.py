"""The Results sheet."""

from xlsolv.layout import GENERAL, Book, Ref, Row, Sheet, percent

from .adjustment import Adjustment
from .capitals import Capitals
from .charts import Charts
from .inputs import Inputs
from .nested import Nested
from .paper import Paper
from .regression import Quality

_SIGNED = "+0.0%;-0.0%;0.0%"


def lay_out_results(
    book: Book,
    key: str,
    inputs: Inputs,
    paper: Paper,
    capitals: Capitals,
    quality: Quality,
    nested: Nested,
    adjustment: Adjustment,
    charts: Charts,
) -> None:
    fmt, count = inputs.fmt, len(inputs.names)
    sheet = book.sheet(
        "Results",
        "The adjusted standard formula beside the nested capital.",
        title="The standard formula, adjusted to the internal model",
        subtitle=inputs.caption,
        label_width=220,
        columns=6,
        width=100,
    )
    tiles = [("Standard formula", capitals.standard_formula, fmt), ("Formula with R*", adjustment.capital, fmt)]
    tiles.append(("Nested capital", nested.capital, fmt))
    if count == 2:
        tiles.append(("R*", adjustment.matrix[1, 0], percent(1)))
    sheet.tiles(*tiles)
    _lay_out_findings(sheet, inputs, quality, nested, adjustment)
    sheet.charts(charts.bridge, rows=19)

    sheet.heading("The totals")
    totals = [capitals.standard_formula, capitals.total, adjustment.capital, nested.capital]
    labels = [
        Row("Standard formula"),
        Row("Proxy capital"),
        Row("Standard formula with R*", total=True),
        Row("Nested capital"),
    ]
    table = sheet.table("", labels)
    amounts = table.formula("Capital", totals, fmt=fmt)
    against = f'IF({nested.is_known},{amounts.i}/{nested.capital}-1,"n/a")'
    table.formula("Against nested", [*[against] * 3, None], fmt=_SIGNED)

    sheet.heading("The risks")
    risks = sheet.table("Risk", inputs.names)
    risks.formula("Stand-alone capital", capitals.stand_alone.i, fmt=fmt)
    risks.formula("Taken from", f'IF(ISNUMBER({inputs.capitals.i}),"Inputs","the proxy")', fmt=GENERAL)
    risks.formula("Proxy at\nthe shock", capitals.at_shock.i, fmt=fmt)
    risks.formula("Proxy's marginal capital", capitals.marginal.i, fmt=fmt)
    agrees = f"ABS({capitals.at_shock.i}-{capitals.marginal.i})<=1E-6*{capitals.total}"
    risks.formula("The two\nagree", f'IF({agrees},"yes","no")', fmt=GENERAL)
    sheet.text(
        f"The two agree if the proxy's worst cases lie beyond the shock, as the standard formula assumes. {key}",
        small=True,
    )
    if count > 2:
        _lay_out_matrix(sheet, inputs.names, adjustment.matrix)

    sheet.heading("The calibration", new_page=count == 2)
    sheet.text(
        "Blue: the model's runs. Red: the calibration points. Line: the proxy with the other factors at zero. "
        "Amber: the standard formula's shock.",
        small=True,
    )
    sheet.charts(charts.cloud, charts.quantiles, rows=16)
    for start in range(0, count, 2):
        sheet.charts(*charts.profiles[start : start + 2], rows=16)

    sheet.heading("Part one: the paper's own portfolios")
    names, ours, printed, formats = zip(*paper.chain, strict=True)
    chain = sheet.table("Amounts in EUR million", names)
    chain.formula("Rebuilt", ours, fmt=formats)
    chain.fixed("Printed", printed, fmt=formats)
    sheet.text(
        "The differences come from the rounding of the printed inputs, except for 1225.4, which should read 1125.4.",
        small=True,
    )
    book.headline("Standard formula", capitals.standard_formula, places=inputs.places)
    book.headline("Standard formula with R*", adjustment.capital, places=inputs.places)


def _lay_out_findings(sheet: Sheet, inputs: Inputs, quality: Quality, nested: Nested, adjustment: Adjustment) -> None:
    def amount(ref: Ref) -> str:
        return f"FIXED({ref},{inputs.places})"

    sheet.sentence(f'"Capitals are at "&FIXED(100*{inputs.level},2)&"% over one year."')
    interval = (
        f'"With 95% confidence the nested capital lies from "&{amount(nested.lower)}&" to "&{amount(nested.upper)}&". "'
    )
    accelerator = f'"Its worst values are all among the "&{nested.needed}&" scenarios of largest norm."'
    unknown = '"The nested capital is not known: run more scenarios, in descending order of norm."'
    sheet.sentence(
        f'IF({nested.is_known},IF(COUNT({nested.lower},{nested.upper})=2,{interval},"")&{accelerator},{unknown})'
    )
    error = f'", and its error there is "&FIXED(100*{quality.tail_error},1)&"% of the capital."'
    sheet.sentence(
        f'"The proxy has an R squared of "&FIXED(100*{quality.r_squared},1)&"%. Its fit in the tail is "&'
        f'{quality.verdict}&IF(ISNUMBER({quality.tail_error}),{error},": no point lies there.")'
    )
    largest = f"MAX(MAX({adjustment.matrix}),-MIN({adjustment.matrix}))"
    sheet.sentence(
        f'IF(ISNUMBER({inputs.base}),"","Base equity is blank, so the intercept of the proxy is used. ")&'
        f'IF({largest}>1,"R* goes beyond 100%: it is a factor, not a correlation.","")'
    )


def _lay_out_matrix(sheet: Sheet, names: Ref, matrix: Ref) -> None:
    """In slices as wide as the page."""
    sheet.heading("R*")
    width = sheet.columns - 1
    for start in range(0, len(names), width):
        part = matrix[:, start : start + width]
        sheet.table("Risk", names).formula(names[start : start + width], part.ij, fmt=percent(1))
