"""Solve a zero-sum game, even one in disguise, by one linear program and with no branching.

The program is J. von Neumann's minimax theorem, 1928. A game is zero-sum in disguise, or
strategically zero-sum, if A + tB = r_i + c_j for some t > 0: H. Moulin and J.-P. Vial,
"Strategically zero-sum games", 1978. Then A - c_j and its negative, tB - r_i, have the same best
replies as A and B, since each player's shift depends only on the opponent's choice. The equilibria
are all pairs of optimal strategies, and each player's form one face.

    above           here
    t               `rate`
    c_j             `shifts`, times the denominator of t
    A - c_j         `ZeroSum.payoffs`, likewise

For example, take A = [[2, 0], [0, 1]] and B = [[0, 1], [3, 0]]. With t = 3/4, the rows of A + tB
are (2, 3/4) and (9/4, 1), which differ by a constant. So the first row serves as c, and 4 (A - c_j)
is [[0, -3], [-8, 1]]. Its optimal strategies are (3/4, 1/4) and (1/3, 2/3).

A player's best-reply polytope holds their mixes, not scaled to sum to 1, against which no reply
earns more than 1. A reply's slack is how far it falls short of 1. A face is the part of it where
some strategies and slacks are held at zero. Sets of these variables are bit masks, with the slacks
above the strategies, and a point's `support` is the set that is positive. `primitive` divides
integers by their common factor. `budget` holds the time limit.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Array, primitive
from gamelcp.bimatrix.maximum_entropy import greatest_entropy, null_directions
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.convex_face import ConvexFace, convex_face
from gamelcp.lcp.linear.convex_set import ConvexSet
from gamelcp.lcp.linear.program import LinearProgram
from gamelcp.lcp.linear.solver import optimum_of
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, Vertex

# A corner this large shows at once that nearly any other game is not zero-sum.
_SAMPLE = 3


class ZeroSum(NamedTuple):
    """`payoffs` is what the column player pays the row player, in integers with `unit` for 1."""

    payoffs: Array
    unit: int


def zero_sum_form(game: MatrixGame, budget: Budget) -> ZeroSum | None:
    """Return a zero-sum game with the same best replies, if there is one."""
    row_table, column_table = game.tables
    rows, cols = (range(min(count, _SAMPLE)) for count in game.shape)
    row_corner, _ = row_table.block(rows, cols)
    column_corner, _ = column_table.block(cols, rows)
    if _exchange_rate(np.array(row_corner, object), np.array(column_corner, object).T) is None:
        return None
    for table in game.tables:
        table.convert(budget.check)
    # `scaled` gives integers and their common denominator. B's denominator only changes t.
    A, unit = row_table.scaled
    column_integers, _ = column_table.scaled
    B = column_integers.T  # A player's table has their own strategies as its rows.
    rate = _exchange_rate(A, B)
    if rate is None:
        return None
    shifts = A[0].astype(object) * rate.denominator + B[0].astype(object) * rate.numerator
    # The same shift in every column changes nothing, so A itself will do.
    if (shifts == shifts[0]).all():
        return ZeroSum(A, unit)
    return ZeroSum(integer_array(A.astype(object) * rate.denominator - shifts), unit)


def _exchange_rate(A: Array, B: Array) -> Fraction | None:
    """Return a t > 0 for which A + tB is a row's term plus a column's, if there is one.

    Subtracting out the first row and column removes all such terms. What is left of A must then be
    -t times what is left of B.
    """
    A_rest, B_rest = (table - table[:1] - table[:, :1] + table[0, 0] for table in (A, B))
    # Any nonzero cell fixes t. If there is none, every t acts alike, and 1 is tried.
    cell = np.abs(B_rest).argmax()
    rate = Fraction(-A_rest.item(cell), B_rest.item(cell)) if B_rest.item(cell) else Fraction(1)
    if rate != 1:
        A_rest = A_rest.astype(object) * rate.denominator
        B_rest = B_rest.astype(object) * rate.numerator
    return rate if rate > 0 and not (A_rest + B_rest).any() else None


def minimax(game: ZeroSum, budget: Budget) -> Profile:
    """Return an optimal strategy for each player, from one basis, so each is extreme.

    The column player chooses y and the least v with Ay <= v, and the prices are the row player's
    strategy. v has either sign, so it is the difference of two variables.
    """
    (height, width), unit = game.payoffs.shape, game.unit
    value_columns = integer_array([[-unit, unit]] * height)
    total = integer_array([[unit] * width + [0, 0]])
    # The last two rows make y sum to 1.
    matrix = np.vstack([np.hstack([game.payoffs, value_columns]), total, -total])
    bounds = [0] * height + [unit, -unit]
    gains = [0] * width + [-unit, unit]
    best = optimum_of(LinearProgram.of(matrix, bounds, gains), budget)
    x, y = best.prices.numerators[:height], best.x.numerators[:width]
    return [Mix(tuple(primitive(weights.tolist()))) for weights in (x, y)]


def optimal_faces(game: ZeroSum, players: Iterable[int], budget: Budget) -> Iterator[ConvexFace]:
    """Yield each of these players' optimal strategies, as a face of a best-reply polytope.

    Take any one optimal strategy of the opponent's. A mix is optimal exactly when it plays only
    best replies to that, and makes a best reply of every strategy that the opponent plays there.
    For then the two are an equilibrium, and in a zero-sum game those are the optimal pairs.
    """
    polytopes = [_polytope(-game.payoffs.T, game.unit), _polytope(game.payoffs, game.unit)]
    known = list(map(_point, polytopes, minimax(game, budget)))
    for player in players:
        opponent = 1 - player
        polytope, own, other = polytopes[player], known[player], known[opponent]
        # The opponent's strategies are this polytope's slacks, and the other way round. So hold at
        # zero this player's worse replies, and the slacks of what the opponent plays.
        worse, played = divmod(other.support, 1 << polytope.height)
        zeros = worse | (played << polytope.width)
        yield convex_face(polytope, own, zeros, budget)


def _polytope(replies: Array, unit: int) -> Polyhedron:
    """Return a best-reply polytope with one shift for all columns, so its points are weights."""
    lowest = replies.item(replies.argmin())
    # Adding a whole number of units makes every payoff positive, and so bounds the polytope.
    positive = replies.astype(object) + (1 - lowest // unit) * unit
    return Polyhedron(positive.tolist(), [unit] * len(replies))


def _point(polytope: Polyhedron, mix: Mix) -> Vertex:
    """Return the multiple of the mix that lies on the polytope's boundary."""
    earned = max(dot(row, mix.weights) for row in polytope.matrix)
    *x, scale = primitive([*(weight * polytope.bounds[0] for weight in mix.weights), earned])
    return polytope.point(x, scale)


