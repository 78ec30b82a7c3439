"""Guesses at an LCP's solution in floats. Callers check them exactly, or call them approximate."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.floats import tie_breakers
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.lcp.data import LCPData

# How far a guess may miss each condition, relative to the terms that make it up.
RESIDUAL = 1e-9

# Block pivots can cycle, so they give way to Lemke's method after this many without progress.
_STALLS = 5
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
    M, q, pivots = data.M.approximate, data.q_row.approximate[0], 0
    walks = [_block_pivots(M, q)] if blocks_first and q.min() < 0 else []
    walks.append(_lemke(M, q, np.array(covering or np.ones(len(q)))))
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
    try:
        z[basic] = np.linalg.solve(M.take(basic, 0).take(basic, 1), -q[basic])
    except np.linalg.LinAlgError:
        z[:] = np.nan
    return z


def _checked(M: Array, q: Array, solution: Array) -> Guess | None:
    """Each row is judged by the size of its own terms, and against its own constant."""
    z = np.maximum(solution, 0)
    w = M @ z + q
    misses = np.where(z > 0, np.abs(w), -w)
    # Huge z from a nearly singular basis would excuse any miss, so the data also bound it.
    allowed = RESIDUAL * np.minimum(np.abs(M) @ z + np.abs(q), 1e3 * np.abs(q).max())
    if not (misses <= allowed).all():
        return None
    return Guess(np.flatnonzero(solution).tolist(), z.tolist(), w.tolist())


def _block_pivots(M: Array, q: Array) -> Iterator[Array | None]:
    """Swap every infeasible pair at once, while that makes progress. Quick when M is definite.

    Like `_lemke`, it yields None for each pivot, and then z if it ends on a solution.
    """
    chosen, fewest, stalls = q < 0, len(q) + 1, 0
    while stalls < _STALLS:
        yield None
        z = _basic_solution(M, q, chosen)
        wrong = np.where(chosen, z < 0, M @ z + q < -_NEGLIGIBLE * np.abs(q).max())
        if not wrong.any():
            yield z
            return
        stalls = 0 if wrong.sum() < fewest else stalls + 1
        chosen, fewest = chosen ^ wrong, min(fewest, int(wrong.sum()))


def _lemke(M: Array, q: Array, covering: Array) -> Iterator[Array | None]:
    """Variables are numbered as in the exact tableau. A small change to q breaks ties."""
    order = len(q)
    nudged = q + _NUDGE * np.abs(q).max() * (1 + tie_breakers(order))
    tableau = np.column_stack([-M, -covering, nudged])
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
