"""Counterparty default risk, Articles 189 to 202."""

import math
from typing import Any

import numpy as np

from ..aggregation.square_root import aggregate
from ..checks import Floats
from ..errors import DomainError
from ..inputs.records import Groups, Mask, Records, Vocabulary, read_records
from ..rules import default as law
from ..rules.spread import UNRATED
from .breakdown import Breakdown
from .credit_quality import read_solvency_ratios, read_steps
from .editions import edition_of, refuse_unsourced

KINDS = Vocabulary(law.LOSS_GIVEN_DEFAULT, {"cash at bank": "cash", "mortgage loan": "mortgage"}, endings=("s",))
DERIVATIVES = tuple(kind for kind in KINDS.words if kind.endswith("derivative"))

_OPTIONAL = ("mitigation", "collateral", "collateral_factor", "guarantee", "solvency_ratio", "pd")
# The law's largest probability is 4.2%, so a much larger one was typed in per cent: 0.5 for 0.5%.
_LARGEST_PROBABILITY = 0.2
_MOST_PAIRED = 300


def default_risk(exposures: Any, rules: Any) -> Breakdown:
    """The capital for counterparty default risk, with that of each type.

    Columns: name, kind, value, step, [mitigation], [collateral], [collateral_factor], [guarantee], [solvency_ratio],
    [pd].

    >>> default_risk({"name": ["Brokers"], "kind": ["receivable"], "value": [200], "step": ["unrated"]}, "2015").total
    30.0
    """
    edition = edition_of(rules)
    table = read_records(exposures, "exposures", ("name", "kind", "value", "step"), _OPTIONAL)
    names, kinds = table.names("name"), table.words("kind", KINDS)
    losses = _losses_given_default(table, kinds, edition)
    is_type_1 = ~kinds.are(*law.TYPE_2_SHOCKS)

    type_1_losses = losses * is_type_1
    by_name = names.sums(type_1_losses)
    expected = names.sums(type_1_losses * _probabilities(table, kinds, is_type_1))
    exposed = by_name > 0
    deviation = math.sqrt(loss_variance(by_name[exposed], expected[exposed] / by_name[exposed]))
    total = float(by_name.sum())
    multiples = [multiple for bound, multiple in law.TYPE_1_MULTIPLES.items() if deviation <= bound * total]
    type_1 = multiples[0] * deviation if multiples else total
    type_2 = float(kinds.sums(losses) @ [law.TYPE_2_SHOCKS.get(kind, 0.0) for kind in kinds.names])
    return Breakdown.of(
        ("type 1 loss given default", "type 1 standard deviation", "type 1", "type 2"),
        (total, deviation, type_1, type_2),
        aggregate([type_1, type_2], law.TYPE_CORRELATION),
    )


def _losses_given_default(table: Records, kinds: Groups, edition: str) -> Floats:
    values = table.numbers("value")
    table.refuse((values < 0) & ~kinds.are(*DERIVATIVES), "value", "; only a derivative may be negative", DomainError)
    is_mortgage = kinds.are("mortgage")
    remedy = 'enter your own loss given default as the value of a "receivable", which bears the same shock'
    refuse_unsourced(edition, "mortgage", table, is_mortgage & (values > 0), "kind", remedy)
    formulas = [
        (own.loss, own.mitigation, own.collateral, own.factor[edition] if own.factor else np.nan)
        for own in law.LOSS_GIVEN_DEFAULT.values()
    ]
    loss, of_mitigation, of_collateral, usual_factors = np.array(formulas)[kinds.codes].T
    mitigation, collateral, guarantee = map(table.amounts, ("mitigation", "collateral", "guarantee"))
    own_factors = table.shares("collateral_factor", np.nan)
    for column, is_unused in (
        ("mitigation", (mitigation > 0) & (of_mitigation == 0)),
        ("collateral", (collateral > 0) & (of_collateral == 0)),
        ("collateral_factor", (own_factors > 0) & np.isnan(usual_factors)),
        ("guarantee", (guarantee > 0) & ~is_mortgage),
    ):
        table.warn_unused(is_unused, column, "the loss given default of that kind does not depend on it (Article 192)")
    factors = np.where(np.isnan(usual_factors), 1, np.where(np.isnan(own_factors), usual_factors, own_factors))
    covered = of_collateral * factors * collateral + guarantee * is_mortgage
    return np.asarray(np.maximum(loss * (values + of_mitigation * mitigation) - covered, 0))


def _probabilities(table: Records, kinds: Groups, is_type_1: Mask) -> Floats:
    given = table.shares("pd", np.nan)
    advice = "; give a decimal, such as 0.005 for 0.5%. Article 199 sets no probability above 4.2%"
    table.refuse(given > _LARGEST_PROBABILITY, "pd", advice, DomainError)
    is_cleared = kinds.are("cleared derivative")
    by_step = is_type_1 & np.isnan(given) & ~is_cleared
    steps = read_steps(table, by_step).astype(np.intp)
    ratios = read_solvency_ratios(table, by_step & (steps == UNRATED))
    knots = law.PROBABILITY_BY_SOLVENCY_RATIO
    by_ratio = np.interp(ratios, list(knots), list(knots.values()))
    cases = [~np.isnan(given), is_cleared, ~np.isnan(ratios)]
    return np.select(cases, [given, law.CLEARED_PROBABILITY, by_ratio], np.array(law.PROBABILITIES)[steps])


def loss_variance(losses: Floats, probabilities: Floats) -> float:
    """The variance of Article 201, from the loss given default and the probability of default of each name."""
    within = (1.5 * probabilities * (1 - probabilities) / (2.5 - probabilities)) @ losses**2
    at_risk = probabilities > 1e-100
    distinct, groups = np.unique(probabilities[at_risk], return_inverse=True)
    # Divided through by both probabilities, a pair's term is w(i) w(j) / (x(i) + x(j)).
    w, x = (1 - distinct) * np.bincount(groups, losses[at_risk], len(distinct)), 1.25 / distinct - 0.5
    between = w @ (1 / np.add.outer(x, x)) @ w if len(x) <= _MOST_PAIRED else _sum_over_pairs(w, x)
    return float(within + between)


def _sum_over_pairs(w: Floats, x: Floats) -> float:
    """The sum of w(i) w(j) / (x(i) + x(j)) in linear time, to about 15 digits.

    1/(a + b) is the integral of exp(-t a) exp(-t b) over t > 0, so the double sum is the integral of a squared single
    sum. In log t the trapezoid rule converges geometrically, with an error near exp(-π² / step).
    """
    step = 0.25
    nodes = np.exp(np.arange(math.log(1e-16 / x.max()), math.log(20 / x.min()), step))
    return step * sum(t * float((np.exp(-t * x) * w).sum()) ** 2 for t in nodes.tolist())
