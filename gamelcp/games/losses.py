"""Payoffs as floats, for the approximate methods.

Only the differences within a column of a player's table matter to that player. So each payoff
becomes its loss against the best reply to that column. That is done exactly, before any rounding,
so ties stay ties, and neither a large constant nor a large penalty costs the others their digits.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

# So many exact numbers are worked on between two checks of the budget.
_BLOCK = 1 << 15


def unit_losses(tables: Sequence[Matrix], budget: Budget) -> tuple[list[Array], Fraction]:
    """Each table as floats from -1 to 0, and the widest loss, which is their unit."""
    blocks = [_exact_losses(table, budget) for table in tables]
    lowest = (block.min(keepdims=True).item() for table in blocks for block in budget.over(table))
    widest = -min(lowest, default=0) or 1
    floats = [
        np.hstack([(block / widest).astype(float) for block in budget.over(table)])
        for table in blocks
    ]
    return floats, Fraction(widest)


def _exact_losses(table: Matrix, budget: Budget) -> list[Array]:
    """In blocks of columns."""
    cells, step = table.exact, 1 + _BLOCK // len(table)
    blocks = (cells[:, start : start + step] for start in range(0, cells.shape[1], step))
    return [(block - block.max(axis=0)).astype(object) for block in budget.over(blocks)]
