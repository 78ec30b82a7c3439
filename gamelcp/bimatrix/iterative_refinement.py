"""Mend supports that floats got nearly right, by magnifying their exact errors.

A. M. Gleixner, D. E. Steffy and K. Wolter, "Iterative refinement for linear programming", 2016.
Here the idea is applied to Lemke's method.

On guessed supports, each strategy has one basic variable: its share if it is played, and otherwise
what it loses against the best reply. These are worked out exactly. If some are negative, they are
so by less than floats could see. The rates at which they change are of ordinary size, though. So
the values near zero are magnified until the worst is -1, and Lemke's method goes on from that basis
in floats. The ordinary values count as infinitely larger. Its end says which strategies change
places.

For example, in Varian's model of sales with 200 prices, the least share is about 1e-8. Floats end
on supports at which some values are about -1e-8. One round mends them.

The new supports are only another guess, which the caller checks exactly. A symmetric game has one
player here. `budget` holds the time limit. The constants below are rules of thumb.
"""

from collections.abc import Sequence

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import UNDERFLOW
from gamelcp.bimatrix.formulation import blocks
from gamelcp.bimatrix.on_supports import tying_mix
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.lcp.pivoting.float_lemke import FloatPath

# A value is near zero if it is below the first number, and below the second times the worst error.
_SMALL, _RANGE = 1e-3, 1e6
# Beside those that are played, only this many strategies take part: those that lose least.
_MOST_STRATEGIES = 400
_PIVOTS_PER_STRATEGY = 5


def refined(game: MatrixGame, supports: Sequence[Array], budget: Budget) -> list[Array] | None:
    """Return a better guess at the supports, or None if these are not nearly right."""
    values = _basic_values(game, supports, budget)
    if values is None or not 0 < -values.min() < _SMALL:
        return None
    places, worst = blocks(game), -values.min()
    is_played = np.zeros(len(values), bool)
    for place, support in zip(places, supports, strict=True):
        is_played[place][support] = True
    closest_first = np.argsort(np.where(is_played, -np.inf, values), kind="stable")
    chosen = np.sort(closest_first[: is_played.sum() + _MOST_STRATEGIES])
    try:
        rates = _rates(game, chosen, is_played[chosen])
    except np.linalg.LinAlgError:
        return None
    values = values[chosen]
    is_near = values < min(_SMALL, _RANGE * worst)
    ordinary, magnified = np.where(is_near, 0, values), np.where(is_near, values, 0) / worst
    random = np.random.default_rng(0)
    covering = is_near * (1 + random.random(len(chosen)))
    path = FloatPath(rates, np.column_stack([ordinary, magnified]), covering, random)
    if not path.follow(_PIVOTS_PER_STRATEGY * len(chosen), budget) or not path.is_basic.any():
        return None
    is_played[chosen[path.is_basic]] ^= True
    return [np.flatnonzero(is_played[place]) for place in places]


def _unit(game: MatrixGame, player: int) -> float:
    """Return the size of the player's payoffs, in which their losses are measured."""
    return game.table(player).largest + UNDERFLOW


def _basic_values(game: MatrixGame, supports: Sequence[Array], budget: Budget) -> Array | None:
    """Return each strategy's share or loss, rounded only at the end. It is None if singular."""
    places = blocks(game)
    shares, losses = np.zeros((2, places[-1].stop))
    for player, place in enumerate(places):
        opponent, replies = game.opponent(player), game.replies_to(player)
        tied = supports[opponent].tolist()
        mix = tying_mix(replies, tied, supports[player].tolist(), budget)
        if mix is None:
            return None
        shares[place] = mix.floats
        earned, denominator = replies.times(mix.weights, range(len(replies)))
        scale = denominator * sum(mix.weights)
        losses[places[opponent]] = [(earned[tied[0]] - value) / scale for value in earned]
        losses[places[opponent]] /= _unit(game, opponent)
    # A played strategy loses nothing, and an unplayed one has no share.
    values: Array = shares + losses
    return values


def _rates(game: MatrixGame, chosen: Array, is_played: Array) -> Array:
    """Return how fast each chosen strategy's basic variable changes with each one's other variable.

    With z for the shares and the players' payoffs, the losses are w = Mz. A further row for each
    player adds up their shares. The played strategies and the payoffs have a basic z, and the rest
    a basic w. So the rates come from solving w - Mz = 0 for the basic variables.
    """
    count, players = len(chosen), len(game.players)
    places = blocks(game)
    owned = [np.flatnonzero((place.start <= chosen) & (chosen < place.stop)) for place in places]
    M = np.zeros((count + players, count + players))
    for player, own in enumerate(owned):
        opponent = game.opponent(player)
        rows = chosen[own] - places[player].start
        cols = chosen[owned[opponent]] - places[opponent].start
        payoffs = game.table(player).approximate[np.ix_(rows, cols)]
        M[np.ix_(own, owned[opponent])] = -payoffs / _unit(game, player)
        M[own, count + player] = M[count + player, own] = 1
    has_basic_z, identity = np.append(is_played, [True] * players), np.identity(len(M))
    basic, nonbasic = np.where(has_basic_z, -M, identity), np.where(has_basic_z, -identity, M)
    rates: Array = np.linalg.solve(basic, nonbasic[:, :count])[:count]
    return rates
