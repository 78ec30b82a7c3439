"""Contests with two roles, such as owner and intruder.

R. Selten, "A note on evolutionarily stable strategies in asymmetric animal conflicts", Journal of
Theoretical Biology 84, 1980. A strategy says what to do in each role, and a coin deals the roles.
The ESS of that symmetric game are exactly the strict equilibria of the two-player one.
"""

from fractions import Fraction

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.evolution.ess import Verdict
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile
from gamelcp.labelled.sizes import check_size
from gamelcp.lcp.copositivity import sign_on_cone


def symmetrized(game: MatrixGame) -> Array:
    """The payoffs between pairs (row, column), of which the column varies fastest."""
    height, width = game.shape
    check_size(height * width, height * width)
    rows, cols = np.divmod(np.arange(height * width), width)
    own, other = (table.exact.astype(object) for table in game.tables)
    sums: Array = own[np.ix_(rows, cols)] + other[np.ix_(cols, rows)]
    return np.asarray(sums * Fraction(1, 2))


def verdict_in_roles(game: MatrixGame, profile: Profile, budget: Budget) -> Verdict:
    """As in the symmetrized game. There a tied mutant (x + u, y + v) gains u'(A + B)v on itself."""
    best = [game.best_replies(player, profile) for player in (0, 1)]
    if not all(set(mix.support) <= set(own) for mix, own in zip(profile, best, strict=True)):
        return Verdict.NOT_NASH
    if len(best[0]) == len(best[1]) == 1:
        return Verdict.STRICT
    (top, *rows), (left, *cols) = (
        sorted(own, key=lambda strategy: not mix.weights[strategy])
        for mix, own in zip(profile, best, strict=True)
    )
    own, other = (
        game.table(0).take([top, *rows], [left, *cols]),
        game.table(1).take([left, *cols], [top, *rows]),
    )
    sums = Matrix(own.exact.astype(object) + other.exact.T).scaled[0].astype(object)
    gains = sums[1:, 1:] - sums[:1, 1:] - sums[1:, :1] + sums[0, 0]
    form = -np.block(
        [[np.zeros((len(rows),) * 2, int), gains], [gains.T, np.zeros((len(cols),) * 2, int)]]
    )
    # A step towards a strategy that is played can have either sign, and those come first.
    is_played = [profile[0].weights[i] > 0 for i in rows] + [
        profile[1].weights[j] > 0 for j in cols
    ]
    order = np.argsort(np.logical_not(is_played), kind="stable")
    sign = sign_on_cone(form[np.ix_(order, order)].tolist(), sum(is_played), budget).sign
    return Verdict.INVADABLE if sign < 0 else Verdict.NEUTRAL
