"""What the search for ESS tells the tree."""

from typing import NamedTuple


class EssCuts(NamedTuple):
    """What lets the search of a symmetric game's polytope skip faces that hold no ESS.

    `distances[i][j]` is A[i][j] + A[j][i] - A[i][i] - A[j][j]. `known` holds the supports of
    equilibria that the caller already has. An equilibrium whose support contains another's is
    no ESS, so the search may skip those, and likewise for each equilibrium that it finds.
    """

    distances: list[list[int]]
    known: tuple[tuple[int, ...], ...]
