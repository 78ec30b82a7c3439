"""This turns payoffs into floats, for the approximate methods.

Only the differences within a column of a player's table matter to that player. So each payoff
becomes its loss, which here is the payoff less the largest in its column, and so is 0 or negative.
That is done exactly, before any rounding, so ties stay ties, and neither a large constant nor a
large penalty costs the others their digits.

For example, [[3, 0], [5, 1]] has the losses [[-2, -1], [0, 0]]. The widest has the size 2, and in
that unit they are [[-1, -0.5], [0, 0]].
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

# So many exact numbers are worked on between two checks of the budget.
_BLOCK = 1 << 15


def unit_losses(tables: Sequence[Matrix], budget: Budget) -> tuple[list[Array], Fraction]:
    """Return each table's losses as floats from -1 to 0, and their unit, the widest loss.

    If no table has a loss, the unit is 1.
    """
    by_table = [_exact_losses(table, budget) for table in tables]
    all_blocks = budget.over(chain.from_iterable(by_table))
    lowest = min((block.min(keepdims=True).item() for block in all_blocks), default=0)
    widest = -lowest if lowest else 1
    floats = []
    for blocks in by_table:
        floats.append(np.hstack([(block / widest).astype(float) for block in budget.over(blocks)]))
    return floats, Fraction(widest)


def _exact_losses(table: Matrix, budget: Budget) -> list[Array]:
    """Return each payoff less the largest in its column, in blocks of columns."""
    cells, step = table.exact, 1 + _BLOCK // len(table)
    blocks = (cells[:, start : start + step] for start in range(0, cells.shape[1], step))
    return [(block - block.max(axis=0)).astype(object) for block in budget.over(blocks)]
