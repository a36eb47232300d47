"""Archimedean copulas in any dimension, with their likelihood for censored values."""

from collections.abc import Hashable
from functools import lru_cache

import numpy as np

from ..checks import Floats, within_limit
from ..distributions.numerics import Tabulated, log_add, log_sum
from .base import Copula, Flags
from .generators import Generator

# A row with k values censored from below, as zeros are under a survival copula, has 2^k terms.
MAX_SURVIVAL_ZEROS = 12

_GAUSS_NODES = np.log([0.5 - 12**-0.5, 0.5 + 12**-0.5])
# Where a step changes a derivative of ψ by under a tenth, a difference would lose digits and two nodes do not.
_LOG_SHORT_STEP = np.log(0.1)


class Archimedean(Copula):
    """One generator for all risks."""

    def __init__(self, generator: Generator, dimension: int) -> None:
        self.generator, self.dimension = generator, dimension

    def described(self) -> list[str]:
        return [type(self.generator).__name__.lower(), f"theta {self.generator.theta:.4g}"]

    def definition(self) -> Hashable:
        return self.generator, self.dimension

    def draw_scores(self, rng: np.random.Generator, paths: int) -> Floats:
        return scores_given_frailty(self.generator, self.generator.log_frailty(rng, paths), self.dimension, rng)

    def draw_reaching(self, rng: np.random.Generator, paths: int, score: float) -> Floats:
        log_frailty = self.generator.log_frailty(rng, paths)
        waits = rng.standard_exponential((self.dimension, paths))
        # A score falls as E/V rises, so the other paths can be dropped before any score is computed.
        reaching = np.log(waits.min(axis=0)) - log_frailty <= self.generator.log_inverse(np.array(score))
        return _scores(self.generator, waits.compress(reaching, axis=1), log_frailty[reaching])

    def probability_below(self, scores: Floats) -> Floats:
        return np.exp(self.generator.log_derivative(log_sum(self.generator.log_inverse(scores)), 0))

    def log_density(self, scores: Floats) -> Floats:
        nowhere = np.zeros(scores.shape, dtype=bool)
        return self.log_likelihood(scores, nowhere, nowhere)

    def log_likelihood(self, scores: Floats, below: Flags, above: Flags) -> Floats:
        """As `log_density`, where some values are only known to lie `below` or `above` their scores."""
        observed = ~(below | above)
        log_parts = self.generator.log_inverse(scores)
        log_t = log_sum(np.where(above, -np.inf, log_parts))
        orders, counts = observed.sum(axis=1), above.sum(axis=1)
        within_limit(int(counts.max()), MAX_SURVIVAL_ZEROS, "A row of data", "zeros or capped values")
        logs = np.where(observed, self.generator.log_slope(scores), 0).sum(axis=1)
        for count in np.unique(counts):
            alike = np.flatnonzero(counts == count)
            for rows in np.array_split(alike, 1 + (len(alike) << count) // 2**15):
                log_steps = log_parts[rows][above[rows]].reshape(len(rows), count)
                logs[rows] += self._log_differences(log_t[rows], orders[rows], log_steps)
        return np.asarray(logs)

    def _log_differences(self, log_t: Floats, orders: Floats, log_steps: Floats) -> Floats:
        """The derivatives of ψ at t, differenced once over each step."""
        if not log_steps.size:
            return self._log_derivatives(log_t, orders)
        # At t = 0, where a whole row is censored, a Gumbel ψ has no derivatives and no step is short.
        start = np.where(np.isinf(log_t), 0.0, log_t)
        log_rate = self._log_derivatives(start, orders + 3) - self._log_derivatives(start, orders + 2)
        is_short = (log_steps + log_rate[:, None] < _LOG_SHORT_STEP) & np.isfinite(log_t)[:, None]
        nodes, signs = log_t[:, None], np.ones((len(log_t), 1))
        for log_step, short in zip(log_steps.T[:, :, None], is_short.T[:, :, None], strict=True):
            first = np.where(short, log_step + _GAUSS_NODES[0], -np.inf)
            second = np.where(short, log_step + _GAUSS_NODES[1], log_step)
            nodes = np.hstack([log_add(nodes, first), log_add(nodes, second)])
            signs = np.hstack([signs, np.where(short, signs, -signs)])
        terms = self._log_derivatives(nodes, orders + is_short.sum(axis=1))
        total = (signs * np.exp(terms - terms[:, :1])).sum(axis=1)
        weights = np.where(is_short, log_steps - np.log(2), 0).sum(axis=1)
        logs: Floats = terms[:, 0] + np.log(np.maximum(total, np.finfo(float).eps)) + weights
        return logs

    def _log_derivatives(self, log_t: Floats, orders: Floats) -> Floats:
        logs = np.empty_like(log_t)
        for order in np.unique(orders):
            logs[orders == order] = self.generator.log_derivative(log_t[orders == order], int(order))
        return logs

    def kendall_tau(self) -> Floats:
        return self._for_every_pair(self.generator.tau())

    def tail_dependence(self) -> tuple[Floats, Floats]:
        lower, upper = self.generator.tails()
        return self._for_every_pair(lower), self._for_every_pair(upper)


def scores_given_frailty(generator: Generator, log_frailty: Floats, risks: int, rng: np.random.Generator) -> Floats:
    """Marshall and Olkin's draw ψ(E/V), with a standard exponential E for each risk, as normal scores."""
    return _scores(generator, rng.standard_exponential((risks, len(log_frailty))), log_frailty)


def _scores(generator: Generator, waits: Floats, log_frailty: Floats) -> Floats:
    log_t = np.log(waits, out=waits)
    log_t -= log_frailty
    return _score_table(generator)(log_t)


@lru_cache(maxsize=64)
def _score_table(generator: Generator) -> Tabulated:
    low, high = generator.log_inverse(np.array([4.5, -4.5]))
    return Tabulated(generator.score_at, low, high, 2**13)
