"""Iterated removal of dominated strategies. Each removal is proved in integers."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from gamelcp.arithmetic.matrix import Array
from gamelcp.bimatrix.mixes import Payoffs
from gamelcp.budget import Budget
from gamelcp.lcp.polyhedra import Polyhedron, ReplyPolytope
from gamelcp.lcp.simplex import lower_to_zero

Test = Callable[[Array, Budget], list[int]]

_SAMPLES = 192
_SAMPLE_WEIGHT = 64


def surviving(payoffs: Payoffs, budget: Budget, weak: bool = False) -> list[list[int]]:
    """Each side's strategies that are left. A dearer test runs only when the cheaper find none."""
    tables = [table.scaled[0] for table in payoffs]
    kept = [list(range(len(table))) for table in tables]
    tests: list[Test] = [_weakly_dominated] if weak else [_dominated_in_steps, _never_best]
    level = 0
    while level < len(tests):
        budget.check()
        found = [tests[level](table, budget) for table in tables]
        level = 0 if any(found) else level + 1
        if any(found):
            kept = [np.delete(own, rows).tolist() for own, rows in zip(kept, found, strict=True)]
            sides = zip(tables, found, reversed(found), strict=True)
            tables = [np.delete(np.delete(table, rows, 0), cols, 1) for table, rows, cols in sides]
    return kept


def restricted(payoffs: Payoffs, kept: Sequence[Sequence[int]]) -> Payoffs:
    if all(len(table) == len(own) for table, own in zip(payoffs, kept, strict=True)):
        return payoffs
    return [t.take(own, other) for t, own, other in zip(payoffs, kept, reversed(kept), strict=True)]


def _not_best_in_any(earnings: Array) -> list[int]:
    rows: list[int] = np.flatnonzero((earnings != earnings.max(axis=0)).all(axis=1)).tolist()
    return rows


def _dominated_in_steps(table: Array, budget: Budget) -> list[int]:
    """Rows that a mixture strictly dominates, as shown by comparisons alone.

    A row that weakly dominates settles the columns where it wins. On the rest, look for another,
    and give it a far smaller weight. In the traveller's dilemma no single row is enough.
    """
    dominated = []
    for row in _not_best_in_any(table):
        columns = table
        while columns.size:
            budget.check()
            rivals = columns[(columns >= columns[row]).all(axis=1)]
            tied = (rivals == columns[row]).all(axis=0)
            if tied.all():
                break
            columns = columns[:, tied]
        else:
            dominated.append(row)
    return dominated


def _never_best(table: Array, budget: Budget) -> list[int]:
    """Rows that are a best reply to no mix, which are those that a mixture strictly dominates."""
    suspects = _not_best_in_any(table)
    if suspects and table.dtype == np.int64 and int(np.abs(table).max()) < 2**52 // _SAMPLE_WEIGHT:
        # These products are whole numbers below 2^53, so the floats are exact.
        earnings = table.astype(np.float64) @ _sample_mixes(table.shape[1])
        suspects = sorted(set(suspects).intersection(_not_best_in_any(earnings)))
    if not suspects:
        return []
    polytope = ReplyPolytope.of(table)
    tableau = polytope.tableau(budget)
    return [row for row in suspects if not lower_to_zero(tableau, polytope.width + row)]


@lru_cache(maxsize=64)
def _sample_mixes(width: int) -> Array:
    """Columns of small weights on a few strategies each. Being best against one clears a row."""
    mixes = np.zeros((width, _SAMPLES * (1 + min(width, 32) // 8)))
    samples = np.arange(mixes.shape[1])
    state = samples + 1
    for _ in range(3):
        state = (state * state * 48271 + 11) % 1_000_003
        mixes[state % width, samples] += 1 + state // width % (_SAMPLE_WEIGHT // 3)
    return mixes


def _weakly_dominated(table: Array, budget: Budget) -> list[int]:
    return [row for row in range(len(table)) if not is_admissible(table, [row], budget)]


def is_admissible(table: Array, support: Sequence[int], budget: Budget) -> bool:
    """Whether no mixture weakly dominates a mix with this support.

    That holds when its rows are all best replies to some weights 1 + t with t >= 0.
    """
    gains = table.astype(object) - table[support[0]].astype(object)
    rows = [*gains.tolist(), *(-gains[list(support)]).tolist()]
    return Polyhedron(rows, [-sum(row) for row in rows]).phase_one(budget)[1] is None
