"""The best mix to commit to, when the follower sees it and breaks ties the leader's way.

V. Conitzer and T. Sandholm, "Computing the optimal strategy to commit to", ACM Conference on
Electronic Commerce, 2006. For each reply, a linear program finds the leader's best mix among those
that draw that reply.
"""

from fractions import Fraction

import numpy as np

from gamelcp.arithmetic.numbers import Array, primitive
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.lcp.linear.program import LinearProgram, Point
from gamelcp.lcp.linear.solver import optimum_of


def best_commitment(game: MatrixGame, leader: int, budget: Budget) -> list[Mix]:
    """Both players' mixes, the row player's first."""
    own = game.table(leader).scaled[0].astype(object)
    own, replies = own - own.min() + 1, game.replies_to(leader).scaled[0].astype(object)
    most, ceilings, profile = Fraction(0), own.max(axis=0), []
    for done, reply in enumerate(sorted(range(len(replies)), key=lambda at: -ceilings[at])):
        budget.done = done / len(replies)
        budget.check()
        if ceilings[reply] <= most:
            break
        x = _best_that_draws(own[:, reply], replies - replies[reply], budget)
        if (earned := Fraction(own[:, reply] @ x.numerators, x.denominator)) > most:
            mix = Mix(tuple(primitive(x.numerators.tolist())))
            most, profile = earned, [mix, Mix.pure(reply, len(replies))]
    return profile[::-1] if leader else profile


def _best_that_draws(gains: Array, temptations: Array, budget: Budget) -> Point:
    """The gains are positive, so the shares sum to 1, or are all 0 if no mix draws the reply."""
    matrix = np.vstack([temptations, np.ones(len(gains), object)])
    return optimum_of(LinearProgram.of(matrix, [*[0] * len(temptations), 1], gains), budget).x
