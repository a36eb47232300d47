"""Several undertakings or periods, one per row: their inputs, their workings, and the sheet All rows."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlsolv.layout import GENERAL, TEXT, Book, Choice, Number, Ref, Sheet, Text, decimals, percent, places_for

from .figures import Figures
from .inputs import amount_format, amount_rule
from .matrices import Correlations, binding_shock
from .published import rounding
from .structure import ALL, INTEREST, INTEREST_SHOCKS, ITEMS, MARKET, MODULES, OWN_FUNDS, Module
from .workings import solvency_ratio

_SPARE_ROWS, _MOST_HEADLINES = 5, 10
_USUAL_ITEMS = ("operational", "lac_tp", "lac_dt", OWN_FUNDS)


@dataclass(frozen=True)
class RowInputs:
    """`columns` are by key. Sub-modules are there for all modules or for none."""

    columns: dict[str, Ref]
    totals: Ref
    names: list[str]
    places: int
    rounding: float

    @property
    def fmt(self) -> str:
        return amount_format(self.places)

    @property
    def has_parts(self) -> bool:
        return "rules" in self.columns


@dataclass(frozen=True)
class RowResults:
    modules: Ref
    bscr: Ref
    scr: Ref
    ratio: Ref


def lay_out_row_inputs(book: Book, rows: Sequence[Figures]) -> RowInputs:
    places = places_for(value for row in rows for value in row.amounts.values())
    given = {key for row in rows for key in row.amounts}
    parts = {key: f"{m.short_label}: {label}" for m in MODULES for key, label in m.typed_parts.items()}
    items = {key: item.label for key, item in ITEMS.items()} | {OWN_FUNDS: "Eligible own funds"}
    amounts = {key: label for key, label in items.items() if key in given or key in _USUAL_ITEMS}
    amounts = (parts if given & parts.keys() else {}) | amounts
    reported = [key for key in ("bscr", "scr") if any(key in row.reported for row in rows)]
    count = 1 + 2 * bool(given & parts.keys()) + len(MODULES) + len(amounts) + len(reported)
    sheet = book.sheet(
        "Row inputs", "The figures of each row. A blank is zero.", columns=count, width=104, report=False
    )
    table, fmt = sheet.table("", len(rows), source=rows[0].source, spare=_SPARE_ROWS), decimals(places)
    columns = {}

    def enter(key: str, label: str, values: Sequence[object], rule: Number | Choice | Text, fmt: str = fmt) -> None:
        columns[key] = table.input(label, values, name=ALL + key, unit="", rule=rule, fmt=fmt)

    names = [_row_name(row, k) for k, row in enumerate(rows, 1)]
    enter("undertaking", "Undertaking", names, Text(blank=False), TEXT)
    enter("unit", "Unit", [row.unit or None for row in rows], Text(), TEXT)
    totals = table.input(
        [module.short_label for module in MODULES],
        [[row.amounts.get(module.total_key) for module in MODULES] for row in rows],
        name=f"{ALL}modules",
        unit="A module's total, if typed, replaces its sub-modules.",
        rule=Number(0, blank=True),
        fmt=fmt,
    )
    for key, label in amounts.items():
        enter(key, label, [row.amounts.get(key) for row in rows], amount_rule(key))
    if given & parts.keys():
        enter("rules", "Rules", [row.rules for row in rows], Choice(2015, 2027), GENERAL)
        shocks = Choice("larger", "up", "down")
        enter("interest_shock", "Interest rate shock", [row.interest_shock for row in rows], shocks, GENERAL)
    for key in reported:
        enter(f"reported_{key}", f"Reported {key.upper()}", [row.reported.get(key) for row in rows], Number(blank=True))
    return RowInputs(columns, totals, names, places, max(map(rounding, rows)))


def _row_name(row: Figures, number: int) -> str:
    return (
        " ".join(filter(None, [row.undertaking, row.period or str(row.reporting_date or "")]))[:255] or f"Row {number}"
    )


def lay_out_row_workings(book: Book, inputs: RowInputs, correlations: Correlations) -> RowResults:
    given, fmt = inputs.columns, inputs.fmt
    sheet = book.sheet("Row workings", "The SCR of each row.", columns=18 if inputs.has_parts else 9, width=96)
    table = sheet.table("", len(inputs.totals[:, 0]))
    table.formula("Undertaking", f'{given["undertaking"].i}&""', fmt=TEXT)
    aggregates = dict.fromkeys((module.key for module in MODULES), "0")
    if inputs.has_parts:
        up, down = (given[key].i for key in INTEREST_SHOCKS)
        shock = table.formula("Shock that binds", binding_shock(given["interest_shock"].i, up, down), fmt=GENERAL).i
        first, *_, last = (
            table.formula(label, f'IF({shock}="up",{up},{down})+0' if key == INTEREST else f"{given[key].i}+0", fmt=fmt)
            for key, label in MARKET.parts.items()
        )
        market, rules = first.through(last).row_i, given["rules"].i
        matrices = (correlations.up, correlations.down_2027, correlations.down_2015)
        choice = f'IF({shock}="up",{{}},IF({rules}=2027,{{}},{{}}))'
        own = table.formula("Market, from these", choice.format(*(_root(market, m) for m in matrices)), fmt=fmt)
        called = table.formula("By SCR_AGG", choice.format(*(f"SCR_AGG({market},{m})" for m in matrices)), fmt=fmt)
        book.checks.agree("Market risk of all rows: formulas and SCR_AGG", own, called)
        aggregates = {MARKET.key: str(own.i)} | {m.key: _module_root(m, given, correlations) for m in MODULES[1:]}
    first, *_, last = (
        table.formula(
            m.short_label, f'IF({inputs.totals[:, k].i}="",{aggregates[m.key]},{inputs.totals[:, k].i}+0)', fmt=fmt
        )
        for k, m in enumerate(MODULES)
    )
    modules = first.through(last)
    intangibles = f"+{given['intangibles'].i}" if "intangibles" in given else ""
    bscr = table.formula(
        "BSCR", _root(modules.row_i, correlations.fixed["bscr"].cells) + intangibles, fmt=fmt, name=f"{ALL}bscr"
    )
    by_function = table.formula("By SCR_AGG", f'SCR_AGG({modules.row_i},"BSCR"){intangibles}', fmt=fmt)
    book.checks.agree("BSCR of all rows: formulas and SCR_AGG", bscr, by_function)
    terms = [bscr, *(given[key] for key in ITEMS if key in given and key != "intangibles")]
    scr = table.formula("SCR", "+".join(str(term.i) for term in terms), fmt=fmt, name=f"{ALL}scr")
    ratio = table.formula(
        "Solvency ratio", solvency_ratio(given[OWN_FUNDS].i, scr.i), fmt=percent(0), name=f"{ALL}solvency_ratio"
    )
    book.checks.holds(
        "The deductions do not exceed the requirement in any row",
        f"MIN({scr})>=0",
        note="If they do, check the units of the loss-absorbing capacities.",
    )
    for k, name in enumerate(inputs.names if len(inputs.names) <= _MOST_HEADLINES else []):
        book.headline(f"SCR of {name}", scr[k], places=inputs.places)
    return RowResults(modules, bscr, scr, ratio)


def _module_root(module: Module, given: dict[str, Ref], correlations: Correlations) -> str:
    first, *_, last = (given[key] for key in module.parts)
    # Adding zero turns the blanks, which MMULT refuses, into numbers.
    return _root(f"{first.through(last).row_i}+0", correlations.fixed[module.key].cells)


def _root(capitals: object, matrix: Ref) -> str:
    return f"SQRT(SUMPRODUCT(MMULT({capitals},{matrix}),{capitals}))"


def lay_out_all_rows(book: Book, inputs: RowInputs, results: RowResults, scr_of_inputs: Ref) -> None:
    given, fmt = inputs.columns, inputs.fmt
    reported = [key for key in ("bscr", "scr") if f"reported_{key}" in given]
    sheet = book.sheet(
        "All rows",
        "The SCR and the solvency ratio of each undertaking or period, from the sheet Row inputs.",
        columns=10 + len(reported),
        width=88,
        report=True,
    )
    table = sheet.table("", len(results.scr))

    def show(heading: str | list[str], formula: object, fmt: str = fmt) -> Ref:
        return table.formula(heading, f'IF({given["undertaking"].i}="","",{formula})', fmt=fmt)

    show("Undertaking", given["undertaking"].i, TEXT)
    show("Unit", f'{given["unit"].i}&""', TEXT)
    show([module.short_label for module in MODULES], results.modules.ij)
    show("BSCR", results.bscr.i)
    show("SCR", results.scr.i)
    show("Eligible\nown funds", f'IF({given[OWN_FUNDS].i}="","n/a",{given[OWN_FUNDS].i})')
    show("Solvency\nratio", results.ratio.i, percent(0))
    for key in reported:
        theirs, ours = given[f"reported_{key}"].i, getattr(results, key).i
        gaps = show(f"{key.upper()} less\nreported", f'IF({theirs}="","",{ours}-{theirs})', decimals(1))
        _point_out(sheet, key.upper(), gaps, inputs.rounding)
    note = sheet.sentence(
        f'IF(SUMPRODUCT(--(ABS({results.scr}-{scr_of_inputs})<=1E-9*ABS({scr_of_inputs})))>0,"",'
        '"Note: the SCR on Results is in none of these rows. The sheets Inputs and Row inputs are typed separately.")'
    )
    sheet.highlight(note, f'{note}<>""')


def _point_out(sheet: Sheet, what: str, gaps: Ref, rounding: float) -> None:
    sheet.highlight(gaps, f"ABS(N({gaps.i}))>{rounding:G}")
    count = f'COUNTIF({gaps},">"&{rounding:G})+COUNTIF({gaps},"<"&-{rounding:G})'
    sheet.sentence(
        f'IF({count}=0,"Each reported {what} is reproduced, apart from rounding.","Rows whose reported {what} is not '
        f'reproduced, perhaps because the file lacks an item: "&({count})&".")'
    )
