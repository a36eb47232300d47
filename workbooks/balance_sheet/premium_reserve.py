"""Premium and reserve risk, for non-life and for NSLT health business."""

import numpy as np

from xlsolv.aggregation import builtin_correlation
from xlsolv.layout import NUMBER, TEXT, Ref, Sheet
from xlsolv.rules import segments as law

from .model import EDITION_HEADINGS, MISSING, RATE, Figure, Model, or_empty, root


def lay_out_premium_reserve(model: Model) -> tuple[Figure, Figure]:
    """Non-life, then NSLT health."""
    sheet = model.book.sheet("Premiums", "Premium and reserve risk, by segment.", columns=10, label_width=220)
    parameters = model.parameters(
        "Premium and reserve risk",
        ("Multiple of the standard deviation", law.SIGMA_MULTIPLE, "115, 146"),
        ("Weight of future premiums on long contracts", law.FUTURE_LONG_WEIGHT, "116(3)"),
        ("Share of the volume that regions can diversify", law.DIVERSIFIABLE_SHARE, "116(2)"),
    )
    return _module(model, sheet, "non_life", "non-life", parameters), _module(model, sheet, "nslt", "NSLT", parameters)


def _module(model: Model, sheet: Sheet, name: str, module: str, parameters: list[Ref]) -> Figure:
    fmt, (multiple, long_weight, diversifiable) = model.fmt, parameters
    is_health = module == "NSLT"
    title = "NSLT health" if is_health else "Non-life"
    segments = {key: own for key, own in law.SEGMENTS.items() if own.module == module}
    table = model.law_table(
        f"{title} segments (Annexes {'XIV and XV' if is_health else 'II and IV'})", "Segment", list(segments)
    )
    usual_premium, usual_reserve, np_factor = (
        table.fixed(heading, [getattr(own, field) for own in segments.values()], fmt=RATE)
        for heading, field in (
            ("Premium sigma", "sigma_premium"),
            ("Reserve sigma", "sigma_reserve"),
            ("With NP cover", "np_factor"),
        )
    )
    diversifies = table.fixed(
        "Regions count", ["yes" if own.diversifies else "no" for own in segments.values()], fmt=TEXT
    )
    count = len(segments)
    values = (
        np.where(np.eye(count), 1, law.NSLT_CORRELATION)
        if is_health
        else builtin_correlation("NONLIFE_SEGMENTS").values
    )
    matrix = model.law.table("Correlation", list(segments)).fixed([f"Segment {k + 1}" for k in range(count)], values)

    def typed(key: str) -> Ref:
        return model.given[f"{name}_{key}"]

    def premium_volume(following: object, last: object, existing: object, short: object, long: object) -> str:
        return f"MAX({following},{last})+{existing}+{short}+{long_weight}*{long}"

    premium_keys = ("premium_next", "premium_last", "future_existing", "future_short", "future_long")
    segment = typed("segment")
    sheet.heading(f"{title}: each segment and region (Annex III)")
    rows = sheet.table("", len(segment))
    rows.formula("Segment", or_empty(segment.i), fmt=TEXT)
    in_region = rows.formula(
        "Volume",
        f"{premium_volume(*(f'{typed(key).i}+0' for key in premium_keys))}+MAX({typed('reserve').i}+0,0)",
        fmt=fmt,
    )

    region = typed("region")
    model.book.checks.holds(
        f"{title} volumes: each region of a segment has one row",
        f"SUMPRODUCT(ISNUMBER({region})*(COUNTIFS({segment},{segment},{region},{region})>1))=0",
        note="Add up the rows that have the same segment and region.",
    )

    sheet.heading(f"{title}: each segment (Articles {'146 to 148' if is_health else '115 to 117'})")
    table = sheet.table("Segment", list(segments))
    label = table.labels.i

    def total_of(column: Ref) -> str:
        return f"SUMIF({segment},{label},{column})"

    def own_or(key: str, usual: object) -> str:
        return f"IF({total_of(typed(key))}>0,INDEX({typed(key)},MATCH({label},{segment},0)),{usual})"

    premiums = table.formula("Premium volume", premium_volume(*(total_of(typed(key)) for key in premium_keys)), fmt=fmt)
    reserves = table.formula("Reserve volume", f"MAX({total_of(typed('reserve'))},0)", fmt=fmt)
    has_own = f"{total_of(typed('sigma_premium'))}+{total_of(typed('sigma_reserve'))}>0"
    has_regions = f"{total_of(typed('region'))}*{total_of(in_region)}>0"
    concentration = f"SUMPRODUCT(({segment}={label})*{in_region}^2)/{total_of(in_region)}^2"
    div = table.formula(
        "DIV", f'IF(AND({diversifies.i}="yes",{has_regions},NOT({has_own})),{concentration},1)', fmt=NUMBER
    )
    is_covered = f'COUNTIFS({segment},{label},{typed("np_cover")},"yes")>0'
    old, new = (
        table.formula(f"Premium sigma, {edition}", own_or("sigma_premium", f"{usual_premium.i}*{factor}"), fmt=RATE)
        for edition, factor in (("2015", np_factor.i), ("2027", f"IF({is_covered},{np_factor.i},1)"))
    )
    sigma = table.formula("Reserve sigma", own_or("sigma_reserve", usual_reserve.i), fmt=RATE)
    a, b = f"{old.through(new).ij}*{premiums.i}", f"{sigma.i}*{reserves.i}"
    deviations = table.formula(
        EDITION_HEADINGS,
        f"SQRT(({a})^2+{a}*{b}+({b})^2)*(1-{diversifiable}*(1-{div.i}))",
        fmt=fmt,
        note="Sigma × volume",
    )
    formulas = [f"{multiple}*{root(matrix, deviations[:, k])}" for k in (0, 1)]
    if not is_health:
        formulas[1] = f"IF({has_unsourced_regions(model)},{MISSING},{formulas[1]})"
    totals = [
        sheet.formula(heading, formula, fmt=fmt) for heading, formula in zip(EDITION_HEADINGS, formulas, strict=True)
    ]
    call = f'SF_PREMIUM_RESERVE({model.lists[name].whole},{model.rules},"{module}")'
    model.verify(sheet, f"{title} premium and reserve risk", model.chosen(*totals), call)
    return Figure(totals[0], totals[1])


def has_unsourced_regions(model: Model) -> str:
    segment, region = model.given["non_life_segment"], model.given["non_life_region"]
    return f'COUNTIFS({segment},"non-proportional property",{region},">0")>1'
