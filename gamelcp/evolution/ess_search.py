"""Search for ESS alone, skipping equilibria that cannot be evolutionarily stable.

This is the tree search for all equilibria, with two more reasons to cut a branch. The two cuts come
from D. T. Bishop and C. Cannings, "Models of animal conflict", 1976, and J. Haigh, "Game theory and
evolution", 1975. Both rest on this: an ESS x must earn more against y than y does, for every other
mix y of the best replies to x.

First, such a y is then no best reply to itself. So no other equilibrium has its support among an
ESS's best replies. Second, take any small z != 0 on the support of x that sums to zero. Then
y = x + z is such a mix, and it earns z'Az more than x does against y. So z'Az must be negative.

For example, the game whose A is the 3 by 3 identity has seven symmetric equilibria. Each pure
strategy is one, so no larger support can hold an ESS, and the four mixed equilibria may be skipped.

The search yields only candidates. The caller puts each through `ess_test`.

ESS stands for evolutionarily stable strategy, and A is the payoff matrix. The tree search branches
on whether each strategy is a best reply or unplayed. It yields each extreme equilibrium as an
`Extreme`, whose `supports` are bit masks of the strategies played and of the worse replies. `kept`
lists the strategies that are not found to be strictly dominated, in a list of one because a
symmetric game has one population. A `SearchPlan` pairs that with the candidates. The time limit for
the whole search is held in `budget`.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.bimatrix.convex_games import distances_of, one_of_stable_game
from gamelcp.bimatrix.duplicates import first_copies
from gamelcp.bimatrix.enumeration import by_tree
from gamelcp.bimatrix.listing import may_be_cut_short
from gamelcp.budget import Budget
from gamelcp.evolution.ess import ess_test
from gamelcp.games.dominance import kept_for_search
from gamelcp.games.enumeration import Extreme, SearchPlan, extreme_at
from gamelcp.games.form import Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.games.pure import pure_equilibria
from gamelcp.games.symmetries import narrowed
from gamelcp.lcp import monotone
from gamelcp.lcp.tree.ess_cuts import EssCuts
from gamelcp.symmetry.symmetries import Symmetries


def strict_equilibria(game: MatrixGame, budget: Budget) -> Iterable[Extreme]:
    """Return the strict equilibria, which are ESS, if the search may be cut short."""
    return pure_equilibria(game, budget, strict=True) if may_be_cut_short(game, budget) else ()


def ess_search(
    game: MatrixGame, n_jobs: int, budget: Budget, modulo: Symmetries | None = None
) -> SearchPlan:
    """Plan a search for extreme symmetric equilibria, among which is every ESS.

    With the game's symmetries as `modulo`, it need only reach each orbit of ESS.
    """
    # A game is stable if z'Az <= 0 for every z that sums to zero. Its equilibria are then a convex
    # set. An ESS has no other equilibrium near it, so if there is one, it is the only equilibrium.
    # A small game is searched sooner than it is tested for that.
    is_worth_trying = max(game.shape) > monotone.WORTH_RECOGNISING
    if is_worth_trying and (only := one_of_stable_game(game, budget)):
        return SearchPlan(game.all_strategies, [extreme_at(game, [only])])
    kept = kept_for_search(game, budget)
    firsts, (copies,) = first_copies(game, kept)
    among_firsts = modulo and narrowed(modulo, game, firsts, [copies])
    candidates = _candidates(game, firsts, n_jobs, budget, among_firsts)
    if copies:
        # A copy of a strategy that is played can drift in, so no ESS plays one that has copies.
        profiles = (candidate.profile for candidate in candidates)
        candidates = (
            extreme_at(game, [mix]) for (mix,) in profiles if copies.keys().isdisjoint(mix.support)
        )
    return SearchPlan(kept, candidates)


def _candidates(
    game: MatrixGame, kept: Kept, n_jobs: int, budget: Budget, modulo: Symmetries | None
) -> Iterator[Extreme]:
    """Yield the pure equilibria, and then the mixed ones that the cuts leave.

    The pure ones come first because their supports let the tree cut from the start.
    """
    (strategies,) = kept
    table, _ = game.restricted(kept).table(0).scaled  # These are integers over one denominator.
    pure = np.flatnonzero(table.diagonal() == table.max(axis=0)).tolist()
    for position in pure:
        yield extreme_at(game, [Mix.pure(strategies[position], len(game.labels[0]))])
    # The distances are -z'Az for the step z between each two strategies.
    cuts = EssCuts(distances_of(table).tolist(), tuple((position,) for position in pure))
    every_kept = mask_of(strategies)
    for extreme in by_tree(game, kept, n_jobs, budget, cuts, modulo):
        played, worse = extreme.supports
        if played.bit_count() > 1:  # The pure ones were yielded above.
            yield extreme
            # If every strategy is a best reply to an ESS, there can be no other equilibrium.
            all_tie = not worse & every_kept
            if all_tie and ess_test(game.table(0), extreme.profile[0], budget).verdict.is_ess:
                return
