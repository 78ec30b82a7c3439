"""This module bounds payoffs for the tree search, so that it can look for the best equilibrium.

`lcp.tree.bounds` explains the idea. Each side of the search is a polytope x >= 0, Cx <= b, whose
last slack is an objective t. A face is the part of it on which some variables are held at zero, and
a `Frame` is the simplex tableau at one of its vertices. The simplex method in floats raises t as
far as it can, and `proofs` then gives a ceiling that t cannot pass on the face. That bounds the
side's level, which is a player's payoff rescaled to lie in [1, 2).

For example, let the search be for the best equilibrium, with the ceiling 0.6 on both sides. Each
level is then at most 0.5 / (1 - 0.6) = 1.25. With rates of 1, the node is cut off if the sum that
has to be beaten is 2.5 or more.
"""

from typing import NamedTuple

import numpy as np

from gamelcp.kernels.compiler import kernel
from gamelcp.kernels.frames import Frame, Polytope
from gamelcp.kernels.lanes import Buffer, address
from gamelcp.kernels.pivoting import blocking_row, pivot, steepest_column
from gamelcp.kernels.proofs import proved_ceiling


class Goal(NamedTuple):
    """A goal is to have the sides' levels, times their `rates`, sum to more than `to_beat`.

    `sign` is 1 for the best equilibrium, -1 for the worst, and 0 if all are wanted. No level
    exceeds its side's entry in `greatest`. `gains` has a bound on a rate times a level for each
    frame: that of side s at depth k of its stack is at 2k + s.
    """

    sign: int
    rates: Buffer
    greatest: Buffer
    gains: Buffer
    to_beat: float


def no_goal() -> Goal:
    return Goal(0, np.zeros(2), np.zeros(2), np.zeros(2), 0.0)


@kernel
def goal_pointers(arrays: Goal) -> Goal:
    rates, greatest, gains = address(arrays.rates), address(arrays.greatest), address(arrays.gains)
    return Goal(arrays.sign, rates, greatest, gains, arrays.to_beat)


@kernel
def raised_ceiling(polytope: Polytope, frame: Frame) -> float:
    """Pivot to where the objective is greatest, and return a proved ceiling on it."""
    row = polytope.height - 1
    # Floats can cycle, so the pivots are limited. Stopping early only gives a weaker ceiling.
    for _ in range(polytope.width + polytope.height):
        col = steepest_column(frame.cells, frame, row, -1.0)
        leaving = blocking_row(frame.cells, frame, col, polytope.scratch) if col else -1
        if leaving < 0 or leaving == row:
            break
        pivot(frame.cells, frame, leaving, col, polytope.scratch)
    # The objective is never near zero, so only round-off could have taken it out of its row.
    if frame.basic[row] != polytope.width + row:
        return 1.0
    return proved_ceiling(polytope, frame, row)


@kernel
def gain_bound(goal: Goal, side: int, ceiling: float) -> float:
    """Bound a side's rate times its level, given a ceiling on its objective."""
    greatest: float = goal.greatest[side]
    # This is half of sum(x), at its least for the best equilibrium and its most for the worst.
    half_total = 1 - ceiling if goal.sign > 0 else ceiling - 0.5
    # At a quarter or less the level would be at least 2, which is above every payoff.
    level = 0.5 / half_total if half_total > 0.25 else greatest
    rate: float = goal.rates[side]
    return rate * (level if level < greatest else greatest)
