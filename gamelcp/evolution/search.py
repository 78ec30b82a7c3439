"""The search for ESS alone, which may skip equilibria that cannot be stable."""

from collections.abc import Iterator, Sequence

import numpy as np

from gamelcp.arithmetic.bitsets import nonzero_mask
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.bimatrix.dominance import restricted
from gamelcp.bimatrix.enumeration import Extreme, by_tree
from gamelcp.bimatrix.mixes import Mix
from gamelcp.budget import Budget
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System
from gamelcp.lcp.tree.search import EssCuts


def ess_candidates(
    payoffs: Matrix, kept: Sequence[int], n_jobs: int, budget: Budget
) -> Iterator[Extreme]:
    """Extreme symmetric equilibria, among them every ESS. The pure ones come first, to cut with."""
    table = restricted([payoffs], [kept])[0].scaled[0]
    own, best = table.diagonal(), table.max(axis=0)
    pure = np.flatnonzero(own == best).tolist()
    for strategy in pure:
        worse = nonzero_mask((table[:, strategy] < best[strategy]).tolist())
        yield Extreme(
            (Mix.on([kept[strategy]], [1], len(payoffs)),), Supports(1 << strategy, worse)
        )
    distances = table + table.T - own - own[:, np.newaxis]
    cuts = EssCuts(distances.tolist(), tuple((strategy,) for strategy in pure))
    for extreme in by_tree([payoffs], [kept], System([ReplyPolytope(table)]), n_jobs, budget, cuts):
        if extreme.supports.z.bit_count() > 1:
            yield extreme
