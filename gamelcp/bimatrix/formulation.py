"""A game as an LCP: Williams's blocks, or the best-reply polytopes."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.games.form import GameForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System


def blocks(game: GameForm) -> list[slice]:
    """Where each player's strategies are in z. The players' value variables follow."""
    ends = list(accumulate(map(len, game.labels)))
    return [slice(end - len(own), end) for own, end in zip(game.labels, ends, strict=True)]


def block_lcp(game: MatrixGame) -> LCPData:
    """Costs max + 1 - payoff are positive, so the value variables need no sign split."""
    places, players = blocks(game), len(game.players)
    strategies = places[-1].stop
    matrix = np.zeros((strategies + players,) * 2, dtype=object)
    for player, table in enumerate(game.tables):
        exact, own, value = table.exact.astype(object), places[player], strategies + player
        matrix[own, places[game.opponent(player)]] = exact.max() + 1 - exact
        matrix[own, value] = -1
        matrix[value, own] = 1
    return LCPData(Matrix(matrix), Matrix.of([[0] * strategies + [-1] * players]))


def profile_in(z: Sequence[Fraction], game: MatrixGame) -> Profile:
    """The equilibrium in a solution of `block_lcp`."""
    return [Mix.of(z[place]) for place in blocks(game)]


def reply_polytopes(game: MatrixGame) -> System[ReplyPolytope]:
    """For each player, the polytope of their mixes, bounded by the opponent's payoffs."""
    players = range(len(game.players))
    return System(ReplyPolytope(game.replies_to(player).scaled[0]) for player in players)
