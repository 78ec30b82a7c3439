"""This is the solver that lists a matrix game's equilibria, as corners or as convex sets.

A search can be slow, so if the time limit in `budget` may cut it short, a few equilibria that are
quick to find come first. `gamelcp.games.pairwise` keeps those, runs the search, and drops repeats.

For example, a random game of 100 by 100 has far too many equilibria to list. Its pure ones take a
millisecond, and if it has none then one mixed one takes a few more.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from gamelcp.bimatrix.enumeration import search_for
from gamelcp.bimatrix.one_equilibrium import one_equilibrium
from gamelcp.bimatrix.pieces import plan_pieces
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme, SearchPlan, extreme_at
from gamelcp.games.form import Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile
from gamelcp.games.pairwise import PiecePlan, Solver
from gamelcp.games.pure import pure_equilibria
from gamelcp.kernels.availability import Switch, can_compile
from gamelcp.lcp.tree.bounds import Incumbent
from gamelcp.symmetry.symmetries import Symmetries

# With fewer strategies in all than this, a search nearly always finds something within a second.
_SLOW_TO_START = 44
_SHORT_LIMIT = 1.0
# From this many, there can be too many equilibria to list, and readers want the pure ones first.
_SLOW_TO_END = 26
# Looking for a first equilibrium may delay the search by at most this long.
_QUICK_SECONDS = 0.25
# With more strategies a side, the minors are so many that the tree search is quicker.
_MOST_FOR_MINORS = 7
# The tree search of a small game takes about this long.
_SECONDS_FOR_A_TREE = 0.001
_SMALL_GAMES = Switch()


def may_be_cut_short(game: MatrixGame, budget: Budget) -> bool:
    """Say whether the game is so large, or time so short, that a search may find nothing."""
    return sum(game.shape) >= _SLOW_TO_START or budget.remaining < _SHORT_LIMIT


@dataclass
class MatrixSolver(Solver):
    """`method` is as in `search_for`, and `n_jobs` workers may share a tree search."""

    game: MatrixGame
    method: str = "auto"
    n_jobs: int = 1

    def among(self, kept: Kept) -> Self:
        return replace(self, game=self.game.restricted(kept))

    def pure_equilibria(self, budget: Budget) -> Iterator[Extreme]:
        return pure_equilibria(self.game, budget)

    def strict_equilibria(self, budget: Budget) -> Iterator[Extreme]:
        return pure_equilibria(self.game, budget, strict=True)

    def one_equilibrium(self, budget: Budget) -> Profile:
        return one_equilibrium(self.game, "auto", label=None, prior=None, budget=budget)

    def at_once(self, budget: Budget) -> list[Extreme] | None:
        """List a small game's equilibria by its minors, once a program has solved many such."""
        if self.method != "auto" or max(self.game.shape) > _MOST_FOR_MINORS:
            return None
        if not _SMALL_GAMES.is_on:
            _SMALL_GAMES.lose(_SECONDS_FOR_A_TREE)
            return None
        if not can_compile(budget):
            return None
        import gamelcp.bimatrix.small_games as small_games

        return small_games.by_minors(self.game, budget)

    def quick_equilibria(self, budget: Budget) -> Iterator[Extreme]:
        # Williams's method finds nothing until its last stage, and may give up before then.
        may_find_nothing = may_be_cut_short(self.game, budget) or self.method == "williams"
        if not may_find_nothing and sum(self.game.shape) < _SLOW_TO_END:
            return
        has_pure = False
        for extreme in self.pure_equilibria(budget):
            has_pure = True
            yield extreme
        profile = None
        if may_find_nothing and not has_pure:
            with budget.at_most(_QUICK_SECONDS):
                profile = self.one_equilibrium(budget)
        if profile:
            yield extreme_at(self.game, profile)

    def extremes(self, budget: Budget) -> SearchPlan:
        return search_for(self.game, self.method, self.n_jobs, budget)

    def extremes_modulo(self, symmetries: Symmetries, budget: Budget) -> SearchPlan:
        return search_for(self.game, self.method, self.n_jobs, budget, symmetries)

    def pieces(self, budget: Budget, incumbent: Incumbent | None = None) -> PiecePlan:
        return plan_pieces(self.game, self.n_jobs, budget, incumbent)
