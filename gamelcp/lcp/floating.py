"""Guesses at an LCP's solution in floats. Callers check them exactly, or call them approximate."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.floats import tie_breakers
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF
from gamelcp.budget import Budget
from gamelcp.lcp.data import LCPData

# How far a guess may miss each condition, relative to the terms that make it up.
RESIDUAL = 1e-9

# Block pivots can cycle, so they give way to Lemke's method after this many without progress.
_STALLS = 5
# Each interior step aims at this share of the gap, and goes this far towards the boundary.
_CENTRING, _INSIDE = 0.1, 0.99
# Several times what a monotone LCP needs.
_NEWTON_STEPS = 150
# Relative to the largest entry: a slack above minus the first counts as nonnegative, an entry below
# the second is too small to pivot on, and q is moved by the third to break ties.
_NEGLIGIBLE, _LEAST_PIVOT, _NUDGE = 1e-13, 1e-11, 1e-10


class Guess(NamedTuple):
    basic: list[int]
    z: list[float]
    w: list[float]


def guess(
    data: LCPData, covering: Sequence[float] | None, blocks_first: bool, budget: Budget
) -> tuple[Guess | None, int]:
    """A solution with a small residual, if one turns up, and the pivots that were spent."""
    M, q, pivots = data.M.operator, data.q_row.approximate[0], 0
    walks = [_lemke(M, q, np.array(covering or np.ones(len(q))))]
    if blocks_first and q.min() < 0:
        # Lemke's tableau is dense, so for a sparse matrix it comes last.
        walks.insert(isinstance(M, np.ndarray), _interior_points(M, q))
        walks.insert(0, _block_pivots(M, q, q < 0))
    with np.errstate(all="ignore"):
        for walk in walks:
            for ending in walk:
                budget.check()
                if ending is None:
                    pivots += 1
                elif found := _checked(M, q, ending):
                    return found, pivots
    return None, pivots


def _basic_solution(M: Array, q: Array, chosen: Array) -> Array:
    basic, z = np.flatnonzero(chosen), np.zeros(len(q))
    if len(basic):
        z[basic] = _solved(
            M.take(basic, 0).take(basic, 1) if isinstance(M, np.ndarray) else M[basic][:, basic],
            -q[basic],
        )
    return z


def _solved(M: Any, right: Array, diagonal: Array | None = None) -> Array:
    """With a diagonal added to M, which is dense or sparse. All NaN if that is singular."""
    try:
        if isinstance(M, np.ndarray):
            return np.linalg.solve(M if diagonal is None else M + np.diag(diagonal), right)
        from scipy.sparse import diags, linalg

        own = (M if diagonal is None else M + diags(diagonal)).tocsc()
        # Older SciPy needs indices of 32 bits.
        own.indices, own.indptr = own.indices.astype(np.int32), own.indptr.astype(np.int32)
        solution: Array = linalg.splu(own).solve(right)
        return solution
    except (np.linalg.LinAlgError, RuntimeError):
        return np.full(len(right), np.nan)


def _checked(M: Array, q: Array, solution: Array) -> Guess | None:
    """Each row is judged by the size of its own terms, and against its own constant."""
    z = np.maximum(solution, 0)
    w = M @ z + q
    misses = np.where(z > 0, np.abs(w), -w)
    # Huge z from a nearly singular basis would excuse any miss, so the data also bound it.
    allowed = RESIDUAL * np.minimum(abs(M) @ z + np.abs(q), 1e3 * np.abs(q).max())
    if not (misses <= allowed).all():
        return None
    return Guess(np.flatnonzero(solution).tolist(), z.tolist(), w.tolist())


def _block_pivots(M: Array, q: Array, chosen: Array) -> Iterator[Array | None]:
    """Swap every infeasible pair at once, while that makes progress. Quick when M is definite.

    Like `_lemke`, it yields None for each pivot, and then z if it ends on a solution.
    """
    fewest, stalls = len(q) + 1, 0
    while stalls < _STALLS:
        yield None
        z = _basic_solution(M, q, chosen)
        wrong = np.where(chosen, z < 0, M @ z + q < -_NEGLIGIBLE * np.abs(q).max())
        if not wrong.any():
            yield z
            return
        stalls = 0 if wrong.sum() < fewest else stalls + 1
        chosen, fewest = chosen ^ wrong, min(fewest, int(wrong.sum()))


def _interior_points(M: Array, q: Array) -> Iterator[Array | None]:
    """Newton steps along the central path, and then block pivots from where that is heading.

    This takes a few dozen steps for a monotone LCP of any order: M. Kojima, N. Megiddo, T. Noma and
    A. Yoshise, "A Unified Approach to Interior Point Algorithms for Linear Complementarity
    Problems", 1991.
    """
    unit = np.abs(q).max() / abs(M).max()
    z, w = np.full(len(q), unit), np.full(len(q), np.abs(q).max())
    first_gap = z @ w
    for _ in range(_NEWTON_STEPS):
        yield None
        miss, target = M @ z + q - w, _CENTRING * (z @ w) / len(q)
        dz = _solved(M, target / z - w - miss, diagonal=w / z)
        dw = M @ dz + miss
        length = _INSIDE / max(-(dz / z).min(), -(dw / w).min(), _INSIDE)
        if not np.isfinite(dz).all() or z @ w < ROUNDOFF**1.5 * first_gap:
            break
        z, w = z + length * dz, w + length * dw
    yield from _block_pivots(M, q, z * abs(M).max() > w)


def _lemke(M: Array, q: Array, covering: Array) -> Iterator[Array | None]:
    """Variables are numbered as in the exact tableau. A small change to q breaks ties."""
    order = len(q)
    nudged = q + _NUDGE * np.abs(q).max() * (1 + tie_breakers(order))
    tableau = np.column_stack(
        [-M if isinstance(M, np.ndarray) else -M.toarray(), -covering, nudged]
    )
    basic, nonbasic = list(range(order, 2 * order)), [*range(order), 2 * order]
    row, col = int(np.where(q < 0, nudged / covering, np.inf).argmin()), order
    for _ in range(50 * order + 100 if q.min() < 0 else 0):
        yield None
        _pivot(tableau, row, col)
        basic[row], nonbasic[col] = nonbasic[col], basic[row]
        if nonbasic[col] == 2 * order:
            break
        col = nonbasic.index((nonbasic[col] + order) % (2 * order))
        column = tableau[:, col]
        ratios = np.where(
            column > _LEAST_PIVOT * np.abs(column).max(), tableau[:, -1] / column, np.inf
        )
        row = int(ratios.argmin())
        if not ratios[row] < np.inf:
            return
    yield _basic_solution(M, q, np.isin(np.arange(order), basic))


def _pivot(tableau: Array, row: int, col: int) -> None:
    column, element = tableau[:, col].copy(), tableau[row, col]
    tableau[:, col] = 0
    tableau[row, col] = 1
    source = tableau[row] / element
    tableau -= np.outer(column, source)
    tableau[row] = source
