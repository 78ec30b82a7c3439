"""The search for evolutionarily stable strategies (ESS) passes these facts to the tree search.

That search lists a symmetric game's equilibria by branching on whether each strategy is a best
reply or unplayed. A face is the set of mixes that one branch still allows, and A is the payoff
matrix.

For example, Hawk-Dove with A = [[-1, 2], [0, 1]] has the distances [[0, 2], [2, 0]], so an ESS may
play both strategies. With A = [[1, 0], [0, 1]] their distance is -2, so none can.
"""

from typing import NamedTuple


class EssCuts(NamedTuple):
    """These facts let the search of a symmetric game's polytope skip faces that hold no ESS.

    `distances[i][j]` is A[i][j] + A[j][i] - A[i][i] - A[j][j], which is -z'Az for the step z from
    strategy i to j. For any z that sums to zero, z'Az is half the sum of z[i] z[j] distances[i][j].

    Any other mix y on the support of an equilibrium x is a best reply to x. So x is an ESS only if
    it earns more against y than y does, which says that z'Az < 0 for z = y - x.

    `known` holds the supports of equilibria that the caller already has. If y is an equilibrium
    too, nothing earns more against it than y does. So an equilibrium whose support contains
    another's is no ESS. The search may skip those, and likewise for each equilibrium that it finds.
    """

    distances: list[list[int]]
    known: tuple[tuple[int, ...], ...]
