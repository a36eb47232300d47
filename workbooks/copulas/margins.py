"""The Margins sheet: the slides' log-normal in native formulas, the families compared, and the margins in use."""

from dataclasses import dataclass

from xlsolv.distributions.families import PARAMETRIC
from xlsolv.layout import GENERAL, TEXT, Book, Ref, Sheet, decimals
from xlsolv.sheet.models.margins import PARAMETERS

from .inputs import Inputs
from .summary import Summary

_FAMILY_PIXELS = 130


@dataclass(frozen=True)
class Margins:
    """`table` is the model, header included. `lognormal` has p, μ, σ and their standard errors for each risk."""

    table: Ref
    lognormal: Ref | None
    aic_gaps: Ref


def lay_out_margins(book: Book, inputs: Inputs, summary: Summary) -> Margins:
    sheet = book.sheet(
        "Margins",
        "A distribution for each risk, with a mass at zero.",
        columns=len(PARAMETERS) + 1,
        label_width=150,
        width=92,
    )
    for column in (1, *(k for k, family in enumerate(PARAMETRIC, 2) if "_" in family)):
        sheet.grid.widths[column] = _FAMILY_PIXELS
    lognormal = None if inputs.has_gains else _lognormal(book, sheet, inputs, summary)
    columns = [inputs.losses[:, k].with_header for k in range(len(inputs.risks))]

    sheet.heading("The families compared")
    sheet.text("The AIC of each family; lower is better. A blank means that the family has no sound fit to these data.")
    formats = [TEXT, TEXT, *[decimals(1)] * len(PARAMETRIC)]
    ranks = sheet.array(f"MARGIN_RANK({inputs.losses.with_header})", len(columns) + 1, len(formats), fmt=formats)
    aics = ranks[1:, 2:]
    table = sheet.table("Risk", inputs.risks)
    chosen = table.formula("Family in use", inputs.families.i, fmt=TEXT)
    own = f"INDEX({aics.row_i},MATCH({chosen.i},{aics.header},0))"
    gap = f'IF({own}="","no sound fit",{own}-MIN({aics.row_i}))'
    gaps = table.formula("AIC above the best", gap, fmt=decimals(1), name="margin_aic_gaps")
    book.checks.holds(
        "Each margin in use has a sound fit",
        f'SUMPRODUCT(--({gaps}="no sound fit"))=0',
        note="The fit is degenerate or at the edge of its family. Choose a family that has an AIC on Margins.",
    )

    sheet.heading("The margins in use", new_page=True)
    sheet.text("Fitted by MARGIN_FIT. Each family fills its own parameters; the simulations take this table.")
    blocks = []
    for corner, prefix in (("name", ""), ("Standard errors", '"se_"&')):
        table = sheet.table(corner, inputs.risks)
        families = table.formula("family", inputs.families.i, fmt=TEXT)
        values = table.reserve(PARAMETERS, fmt=decimals(4) if 0 < inputs.places < 4 else GENERAL)
        fits = [f"HLOOKUP({prefix}{values.header.j},MARGIN_FIT({x},{families.i}),2,FALSE)" for x in columns]
        table.fill(values, [f'IFNA({fit},"")' for fit in fits], array=True)
        blocks.append(table.whole)
    return Margins(book.name("fitted_margins", blocks[0]), lognormal, gaps)


def _lognormal(book: Book, sheet: Sheet, inputs: Inputs, summary: Summary) -> Ref:
    sheet.heading("The log-normal with a mass at zero")
    sheet.text(
        'The model of the slide "Fitting the marginals". p is the share of zeros; μ and σ are those of the logs.'
    )
    count, fmt = summary.count, decimals(4)
    logs = [f"IF({x}>0,LN({x}))" for x in (inputs.losses[:, k] for k in range(len(inputs.risks)))]
    table = sheet.table("Risk", inputs.risks)
    p = table.formula("p", f"{summary.zeros.i}/{count}", fmt=fmt)
    mu = table.formula("μ", [f"AVERAGE({log})" for log in logs], fmt=fmt, array=True)
    sigma = table.formula("σ", [f"STDEVP({log})" for log in logs], fmt=fmt, array=True)
    others = summary.statistics[1, :-1].i
    p_error = table.formula("s.e. of p", f"SQRT({p.i}*(1-{p.i})/{count})", fmt=fmt)
    mu_error = table.formula("s.e. of μ", f"{sigma.i}/SQRT({others})", fmt=fmt)
    sigma_error = table.formula("s.e. of σ", f"{sigma.i}/SQRT(2*{others})", fmt=fmt)
    of_zeros = f"IF({p.i}>0,{summary.zeros.i}*LN({p.i}),0)"
    of_others = f"{others}*(LN(1-{p.i})-{mu.i}-LN({sigma.i})-(1+LN(2*PI()))/2)"
    log_likelihood = table.formula("Log-likelihood", f"{of_zeros}+{of_others}", fmt=decimals(2))

    call = f'MARGIN_FIT({inputs.losses.with_header},"lognormal")'
    formats = [TEXT, TEXT, *[fmt] * 6, decimals(2), decimals(2)]
    fit = sheet.array(call, len(inputs.risks) + 1, 10, fmt=formats)
    book.checks.agree("Log-normal p, μ and σ: formulas and MARGIN_FIT", p.through(sigma), fit[1:, 2:5])
    book.checks.agree(
        "Their standard errors: formulas and MARGIN_FIT", mu_error.through(sigma_error), fit[1:, 6:8], relative=1e-4
    )
    book.checks.agree("Their log-likelihoods: formulas and MARGIN_FIT", log_likelihood, fit[1:, 8])
    return book.name("lognormal_margins", p.through(p_error).through(sigma_error))
