"""Recognise the kind of table that a formula gives, since it calls for another way of searching.

In an auction or a timing game, a strategy is a number, and near numbers earn nearly alike. Such a
table is called graded here. Random tables are not. A table is tied if many replies earn just the
same, as all losing bids do.

These tests only choose among searches that give the same answer, so they can use floats and rules
of thumb. A polyhedron's table has a row for each reply, and its last column holds the bounds.

For example, in a first-price auction with 30 bids, the payoffs of a typical bid have a correlation
over 0.9 with those of the next. In a random game of that size, the closest row's is about 0.4.
"""

import math

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System

# Any search of a table with fewer rows or columns than this is quick, and chance can mimic a grade.
_FEW_STRATEGIES = 12
# A table is graded if its typical row has at least this correlation with some other, and more than
# chance would give.
_CLOSE = 0.6
# It is tied if more than this share of each column's entries are repeats.
_REPEATS = 0.2


def is_graded(system: System[Polyhedron]) -> bool:
    """Say whether most rows of some table closely follow another row."""
    fewest = min(system[0].width, system[0].height)
    if fewest < _FEW_STRATEGIES:
        return False
    # The greatest of n correlations between random rows of length n seldom reaches this.
    by_chance = 1.1 * math.sqrt(2 * math.log(fewest) / fewest)
    closeness = max(_typical_closeness(side.table[:, :-1]) for side in system)
    return closeness > max(_CLOSE, by_chance)


def is_tied(system: System[Polyhedron]) -> bool:
    """Say whether the columns of some table have many equal entries."""
    if min(system[0].width, system[0].height) < _FEW_STRATEGIES:
        return False
    ordered = (np.sort(side.table[:, :-1], axis=0) for side in system)
    return any((table[1:] == table[:-1]).mean() > _REPEATS for table in ordered)


def is_tied_and_graded(system: System[Polyhedron]) -> bool:
    """Say whether the tables are like an auction's, where the exact search often beats floats."""
    return is_tied(system) and is_graded(system)


def _typical_closeness(table: Array) -> float:
    """Return the median, over the rows, of the greatest correlation with another row."""
    # Integers of any size fit floats once they are divided by the largest in their column.
    rows = (table / np.maximum(np.abs(table).max(axis=0), 1)).astype(float)
    rows -= rows.mean(axis=0)
    rows /= np.maximum(np.sqrt((rows * rows).sum(axis=1, keepdims=True)), np.finfo(float).tiny)
    correlations = rows @ rows.T
    np.fill_diagonal(correlations, -1)
    closest = np.sort(correlations.max(axis=1))
    return float(closest[len(closest) // 2])
