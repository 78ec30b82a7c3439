"""These are the lists that `up_to_symmetry=True` gives: one extreme equilibrium of each orbit.

An orbit is an equilibrium with all its images under the game's symmetries, and its `multiplicity`
is how many those are. Whatever compares one equilibrium with another would need the images, so such
a list has no components, and no indices.

>>> gl.SymmetricGame([[1, 0, 0], [0, 1, 0], [0, 0, 1]]).ess(up_to_symmetry=True)
Exactly 1 ESS up to symmetry, and 3 in all
#  population  payoff  verdict  multiplicity
-  ----------  ------  -------  ------------
1  0           1       strict   3

`form` is the game's plain data, and `found` is the solver's result. `stopped` says why a search
ended early, or is None if the list is whole. A `Budget` carries a time limit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from gamelcp.budget import Budget
from gamelcp.errors import InputError, counted
from gamelcp.games.found import OrbitSizes
from gamelcp.games.pairwise import UNDOMINATED
from gamelcp.games.pareto import Payoffs, frontier
from gamelcp.hints import PlayerLike
from gamelcp.reporting.search_result import incomplete_title
from gamelcp.reporting.table import Phrase, Table
from gamelcp.results.base_component import E as AnyEquilibrium
from gamelcp.results.base_set import BaseEquilibriumSet, Columns, only_pure
from gamelcp.results.by_player import goal_weights
from gamelcp.results.components import E
from gamelcp.results.equilibria import Equilibrium, SymmetricEquilibrium
from gamelcp.results.equilibrium_sets import EquilibriumSet, SymmetricSet, TwoPlayerSet
from gamelcp.results.group_points import GroupPoint, GroupPoints
from gamelcp.results.multiplayer import MultiplayerEquilibria, MultiplayerEquilibrium
from gamelcp.results.rows import share_columns
from gamelcp.results.tree_equilibria import TreeEquilibrium
from gamelcp.results.tree_outcomes import OutcomeSet

# A list of just these kinds has no continuum.
_ISOLATED = ("ess", "strict", only_pure(None), only_pure(UNDOMINATED))


class OrbitSet(BaseEquilibriumSet[AnyEquilibrium]):
    """One equilibrium of each orbit, in the order of the whole list."""

    form: Any
    _prints_components = False

    @property
    def _sizes(self) -> OrbitSizes:
        assert self.found.orbits is not None
        return self.found.orbits

    @cached_property
    def _items(self) -> tuple[AnyEquilibrium, ...]:
        points = zip(self.found.points, self._sizes.multiplicities, strict=True)
        return tuple(
            replace(self._equilibrium_at(point), multiplicity=size) for point, size in points
        )

    @cached_property
    def components(self) -> Any:
        """This is None, since a component may run through equilibria that are not listed."""
        return None

    @property
    def known_components(self) -> Sequence[None]:
        return [None] * len(self)

    @property
    def is_infinite(self) -> bool | None:
        """This says whether there is a continuum. It is None if that would take too long to see."""
        if self.only in _ISOLATED:
            return False if self.complete else None
        return True if len(self.found.groups) < len(self) else self._sizes.has_continuum

    def best(self, by: PlayerLike = "welfare", *, worst: bool = False) -> AnyEquilibrium:
        if self._sizes.moves_players and 0 in goal_weights(self.form, by, worst):
            raise InputError(
                "a symmetry exchanges the players, so the best for one of them may not be listed: "
                "use the game's best_equilibrium()"
            )
        return super().best(by, worst=worst)

    def extra_columns(self, refinements: bool) -> Columns:
        return {"multiplicity": self._sizes.multiplicities, **super().extra_columns(refinements)}

    def to_data(self, refinements: bool = False) -> Table:
        """A strategy that is called "multiplicity" must not share that column's name."""
        table = super().to_data(refinements)
        labels = self.item_type.row_labels(self.form)
        shares = share_columns(labels, ["multiplicity", *self._other_columns])
        start = int(table.columns[0] == "component")
        columns = [*table.columns[:start], *shares, *table.columns[start + len(shares) :]]
        return replace(table, columns=columns)

    def _title(self) -> str:
        if self.complete and not self:
            return super()._title()
        singular, plural = self._nouns()
        if self.is_infinite is not False and self.only not in _ISOLATED:
            singular, plural = f"extreme {singular}", f"extreme {plural}"
        listed = f"{counted(len(self), singular, plural)} up to symmetry"
        if self.stopped:
            return incomplete_title(self.stopped, listed)
        return f"Exactly {listed}, and {sum(self._sizes.multiplicities):,} in all"

    def _component_notes(self) -> Iterator[str | Phrase]:
        if self.is_infinite:
            yield "Some are corners of a continuum, so there are infinitely many equilibria."


class MatrixOrbits(OrbitSet[E], EquilibriumSet[E]):
    """The equilibria of a matrix game, up to symmetry."""

    def _frontier(self, budget: Budget) -> set[Payoffs] | None:
        if self.stopped or self.only or not self._sizes.moves_players:
            return super()._frontier(budget)
        return frontier(item.payoffs[::step] for item in self for step in (1, -1))

    def _refinements(self, budget: Budget) -> Columns:
        return self._tests_of_each(budget)


class TwoPlayerOrbits(MatrixOrbits[Equilibrium], TwoPlayerSet):
    """The equilibria of a `Game`, up to symmetry."""


class SymmetricOrbits(MatrixOrbits[SymmetricEquilibrium], SymmetricSet):
    """The equilibria of a `SymmetricGame`, or just its ESS, up to symmetry."""


class MultiplayerOrbits(OrbitSet[MultiplayerEquilibrium], MultiplayerEquilibria):
    """The equilibria of a `MultiplayerGame` or of a `RoleGame`, up to symmetry."""


class GroupOrbits(OrbitSet[GroupPoint], GroupPoints):
    """The equilibria of a `GroupGame`, or just its ESS, up to symmetry."""


class OutcomeOrbits(OrbitSet[TreeEquilibrium], OutcomeSet):
    """The outcomes of an `ExtensiveGame`, up to symmetry."""

    def _notes(self, extra: Columns) -> Iterator[str]:
        if self.is_infinite:
            yield "Some are corners of a continuum, so there are infinitely many outcomes."
        yield from super()._notes(extra)
