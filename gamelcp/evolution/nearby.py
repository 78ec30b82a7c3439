"""Find the exact equilibrium that a rounded resident, such as (0.333, 0.667), likely stands for.

A rounded mix is seldom an equilibrium, so an exact test would reject it for a reason that the user
did not mean. Here exact mixes are guessed, and each is checked. A poor guess can therefore miss an
equilibrium, but never invent one.

For example, take the payoffs [[0, 1], [2, 0]] and the resident (0.333, 0.667). It plays both
strategies, and they tie when x2 = 2 x1. That gives the weights (1, 2), or the mix (1/3, 2/3), which
is close enough and is an equilibrium.
"""

from collections.abc import Iterator
from fractions import Fraction

from gamelcp.arithmetic.linalg import null_space
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import earnings
from gamelcp.games.mixes import Mix
from gamelcp.games.regret import is_equilibrium

# Shares are seldom rounded to fewer than two decimals.
_CLOSE = Fraction(1, 100)
# This is a rule of thumb. Steps of 1/60 are still wider than the 0.01 that rounding may hide.
_LARGEST_DENOMINATOR = 60


def nearby_equilibrium(payoffs: Matrix, resident: Mix) -> Mix | None:
    """Return an equilibrium with each share within 0.01 of the resident's, if a guess finds it."""
    # A pure strategy is taken to be meant exactly.
    if len(resident.support) == 1:
        return None
    for weights in _guesses(payoffs, resident):
        if min(weights) >= 0 and any(weights):
            guess = Mix.on(range(len(weights)), weights, len(weights))
            pairs = zip(guess.shares, resident.shares, strict=True)
            distance = max(abs(guessed - rounded) for guessed, rounded in pairs)
            if distance <= _CLOSE and is_equilibrium(MatrixGame.of(payoffs), [guess]):
                return guess
    return None


def _guesses(payoffs: Matrix, resident: Mix) -> Iterator[list[int]]:
    """Yield weights that make a likely support tie, and then the shares as simple fractions.

    The fractions serve where the ties do not fix one mix, as in a continuum of equilibria.
    """
    everyone = range(len(payoffs))
    earned = earnings(payoffs, resident, everyone)
    # The strategies that are played come first, and then the others, best earners first.
    ranked = sorted(everyone, key=lambda j: (not resident.weights[j], -earned[j]))
    clearly_played = [j for j in everyone if resident.shares[j] > _CLOSE]
    size = len(resident.support)
    # Rounding can hide a small share, or leave one that should be zero.
    for support in (ranked[:size], clearly_played, ranked[: size + 1], ranked[: size + 2]):
        if support:
            block, _ = payoffs.block(support, support)
            # Each row less the first must earn zero, so the tying weights are in the null space.
            ties = [
                [payoff - first for payoff, first in zip(row, block[0], strict=True)]
                for row in block
            ]
            for vector in null_space(ties, len(support)).values():
                weights = dict(zip(support, vector, strict=True))
                yield [weights.get(j, 0) for j in everyone]
    for denominator in range(2, _LARGEST_DENOMINATOR + 1):
        yield [round(share * denominator) for share in resident.shares]