def optimal_mixes(face: ConvexFace) -> ConvexSet:
    """Return the optimal mixes on a face, as the probabilities of the strategies that any plays.

    They sum to 1, and against them all the tight replies tie and no other reply earns more.
    """
    used, ties, shortfalls = _conditions_of(face)
    equations = [[*[1] * len(used), -1], *([*row, 0] for row in ties)]
    return ConvexSet(len(used), equations, [[*row, 0] for row in shortfalls])


def _conditions_of(face: ConvexFace) -> tuple[list[int], list[list[int]], list[list[int]]]:
    """Return the strategies in use, and the shortfalls of the tight replies and of the rest."""
    polytope = face.polyhedron
    used = [strategy for strategy, weight in enumerate(face.inside.x) if weight]
    rows = np.array(polytope.matrix, object)[:, used]
    tight = members(face.zeros >> polytope.width)
    shortfalls = (rows[tight[0]] - rows).tolist()
    loose = [shortfall for reply, shortfall in enumerate(shortfalls) if reply not in tight]
    return used, [shortfalls[reply] for reply in tight[1:]], loose


def most_even_mix(face: ConvexFace, budget: Budget) -> Array:
    """Return the optimal mix of greatest entropy, in floats. Its support is exact."""
    total = sum(face.inside.x)
    mix = np.array([weight / total for weight in face.inside.x])
    if face.dimension:
        used, ties, shortfalls = _conditions_of(face)
        equations = _unit_rows([[1] * len(used), *ties], len(used))
        directions = null_directions(equations, face.dimension)
        walls = _unit_rows(shortfalls, len(used))
        mix[used] = greatest_entropy(mix[used], directions, walls, budget)
    return mix


def _unit_rows(rows: list[list[int]], width: int) -> Array:
    """Turn rows of any integers into floats, each over its largest. Leave out any of zeros."""
    sizes = (max(map(abs, row)) for row in rows)
    scaled = [
        [entry / size for entry in row] for row, size in zip(rows, sizes, strict=True) if size
    ]
    return np.array(scaled).reshape(-1, width)
