"""Premium and reserve risk: non-life (Articles 115 to 117) and NSLT health (Articles 146 to 148)."""

from typing import Any

import numpy as np

from ..aggregation.square_root import aggregate
from ..checks import Floats
from ..errors import DomainError, warn
from ..inputs.names import choice, listed
from ..inputs.records import Groups, Mask, Records, Vocabulary, read_records
from ..rules import segments as law
from .breakdown import Breakdown
from .editions import edition_of, refuse_unsourced
from .segments import segment_vocabulary

MODULES = {"non-life": "NONLIFE_SEGMENTS", "NSLT": law.NSLT_CORRELATION}

_SEGMENTS = segment_vocabulary({})
_NO_OR_YES = Vocabulary(("no", "yes"), {"n": "no", "0": "no", "false": "no", "y": "yes", "1": "yes", "true": "yes"})
_REQUIRED = ("segment", "premium_next", "premium_last", "reserve")
_FUTURE = ("future_existing", "future_short", "future_long")
_OPTIONAL = (*_FUTURE, "region", "np_cover", "reserve_factor", "sigma_premium", "sigma_reserve")


def premium_reserve_risk(volumes: Any, rules: Any, module: str = "non-life") -> Breakdown:
    """The capital for premium and reserve risk, with each segment's own, the volume and the standard deviation.

    Columns: segment, premium_next, premium_last, reserve, [future_existing], [future_short], [future_long], [region],
    [np_cover], [reserve_factor], [sigma_premium], [sigma_reserve].

    >>> volumes = {"segment": ["other motor"], "premium_next": [100], "premium_last": [90], "reserve": [0]}
    >>> round(premium_reserve_risk(volumes, "2015").total, 6)
    24.0
    """
    edition, module = edition_of(rules), choice(module, MODULES, "module")
    table = read_records(volumes, "volumes", _REQUIRED, _OPTIONAL, amount="premium_next")
    segments = table.words("segment", _SEGMENTS)
    in_module = np.array([segment.module == module for segment in law.SEGMENTS.values()])
    if skipped := np.unique(segments.codes[~in_module[segments.codes]]).tolist():
        names = listed((segments.names[code] for code in skipped), "and")
        warn(f"volumes has rows for {names}, which are skipped because they are not in the {module} module.")

    columns = [table.numbers(column) for column in (*_REQUIRED[1:], *_FUTURE)]
    premiums, reserves = _volumes(table, segments, columns)
    sigma_premium, sigma_reserve, has_own_sigma = _sigmas(table, segments, edition)
    diversifies = np.array([segment.diversifies for segment in law.SEGMENTS.values()]) & ~has_own_sigma
    div = np.where(diversifies, _concentration_by_region(table, segments, columns, edition, module), 1)
    scale = 1 - law.DIVERSIFIABLE_SHARE * (1 - div)
    a, b = sigma_premium * premiums, sigma_reserve * reserves
    by_segment = zip(law.SEGMENTS, law.SIGMA_MULTIPLE * np.sqrt(a * a + a * b + b * b) * scale, strict=True)
    capitals = {name: own for name, own in by_segment if law.SEGMENTS[name].module == module}
    capital, volume = aggregate(capitals, MODULES[module]), ((premiums + reserves) * scale)[in_module].sum()
    sigma = capital / law.SIGMA_MULTIPLE / volume if volume else 0
    return Breakdown.of([*capitals, "volume", "sigma"], [*capitals.values(), volume, sigma], capital)


def _volumes(table: Records, groups: Groups, columns: list[Floats]) -> tuple[Floats, Floats]:
    """The volume measures of each group of rows. The larger premium is chosen after the rows are added."""
    following, last, reserves, existing, short, long = map(groups.sums, columns)
    premiums = np.maximum(following, last) + existing + short + law.FUTURE_LONG_WEIGHT * long
    problem = ", and the premium volume of its segment is negative; enter premiums as positive amounts"
    table.refuse((premiums < 0)[groups.codes], "premium_next", problem, DomainError)
    return premiums, np.maximum(reserves, 0)


def _own_sigma(table: Records, column: str, segments: Groups) -> Floats:
    sigmas = table.shares(column, np.nan)
    table.refuse(sigmas == 0, column, "; leave it blank for the standard parameter", DomainError)
    return table.common(column, sigmas, segments)


def _sigmas(table: Records, segments: Groups, edition: str) -> tuple[Floats, Floats, Mask]:
    """Each segment's two standard deviations, after reinsurance, and whether either is the user's."""
    own_premium, own_reserve = (_own_sigma(table, column, segments) for column in ("sigma_premium", "sigma_reserve"))
    premium, reserve, np_factors = np.array(
        [(segment.sigma_premium, segment.sigma_reserve, segment.np_factor) for segment in law.SEGMENTS.values()]
    ).T
    is_covered = table.words("np_cover", _NO_OR_YES).are("yes")
    if edition == "2027":
        matters = (np_factors < 1) & np.isnan(own_premium)
        covered = table.common("np_cover", (is_covered & matters[segments.codes]).astype(float), segments)
        np_factors = np.where(covered == 1, np_factors, 1)
    factors = table.amounts("reserve_factor", 1.0)
    table.refuse(factors > 2, "reserve_factor", "; give a decimal, such as 0.8 for 80%", DomainError)
    if edition == "2015" and (factors != 1).any():
        warn("reserve_factor is applied, although only the 2027 rules recognise adverse development covers.")
    return (
        np.where(np.isnan(own_premium), premium * np_factors, own_premium),
        np.where(np.isnan(own_reserve), reserve, own_reserve)
        * np.nan_to_num(table.common("reserve_factor", factors, segments), nan=1),
        ~np.isnan(own_premium) | ~np.isnan(own_reserve),
    )


def _concentration_by_region(
    table: Records, segments: Groups, columns: list[Floats], edition: str, module: str
) -> Floats:
    """Each segment's DIV of Annex III."""
    regions = table.numbers("region", np.nan)
    is_blank = np.isnan(regions)
    advice = f"; give the number of a region in Annex III, from 1 to {law.REGIONS}"
    table.refuse(~is_blank & ~np.isin(regions, np.arange(law.REGIONS) + 1), "region", advice, DomainError)
    has_regions = segments.sums(~is_blank) > 0
    table.refuse(is_blank & has_regions[segments.codes], "region", f", unlike other rows of its segment{advice}")
    codes = segments.codes * law.REGIONS + np.where(is_blank, 0, regions - 1).astype(np.intp)
    premiums, reserves = _volumes(table, Groups(codes, ("",) * len(segments.names) * law.REGIONS), columns)
    by_region = (premiums + reserves).reshape(-1, law.REGIONS)
    if module == "non-life":
        in_several = ((by_region > 0).sum(axis=1) > 1)[segments.codes] & segments.are("non-proportional property")
        remedy = "leave its regions blank to take no diversification"
        refuse_unsourced(edition, "regions", table, in_several, "region", remedy)
    totals = by_region.sum(axis=1, keepdims=True)
    return np.where(totals[:, 0] > 0, ((by_region / np.where(totals > 0, totals, 1)) ** 2).sum(axis=1), 1)
