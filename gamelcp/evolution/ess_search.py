"""The search for ESS alone, which may skip equilibria that cannot be stable.

Its two extra cuts are from D. T. Bishop and C. Cannings, "Models of animal conflict", 1976, and
J. Haigh, "Game theory and evolution", 1975. No other equilibrium has its support among an ESS's
best replies, and z'Az is negative for every z != 0 on its support that sums to zero.
"""

from collections.abc import Iterator

import numpy as np

from gamelcp.arithmetic.bitsets import nonzero_mask
from gamelcp.bimatrix.enumeration import by_tree
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme
from gamelcp.games.form import Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.tree.search import EssCuts


def ess_candidates(game: MatrixGame, kept: Kept, n_jobs: int, budget: Budget) -> Iterator[Extreme]:
    """Extreme symmetric equilibria, among them every ESS. The pure ones come first, to cut with."""
    table = game.restricted(kept).table(0).scaled[0]
    own, best = table.diagonal(), table.max(axis=0)
    pure = np.flatnonzero(own == best).tolist()
    for strategy in pure:
        worse = nonzero_mask((table[:, strategy] < best[strategy]).tolist())
        mix = Mix.pure(kept[0][strategy], len(game.labels[0]))
        yield Extreme((mix,), Supports(1 << strategy, worse))
    distances = table + table.T - own - own[:, np.newaxis]
    cuts = EssCuts(distances.tolist(), tuple((strategy,) for strategy in pure))
    for extreme in by_tree(game, kept, n_jobs, budget, cuts):
        if extreme.supports.z.bit_count() > 1:
            yield extreme
