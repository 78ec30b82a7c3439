"""The connected components of a set of equilibria."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, TypeVar

from gamelcp.bimatrix.collecting import Findings
from gamelcp.bimatrix.contest import Contest, Profile
from gamelcp.bimatrix.index import component_index, relevant_strategies
from gamelcp.budget import Budget
from gamelcp.errors import listing
from gamelcp.lcp.convex_sets import Compatibility, connected_components
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table

E = TypeVar("E", bound=Profile)

# Past this many best replies, the broadest component takes its index from the others.
_NARROW = 24


@dataclass(frozen=True, repr=False, eq=False)
class Component(Report, Generic[E]):
    """A connected set of equilibria: the union of the convex hulls of its `subsets`.

    >>> segment = Game([[1, 1], [0, 2]], [[3, 3], [0, 1]]).equilibria().components[0]
    >>> len(segment.equilibria), len(segment.subsets), segment.index
    (2, 1, 0)
    """

    _game: Contest
    _findings: Findings
    _positions: list[int]
    _all: Sequence["Component[E]"]

    @property
    def equilibria(self) -> tuple[E, ...]:
        """Its extreme equilibria."""
        return self._at(self._positions)

    @property
    def subsets(self) -> tuple[tuple[E, ...], ...]:
        """Its maximal convex sets, each by its corners."""
        return tuple(map(self._at, self._subset_positions))

    @cached_property
    def index(self) -> int | None:
        """The fixed-point index; those of a game sum to 1. None if the search was cut short."""
        if self._findings.stopped:
            return None
        is_broad = self._all and self._breadth > _NARROW
        if is_broad and self is max(self._all, key=lambda other: other._breadth):
            return 1 - sum(other.index or 0 for other in self._all if other is not self)
        return component_index(self._game._payoffs, [e._mixes for e in self.equilibria], Budget())

    @property
    def payoff_ranges(self) -> tuple[tuple[Fraction, Fraction], ...]:
        """The lowest and highest payoff of each player, or of the one population."""
        sides = zip(*(equilibrium._values for equilibrium in self.equilibria), strict=True)
        return tuple((min(values), max(values)) for values in sides)

    def _at(self, positions: list[int]) -> tuple[E, ...]:
        return tuple(self._findings.equilibria[position] for position in positions)

    @cached_property
    def _breadth(self) -> int:
        """How many best replies it has, which is what its index takes time in."""
        corners = [equilibrium._mixes for equilibrium in self.equilibria]
        return sum(map(len, relevant_strategies(self._game._payoffs, corners)))

    @cached_property
    def _subset_positions(self) -> list[list[int]]:
        if len(self._positions) == 1:
            return [self._positions]
        groups = Compatibility(
            [self._findings.supports[at] for at in self._positions]
        ).maximal_sets()
        return [[self._positions[at] for at in group] for group in groups]

    def _description(self) -> str:
        subsets = self._subset_positions
        shown = listing(
            subsets, lambda group: f"{{{listing([at + 1 for at in group], most=8)}}}", 4
        )
        within = "of" if len(subsets) == 1 else "within each of"
        return f"every mixture {within} {shown} is an equilibrium."

    def _table(self) -> Table:
        corners = self.equilibria
        rows = ([at + 1, *e._cells()] for at, e in zip(self._positions, corners, strict=True))
        title = f"A component: {self._description()}" if corners[1:] else "An isolated equilibrium"
        return Table(["#", *self._game._headings], rows, title)


def components_of(
    game: Contest, findings: Findings, exhaustive: bool
) -> tuple[Component[Any], ...]:
    """Only if the findings are all of the game's equilibria do their indices sum to 1."""
    components: list[Component[Any]] = []
    for group in connected_components(findings.supports, sum(map(len, findings.kept))):
        components.append(Component(game, findings, group, components if exhaustive else ()))
    return tuple(components)
