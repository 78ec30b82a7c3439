"""Guess an LCP's solution in floats. Callers check the guess exactly, or call it approximate.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. A basis chooses z or w from each pair, and sets the other to zero. Block pivots swap
the choice in every pair whose chosen variable comes out negative. Lemke's method adds `covering`
times an artificial z0 to w, and makes one pivot at a time until z0 is zero.

Three methods are tried in turn: block pivots, Lemke's method and interior points. Each is written
as a walk, which is a generator that yields None for each step, and then z if it ends on a solution.
So one loop can count the steps and watch the time limit for all three.

For example, take M = [[2, 1], [1, 2]] and q = (-4, -1). Both entries of q are negative, so block
pivots start with both z, and get (7/3, -2/3). Swapping the second pair gives z = (2, 0) and
w = (0, 1), which is the guess.

The tolerances and step limits here are rules of thumb. A walk's end counts only if `_checked`
accepts it. An LCP is monotone if M is positive semidefinite, and `budget` holds the time limit.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.floats import tie_breakers
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF
from gamelcp.budget import Budget
from gamelcp.lcp.data import LCPData

# A guess may miss each condition by this much, relative to the terms that make it up.
RESIDUAL = 1e-9

# Block pivots can cycle, so they give way to Lemke's method after this many without progress.
_STALLS = 5
# Each interior step aims at this share of the gap, and goes this far towards the boundary.
_CENTRING, _INSIDE = 0.1, 0.99
# This is several times as many steps as a monotone LCP needs.
_NEWTON_STEPS = 150
# A slack counts as nonnegative unless it is below zero by this share of the largest entry of q.
_NEGLIGIBLE = 1e-13
# An entry below this share of the largest in its column is too small to pivot on.
_LEAST_PIVOT = 1e-11
# To break ties, q is moved by about this share of its largest entry.
_NUDGE = 1e-10


class Guess(NamedTuple):
    """A guess is an approximate solution. `basic` lists the z that its basis leaves nonzero."""

    basic: list[int]
    z: list[float]
    w: list[float]


def guess(
    data: LCPData, covering: Sequence[float] | None, blocks_first: bool, budget: Budget
) -> tuple[Guess | None, int]:
    """Return a solution with a small residual, if one turns up, and the pivots that were spent.

    Without `blocks_first`, only Lemke's method is tried.
    """
    # These are M and q in floats. M is one of SciPy's sparse arrays if it is stored as sparse.
    M, q, pivots = data.M.operator, data.q_row.approximate[0], 0
    lemke = _lemke(M, q, np.array(covering or np.ones(len(q))))
    walks = [lemke]
    if blocks_first and q.min() < 0:
        blocks, interior = _block_pivots(M, q, q < 0), _interior_points(M, q)
        if isinstance(M, np.ndarray):
            walks = [blocks, lemke, interior]
        else:
            # Lemke's tableau is dense, so for a sparse matrix it comes last.
            walks = [blocks, interior, lemke]
    # A walk that overflows or divides by zero only fails the check, so warnings are not wanted.
    with np.errstate(all="ignore"):
        for walk in walks:
            for ending in walk:
                budget.check()
                if ending is None:
                    pivots += 1
                elif accepted := _checked(M, q, ending):
                    return accepted, pivots
    return None, pivots


def _basic_solution(M: Array, q: Array, chosen: Array) -> Array:
    """Return the z that makes w zero where `chosen` is true, and is itself zero elsewhere."""
    basic, z = np.flatnonzero(chosen), np.zeros(len(q))
    if len(basic):
        block = M.take(basic, 0).take(basic, 1) if isinstance(M, np.ndarray) else M[basic][:, basic]
        z[basic] = _solved(block, -q[basic])
    return z


def _solved(M: Any, right: Array, diagonal: Array | None = None) -> Array:
    """Solve (M + diag(diagonal)) x = right, or return all NaN if that is singular.

    M is a NumPy array or one of SciPy's sparse arrays.
    """
    try:
        if isinstance(M, np.ndarray):
            return np.linalg.solve(M if diagonal is None else M + np.diag(diagonal), right)
        from scipy.sparse import diags, linalg

        sparse = (M if diagonal is None else M + diags(diagonal)).tocsc()
        # Older SciPy needs indices of 32 bits.
        sparse.indices, sparse.indptr = (
            sparse.indices.astype(np.int32),
            sparse.indptr.astype(np.int32),
        )
        solution: Array = linalg.splu(sparse).solve(right)
        return solution
    except (np.linalg.LinAlgError, RuntimeError):
        return np.full(len(right), np.nan)


def _checked(M: Array, q: Array, solution: Array) -> Guess | None:
    """Return the solution as a guess, or None if it misses some condition by too much.

    Each row is judged by the size of its own terms, and against its own constant.
    """
    z = np.maximum(solution, 0)
    w = M @ z + q
    # Where z is positive, w must be zero. Elsewhere it must only not be negative.
    misses = np.where(z > 0, np.abs(w), -w)
    # Huge z from a nearly singular basis would excuse any miss, so the data also bound it.
    allowed = RESIDUAL * np.minimum(abs(M) @ z + np.abs(q), 1e3 * np.abs(q).max())
    if not (misses <= allowed).all():
        return None
    return Guess(np.flatnonzero(solution).tolist(), z.tolist(), w.tolist())


def _block_pivots(M: Array, q: Array, chosen: Array) -> Iterator[Array | None]:
    """Swap every infeasible pair at once, while that makes progress.

    This is quick when M is definite. `chosen` marks the pairs whose z is basic at the start.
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
    """Take Newton steps along the central path, and then block pivots from where that is heading.

    On the central path z and w are positive, and all the products z[i] w[i] are equal. Their sum is
    the gap, which falls to zero at a solution. This takes a few dozen steps for a monotone LCP of
    any order: M. Kojima, N. Megiddo, T. Noma and A. Yoshise, "A Unified Approach to Interior Point
    Algorithms for Linear Complementarity Problems", 1991.
    """
    unit = np.abs(q).max() / abs(M).max()
    z, w = np.full(len(q), unit), np.full(len(q), np.abs(q).max())
    first_gap = z @ w
    for _ in range(_NEWTON_STEPS):
        yield None
        miss, target = M @ z + q - w, _CENTRING * (z @ w) / len(q)
        # Newton's equations are dw = M dz + miss and w dz + z dw = target - z w. Putting the first
        # into the second, and dividing by z, leaves one system for dz.
        dz = _solved(M, target / z - w - miss, diagonal=w / z)
        dw = M @ dz + miss
        # Take the whole step, or less if that is needed to keep z and w positive.
        length = _INSIDE / max(-(dz / z).min(), -(dw / w).min(), _INSIDE)
        # Stop if the system was singular, or once the gap has shrunk to far below round-off.
        if not np.isfinite(dz).all() or z @ w < ROUNDOFF**1.5 * first_gap:
            break
        z, w = z + length * dz, w + length * dw
    # Choose z in the pairs where it is the larger member, once it is put in the units of w.
    yield from _block_pivots(M, q, z * abs(M).max() > w)


