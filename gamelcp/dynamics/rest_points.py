"""This finds the rest points of the replicator equation, and the linearised flow at each.

J. Hofbauer and K. Sigmund, "Evolutionary Games and Population Dynamics", 1998. Each share grows at
its payoff less the mean, so a mix is at rest when all the strategies in it earn the same. A rest
point may attract without being evolutionarily stable.

For each support, the mixes at which its strategies tie are a polytope, whose vertices are listed
exactly. Near a rest point the flow is about linear, and the eigenvalues of its Jacobian J say
whether small changes grow or shrink. For one population with payoffs A, x_i changes at the rate
x_i ((Ax)_i - x.Ax). The product rule then gives

    J[i, j] = x_i (A[i, j] - (Ax)_j - (xA)_j), plus (Ax)_i - x.Ax if i = j

    the textbook                        here
    x                                   the integers `weights`, over their `total`
    Ax, and x.Ax                        `earned` and `mean`, times `total`
    Ax + xA, the gradient of x.Ax       `mean_slopes`, likewise

Shares sum to 1, so only the directions within the simplex count, and n strategies give n - 1
eigenvalues. The signs of their real parts are exact.

For example, in the Hawk-Dove game A = [[-1, 2], [0, 1]], the share p of Hawk changes at the rate
p (1 - p) (1 - 2p). The rest points are p = 0, 1 and 1/2, where that has the slopes 1, 1 and -1/2.
These are the eigenvalues, so the pure points are sources, and the mixed one is a sink.
"""

from collections.abc import Callable, Collection, Iterable
from enum import StrEnum
from fractions import Fraction
from itertools import product

import numpy as np

from gamelcp.arithmetic.linalg import dot, eigenvalues
from gamelcp.arithmetic.matrix import Matrix, integer_array
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.games.form import Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.support_order import supports_by_size
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope
from gamelcp.lcp.tree.faces import face_vertices


class Dynamics(StrEnum):
    """This says what the linearised flow does near a rest point.

    Every direction shrinks at a "sink", and grows at a "source". A "saddle" has both kinds.
    "unstable" has a growing direction and a flat one, and none shrinking. "undecided" has a flat
    one and none growing, as at a centre or on a continuum.

    >>> gl.catalog.rock_paper_scissors(2, 1).rest_points()[-1].dynamics
    <Dynamics.SINK: 'sink'>
    """

    SINK = "sink"
    SOURCE = "source"
    SADDLE = "saddle"
    UNSTABLE = "unstable"
    UNDECIDED = "undecided"


def local_dynamics(signs: Collection[int]) -> Dynamics:
    """Classify a rest point by the signs of the real parts of its eigenvalues."""
    if 1 not in signs:
        return Dynamics.UNDECIDED if 0 in signs else Dynamics.SINK
    if -1 in signs:
        return Dynamics.SADDLE
    return Dynamics.UNSTABLE if 0 in signs else Dynamics.SOURCE


def growth_signs(payoffs: Matrix, point: Mix) -> set[int]:
    """Return the signs in `spectrum`, from a matrix only as large as the support.

    An absent strategy has x_i = 0, so its row of J is 0 off the diagonal. That diagonal entry, its
    payoff less the mean, is thus an eigenvalue, and the others come from the support alone.
    """
    support = point.support
    # Only signs are needed, so the earnings' common denominator is dropped.
    earned, _ = payoffs.times(point.weights, range(len(payoffs)))
    mean = earned[support[0]]
    absent = (payoff for payoff, weight in zip(earned, point.weights, strict=True) if not weight)
    within = spectrum(payoffs.take(support, support), Mix(tuple(filter(None, point.weights))))
    return {_sign(payoff - mean) for payoff in absent} | {sign for _, sign in within}


def _sign(number: int | Fraction) -> int:
    if number == 0:
        return 0
    return 1 if number > 0 else -1


def spectrum(payoffs: Matrix, point: Mix) -> list[tuple[complex, int]]:
    """Return the eigenvalues of the flow within the simplex, each with the sign of its real part.

    The Jacobian is taken in the coordinates e_j - e_last, times total^2 to keep it in integers.
    """
    # `lists` has the payoffs' numerators. At a rest point, any played strategy earns the mean.
    table, weights, total = payoffs.lists, point.weights, sum(point.weights)
    earned = [dot(row, weights) for row in table]
    mean = earned[point.support[0]]
    columns = zip(*table, strict=True)
    mean_slopes = [
        payoff + dot(column, weights) for payoff, column in zip(earned, columns, strict=True)
    ]
    jacobian = [
        [weight * (total * entry - slope) for entry, slope in zip(row, mean_slopes, strict=True)]
        for weight, row in zip(weights, table, strict=True)
    ]
    for i, row in enumerate(jacobian):
        row[i] += total * (earned[i] - mean)
    # Apply J to each e_j - e_last. The result sums to 0, so its last entry can be dropped.
    tangent = [[entry - row[-1] for entry in row[:-1]] for row in jacobian[:-1]]
    _, denominator = payoffs.scaled
    return eigenvalues(tangent, total**2 * denominator)


