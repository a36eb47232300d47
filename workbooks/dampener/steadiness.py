"""The Steadiness sheet: each company's solvency ratio under every method, in the months that all methods share."""

from xlsolv.layout import Book, Ref, percent

from .companies import Company
from .forecasts import Forecasts
from .inputs import COMPANIES, Inputs
from .monthly import or_else
from .own_company import OwnCompany
from .period import NONE, STATISTICS


def lay_out_steadiness(
    book: Book, inputs: Inputs, companies: list[Company], own: OwnCompany, forecasts: Forecasts, start: Ref
) -> list[list[Ref]]:
    """For the paper's companies and then the own one, a column of STATISTICS for each method."""
    purpose = "The solvency ratios under every method, from the first month in which all have a stress to the last."
    sheet = book.sheet("Steadiness", purpose, columns=6, label_width=200, width=100)
    sheet.text(
        "Every method starts from the same own funds. The coefficient of variation is the volatility divided by the "
        f'average. "{NONE}" is shown where a method has no stress, or where the average is not above zero.'
    )
    row = f"MATCH({start},{inputs.dates},0)"
    calls = []
    for k, (name, company) in enumerate(zip(COMPANIES, companies, strict=True)):
        opening = sheet.formula(f"{name}: opening own funds", f"{inputs.opening_ratio}*INDEX({company.scrs[0]},{row})")
        flows = f"{inputs.assets[k, :]},{inputs.liabilities[k, :]}"
        calls.append((name, flows, f"{opening},{company.spreads},{inputs.ufr}", "{}"))
    funds = f'IF({own.is_given},INDEX({own.own_funds},MATCH({start},{own.dates},0)),"")'
    opening = sheet.formula("Own company: opening own funds", funds, fmt=inputs.amount_format)
    calls.append(("Own company", own.flows, f"{opening},{own.spreads},{inputs.ufr}", f'IF({own.is_given},{{}},"")'))

    columns = []
    for name, flows, rest, guard in calls:
        sheet.heading(name)
        table = sheet.table("Solvency ratio", STATISTICS)
        paths = {
            each.label: f'IR_SOLVENCY({flows},{each.stress},{inputs.history},{start},"",{rest})'
            for each in forecasts.methods.values()
        }
        columns.append(
            [
                table.array(label, guard.format(or_else(f"INDEX(IR_SOLVENCY_STATS({path}),0,2)", NONE)), fmt=percent())
                for label, path in paths.items()
            ]
        )
    return columns
