"""The nested engine: any valuation over real-world scenarios, here or on any `concurrent.futures` executor."""

from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..aggregation.square_root import root_of_form
from ..checks import DEFAULT_LEVEL, Floats, whole_number
from ..errors import DomainError, InputError
from ..frames import Tabular, frame
from ..inputs.names import choice
from .accelerator import BATCH, check_settled, factor_norms, running_order
from .capital import NestedCapital, factor_shocks, nested_capital, tail_rank
from .factors import MAX_SCENARIOS, as_factors, factor_names, pearson

Valuation = Callable[[Floats], Any]
Progress = Callable[[int, int], None]

# Enough to keep a cluster busy; few enough that memory does not grow with the run.
_MOST_PENDING = 512


@dataclass(frozen=True)
class NestedRun(Tabular):
    """`equity` has a value for each row of `factors`, and NaN where the accelerator skipped the run.

    `base` is the equity with all factors at zero. `shocks` has two rows for each factor, down then up, with that
    factor at its quantile and the others at zero; `shocked` is the equity there.
    """

    names: tuple[str, ...]
    factors: Floats
    equity: Floats
    base: float
    shocks: Floats
    shocked: Floats
    level: float
    _index: Any = field(default=None, compare=False)

    @property
    def runs(self) -> int:
        """How many scenarios were valued."""
        return int(np.count_nonzero(~np.isnan(self.equity)))

    @property
    def capital(self) -> NestedCapital:
        return nested_capital(self.equity[~np.isnan(self.equity)], self.base, self.level, scenarios=len(self.equity))

    @property
    def stand_alone(self) -> Floats:
        """The standard formula's capital for each factor: the loss at the worse of its shocks, or zero."""
        losses: Floats = self.base - self.shocked.reshape(-1, 2).min(axis=1)
        return losses.clip(0)

    @property
    def standard_formula(self) -> float:
        """The square-root total of `stand_alone`, with the factors' correlations signed to follow the losses."""
        signs = np.where(self.shocked[::2] <= self.shocked[1::2], 1.0, -1.0)
        return root_of_form(signs * self.stand_alone, pearson(self.factors))

    def to_frame(self) -> Any:
        """Each scenario's factors and equity."""
        table = np.column_stack([self.factors, self.equity])
        return frame(table, self._index, [*self.names, "equity"], base=self.base, level=self.level, runs=self.runs)


def simulate_nested(
    valuation: Valuation,
    factors: Any,
    *,
    executor: Executor | None = None,
    progress: bool | Progress = False,
    accelerate: bool = False,
    only: str | None = None,
    vectorized: bool = False,
    chunk: int = 25,
    batch: int = BATCH,
    level: float = DEFAULT_LEVEL,
) -> NestedRun:
    """Value year-one equity in the base case, at the standard formula's shocks and in each row of `factors`.

    `valuation` takes one scenario's factors and returns its equity; with `vectorized`, it takes a table of them and
    returns one value per row. If it depends on its argument alone, every executor gives the same result. For Dask, pass
    `client.get_executor(pure=False)`. Each task values `chunk` scenarios.

    `progress` is True for a bar, or a function of the scenarios done and planned. `accelerate` runs batches in
    descending order of norm, until one leaves the worst values unchanged. `only` names the factor of a marginal run.
    """
    table = as_factors(factors, "factors")
    names, values = factor_names(table), table.values
    rank = tail_rank(len(values), level, "factors")
    chunk, batch = whole_number(chunk, "chunk", 1, MAX_SCENARIOS), whole_number(batch, "batch", 1, MAX_SCENARIOS)
    if only is not None:
        values = np.where(np.array(names) == choice(only, names, "only"), values, 0.0)
    moving = values[:, np.ptp(values, axis=0) > 0]
    order = running_order(factor_norms(moving)) if accelerate and moving.size else np.arange(len(values))
    shocks = np.zeros((2 * table.count, table.count))
    for column, factor in enumerate(values.T):
        shocks[2 * column : 2 * column + 2, column] = factor_shocks(factor, rank)

    job, equity, done = _Job(valuation, vectorized), np.full(len(values), np.nan), 0
    with _reporter(progress) as report:
        report(0, min(batch, len(values)) if accelerate else len(values))
        stressed, points = np.empty(1 + len(shocks)), np.vstack([np.zeros(table.count), shocks])
        with closing(_results(job, points, np.arange(len(points)), 1, executor)) as results:
            for rows, result in results:
                stressed[rows] = result
        while done < len(values):
            planned = min(done + batch, len(values)) if accelerate else len(values)
            with closing(_results(job, values, order[done:planned], chunk, executor)) as results:
                for rows, result in results:
                    equity[rows] = result
                    done += len(rows)
                    report(done, planned)
            if accelerate and check_settled(equity[order[:done]], len(values), level, batch).settled:
                break
    return NestedRun(names, values, equity, float(stressed[0]), shocks, stressed[1:], level, table.index)


@dataclass(frozen=True)
class _Job:
    """What a worker runs: a class, so that it can be pickled."""

    valuation: Valuation
    vectorized: bool

    def __call__(self, block: Floats) -> Floats:
        own = block.copy()  # the valuation may change its argument
        result = self.valuation(own) if self.vectorized else [self.valuation(row) for row in own]
        try:
            equity = np.asarray(result, dtype=float).reshape(len(block))
        except (TypeError, ValueError):
            raise InputError("valuation must return one number for each scenario.") from None
        if not np.isfinite(equity).all():
            first = int(np.isfinite(equity).argmin())
            factors = ", ".join(f"{value:.6g}" for value in block[first])
            raise DomainError(f"The valuation gave {equity[first]} at the factors ({factors}); it must give a number.")
        return equity


def _results(
    job: _Job, values: Floats, rows: NDArray[np.intp], chunk: int, executor: Executor | None
) -> Generator[tuple[NDArray[np.intp], Floats], None, None]:
    """Each chunk of `rows` with its equities, as they finish. Closing it cancels the tasks that still wait."""
    chunks = (rows[start : start + chunk] for start in range(0, len(rows), chunk))
    if executor is None:
        yield from ((part, job(values[part])) for part in chunks)
        return
    pending: dict[Future[Floats], NDArray[np.intp]] = {}
    try:
        while True:
            for part in islice(chunks, _MOST_PENDING - len(pending)):
                pending[executor.submit(job, values[part])] = part
            if not pending:
                return
            # The timeout lets Ctrl+C through on Windows.
            for future in wait(pending, timeout=1, return_when=FIRST_COMPLETED).done:
                yield pending.pop(future), future.result()
    finally:
        for future in pending:
            future.cancel()


@contextmanager
def _reporter(progress: bool | Progress) -> Iterator[Progress]:
    if callable(progress):
        yield progress
    elif not progress:
        yield lambda done, planned: None
    else:
        from rich import console
        from rich import progress as bars

        columns = *bars.Progress.get_default_columns(), bars.MofNCompleteColumn()
        with bars.Progress(*columns, console=console.Console(stderr=True)) as bar:
            task = bar.add_task("Scenarios")
            yield lambda done, planned: bar.update(task, completed=done, total=planned)
