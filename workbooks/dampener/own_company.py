"""The own company through time, by IR_SOLVENCY: its cash flows are too many for a column each."""

from dataclasses import dataclass

from xlsolv.layout import DATE, GENERAL, Book, Ref, percent

from .companies import METHODS
from .inputs import Inputs
from .model import Model
from .monthly import or_else
from .period import rows_and_years
from .robust import Robust

LATEST = ("Date", "Assets", "Liabilities", "Interest rate SCR", "Spread SCR", "SCR", "Own funds", "Solvency ratio")


@dataclass(frozen=True)
class OwnCompany:
    """`scrs`, `ratios` and `latest` have a column for each of METHODS; the rows of `latest` are LATEST.

    `flows` and `spreads` are arguments of IR_SOLVENCY.
    """

    is_given: Ref
    flows: str
    spreads: str
    dates: Ref
    years: Ref
    own_funds: Ref
    scrs: list[Ref]
    ratios: list[Ref]
    latest: list[Ref]


def lay_out_own_company(book: Book, inputs: Inputs, model: Model, robust: Robust, all_spreads: Ref) -> OwnCompany:
    purpose = "The own company's cash flows on each month's curve. Spare rows repeat the last month."
    table = book.sheet("Own company", purpose, columns=11, label_width=60, width=96).table("", len(inputs.dates))
    sheet = book.sheet("Own company now", "The own company on the latest curve, by IR_SOLVENCY.", columns=5, width=110)
    assets, fmt = inputs.own_assets, inputs.amount_format
    # Names keep the array formulas under 255 characters, the most that Relink can enter.
    is_given = sheet.formula(
        "It has cash flows", f"COUNTA({assets},{inputs.own_liabilities})>0", fmt=GENERAL, name="own_given"
    )
    for each in book.sheets:
        if each.grid.name in (assets.sheet, inputs.own_liabilities.sheet):
            each.print_while(is_given)
    rated = f'COUNTA({assets[:, 3]})>COUNTIF({assets[:, 3]},"none")'
    is_rated = sheet.formula(
        "The extra spreads apply", rated, fmt=GENERAL, note="They are added to rated assets only.", name="own_rated"
    )
    flows, spreads = f"{assets},{inputs.own_liabilities}", f'IF({is_rated},{all_spreads},"")'

    rows, years = rows_and_years(table, inputs, f"IF({robust.is_available},{robust.first_row},1)", inputs.count)
    dates = table.formula("Date", f"INDEX({inputs.dates},{rows.i})", fmt=DATE, name="company_dates")
    stresses = (inputs.rules, model.table, '"robust"')

    def path(stress: object, start: object, funds: object) -> str:
        return f'IR_SOLVENCY({flows},{stress},{inputs.history},{start},"",{funds},{spreads},{inputs.ufr})'

    def column(heading: str, stress: object, item: str, name: str = "") -> Ref:
        found = f"VLOOKUP({dates},{path(stress, dates[0], 0)},{LATEST.index(item) + 1},FALSE)"
        return table.array(heading, f'IF({is_given},{or_else(found)},"")', fmt=fmt, name=name)

    held, owed = (column(item, inputs.rules, item) for item in ("Assets", "Liabilities"))
    funds = f'IF({held.i}="","",{held.i}-{owed.i}+{inputs.other_net_assets})'
    own_funds = table.formula("Own funds", funds, fmt=fmt, name="company_own_funds")
    now = sheet.table("Item", LATEST)
    scrs, ratios, latest = [], [], []
    for (key, method), stress in zip(METHODS.items(), stresses, strict=True):
        scr = column(f"SCR: {method.lower()}", stress, "SCR", f"company_{key}_scrs")
        ratio = f'IF(N({scr.i})=0,"",{own_funds.i}/{scr.i})'
        scrs.append(scr)
        ratios.append(table.formula(f"Ratio: {method.lower()}", ratio, fmt=percent(0), name=f"company_{key}_ratios"))
        found = or_else(f"TRANSPOSE(INDEX({path(stress, inputs.latest_date, own_funds[-1])},2,0))")
        latest.append(now.array(method, f'IF({is_given},{found},"")', fmt=[DATE, *[fmt] * 6, percent(0)]))
        book.name(f"company_{key}_scr", latest[-1][LATEST.index("SCR")])
        book.name(f"company_{key}_ratio", latest[-1][-1])
    book.checks.holds(
        "The own company has an SCR in every month, or no cash flows",
        f'IF({is_given},SUMPRODUCT(({scrs[0]}<>"")*({scrs[1]}<>""))=ROWS({dates}),TRUE)',
        note="Give it both assets and liabilities, and complete each row of them.",
    )
    return OwnCompany(is_given, flows, spreads, dates, years, own_funds, scrs, ratios, latest)