def spectrum_of_two(game: MatrixGame, point: Profile) -> list[tuple[complex, int]]:
    """Return the eigenvalues for two populations, each with the sign of its real part."""
    rates, blocks = _linearised(game, point)
    return _eigenvalues_of(blocks, rates)


def _linearised(game: MatrixGame, point: Profile) -> tuple[list[Fraction], list[Array]]:
    """Return the absent strategies' growth rates, and two blocks of the Jacobian.

    An absent strategy grows at its advantage over those that are played. Within the supports, each
    population's shares respond only to the other's, and a block says how. Its coordinates are
    e_j - e_last, as in `spectrum`.
    """
    rates: list[Fraction] = []
    blocks = []
    for player, (own, other) in enumerate([point, point[::-1]]):
        earned = game.earnings(player, point, range(len(own.weights)))
        mean = earned[own.support[0]]
        for payoff, weight in zip(earned, own.weights, strict=True):
            if not weight:
                rates.append(payoff - mean)
        table = game.table(player).take(own.support, other.support).exact.astype(object)
        shares = np.array([share for share in own.shares if share])
        slopes = table[:, :-1] - table[:, -1:]
        blocks.append((shares[:, np.newaxis] * (slopes - shares @ slopes))[:-1])
    return rates, blocks


def _eigenvalues_of(blocks: list[Array], rates: list[Fraction]) -> list[tuple[complex, int]]:
    """Return the eigenvalues of [[0, first block], [second block, 0]], together with the rates."""
    height, width = blocks[0].shape
    size = height + width
    jacobian = np.diag([0] * size + rates).astype(object)
    jacobian[:height, height:size], jacobian[height:size, :height] = blocks
    numerators, scale = Matrix(jacobian).scaled
    return eigenvalues(numerators.tolist(), scale)


def signs_at(game: MatrixGame, point: Profile) -> set[int]:
    """Return the signs of the real parts of the eigenvalues, for one population or two."""
    if game.is_symmetric:
        return growth_signs(game.table(0), point[0])
    rates, blocks = _linearised(game, point)
    within = {sign for _, sign in _eigenvalues_of(blocks, [])}
    return within | set(map(_sign, rates))


def rest_points(
    game: MatrixGame, budget: Budget, add: Callable[[tuple[Mix, ...]], None]
) -> list[frozenset[int]]:
    """Call `add` with each extreme rest point, and return the continua.

    A continuum is a maximal convex set of rest points. It is given by the positions of its corners,
    in the order in which they were added.
    """
    points: dict[tuple[Mix, ...], int] = {}
    continua: list[frozenset[int]] = []
    with budget.guard():
        for supports in supports_by_size(game.all_strategies):
            budget.check()
            resting = list(_resting(game, supports, budget))
            for point in resting:
                if point not in points:
                    add(point)
                    points[point] = len(points)
            positions = frozenset(points[point] for point in resting)
            if len(positions) > 1:
                # Supports come from small to large, so a new set may contain earlier ones.
                continua = [other for other in continua if not other < positions]
                continua.append(positions)
    return continua


def _resting(game: MatrixGame, supports: Kept, budget: Budget) -> Iterable[tuple[Mix, ...]]:
    """Return the vertices of the closure of the rest points with these supports, if any exist."""
    mixes_by_player = []
    for player, own in enumerate(supports):
        # This player's mix must make all the strategies in the opponent's support tie.
        tied = supports[game.opponent(player)]
        opponents_payoffs, _ = game.replies_to(player).block(tied, own)
        polytope = ReplyPolytope(integer_array(opponents_payoffs))
        # The polytope holds the unnormalised mixes against which none of those strategies earns
        # over 1. They tie where each earns just 1, so that its slack is 0. This bit mask asks for
        # that. The slacks' bits follow those of the shares.
        slacks = ((1 << len(tied)) - 1) << len(own)
        mixes = [
            Mix.on(own, polytope.weights(vertex.x), len(game.labels[player]))
            for vertex in face_vertices(polytope, slacks, budget)
        ]
        played = {strategy for mix in mixes for strategy in mix.support}
        # If no vertex plays some strategy, these points were found on a smaller support.
        if len(played) < len(own):
            return ()
        mixes_by_player.append(mixes)
    return product(*mixes_by_player)
