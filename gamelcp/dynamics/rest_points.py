"""Rest points of the replicator equation, and the linearised flow at each.

J. Hofbauer and K. Sigmund, "Evolutionary Games and Population Dynamics", 1998. A mix is
at rest when all the strategies in it earn the same. Its local stability is not the ESS verdict.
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
    """What the linearised flow does near a rest point.

    "unstable" has a growing direction and a flat one. "undecided" has a flat one and none
    growing, as at a centre or on a continuum.

    >>> gl.catalog.rock_paper_scissors(2, 1).rest_points()[-1].dynamics
    <Dynamics.SINK: 'sink'>
    """

    SINK = "sink"
    SOURCE = "source"
    SADDLE = "saddle"
    UNSTABLE = "unstable"
    UNDECIDED = "undecided"


def local_dynamics(signs: Collection[int]) -> Dynamics:
    """From the signs of the real parts of the eigenvalues."""
    if 1 not in signs:
        return Dynamics.UNDECIDED if 0 in signs else Dynamics.SINK
    if -1 in signs:
        return Dynamics.SADDLE
    return Dynamics.UNSTABLE if 0 in signs else Dynamics.SOURCE


def growth_signs(payoffs: Matrix, point: Mix) -> set[int]:
    """The signs in `spectrum`, from a matrix only as large as the support.

    The Jacobian is block triangular: an absent strategy grows at its advantage over the residents.
    """
    support = point.support
    earned = payoffs.times(point.weights, range(len(payoffs)))[0]
    mean = earned[support[0]]
    absent = (own for own, weight in zip(earned, point.weights, strict=True) if not weight)
    within = spectrum(payoffs.take(support, support), Mix(tuple(filter(None, point.weights))))
    return {(own > mean) - (own < mean) for own in absent} | {sign for _, sign in within}


def spectrum(payoffs: Matrix, point: Mix) -> list[tuple[complex, int]]:
    """The eigenvalues of the flow within the simplex, each with the sign of its real part.

    The Jacobian is taken in the coordinates e_j - e_last, times total^2 to keep it in integers.
    """
    table, weights, total = payoffs.lists, point.weights, sum(point.weights)
    earned = [dot(row, weights) for row in table]
    mean = earned[point.support[0]]
    columns = zip(*table, strict=True)
    mean_slopes = [own + dot(column, weights) for own, column in zip(earned, columns, strict=True)]
    jacobian = [
        [weight * (total * entry - slope) for entry, slope in zip(row, mean_slopes, strict=True)]
        for weight, row in zip(weights, table, strict=True)
    ]
    for i, row in enumerate(jacobian):
        row[i] += total * (earned[i] - mean)
    tangent = [[entry - row[-1] for entry in row[:-1]] for row in jacobian[:-1]]
    return eigenvalues(tangent, total**2 * payoffs.scaled[1])


def spectrum_of_two(game: MatrixGame, point: Profile) -> list[tuple[complex, int]]:
    """As `spectrum`. An absent strategy grows at its advantage, and the rest meet in two blocks."""
    rates, blocks = _linearised(game, point)
    return _eigenvalues_of(blocks, rates)


def _linearised(game: MatrixGame, point: Profile) -> tuple[list[Fraction], list[Array]]:
    """The absent strategies' growth rates, and how each population's shares follow the other's."""
    rates: list[Fraction] = []
    blocks = []
    for player, (own, other) in enumerate([point, point[::-1]]):
        earned = game.earnings(player, point, range(len(own.weights)))
        rates += [
            e - earned[own.support[0]] for e, w in zip(earned, own.weights, strict=True) if not w
        ]
        table = game.table(player).take(own.support, other.support).exact.astype(object)
        shares, slopes = np.array([*filter(None, own.shares)]), table[:, :-1] - table[:, -1:]
        blocks.append((shares[:, np.newaxis] * (slopes - shares @ slopes))[:-1])
    return rates, blocks


def _eigenvalues_of(blocks: list[Array], rates: list[Fraction]) -> list[tuple[complex, int]]:
    height, width = blocks[0].shape
    jacobian = np.diag([*[0] * (height + width), *rates]).astype(object)
    jacobian[:height, height : height + width], jacobian[height : height + width, :height] = blocks
    numerators, scale = Matrix(jacobian).scaled
    return eigenvalues(numerators.tolist(), scale)


def signs_at(game: MatrixGame, point: Profile) -> set[int]:
    """Those of the real parts of the eigenvalues, for one population or two."""
    if game.is_symmetric:
        return growth_signs(game.table(0), point[0])
    rates, blocks = _linearised(game, point)
    within = {sign for _, sign in _eigenvalues_of(blocks, [])}
    return within | {(rate > 0) - (rate < 0) for rate in rates}


def rest_points(
    game: MatrixGame, budget: Budget, add: Callable[[tuple[Mix, ...]], None]
) -> list[frozenset[int]]:
    """Call `add` with each extreme rest point. Returns their maximal convex sets, by position."""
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
            positions = frozenset(map(points.__getitem__, resting))
            if len(positions) > 1:
                continua = [*(other for other in continua if not other < positions), positions]
    return continua


def _resting(game: MatrixGame, supports: Kept, budget: Budget) -> Iterable[tuple[Mix, ...]]:
    """The vertices of the closure of the rest points with these supports, if there are any."""
    each = []
    for player, own in enumerate(supports):
        tied = supports[game.opponent(player)]
        polytope = ReplyPolytope(integer_array(game.replies_to(player).block(tied, own)[0]))
        vertices = face_vertices(polytope, ((1 << len(tied)) - 1) << len(own), budget)
        each.append(
            [Mix.on(own, polytope.weights(v.x), len(game.labels[player])) for v in vertices]
        )
        if len({strategy for mix in each[-1] for strategy in mix.support}) < len(own):
            return ()
    return product(*each)
