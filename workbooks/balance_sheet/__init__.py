"""The standard formula from a list of holdings and provisions to both solvency ratios."""

from xlsolv.layout import Book, DataFile, Template, places_for

from ..standard_formula.inputs import Inputs
from ..standard_formula.matrices import Correlations
from ..standard_formula.published import compare_with_report
from ..standard_formula.structure import MODULES, OWN_FUNDS
from ..standard_formula.workings import Workings, lay_out_workings
from . import example
from .cases import Cases, lay_out_cases
from .catastrophe import lay_out_catastrophe
from .contributions import lay_out_contributions
from .default import lay_out_default
from .inputs import Portfolio, lay_out_inputs
from .lookups import lay_out_lookups
from .market import lay_out_market
from .model import Figure, Model
from .premium_reserve import lay_out_premium_reserve
from .reading import read_portfolio
from .results import lay_out_results
from .stresses import Stressed, lay_out_stresses
from .volumes import lay_out_volumes


def lay_out(book: Book, data: DataFile | None) -> None:
    portfolio = read_portfolio(data) if data else Portfolio(example.SOURCE, example.HOLDINGS, example.CURRENCIES)
    values = book.saved.column("holdings_value") if book.saved else [row[3] for row in portfolio.holdings]
    places = places_for([sum(value for value in values if isinstance(value, (int, float)))], 5)
    _lay_out_about(book)
    tables, trade = lay_out_inputs(book, portfolio, places)
    law = book.sheet("Parameters", "The parameters that the regulation sets.", columns=12, label_width=300, width=104)
    law.grid.widths[2:4] = [160, 130]
    model = Model(book, tables.given, tables.lists, law, places)
    correlations = Correlations(book)

    lookups = lay_out_lookups(model)
    market = lay_out_market(model, lookups)
    parts = market.figures | lay_out_default(model, lookups)
    life, slt = lay_out_stresses(model, correlations.fixed["life"].cells)
    parts |= _underwriting_risks(model, slt)
    volumes = lay_out_volumes(model, market.interest.rate)
    sheet = book.sheet(
        "Cases", "From the sub-modules to the ratios, in each case.", columns=5, label_width=320, width=104
    )
    cases = lay_out_cases(model, sheet, correlations, parts, life, slt, volumes)
    workings = _lay_out_allocation(model, correlations, cases, life)
    contributions = lay_out_contributions(model, lookups, market, workings)
    lay_out_results(model, workings, cases, contributions, trade)
    # Its inputs were needed first, but it reads best after Results.
    book.sheets.remove(trade)
    book.sheets.append(trade)


def _underwriting_risks(model: Model, slt: Stressed) -> dict[str, Figure]:
    given = model.given
    non_life, nslt = lay_out_premium_reserve(model)
    health = f"SQRT(SUMSQ({given['mass_accident']},{given['accident_concentration']},{given['pandemic']}))"
    lapse = f"{given['non_life_lapse_loss']}+0"
    return {
        "health_nslt": Figure(*(f"SQRT(SUMSQ({own},{given['nslt_lapse_loss']}))" for own in (nslt.old, nslt.new))),
        "health_slt": Figure(slt.gross, slt.gross),
        "health_catastrophe": Figure(health, health),
        "non_life_premium_reserve": non_life,
        "non_life_catastrophe": lay_out_catastrophe(model),
        "non_life_lapse": Figure(lapse, lapse),
    }


def _lay_out_allocation(model: Model, correlations: Correlations, cases: Cases, life: Stressed) -> Workings:
    """The workings of the template standard_formula, on the sub-modules under the chosen rules."""
    book, chosen = model.book, cases.chosen
    cells = {key: chosen[key] for module in MODULES for key in module.typed_parts if key in chosen}
    cells |= {
        key: life.parts[k]
        for k, key in enumerate(key for module in MODULES if module.key == "life" for key in module.parts)
    }
    cells |= {key: chosen[key] for key in ("intangibles", "operational", "lac_tp", "lac_dt", OWN_FUNDS)}
    cells |= {key: model.given[key] for key in ("rules", "interest_shock", "add_on")}
    workings = lay_out_workings(book, Inputs(cells, model.places), correlations)
    book.checks.agree("SCR: the sheets Cases and SCR", chosen["scr"], workings.scr)
    for name, ref in {
        "own_funds": chosen[OWN_FUNDS],
        "mcr": chosen["mcr"],
        "mcr_ratio": chosen["mcr_ratio"],
        **{
            f"{key}_{year}": case[key]
            for key in ("scr", "solvency_ratio")
            for year, case in ((2015, cases.old), (2027, cases.new))
        },
    }.items():
        book.name(name, ref)
    book.headline("SCR", workings.scr, places=model.places)
    book.headline("SCR ratio", workings.ratio, places=0, percent=True)
    compare_with_report(book, workings)
    return workings


def _lay_out_about(book: Book) -> None:
    about = book.about
    about.heading("What this workbook does")
    about.text(
        "It calculates the standard formula from holdings, counterparties, volumes and stress results, as far as the "
        "SCR, the MCR and both ratios. It does so under the 2015 rules, under the 2027 rules, and after a trade that "
        "you type. Every step is an ordinary formula, and Checks compares the steps with the SF_ functions."
    )
    about.heading("What it assumes")
    about.text(
        "Market shocks act on the holdings and, for interest rates, on fixed liability cash flows. One share, from "
        "your own model, represents the losses that policyholders bear. A bond reacts to rates like one payment of "
        "the same modified duration, and one curve serves all currencies. The holdings are the base of concentration "
        "risk, in which unrated banks and insurers count as step 5. Derivatives count only as counterparties. The "
        "2027 shocks are extrapolated from the forward rate into the first smoothing point, without longer swaps."
    )
    about.heading("Sources")
    about.text(
        "Delegated Regulation (EU) 2015/35, whose articles are cited, and Delegated Regulation (EU) 2026/269, which "
        "applies from 30 January 2027. The 2027 interest rate shocks follow EIOPA's workbook, and have not been "
        "compared with the legal text."
    )
    about.text(
        "Some 2027 parameters have no source here, and the results that need them show n/a. You can supply the stress "
        "on a securitisation in Holdings, and the motor loss and the MCR factors in Inputs. Enter the loss given "
        "default of mortgages as a receivable, and give non-proportional property reinsurance no regions."
    )


TEMPLATE = Template(
    "balance_sheet",
    "Solvency from the balance sheet",
    "From holdings and provisions to the SCR, the MCR and both ratios.",
    lay_out,
    data_help="One row per holding, with the columns issuer, asset class and value, and for bonds rating and duration. "
    "Optional: holding, currency, treatment, rate duration, own spread stress and stress in 2027.",
)
