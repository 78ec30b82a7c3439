"""The search for ESS alone, which may skip equilibria that cannot be stable.

Its two extra cuts are from D. T. Bishop and C. Cannings, "Models of animal conflict", 1976, and
J. Haigh, "Game theory and evolution", 1975. No other equilibrium has its support among an ESS's
best replies, and z'Az is negative for every z != 0 on its support that sums to zero.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.arithmetic.numbers import primitive
from gamelcp.bimatrix.duplicates import first_copies
from gamelcp.bimatrix.enumeration import by_tree, distances_of, may_be_cut_short, stable_lcp
from gamelcp.budget import Budget
from gamelcp.evolution.ess import ess_test
from gamelcp.games.dominance import kept_for_search
from gamelcp.games.enumeration import Extreme, SearchPlan, extreme_at
from gamelcp.games.form import Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.games.pure import pure_equilibria
from gamelcp.lcp import monotone
from gamelcp.lcp.tree.ess_cuts import EssCuts


def strict_equilibria(game: MatrixGame, budget: Budget) -> Iterable[Extreme]:
    """The ESS that take no search, in case the search is cut short."""
    return pure_equilibria(game, budget, strict=True) if may_be_cut_short(game, budget) else ()


def ess_search(game: MatrixGame, n_jobs: int, budget: Budget) -> SearchPlan:
    """Extreme symmetric equilibria, among them every ESS."""
    is_worth_trying = max(game.shape) > monotone.WORTH_RECOGNISING
    if is_worth_trying and (only := _of_stable_game(game, budget)):
        return SearchPlan(game.all_strategies, [only])
    kept = kept_for_search(game, budget)
    firsts, (copies,) = first_copies(game, kept)
    found = _candidates(game, firsts, n_jobs, budget)
    if copies:
        # A copy of a strategy that is played can drift in.
        single = (e.profile for e in found if copies.keys().isdisjoint(e.profile[0].support))
        found = (extreme_at(game, profile) for profile in single)
    return SearchPlan(kept, found)


def _of_stable_game(game: MatrixGame, budget: Budget) -> Extreme | None:
    """A stable game's equilibria are a convex set, so if it has an ESS, that is the only one."""
    lcp = stable_lcp(game.table(0), budget)
    if lcp is None or lcp.definite_rows(budget) is None:
        return None
    solution = monotone.one_solution(lcp, budget)
    assert solution is not None  # Every game has an equilibrium.
    weights = monotone.symmetric_equilibrium_at(solution).x
    return extreme_at(game, [Mix(tuple(primitive(weights)))])


def _candidates(game: MatrixGame, kept: Kept, n_jobs: int, budget: Budget) -> Iterator[Extreme]:
    """The pure equilibria come first, to cut with."""
    table = game.restricted(kept).table(0).scaled[0]
    pure = np.flatnonzero(table.diagonal() == table.max(axis=0)).tolist()
    for strategy in pure:
        yield extreme_at(game, [Mix.pure(kept[0][strategy], len(game.labels[0]))])
    cuts = EssCuts(distances_of(table).tolist(), tuple((strategy,) for strategy in pure))
    for extreme in by_tree(game, kept, n_jobs, budget, cuts):
        if extreme.supports.z.bit_count() > 1:
            yield extreme
            # Every other equilibrium would have its support among this ESS's best replies.
            is_everything = not extreme.supports.w & mask_of(kept[0])
            if is_everything and ess_test(game.table(0), extreme.profile[0], budget).verdict.is_ess:
                return
