"""Scrambled Sobol points.

scipy supplies the direction numbers. The scrambling is done here because scipy's holds the interpreter lock and
takes milliseconds to set up, and a simulation scrambles afresh for each chunk, on several threads.
"""

from functools import cache, lru_cache, reduce
from importlib.resources import files
from operator import xor

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats
from ..lazy import qmc, special

Words = NDArray[np.uint32]

_TABLE_BITS, _TAIL_CELLS = 15, 220


def sobol_points(rng: np.random.Generator, dimension: int, points: int, copies: int = 1) -> Floats:
    """Uniforms strictly inside (0, 1), shaped (copies, dimension, points). `points` is a power of two."""
    return _uniforms(_words(rng, dimension, points, copies))


def sobol_normals(rng: np.random.Generator, dimension: int, points: int) -> Floats:
    """The normal scores of `sobol_points`, to a millionth, in a third of the time. A point is a column."""
    words = _words(rng, dimension, points, 1)[0]
    cells = (words >> (32 - _TABLE_BITS)).astype(np.intp)
    intercepts, slopes = _normal_lines()
    scores = slopes.take(cells, mode="wrap")
    scores *= words
    scores += intercepts.take(cells, mode="wrap")
    in_tails = np.flatnonzero(np.isnan(scores))
    scores.put(in_tails, special.ndtri(_uniforms(words.take(in_tails))))
    return np.asarray(scores)


@cache
def _normal_lines() -> tuple[Floats, Floats]:
    """A line from word to score for each value of the leading bits; NaN in the tails, where the curve bends."""
    edges = np.linspace(0, 2**32, 2**_TABLE_BITS + 1)[_TAIL_CELLS:-_TAIL_CELLS]
    scores = special.ndtri(_uniforms(edges))
    slopes = np.diff(scores) / np.diff(edges)
    return np.pad(scores[:-1] - slopes * edges[:-1], _TAIL_CELLS, constant_values=np.nan), np.pad(slopes, _TAIL_CELLS)


def _uniforms(words: Words | Floats) -> Floats:
    uniforms = words.astype(float)
    uniforms += 0.5
    uniforms *= 2.0**-32
    return uniforms


def _words(rng: np.random.Generator, dimension: int, points: int, copies: int) -> Words:
    """Matoušek's linear scrambling, with a random digital shift for each copy: each point is uniform."""
    bits = points.bit_length() - 1
    leading = np.uint32(2**31) >> np.arange(bits, dtype=np.uint32)
    columns = leading | (rng.integers(2**32, size=(dimension, 1, bits), dtype=np.uint32) & (leading - 1))
    # The digits are summed along the first axis, where numpy works on whole rows at a time.
    directions = np.bitwise_xor.reduce(_direction_bits(dimension, bits) * columns.T.copy(), axis=0)
    # A point is a sum of directions, so all points are the sums of one from each of two short lists.
    half = bits // 2
    early, late = _sums(directions[:half]), _sums(directions[half:])
    shifts = rng.integers(2**32, size=(copies, dimension, 1, 1), dtype=np.uint32)
    return ((late[:, :, None] ^ shifts) ^ early[:, None, :]).reshape(copies, dimension, points)


def _sums(directions: Words) -> Words:
    """For each dimension, the sums of all subsets of its directions."""
    sums = np.zeros((2 ** len(directions), directions.shape[1]), dtype=np.uint32)
    for count, direction in enumerate(directions):
        np.bitwise_xor(sums[: 2**count], direction, out=sums[2**count : 2 ** (count + 1)])
    return np.ascontiguousarray(sums.T)


@lru_cache(maxsize=32)
def _direction_bits(dimension: int, bits: int) -> Words:
    """The binary digits of each direction number, shaped (digit, direction, dimension)."""
    digits = (_directions(dimension, bits)[:, :, None] >> np.arange(bits - 1, -1, -1)) & 1
    return np.ascontiguousarray(digits.T, dtype=np.uint32)


def _directions(dimension: int, bits: int) -> NDArray[np.int64]:
    """The leading `bits` bits of each direction number.

    Importing scipy.stats takes longer than a usual simulation. So Joe and Kuo's table is read from scipy's own file
    where that is found, and expanded by Sobol's recurrence.
    """
    try:
        polynomials, initial = (part[:dimension].tolist() for part in _joe_and_kuo())
    except (OSError, KeyError):
        # In Gray-code order, point 2^(k+1) - 1 is direction k alone.
        points = qmc.Sobol(dimension, scramble=False).random_base2(bits)[2 ** np.arange(1, bits + 1) - 1]
        return np.asarray(points.T * 2**bits, dtype=np.int64)
    rows = [[1] * bits]
    for polynomial, row in zip(polynomials[1:], initial[1:], strict=True):
        degree = polynomial.bit_length() - 1
        del row[degree:]
        while len(row) < bits:
            terms = (row[-k] << k for k in range(1, degree + 1) if polynomial >> (degree - k) & 1)
            row.append(reduce(xor, terms, row[-degree]))
        rows.append(row[:bits])
    return np.array(rows, dtype=np.int64) << np.arange(bits - 1, -1, -1)


@cache
def _joe_and_kuo() -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    with np.load(str(files("scipy") / "stats" / "_sobol_direction_numbers.npz")) as table:
        return table["poly"], table["vinit"]
