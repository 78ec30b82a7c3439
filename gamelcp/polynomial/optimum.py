"""This finds the equilibrium that pays the most, in a game whose payoffs are polynomials.

The incumbent is the best equilibrium so far, and starts as the best pure one. A payoff is a mean of
the table's cells, so a support is skipped if none of its cells pays more than the incumbent. Any
other is settled, and each of its roots and continua is compared with the incumbent.

For example, let three players each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer.
One volunteer alone gives the total 5/2. No cell pays more, so no search is needed.

An irrational payoff is known to about 50 decimals, and two that agree so far count as equal.
`weights` has a number for each player, and is negative to find the worst equilibrium. `budget`
holds the time limit.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, Stop, Stopped
from gamelcp.games.form import Kept, MultilinearForm, StrategicForm
from gamelcp.polynomial.assembly import allowed_by, generators_of, playable
from gamelcp.polynomial.enumeration import Search, SupportSolver
from gamelcp.polynomial.extents import best_in, payoff_at
from gamelcp.polynomial.pure import pure_roots
from gamelcp.polynomial.roots import Root


class Optimum:
    """After `run` has ended, `root` is a best equilibrium. Until then it is the best so far."""

    def __init__(self, game: StrategicForm, weights: Sequence[int]) -> None:
        self._game, self._weights = game, weights
        self.root: Root | None = None
        # The incumbent pays at most this.
        self._value: Fraction | None = None

    def run(self, refine: str | None, budget: Budget) -> None:
        game = self._game
        budget.check()
        allowed = allowed_by(game, refine, budget)
        for root in pure_roots(game, allowed, budget):
            self._offer(root)
        kept = playable(game, allowed, budget)
        if not self._is_promising(kept):
            return
        # A symmetry may exchange players, so it keeps the sum only if everyone's payoff counts.
        generators = generators_of(game, budget, must_be_all=False) if all(self._weights) else []
        search = Search(SupportSolver(game, True, budget), budget)
        regions = []
        for solved in search.run(kept, generators, self._is_promising):
            for root in solved.roots:
                self._offer(root)
            regions += solved.regions
            for region in solved.regions:
                self._offer(Root.at(region.sample, list(map(len, game.labels))))
        # The largest go first, since they often hold the others.
        for region in sorted(regions, key=lambda region: -region.dimension):
            self._offer(best_in(game, region, self._weights, self._value, budget))
        if any(not each.is_settled and self._is_promising(each.support) for each in search.results):
            raise Stopped(Stop.UNSETTLED)

    def _offer(self, root: Root | None) -> None:
        """Make an equilibrium the incumbent, if it surely pays more."""
        if root is not None:
            value, error = payoff_at(self._game, root, self._weights)
            if self._value is None or value - error > self._value:
                self.root, self._value = root, value + error

    @cached_property
    def _totals(self) -> Array:
        """This has the weighted sum at each pure profile, in a game of single players."""
        assert isinstance(self._game, MultilinearForm)
        tensors = map(self._game.tensor, range(len(self._weights)))
        pairs = zip(self._weights, tensors, strict=True)
        return np.asarray(sum(weight * tensor.astype(object) for weight, tensor in pairs if weight))

    def _is_promising(self, support: Kept) -> bool:
        """Say whether some cell among these strategies pays more than the incumbent."""
        game = self._game
        if self._value is None:
            return True
        if isinstance(game, MultilinearForm):
            return bool(self._totals[np.ix_(*support)].max() > self._value)
        most = 0
        for player, weight in enumerate(self._weights):
            cells = game.table(player).take(support[player], game.columns_among(player, support))
            most += (weight * cells.exact.astype(object)).max()
        return most > self._value
