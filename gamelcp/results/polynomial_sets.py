"""This is what lists share in games of many players, of groups and of roles.

An equilibrium may be irrational, such as a share of sqrt(1/2). It is then enclosed: it is given as
fractions, and is proved to lie within a `radius` of them. Its payoffs are then known only to within
an error, so Pareto efficiency is judged on an `Enclosure`, which is the payoffs with that error.

A continuum is made of `regions`, which can be curved. The list has their corners, or an inner point
where there are none. A payoff can peak between the corners, so questions about payoffs go to the
regions too. A support whose equilibria could not all be described is unsettled, and a note under
the table names it.

`form` is the game's plain data. `only` is a word such as "pure" if the list is of just those.
`budget.over` checks the time limit before each item.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from gamelcp.arithmetic.numbers import ZERO
from gamelcp.budget import Budget, running_budget
from gamelcp.errors import counted, listing
from gamelcp.games.form import StrategicForm
from gamelcp.games.mixes import Mix
from gamelcp.games.pareto import Enclosure, efficiency
from gamelcp.games.regret import payoff_error
from gamelcp.hints import PlayerLike
from gamelcp.polynomial.extents import (
    Extent,
    best_in,
    is_bettered,
    joined,
    payoff_at,
    payoff_extent,
)
from gamelcp.polynomial.found import FoundRoots
from gamelcp.polynomial.roots import Root
from gamelcp.reporting.table import Phrase
from gamelcp.results.base_component import BaseComponent
from gamelcp.results.base_set import MOST_DESCRIBED, BaseEquilibriumSet, Columns
from gamelcp.results.by_player import ByPlayer, goal_weights
from gamelcp.results.regime_names import supports_name
from gamelcp.results.strategic import StrategicEquilibrium
from gamelcp.semialgebraic.regions import Region


class RootEquilibrium(StrategicEquilibrium):
    """An equilibrium that keeps the solver's point, of which its `mixes` may be a rounding."""

    @property
    @abstractmethod
    def root(self) -> Root: ...


Item = TypeVar("Item", bound=RootEquilibrium, covariant=True)


@dataclass(frozen=True, repr=False, eq=False)
class Continuum(BaseComponent[Item]):
    """A connected set of equilibria that may be curved, as the sequence of its listed ones."""

    _regions: Sequence[Region]

    @cached_property
    def payoff_ranges(self) -> ByPlayer[Extent]:  # type: ignore[override]
        """The lowest and the highest payoff of each player, by position or by name."""
        game, budget = self[0].form, running_budget()
        ranges = (
            joined([payoff_extent(game, region, player, budget) for region in self._regions])
            for player in range(len(game.players))
        )
        return ByPlayer.of(game.players, ranges)

    def _title(self) -> str:
        return "A continuum of equilibria"


