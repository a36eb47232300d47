"""The proxy: year-one equity as a polynomial in the risk factors, fitted by least squares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..checks import Floats, finite, within_limit
from ..errors import DomainError, FitError, InputError, warn
from ..frames import Tabular, frame
from ..inputs.names import listed, name_key
from ..inputs.risks import Risks
from .factors import as_factors, as_values, factor_names, require_varying
from .selection import choose_terms
from .terms import (
    MAX_DESIGN_CELLS,
    PAPER_TERMS,
    Term,
    is_intercept,
    parse_terms,
    require_usable_names,
    split_lists,
    term_text,
    term_values,
)

# A term that is this near to a sum of the others would get a coefficient of pure noise.
_COLLINEAR = 1e-7


@dataclass(frozen=True)
class Proxy(Tabular):
    """`coefficients` maps each term, such as "intercept" or "S*ZC^2", to its coefficient. Call it on factors.

    `names` are the factors in the order of fitting, which a table without a header is taken to follow.

    >>> Proxy({"intercept": 10, "S": 2, "S*ZC": 0.5}, ("S", "ZC"))([[-3, -2]]).tolist()
    [7.0]
    """

    coefficients: Mapping[str, float]
    names: tuple[str, ...] | None = None
    standard_errors: Mapping[str, float] = field(default_factory=dict)

    def __call__(self, factors: Any) -> Floats:
        alone, cross = self.parts(as_factors(factors, "factors"), "factors")
        values: Floats = self.intercept + alone.sum(axis=1) + cross
        return values

    @property
    def intercept(self) -> float:
        """The proxy with all factors at zero."""
        return float(sum(value for term, value in self.coefficients.items() if is_intercept(term)))

    def named(self, factors: Risks, name: str) -> Risks:
        """`factors` with names: their own, or else the proxy's."""
        if factors.names is None and self.names is not None and len(self.names) != factors.count:
            raise InputError(f"{name} has {factors.count} columns; give one for each of {listed(self.names, 'and')}.")
        return Risks(factors.values, factors.names or self.names or factor_names(factors), index=factors.index)

    def parts(self, factors: Risks, name: str) -> tuple[Floats, Floats]:
        """In each scenario, the terms in each factor alone (a column each), and the cross terms."""
        terms = parse_terms(list(self.coefficients), factor_names(self.named(factors, name)), "model")
        alone, cross = np.zeros(factors.values.shape), np.zeros(len(factors.values))
        for term, coefficient in zip(terms, finite(list(self.coefficients.values()), "model"), strict=True):
            involved = np.flatnonzero(term)
            if involved.size:
                part = alone[:, involved[0]] if involved.size == 1 else cross
                part += coefficient * term_values(term, factors.values)
        return alone, cross

    def to_frame(self) -> Any:
        """Each term with its coefficient and standard error."""
        rows = [(value, self.standard_errors.get(term, np.nan)) for term, value in self.coefficients.items()]
        return frame(rows, list(self.coefficients), ["coefficient", "standard_error"]).rename_axis("term")


def fit_proxy(points: Any, equity: Any, terms: str | Sequence[str] = "auto") -> Proxy:
    """Least squares of `equity` on an intercept and `terms` in the factors of `points`.

    `terms` is a list such as ["S", "S^2", "S*ZC"]; "auto", to choose them by cross-validation; or "paper", for the
    seven terms of Devineau and Loisel with the equity factor first and the bond factor second.

    >>> proxy = fit_proxy({"S": [-2, -1, 0, 1, 2]}, [94, 97, 100, 103, 106], ["S"])
    >>> proxy.to_frame()["coefficient"].round(6).to_dict()
    {'intercept': 100.0, 'S': 3.0}
    """
    factors = as_factors(points, "points")
    values, names = as_values(equity, "equity", factors, "points"), factor_names(factors)
    require_usable_names(names)
    texts = split_lists([terms] if isinstance(terms, str) else map(str, terms), names)
    word = name_key(texts[0]) if len(texts) == 1 and name_key(texts[0]) not in map(name_key, names) else ""
    if len(values) > 1 and np.ptp(values) == 0:
        raise DomainError(f"equity is {values[0]:g} at every point; there is nothing to fit.")
    if word == "auto":
        _least_squares(factors, values, list(map(tuple, np.eye(factors.count, dtype=int).tolist())))
        chosen = choose_terms(factors.values, values)
    elif word == "paper":
        if factors.count != 2:
            raise InputError(f'terms is "paper", which is for two factors, but points has {factors.count}; use "auto".')
        chosen = list(PAPER_TERMS)
    else:
        chosen = [term for term in parse_terms(texts, names, "terms") if any(term)]
        if not chosen:
            raise InputError('terms names no factor; list terms such as "S" and "S*ZC", or use "auto".')
    labels, coefficients, errors = _least_squares(factors, values, chosen)
    if len(values) < 2 * len(labels):
        warn(f"{len(values)} points are too few for {len(labels)} coefficients: the fit will look better than it is.")
    return Proxy(dict(zip(labels, coefficients, strict=True)), names, dict(zip(labels, errors, strict=True)))


def _least_squares(factors: Risks, equity: Floats, terms: list[Term]) -> tuple[list[str], list[float], list[float]]:
    """The labels, coefficients and standard errors of the intercept and `terms`."""
    terms = [(0,) * factors.count, *terms]
    labels = [term_text(term, factor_names(factors)) for term in terms]
    if len(equity) <= len(terms):
        raise FitError(
            f"There are {len(equity)} points for {len(terms)} coefficients, the intercept included; give at least "
            f"{len(terms) + 1} points, and preferably {4 * len(terms)}, or fewer terms."
        )
    within_limit(len(equity) * len(terms), MAX_DESIGN_CELLS, "The regression", "values (points times terms)")
    require_varying(factors, "points")
    design = np.column_stack([*(term_values(term, factors.values) for term in terms), equity - equity.mean()])
    lengths = np.linalg.norm(design, axis=0)
    lengths[lengths == 0] = 1.0
    # With equity as the last column, the triangle also holds its projection and the residual's length.
    triangle = np.asarray(np.linalg.qr(design / lengths, mode="r"))
    _refuse_collinear(triangle[:-1, :-1], labels)
    inverse = np.linalg.inv(triangle[:-1, :-1]) / lengths[:-1, None] * lengths[-1]
    coefficients = inverse @ triangle[:-1, -1]
    coefficients[0] += equity.mean()
    errors = np.linalg.norm(inverse, axis=1) * abs(triangle[-1, -1]) / np.sqrt(len(equity) - len(terms))
    return labels, coefficients.tolist(), errors.tolist()


def _refuse_collinear(triangle: Floats, labels: list[str]) -> None:
    is_dependent = np.abs(triangle.diagonal()) < _COLLINEAR
    if is_dependent.any():
        first = int(is_dependent.argmax())
        weights = np.abs(np.linalg.solve(triangle[:first, :first], triangle[:first, first]))
        others = [label for label, weight in zip(labels, weights, strict=False) if weight > 1e-6]
        cause = f"is collinear with {listed(others, 'and')} on these points" if others else "is zero at every point"
        raise FitError(f'The term "{labels[first]}" {cause}; drop it, or add points that separate the terms.')