def _lemke(M: Array, q: Array, covering: Array) -> Iterator[Array | None]:
    """Follow Lemke's path, with a small change to q that breaks ties.

    Variables are numbered as in the exact tableau: z, then w, then the artificial z0.
    """
    order = len(q)
    artificial = 2 * order
    nudged = q + _NUDGE * np.abs(q).max() * (1 + tie_breakers(order))
    tableau = np.column_stack(
        [-M if isinstance(M, np.ndarray) else -M.toarray(), -covering, nudged]
    )
    basic, nonbasic = list(range(order, artificial)), [*range(order), artificial]
    # First z0 enters, in the row that needs most of it.
    row, col = int(np.where(q < 0, nudged / covering, np.inf).argmin()), order
    # Floats can cycle, so the path is cut off. If q >= 0, then z = 0 needs no pivot at all.
    most_pivots = 50 * order + 100 if q.min() < 0 else 0
    for _ in range(most_pivots):
        yield None
        _pivot(tableau, row, col)
        leaving = basic[row]
        basic[row], nonbasic[col] = nonbasic[col], leaving
        if leaving == artificial:
            break
        complement = (leaving + order) % (2 * order)
        col = nonbasic.index(complement)
        column = tableau[:, col]
        is_blocking = column > _LEAST_PIVOT * np.abs(column).max()
        ratios = np.where(is_blocking, tableau[:, -1] / column, np.inf)
        row = int(ratios.argmin())
        if not ratios[row] < np.inf:  # The path has ended on a ray, or met a NaN.
            return
    yield _basic_solution(M, q, np.isin(np.arange(order), basic))


def _pivot(tableau: Array, row: int, col: int) -> None:
    """Pivot in place. The leaving variable takes over the entering one's column."""
    column, element = tableau[:, col].copy(), tableau[row, col]
    tableau[:, col] = 0
    tableau[row, col] = 1
    source = tableau[row] / element
    tableau -= np.outer(column, source)
    tableau[row] = source