class PolynomialSet(BaseEquilibriumSet[Item]):
    """A list that may hold enclosed equilibria and curved continua, or leave supports unsettled."""

    form: StrategicForm

    @staticmethod
    @abstractmethod
    def point_of(game: Any, root: Root, budget: Budget) -> Any:
        """Return what this kind of list holds for a root."""

    @classmethod
    def point_at(cls, game: Any, budget: Budget, profile: tuple[Mix, ...]) -> Any:
        return cls.point_of(game, Root(profile), budget)

    @classmethod
    def equilibrium_of(cls, game: StrategicForm, root: Root) -> Item:
        return cls(game, FoundRoots([cls.point_of(game, root, running_budget())], None))[0]

    @property
    def _continua(self) -> FoundRoots[Any]:
        """A solver for linear conditions has only corners, and no regions."""
        return self.found if isinstance(self.found, FoundRoots) else FoundRoots([], None)

    @property
    def regions(self) -> Sequence[Region]:
        """The continua, as the solver describes them. `nash_set` presents them."""
        return self._continua.regions

    @property
    def is_infinite(self) -> bool | None:
        """This says whether there is a continuum, or is None if a partial list shows none."""
        return True if self.regions else super().is_infinite

    def _regions_at(self, group: Sequence[int]) -> list[Region]:
        pairs = zip(self.regions, self._continua.anchors, strict=False)
        return [region for region, anchor in pairs if anchor in group]

    @cached_property
    def components(self) -> tuple[BaseComponent[Item], ...] | None:
        """The connected sets, in order. It is None unless the list is complete."""
        if not self.complete:
            return None
        return tuple(
            Continuum(self._at(group), group, regions)
            if (regions := self._regions_at(group))
            else BaseComponent(self._at(group), group)
            for group in self.found.groups
        )

    def best(self, by: PlayerLike = "welfare", *, worst: bool = False) -> Item:
        """Return the equilibrium that pays the most. It may lie between those that are listed.

        Args:
            by: "welfare" for the sum of the payoffs, or a player by name or by position.
            worst: Return the one that pays the least instead.

        >>> gl.catalog.threshold_public_goods().equilibria().best().verdict
        <Verdict.ESS: 'ess'>
        """
        listed, weights = super().best(by, worst=worst), goal_weights(self.form, by, worst)
        root = listed.root
        for region in self.regions:
            value, error = payoff_at(self.form, root, weights)
            root = best_in(self.form, region, weights, value + error, running_budget()) or root
        return listed if root is listed.root else self.equilibrium_of(self.form, root)

    def _refinements(self, budget: Budget) -> Columns:
        """Efficiency needs all the equilibria to compare with, so it is None in any other list."""
        efficient: list[bool | None] = [None] * len(self)
        if self.complete and not self.only and not self.found.orbits:
            enclosures = [
                Enclosure(item.payoffs, payoff_error(self.form, item.profile, item.radius or ZERO))
                for item in budget.over(self)
            ]
            pairs = zip(efficiency(enclosures, budget), enclosures, strict=True)
            efficient = [self._is_efficient(*pair, budget) for pair in pairs]
        strict = [item.is_strict for item in budget.over(self)]
        return {"is_strict": strict, "pareto_efficient": efficient}

    def _is_efficient(self, so_far: bool | None, outcome: Enclosure, budget: Budget) -> bool | None:
        """Compare an outcome with the regions, given how it fared against the listed points."""
        for region in () if so_far is False else self.regions:
            verdict = is_bettered(self.form, outcome, region, budget)
            if verdict:
                return False
            if verdict is None:
                so_far = None
        return so_far

    def _nouns(self) -> tuple[str, str]:
        return ("rest point", "rest points") if self.only == "rest" else super()._nouns()

    def _title(self) -> str:
        if self.only == "rest" and self.complete and self.is_infinite:
            return f"Infinitely many rest points: {self._count_of_corners()}"
        return super()._title()

    def _count_of_corners(self) -> str:
        has_curves = not all(region.is_polytope for region in self.regions)
        return f"{len(self):,} listed" if has_curves else super()._count_of_corners()

    def _component_notes(self) -> Iterator[str | Phrase]:
        """Say which points span each polytope, and which components are curved."""
        found, state = self._continua, "at rest" if self.only == "rest" else "an equilibrium"
        notes = []
        for region, corners in zip(found.regions, found.corners, strict=True):
            numbers = "{" + listing([position + 1 for position in corners], most=8) + "}"
            if region.is_polytope:
                notes.append((corners, f"Every mixture of {numbers} is {state}."))
            else:
                remedy = "" if self.only == "rest" else ": see nash_set()"
                shape = f"A curved set of dimension {region.dimension}"
                notes.append((corners, f"{shape} holds {numbers}{remedy}."))
        if len(notes) > MOST_DESCRIBED:
            yield f"The continua are made of {len(notes):,} sets: see nash_set()."
        elif self.complete:
            yield from dict.fromkeys(note for _, note in sorted(notes))

    def _notes(self, extra: Columns) -> Iterator[str | Phrase]:
        yield from self._component_notes()
        names = [supports_name(self.form.labels, support) for support in self.found.unsettled]
        if names:
            yield f"Not settled: {counted(len(names), 'support')}, {listing(names, '({})'.format)}."
