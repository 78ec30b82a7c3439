"""Find the equilibrium with the greatest weighted sum of payoffs, by branch and bound.

A. H. Land and A. G. Doig, "An automatic method of solving discrete programming problems", 1960. The
problem is NP-hard: I. Gilboa and E. Zemel, "Nash and correlated equilibria: some complexity
considerations", 1989.

The incumbent is the best equilibrium so far. It starts as the best pure one, if any. The
search for convex sets of equilibria then skips each branch that cannot beat it, by the bounds of
`gamelcp.lcp.tree.bounds`. On a set that it does reach, payoffs are linear, so a linear program
finds the best corner. When the search ends, no equilibrium beats the incumbent.

For example, two players demand shares of 100, and get them if they sum to no more. There are about
2^100 equilibria. But demands of 0 and 100 are one of them, and no cell of the table pays more in
total. So that is a best one, and no search is needed.

`weights` has a number for each player. It is 1 for those whose payoffs count, or -1 to find the
worst equilibrium, and otherwise 0. `budget` holds the time limit.
"""

from collections.abc import Sequence
from fractions import Fraction

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.games.form import MultilinearForm
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.pairwise import Refined, Solver
from gamelcp.games.piece import PiecePolytope
from gamelcp.lcp.tree.bounds import Incumbent


class BestSearch:
    """After `run` has ended, `profile` is a best equilibrium. Until then it is the best so far."""

    def __init__(self, solver: Solver, weights: Sequence[int]) -> None:
        self._solver, self._incumbent = solver, Incumbent(weights)
        self.profile: tuple[Mix, ...] | None = None

    def run(self, refine: str | None, budget: Budget) -> None:
        refined, incumbent = Refined(self._solver, refine, budget), self._incumbent
        budget.check()
        solver = refined.solver
        game, weights = solver.game, incumbent.weights

        def offer(profile: Profile) -> None:
            """Make an equilibrium the incumbent, if it is better."""
            value = dot(weights, [game.payoff(player, profile) for player in range(len(profile))])
            if incumbent.value is None or value > incumbent.value:
                incumbent.value, self.profile = value, refined.embedding.profile(profile)
                budget.found += 1

        def keep_any() -> None:
            # This is only to have something to show. Making it the incumbent would let the clock
            # decide which of several equally good equilibria is returned.
            self.profile = refined.embedding.profile(solver.one_equilibrium(budget))
            budget.found += 1

        most = _most_in_any_cell(game, weights, budget)
        for extreme in solver.pure_equilibria(budget):
            offer(extreme.profile)
            if incumbent.value == most:
                return
        budget.while_empty_handed(keep_any)
        for supports in solver.pieces(budget, incumbent).sets:
            offer(PiecePolytope(game, supports).best_profile(weights, budget))
            if incumbent.value == most:
                return


def _most_in_any_cell(game: MultilinearForm, weights: Sequence[int], budget: Budget) -> Fraction:
    """Return a bound on the weighted payoffs: for each pair who meet, the most in any one cell."""
    totals: dict[tuple[int, int], Array] = {}
    for player, (other,), table in game.meetings():
        table.convert(budget.check)
        cells = table.exact.astype(object) * weights[player]
        if player > other:
            cells = cells.T
        pair = min(player, other), max(player, other)
        totals[pair] = totals.get(pair, 0) + cells
    return Fraction(sum(cells.max() for cells in totals.values()))
