"""The search for evolutionarily stable strategies (ESS) passes these facts to the tree search."""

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
