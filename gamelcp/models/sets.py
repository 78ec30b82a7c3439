"""These are the questions about sets of equilibria, which every game in strategic form answers.

There are two ways to answer them. Where players meet in pairs, as two players, one population or a
polymatrix game do, the equilibria are a finite union of convex sets, and the game gives a `Solver`.
Otherwise payoffs are polynomials, and the sets may be curved. The methods check their arguments,
call a solver, and wrap the result. `self.form` is the game's plain data.

A `Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError. A
search for a list instead keeps what it has found, and marks it incomplete.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, NamedTuple, cast

from gamelcp.budget import Budget, all_or_nothing
from gamelcp.games.best_equilibrium import BestSearch
from gamelcp.games.pairwise import Solver, list_pieces
from gamelcp.hints import PlayerLike
from gamelcp.models.game_model import GameModel
from gamelcp.models.strategic_model import Strategic
from gamelcp.parallel import checked_jobs
from gamelcp.polynomial.assembly import list_roots
from gamelcp.polynomial.found import as_pieces
from gamelcp.polynomial.optimum import Optimum
from gamelcp.results.base_set import BaseEquilibriumSet
from gamelcp.results.by_player import goal_weights
from gamelcp.results.convex_piece import ConvexPiece
from gamelcp.results.nash_set import NashSet
from gamelcp.results.piece import E
from gamelcp.results.polynomial_piece import PolynomialPiece


class _Best(NamedTuple):
    """This has a search for the best equilibrium, and a function that gives the best so far."""

    run: Callable[[str | None, Budget], None]
    best: Callable[[], Any]


@contextmanager
def keeping_the_best(best: Callable[[], object]) -> Iterator[None]:
    """If a limit or Ctrl-C ends the block, give its error the best equilibrium so far."""
    try:
        yield
    except (TimeoutError, KeyboardInterrupt) as stop:
        stop.best_so_far = best_so_far = best()  # type: ignore[union-attr]
        if best_so_far:
            stop.add_note("Its best_so_far is an equilibrium, which is not proved the best.")
        raise


class WithSets(GameModel[Strategic], Generic[Strategic, E]):
    """A model gets these methods by giving the class of its lists, and any solver for pairs."""

    _list_type: type[BaseEquilibriumSet[E]]

    def _solver(self, n_jobs: int) -> Solver | None:
        """Return None if the payoffs are polynomials."""
        return None

    def nash_set(
        self,
        *,
        refine: str | None = None,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> NashSet[E]:
        """Describe all equilibria as a few sets, by their conditions and ranges.

        Where players meet in pairs, these are the maximal convex sets, and no corner is listed.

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
        return self._nash_set(refine, checked_jobs(n_jobs), Budget(time_limit, progress))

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
            The equilibrium. If several pay alike, a pure one is preferred, except in a polymatrix
            game.

        Reference:
            Land and Doig, An automatic method of solving discrete programming problems, 1960.

        >>> gl.catalog.battle_of_the_sexes().best_equilibrium("Column").payoffs
        (Fraction(2, 1), Fraction(3, 1))
        """
        search = self._best_search(goal_weights(self.form, by, worst))
        with keeping_the_best(search.best), all_or_nothing(time_limit, progress) as budget:
            search.run(refine, budget)
        return cast(E, search.best())

    def _nash_set(self, refine: str | None, n_jobs: int, budget: Budget) -> NashSet[E]:
        game: Any = self.form
        list_type: Any = self._list_type
        if solver := self._solver(n_jobs):
            convex_sets = list_pieces(solver, refine, budget)
            return NashSet(game, convex_sets, partial(ConvexPiece, game, list_type), refine)
        pieces = as_pieces(list_roots(game, budget, refine=refine), list(map(len, game.labels)))
        return NashSet(game, pieces, partial(PolynomialPiece, game, list_type), refine)

    def _best_search(self, weights: Sequence[int]) -> _Best:
        game = self.form
        list_type: Any = self._list_type
        if solver := self._solver(1):
            search = BestSearch(solver, weights)
            return _Best(
                search.run, lambda: search.profile and list_type.item_type(game, search.profile)
            )
        optimum = Optimum(game, weights)
        return _Best(
            optimum.run, lambda: optimum.root and list_type.equilibrium_of(game, optimum.root)
        )
