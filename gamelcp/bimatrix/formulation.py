"""Write a game as an LCP, either in Williams's blocks or as the best-reply polytopes.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. A player's best-reply polytope holds their mixes, not scaled to sum to 1, against which
no reply earns more than 1. A reply's slack is how far it falls short of 1.

In the blocks, z holds each player's mix and then each player's value, which is their least expected
cost. A strategy's w is its expected cost less that value, so only best replies can be played. A
value's w is the sum of that player's shares less 1. `lemke_howson.py` explains the polytopes.

For example, take the symmetric Hawk-Dove game A = [[-1, 2], [0, 1]], which has one player here. Its
costs are 3 - A, and z is the two shares and then the value v.

    w1 = 4 x1 +   x2 - v
    w2 = 3 x1 + 2 x2 - v
    w3 =   x1 +   x2 - 1

The solution is x = (1/2, 1/2) with v = 5/2, where every w is zero.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.games.form import MultilinearForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System


def blocks(game: MultilinearForm) -> list[slice]:
    """Return where each player's strategies are in z. The players' value variables follow."""
    ends = list(accumulate(map(len, game.labels)))
    return [slice(end - len(labels), end) for labels, end in zip(game.labels, ends, strict=True)]


def block_lcp(game: MatrixGame) -> LCPData:
    """Return the LCP whose solutions are the game's equilibria.

    Each cost is the player's largest payoff, plus 1, less the payoff. Costs are positive, so the
    values are too. So a value can be one of the z >= 0, and its w must be zero, which makes
    the mix sum to exactly 1.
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
    # `scaled` gives integers and their common denominator, which changes no best reply.
    tables = (game.replies_to(player).scaled for player in range(len(game.players)))
    return System(ReplyPolytope(integers) for integers, _ in tables)


def zeros_for(supports: Supports, polytopes: System[ReplyPolytope]) -> tuple[int, ...]:
    """Return the variables of each polytope that are zero, given what is played and what is worse.

    A polytope numbers its player's strategies first, and then the slacks of the opponent's replies.
    """
    played, worse = (_by_player(mask, polytopes) for mask in supports)
    zeros = []
    for player, polytope in enumerate(polytopes):
        positive = played[player] | (worse[polytopes.opposite(player)] << polytope.width)
        zeros.append(((1 << polytope.size) - 1) & ~positive)
    return tuple(zeros)


def supports_for(zeros: Sequence[int], polytopes: System[ReplyPolytope]) -> Supports:
    """Return what is played and what is a worse reply, which undoes `zeros_for`."""
    played = worse = 0
    offsets = [0, polytopes[0].width]
    for player, polytope in enumerate(polytopes):
        positive = ((1 << polytope.size) - 1) & ~zeros[player]
        slacks, strategies = divmod(positive, 1 << polytope.width)
        played |= strategies << offsets[player]
        worse |= slacks << offsets[polytopes.opposite(player)]
    return Supports(played, worse)


def _by_player(strategies: int, polytopes: System[ReplyPolytope]) -> tuple[int, int]:
    """Split a set of all the players' strategies into the first one's and any second one's."""
    second, first = divmod(strategies, 1 << polytopes[0].width)
    return first, second
