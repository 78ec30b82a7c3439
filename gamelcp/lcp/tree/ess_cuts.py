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
    strategy i to j. They give z'Az for every z that sums to zero, which must be negative on the
    support of an ESS.

    `known` holds the supports of equilibria that the caller already has. An equilibrium whose
    support contains another's is no ESS, so the search may skip those, and likewise for each
    equilibrium that it finds.
    """

    distances: list[list[int]]
    known: tuple[tuple[int, ...], ...]
