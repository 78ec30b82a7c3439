"""Zero-sum games, also in disguise: one linear program, and no branching.

J. von Neumann's minimax theorem, 1928, as a linear program. A game is zero-sum in disguise, or
strategically zero-sum, if A + tB = r_i + c_j for some t > 0: H. Moulin and J.-P. Vial,
"Strategically zero-sum games", 1978. Then A - c_j and its negative have the same best replies as A
and B. The equilibria are all pairs of optimal strategies, and each player's form one face.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.linalg import dot, independent_columns
from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Array, primitive
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.convex_face import ConvexFace, convex_face
from gamelcp.lcp.linear.program import LinearProgram
from gamelcp.lcp.linear.solver import optima_of, optimum_of
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, Vertex

# A corner this large shows at once that nearly any other game is not zero-sum.
_SAMPLE = 3


class ZeroSum(NamedTuple):
    """What the column player pays the row player, as integers with `unit` standing for 1."""

    payoffs: Array
    unit: int


def zero_sum_form(game: MatrixGame, budget: Budget) -> ZeroSum | None:
    """A zero-sum game with the same best replies, if there is one."""
    own, other = game.tables
    rows, cols = (range(count)[:_SAMPLE] for count in game.shape)
    corners = (
        np.array(own.block(rows, cols)[0], object),
        np.array(other.block(cols, rows)[0], object).T,
    )
    if _exchange_rate(*corners) is None:
        return None
    for table in game.tables:
        table.convert(budget.check)
    (A, unit), B = own.scaled, other.scaled[0].T
    rate = _exchange_rate(A, B)
    if rate is None:
        return None
    shifts = A[0].astype(object) * rate.denominator + B[0].astype(object) * rate.numerator
    if (shifts == shifts[0]).all():
        return ZeroSum(A, unit)
    return ZeroSum(integer_array(A.astype(object) * rate.denominator - shifts), unit)


def _exchange_rate(A: Array, B: Array) -> Fraction | None:
    """The t > 0 for which A + tB is a row's term plus a column's."""
    own, other = (table - table[:1] - table[:, :1] + table[0, 0] for table in (A, B))
    at = np.abs(other).argmax()
    rate = Fraction(-own.item(at), other.item(at)) if other.item(at) else Fraction(1)
    if rate != 1:
        own, other = own.astype(object) * rate.denominator, other.astype(object) * rate.numerator
    return rate if rate > 0 and not (own + other).any() else None


def minimax(game: ZeroSum, budget: Budget) -> Profile:
    """An optimal strategy for each player.

    The column player chooses y and the least v with Ay <= v, and the prices are the row player's
    strategy. v has either sign, so it is the difference of two variables.
    """
    (height, width), unit = game.payoffs.shape, game.unit
    value, total = integer_array([[-unit, unit]] * height), integer_array([[unit] * width + [0, 0]])
    matrix = np.vstack([np.hstack([game.payoffs, value]), total, -total])
    bounds, gains = [*[0] * height, unit, -unit], [*[0] * width, -unit, unit]
    best = optimum_of(LinearProgram.of(matrix, bounds, gains), budget)
    x, y = best.prices.numerators[:height], best.x.numerators[:width]
    return [Mix(tuple(primitive(weights.tolist()))) for weights in (x, y)]


def optimal_faces(game: ZeroSum, players: Iterable[int], budget: Budget) -> Iterator[ConvexFace]:
    """For each of these players, the optimal strategies as a face of the polytope of their weights.

    They play only best replies to any one optimal strategy of the opponent's, and make all of that
    strategy's parts best replies.
    """
    polytopes = [_polytope(-game.payoffs.T, game.unit), _polytope(game.payoffs, game.unit)]
    known = list(map(_point, polytopes, minimax(game, budget)))
    for player in players:
        opponent = 1 - player
        polytope, own, other = polytopes[player], known[player], known[opponent]
        worse, played = divmod(other.support, 1 << polytope.height)
        yield convex_face(polytope, own, worse | played << polytope.width, budget)


def _polytope(replies: Array, unit: int) -> Polyhedron:
    """A best-reply polytope with one shift for all columns, so its points are mixes' weights."""
    positive = replies.astype(object) + (1 - replies.item(replies.argmin()) // unit) * unit
    return Polyhedron(positive.tolist(), [unit] * len(replies))


def _point(polytope: Polyhedron, mix: Mix) -> Vertex:
    """Where the mix's ray leaves the polytope."""
    earned = max(dot(row, mix.weights) for row in polytope.matrix)
    *x, scale = primitive([*(weight * polytope.bounds[0] for weight in mix.weights), earned])
    return polytope.point(x, scale)


def share_ranges(face: ConvexFace, budget: Budget) -> list[tuple[Fraction, Fraction]]:
    """The least and the greatest probability of each strategy, over the optimal strategies."""
    polytope, inside = (
        face.polyhedron,
        Mix.on(range(len(face.inside.x)), face.inside.x, len(face.inside.x)),
    )
    least, most, used = list(inside.shares), list(inside.shares), list(inside.support)
    if face.dimension:
        rows = np.array(polytope.matrix, object)[:, used]
        tight = rows[members(face.zeros >> polytope.width)]
        # Weights that sum to 1, against which no reply beats a tight one, and those all tie.
        ties = tight[independent_columns(tight.T.tolist())] - tight[0]
        loose = np.delete(rows, members(face.zeros >> polytope.width), axis=0) - tight[0]
        total = np.ones((1, len(used)), object)
        matrix = integer_array(np.vstack([loose, ties, -ties, total, -total]))
        region = LinearProgram.of(matrix, [*[0] * (len(matrix) - 2), 1, -1], [])
        directions = np.identity(len(used), object)
        # A strategy that some optimum has already left out needs no program for its least share.
        lowering = (-directions[at] for at, strategy in enumerate(used) if least[strategy])
        for optimum in optima_of(region, chain(directions, lowering), budget):
            for strategy, share in zip(used, optimum.x.vector, strict=True):
                least[strategy], most[strategy] = (
                    min(least[strategy], share),
                    max(most[strategy], share),
                )
    return list(zip(least, most, strict=True))
