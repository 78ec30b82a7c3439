"""These are the questions about sets of equilibria, for games in which players meet in pairs.

That covers two players, one population, and polymatrix games. Payoffs are then linear in each
opponent's mix, and the equilibria are a finite union of convex sets. The methods check their
arguments, call a solver, and wrap the result. `self.form` is the game's plain data.

A `Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError. A
search for a list instead keeps what it has found, and marks it incomplete.
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import Generic

from gamelcp.budget import Budget, all_or_nothing
from gamelcp.games.best_equilibrium import BestSearch
from gamelcp.games.pairwise import Solver, list_pieces
from gamelcp.hints import PlayerLike
from gamelcp.models.game_model import GameModel
from gamelcp.models.players import Multilinear
from gamelcp.parallel import checked_jobs
from gamelcp.results.base_set import BaseEquilibriumSet
from gamelcp.results.by_player import goal_weights
from gamelcp.results.nash_set import NashSet
from gamelcp.results.piece import E


class Pairwise(GameModel[Multilinear], Generic[Multilinear, E]):
    """A model gets these methods by giving its solver, and the class of its lists of equilibria."""

    _list_type: type[BaseEquilibriumSet[E]]

    @abstractmethod
    def _solver(self, n_jobs: int) -> Solver: ...

    def nash_set(
        self,
        *,
        refine: str | None = None,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> NashSet[E]:
        """Describe all equilibria as their maximal convex sets, without listing corners.

        Args:
            refine: "undominated" keeps those that play no weakly dominated strategy.
            time_limit, n_jobs, progress: As in `Game.equilibria`.

        Returns:
            A `NashSet`, which is a sequence of `Piece`s. After a time limit or Ctrl-C, its
            `complete` is False.

        Reference:
            Jansen, Maximal Nash subsets for bimatrix games, 1981.

        >>> def second_price(s, t):
        ...     return [(8 - t) * ((s > t) + (s >= t)), (5 - s) * ((t > s) + (t >= s))]
        >>> auction = gl.Game.from_function(second_price, range(10), range(10))
        >>> len(auction.nash_set()), auction.nash_set(refine="undominated")[0].support
        (9, ((8,), (5,)))
        """
        solver = self._solver(checked_jobs(n_jobs))
        found = list_pieces(solver, refine, Budget(time_limit, progress))
        return NashSet(self.form, found, self._list_type, refine)

    def best_equilibrium(
        self,
        by: PlayerLike = "welfare",
        *,
        worst: bool = False,
        refine: str | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> E:
        """Find an equilibrium that is proved to pay the most, without listing them all.

        Args:
            by: "welfare" for the sum of the payoffs, or a player by name or by position.
            worst: Find one that pays the least instead.
            refine: "undominated" looks only among those that play no weakly dominated strategy.
            time_limit: Seconds after which to raise TimeoutError. That error, or the
                KeyboardInterrupt of a Ctrl-C, has the `best_so_far`, which may be None.
            progress: As in `Game.equilibria`.

        Returns:
            An exact equilibrium. If several pay alike, a `Game` or a `SymmetricGame` prefers a pure
            one.

        Reference:
            Land and Doig, An automatic method of solving discrete programming problems, 1960.

        >>> gl.catalog.battle_of_the_sexes().best_equilibrium("Column").payoffs
        (Fraction(2, 1), Fraction(3, 1))
        """
        weights = goal_weights(self.form.players, by, worst)
        make: Callable[..., E] = self._list_type.item_type  # type: ignore[assignment]
        search = BestSearch(self._solver(1), weights)
        try:
            with all_or_nothing(time_limit, progress) as budget:
                search.run(refine, budget)
        except (TimeoutError, KeyboardInterrupt) as stop:
            best_so_far = search.profile and make(self.form, search.profile)
            stop.best_so_far = best_so_far  # type: ignore[union-attr]
            if best_so_far:
                stop.add_note("Its best_so_far is an equilibrium, which is not proved the best.")
            raise
        return make(self.form, search.profile)
