"""Rest points of the replicator equation, and the linearised flow at each.

J. Hofbauer and K. Sigmund, "Evolutionary Games and Population Dynamics", 1998. A mix is
at rest when all the strategies in it earn the same. Its local stability is not the ESS verdict.
"""

from collections.abc import Collection, Iterator
from enum import StrEnum
from itertools import combinations

from gamelcp.arithmetic.linalg import dot, eigenvalues
from gamelcp.arithmetic.matrix import Matrix, integer_array
from gamelcp.budget import Budget
from gamelcp.games.mixes import Mix
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope
from gamelcp.lcp.tree.faces import face_vertices


class Dynamics(StrEnum):
    """What the linearised flow does near a rest point.

    "unstable" has a growing direction and a flat one. "undecided" has a flat one and none
    growing, as at a centre or on a continuum.

    >>> catalog.rock_paper_scissors(2, 1).rest_points()[-1].dynamics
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


def rest_points(payoffs: Matrix, budget: Budget) -> tuple[list[Mix], list[frozenset[int]]]:
    """The extreme rest points, and the maximal convex sets of them by position."""
    points: dict[Mix, int] = {}
    continua: list[frozenset[int]] = []
    with budget.guard():
        for extremes in _resting_sets(payoffs, budget):
            positions = frozenset(points.setdefault(mix, len(points)) for mix in extremes)
            if len(positions) > 1:
                continua = [*(other for other in continua if not other < positions), positions]
    return list(points), continua


def _resting_sets(payoffs: Matrix, budget: Budget) -> Iterator[list[Mix]]:
    """For each support that has rest points, smallest first, the vertices of their closure."""
    count = len(payoffs)
    for size in range(1, count + 1):
        every_slack = ((1 << size) - 1) << size
        for support in combinations(range(count), size):
            budget.check()
            polytope = ReplyPolytope(integer_array(payoffs.block(support, support)[0]))
            vertices = face_vertices(polytope, every_slack, budget)
            mixes = [Mix.on(support, polytope.weights(vertex.x), count) for vertex in vertices]
            if len({strategy for mix in mixes for strategy in mix.support}) == size:
                yield mixes
