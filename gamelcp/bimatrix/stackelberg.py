"""Find the best mix to commit to, when the follower sees it and breaks ties the leader's way.

V. Conitzer and T. Sandholm, "Computing the optimal strategy to commit to", ACM Conference on
Electronic Commerce, 2006. A mix draws a reply if that reply is best against it, which is a set of
linear inequalities. So for each reply, a linear program finds the leader's best mix among those
that draw it. Every mix draws some pure reply, so the best of these answers is the best of all.

For example, let the row player lead, with A = [[2, 4], [1, 3]] and B = [[1, 0], [0, 1]]. Column 2
is drawn if row 1 has a share of at most 1/2, and the leader then earns up to 7/2. Column 1 can give
no more than 2, so it needs no program. The leader commits to (1/2, 1/2).

A `Mix` holds a mixed strategy as whole weights, so (1, 2) means (1/3, 2/3). `budget` holds the time
limit, and the share of the work that is done.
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
    """Return the leader's best mix and the follower's reply, with the row player's first."""
    # Each player's table has a row for each of their own strategies. `scaled` gives it as integers
    # over one denominator, which can be dropped since it changes nobody's preferences.
    leader_integers, _ = game.table(leader).scaled
    follower_integers, _ = game.replies_to(leader).scaled
    # Python's own integers cannot overflow.
    payoffs, replies = leader_integers.astype(object), follower_integers.astype(object)
    # Adding a constant changes no choice either, and makes all the leader's payoffs positive. So a
    # program may let the shares sum to at most 1, and is then always feasible. If some mix draws
    # the reply, the best shares sum to exactly 1. If none does, they are all zero and earn 0, which
    # never beats `most`.
    payoffs = payoffs - payoffs.min() + 1
    # No mix earns more against a reply than its ceiling, so the highest ceilings are tried first.
    ceilings = payoffs.max(axis=0)
    ranked = sorted(range(len(replies)), key=lambda reply: -ceilings[reply])
    most, profile = Fraction(0), []
    for done, reply in enumerate(ranked):
        budget.done = done / len(replies)
        budget.check()
        if ceilings[reply] <= most:
            break
        x = _best_that_draws(payoffs[:, reply], replies - replies[reply], budget)
        earned = Fraction(payoffs[:, reply] @ x.numerators, x.denominator)
        if earned > most:
            lowest_terms = primitive(x.numerators.tolist())  # This divides out any common factor.
            mix = Mix(tuple(lowest_terms))
            most, profile = earned, [mix, Mix.pure(reply, len(replies))]
    return profile if leader == 0 else profile[::-1]


def _best_that_draws(gains: Array, temptations: Array, budget: Budget) -> Point:
    """Return the leader's best mix among those that draw one reply, or zeros if none does.

    Each row of `temptations` is what the follower gains by switching to another reply. The program
    maximises gains @ x over x >= 0, with temptations @ x <= 0 and sum(x) <= 1.
    """
    matrix = np.vstack([temptations, np.ones(len(gains), object)])
    bounds = [0] * len(temptations) + [1]
    return optimum_of(LinearProgram.of(matrix, bounds, gains), budget).x
