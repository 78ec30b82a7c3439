"""Judge evolutionary stability in contests with two roles, such as owner and intruder.

R. Selten, "A note on evolutionarily stable strategies in asymmetric animal conflicts", Journal of
Theoretical Biology 84, 1980. A strategy says what to do in each role, and a coin deals the roles.
The ESS of that symmetric game are exactly the strict equilibria of the two-player one.

The reason is that a mutant can change its play in one role alone. If that ties against the
resident, it also ties against itself, since a role never meets itself. So an equilibrium that is
not strict is at best neutrally stable.

For example, Hawk-Dove with A = [[-1, 2], [0, 1]] has the ESS (1/2, 1/2). With roles, playing that
mix in both can be invaded. Playing Hawk as the owner and Dove as the intruder is strict.

ESS stands for evolutionarily stable strategy. Below, A and B are the row and the column player's
payoffs, both with a row for each of the row player's strategies. `budget` holds the time limit.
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
    """Return the payoffs of the symmetric game whose strategies are pairs (row, column).

    The pairs are listed with the column varying fastest.
    """
    height, width = game.shape
    check_size(height * width, height * width)  # This refuses a table that is too large.
    rows, cols = np.divmod(np.arange(height * width), width)
    as_row, as_column = (table.exact.astype(object) for table in game.tables)
    # A pair plays its row against the other's column, or its column against the other's row.
    sums: Array = as_row[np.ix_(rows, cols)] + as_column[np.ix_(cols, rows)]
    return np.asarray(sums * Fraction(1, 2))


def verdict_in_roles(game: MatrixGame, profile: Profile, budget: Budget) -> Verdict:
    """Return the verdict that the profile (x, y) would get in the symmetrized game.

    Against itself, a mutant (x + u, y + v) gains half of u'A(y + v) + (x + u)'Bv over the resident.
    If it ties against the resident, u'Ay and x'Bv are zero, which leaves u'(A + B)v. The resident
    can be invaded if that can be positive.
    """
    best = [game.best_replies(player, profile) for player in (0, 1)]
    for mix, replies in zip(profile, best, strict=True):
        if not set(mix.support) <= set(replies):
            return Verdict.NOT_NASH
    if all(len(replies) == 1 for replies in best):
        return Verdict.STRICT
    x, y = profile
    row_replies, column_replies = best
    # u and v are made of steps from one played strategy, `top` or `left`, to each other best reply.
    top, *rows = sorted(row_replies, key=lambda row: not x.weights[row])
    left, *cols = sorted(column_replies, key=lambda col: not y.weights[col])
    A = game.table(0).take([top, *rows], [left, *cols]).exact
    B = game.table(1).take([left, *cols], [top, *rows]).exact.T
    integers, _ = Matrix(A.astype(object) + B).scaled  # The denominator changes no sign.
    sums = integers.astype(object)
    # Entry [i, j] is u'(A + B)v for the steps from `top` to rows[i], and from `left` to cols[j].
    gains = sums[1:, 1:] - sums[:1, 1:] - sums[1:, :1] + sums[0, 0]
    # As a quadratic form in (u, v), this is -2 u'(A + B)v.
    row_zeros = np.zeros((len(rows), len(rows)), int)
    column_zeros = np.zeros((len(cols), len(cols)), int)
    form = -np.block([[row_zeros, gains], [gains.T, column_zeros]])
    # A step towards a strategy that is played can have either sign, and those come first.
    is_played = [x.weights[row] > 0 for row in rows] + [y.weights[col] > 0 for col in cols]
    order = np.argsort(np.logical_not(is_played), kind="stable")
    # This is the least sign that the form takes, when the other steps are nonnegative. It is -1
    # exactly when some tied mutant gains.
    sign = sign_on_cone(form[np.ix_(order, order)].tolist(), sum(is_played), budget).sign
    return Verdict.INVADABLE if sign < 0 else Verdict.NEUTRAL
