"""Compare a polyhedron's rows in pairs, which settles many variables with no pivot.

This is conditional dominance. The polyhedron is the set of x >= 0 whose slacks, b - Cx, are not
negative. In a game, x weighs one player's strategies, each row is a reply, and its slack is how far
that reply trails. For a row r and a rival q,

    slack r = slack q + (b[r] - b[q]) + (C[q] - C[r]) @ x.

The rival covers the row if no term on the right can be negative, given which x may still be
positive. Then slack r is positive if any one term is, so the row is no best reply. And if slack r
is held at zero, every term is zero.

For example, let the rows be (1, 1, 5) and (1, 2, 0), each with the bound 1. Once x3 is held at
zero, the second covers the first. If x2 must be positive, the first slack is positive too. If
instead the first slack is zero, then so are x2 and the second slack.

Sets of variables are bit masks, with the x in the low bits and the slacks above them. A set of
pairs (r, q) is a bit mask too, so that one operation on long integers compares all rows at once.
"""

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of, members, row_masks, union
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron


class Rivals:
    """This finds what one row's covering another says about a polyhedron's variables."""

    def __init__(self, polyhedron: Polyhedron, budget: Budget) -> None:
        self._width, height = polyhedron.width, polyhedron.height
        self._every_x, self._every_row = (1 << self._width) - 1, (1 << height) - 1
        *columns, bounds = polyhedron.table.T
        # Pair (r, q) is bit r * height + q. These are the pairs of each row, and of each rival.
        self._of_row = [self._every_row << (row * height) for row in range(height)]
        of_first_rival = mask_of(row * height for row in range(height))
        of_rival = [of_first_rival << rival for rival in range(height)]
        # By variable, these are the pairs in which its term is positive, or is negative.
        self._adds = [_pairs_rising(column) for column in budget.over(columns)] + of_rival
        self._subtracts = [_pairs_rising(-column) for column in budget.over(columns)]
        self._constant_adds = _pairs_rising(-bounds)
        self._constant_subtracts = _pairs_rising(bounds)
        positive_bounds = np.flatnonzero(bounds > 0).tolist()
        self._positive_at_origin = union(self._of_row, mask_of(positive_bounds))

    def beaten(self, possible: int, required: int) -> int:
        """Return slacks that must be positive.

        It is given that only the `possible` variables can be, and that all the `required` ones are.
        """
        # If every possible x adds, then either one of them is positive, or the slack is its bound.
        all_add = self._positive_at_origin
        for x in members(possible & self._every_x):
            all_add &= self._adds[x]
        has_positive_term = all_add | self._constant_adds | union(self._adds, required)
        pairs = self._covering(possible) & has_positive_term
        rows = members((possible & ~required) >> self._width)
        return mask_of([row for row in rows if pairs & self._of_row[row]]) << self._width

    def stuck(self, possible: int) -> int:
        """Return variables that must be zero, given that each one outside `possible` is zero."""
        tight = self._every_row & ~(possible >> self._width)
        pairs = self._covering(possible) & union(self._of_row, tight)
        return mask_of([variable for variable in members(possible) if pairs & self._adds[variable]])

    def _covering(self, possible: int) -> int:
        """Return the pairs in which no term can be negative."""
        return ~(self._constant_subtracts | union(self._subtracts, possible & self._every_x))


def _pairs_rising(entries: Array) -> int:
    """Return the pairs (r, q) for which entry q exceeds entry r."""
    (pairs,) = row_masks((entries > entries[:, np.newaxis]).reshape(1, -1))
    return pairs
