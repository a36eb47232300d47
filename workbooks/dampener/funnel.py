"""The Funnel sheet: the stress of the long-run curve, and the paper's Tables 9 and 10."""

from dataclasses import dataclass

from xlsolv.layout import GENERAL, Book, Ref, percent
from xlsolv.rates.calibration import TABLE_9_MATURITIES
from xlsolv.rates.dampener import MODELS

from .model import SMALL, Model, add_loadings, variance
from .monthly import RATE


@dataclass(frozen=True)
class Funnel:
    """`standard` and `dampened` are the (down, up) rates; `shares` has a column per named model."""

    years: Ref
    curve: Ref
    standard: tuple[Ref, Ref]
    dampened: tuple[Ref, Ref]
    shocks: Ref
    shares: Ref


def lay_out_funnel(book: Book, model: Model) -> Funnel:
    purpose = "The stress when each factor is at its long-run mean."
    sheet = book.sheet("Funnel", purpose, columns=12, label_width=60, width=88)
    years, count = model.shocks.maturities[1:], len(TABLE_9_MATURITIES)

    sheet.heading("The funnel of doubt of the model in use: Figures 2 and 3")
    table = sheet.table("", count)
    own_years = table.formula("Years", years.i, fmt=GENERAL)
    loadings = add_loadings(table, own_years, model.parameters[0, 0])
    curve = table.formula("Long-run curve", _rate(loadings, model.parameters[:, 0]), fmt=RATE, note="eq. 5")
    own = variance(loadings, [model.covariances[k, 0] for k in range(6)])
    variances = table.formula("Variance", own, fmt=SMALL, note="eq. 25")
    width = table.formula("Width", f"{model.quantile}*SQRT({variances.i})", fmt=RATE, note="eq. 26")
    down = table.formula("Dampener down", f"{curve.i}-{width.i}", fmt=RATE, note="eq. 27")
    up = table.formula("Dampener up", f"{curve.i}+{width.i}", fmt=RATE, note="eq. 26")
    shocks, least, rate = model.shocks.papers[1:], model.shocks.least_move, curve.i
    fall = table.formula("Paper's fall", f"MAX({shocks[:, 0].i}*{rate},{least})", fmt=RATE, note="eq. 43")
    standard_down = table.formula("Paper's shock, down", f"MAX({rate}-{fall.i},MIN({rate},0))", fmt=RATE, note="eq. 43")
    rise = f"{rate}+MAX({shocks[:, 1].i}*{rate},{least})"
    standard_up = table.formula("Paper's shock, up", rise, fmt=RATE, note="eq. 36")

    sheet.heading("The named models' stress as a share of the rate: Tables 9 and 10")
    table = sheet.table("", count)
    loadings = add_loadings(table, table.formula("Years", years.i, fmt=GENERAL), model.parameters[0, 1])
    papers_curve = table.formula("Long-run curve", _rate(loadings, model.parameters[:, 1]), fmt=RATE, note="eq. 5")
    named = variance(loadings, [model.covariances[k, 1:].j for k in range(6)])
    headings = [name.replace("_", " ") for name in MODELS]
    variances = table.formula(headings, named, fmt=SMALL, note="Variance, eq. 25")
    share = f"{model.quantile}*SQRT({variances.ij})/{papers_curve.i}"
    shares = table.formula(headings, share, fmt=percent(), note="Stress as a share of the rate")
    return Funnel(own_years, curve, (standard_down, standard_up), (down, up), shocks, shares)


def _rate(loadings: Ref, parameters: Ref) -> str:
    return f"{parameters[2]}+{loadings[:, 1].i}*{parameters[5]}+{loadings[:, 2].i}*{parameters[8]}"
