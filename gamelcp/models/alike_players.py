"""These are the questions that games of groups and of roles share.

In both, a payoff depends only on how many of the others play each strategy, and the equilibria
sought are those in which all the members of a role mix alike. A group game has one role. For
example, if each of three volunteers with the chance 1/2, one who does not is let down with the
chance 1/4.

`self.form` is the game's plain data, as the solvers take it, with a player for each role. A
solver's point is a `Root`, which may be irrational. A `Budget` carries the time limit. Inside
`all_or_nothing`, reaching it raises TimeoutError. A search for a list instead keeps what it has
found, and marks it incomplete.
"""

from abc import abstractmethod
from collections.abc import Hashable
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from gamelcp.behaviour.float_game import FloatGame
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.games.form import Kept
from gamelcp.games.found import Found
from gamelcp.games.pairwise import Solver
from gamelcp.groups.float_game import RoleFloats
from gamelcp.groups.form import RoleForm
from gamelcp.groups.individuals import in_full
from gamelcp.labelled.labels import Labels
from gamelcp.models.behaviour_models import BehaviourModels
from gamelcp.models.game import Game
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.models.sets import WithSets
from gamelcp.parallel import checked_jobs
from gamelcp.polynomial.assembly import (
    list_pure_roots,
    list_roots,
    one_root,
    thinned_by_symmetry,
)
from gamelcp.polynomial.roots import Root
from gamelcp.reporting.table import Table
from gamelcp.results.base_set import only_pure
from gamelcp.results.group_tables import group_frame, payoff_table
from gamelcp.results.polynomial_sets import Item, PolynomialSet

if TYPE_CHECKING:
    import pandas as pd

Alike = TypeVar("Alike", bound=RoleForm, covariant=True)
Points = TypeVar("Points", bound=PolynomialSet[Any], covariant=True)


class AlikePlayers(BehaviourModels[Alike], WithSets[Alike, Item], Generic[Alike, Item, Points]):
    """A game whose players come in one role or more, and are alike within each."""

    _list_type: type[PolynomialSet[Item]]

    @abstractmethod
    def _listed(self, found: Found[Root], only: str, budget: Budget) -> Points:
        """Present the solver's points. `only` is a word such as "pure" if they are just those."""

    @property
    def roles(self) -> dict[Hashable, tuple[int, Labels]]:
        """Each role's number of members, and its strategies."""
        return dict(
            zip(self.players, zip(self.form.sizes, self.form.labels, strict=True), strict=True)
        )

    def equilibrium(
        self,
        *,
        refine: str | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> Item:
        """Find one equilibrium in which each role mixes alike, with as few strategies as can be.

        Args:
            refine, time_limit, progress: As in `Game.equilibrium`.

        >>> gl.catalog.threshold_public_goods().equilibrium().shares["Defect"]
        Fraction(1, 1)
        """
        self.form.require_exact_size()
        with all_or_nothing(time_limit, progress) as budget:
            budget.check()
            root = one_root(self.form, refine, budget)
            return self._list_type.equilibrium_of(self.form, root)

    def equilibria(
        self,
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> Points:
        """List every equilibrium in which each role mixes alike, or for a continuum its corners.

        Args:
            refine, up_to_symmetry, time_limit, n_jobs, progress: As in `Game.equilibria`.

        Returns:
            `GroupPoints`, with a verdict on each, or for several roles `MultiplayerEquilibria`.

        Reference:
            Broom, Cannings and Vickers, Multi-player matrix games, 1997.

        >>> [str(e.verdict) for e in gl.catalog.threshold_public_goods().equilibria()]
        ['strict', 'invadable', 'ess']
        """
        self.form.require_exact_size()
        checked_jobs(n_jobs)
        budget = Budget(time_limit, progress)
        found = list_roots(self.form, budget, refine=refine, one_of_each=bool(up_to_symmetry))
        return self._listed(found, refine or "", budget)

    def pure_equilibria(
        self,
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> Points:
        """List the equilibria in which all the members of each role play one strategy.

        Args:
            refine, up_to_symmetry, time_limit, progress: As in `equilibria`.

        >>> [e.support for e in gl.catalog.threshold_public_goods().pure_equilibria()]
        [('Defect',)]
        """
        self.form.require_exact_size()
        budget = Budget(time_limit, progress)
        search = partial(list_pure_roots, self.form, refine, budget)
        found = thinned_by_symmetry(self.form, search, budget) if up_to_symmetry else search()
        return self._listed(found, only_pure(refine), budget)

    def rest_points(
        self, *, time_limit: float | None = None, progress: bool | None = None
    ) -> Points:
        """List the rest points of the replicator dynamics. One role has their local stability too.

        >>> [str(point.dynamics) for point in gl.catalog.volunteers_dilemma().rest_points()]
        ['source', 'source', 'sink']
        """
        self.form.require_exact_size()
        budget = Budget(time_limit, progress)
        return self._listed(list_roots(self.form, budget, only_nash=False), "rest", budget)

    def to_game(self) -> Game | MultiplayerGame:
        """Return the game with a player for each member, in which they need not all mix alike.

        >>> len(gl.catalog.volunteers_dilemma(3).to_game().equilibria())
        7
        """
        payoffs, labels, names = in_full(self.form)
        if len(names) == 2:
            return Game(*payoffs, rows=labels[0], cols=labels[1], players=names)
        return MultiplayerGame(payoffs, labels, names)

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """Return a table with a line for each make-up of a group, as `from_frame` takes.

        Args:
            exact: Keep payoffs as fractions. By default they are floats.

        >>> gl.catalog.volunteers_dilemma(2).to_frame()
           Volunteer_count  Ignore_count  Volunteer_payoff  Ignore_payoff
        0                0             2               NaN            0.0
        1                1             1               0.8            1.0
        2                2             0               0.8            NaN
        """
        return group_frame(self.form, exact)

    def to_table(self) -> Table:
        """Return what is printed, before it is put into any format.

        >>> gl.catalog.volunteers_dilemma(3).to_table().title
        'A game in groups of 3: what each strategy earns, by the counts of the others'
        """
        return payoff_table(self.form)

    def _solver(self, n_jobs: int) -> Solver | None:
        self.form.require_exact_size()
        return None

    def _among(self, kept: Kept) -> Self:
        return type(self)(self.form.restricted(kept))

    def _in_floats(self, budget: Budget) -> FloatGame:
        return RoleFloats(self.form, budget)
