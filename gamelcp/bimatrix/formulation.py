"""Write a game as an LCP, either in Williams's blocks or as the best-reply polytopes.

In the blocks, z holds each player's mix and then each player's value, which is their least expected
cost. A strategy's w is its expected cost less that value, so only best replies can be played. A
value's w is the sum of that player's shares less 1. `lemke_howson.py` explains the polytopes.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.games.form import MultilinearForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System


def blocks(game: MultilinearForm) -> list[slice]:
    """Return where each player's strategies are in z. The players' value variables follow."""
    ends = list(accumulate(map(len, game.labels)))
    return [slice(end - len(labels), end) for labels, end in zip(game.labels, ends, strict=True)]


def block_lcp(game: MatrixGame) -> LCPData:
    """Return the LCP whose solutions are the game's equilibria.

    Each cost is the player's largest payoff, plus 1, less the payoff. Costs are positive, so the
    values are too. They therefore need no sign split, and each mix sums to exactly 1.
    """
    places, players = blocks(game), len(game.players)
    strategies = places[-1].stop
    matrix = np.zeros((strategies + players,) * 2, dtype=object)
    for player, table in enumerate(game.tables):
        payoffs = table.exact.astype(object)
        own, opposing = places[player], places[game.opponent(player)]
        value = strategies + player
        matrix[own, opposing] = payoffs.max() + 1 - payoffs
        matrix[own, value] = -1
        matrix[value, own] = 1
    return LCPData(Matrix(matrix), Matrix.of([[0] * strategies + [-1] * players]))


def profile_in(z: Sequence[Fraction], game: MatrixGame) -> Profile:
    """Read the equilibrium off a solution of `block_lcp`."""
    return [Mix.of(z[place]) for place in blocks(game)]


def reply_polytopes(game: MatrixGame) -> System[ReplyPolytope]:
    """Return the polytope of each player's mixes, which the opponent's payoffs bound."""
    players = range(len(game.players))
    return System(ReplyPolytope(game.replies_to(player).scaled[0]) for player in players)
