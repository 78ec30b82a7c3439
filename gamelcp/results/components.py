"""The connected components of a set of equilibria."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from operator import and_
from typing import Any, Generic, TypeVar

from gamelcp.bimatrix.index import component_index
from gamelcp.budget import Budget
from gamelcp.errors import listing
from gamelcp.games.enumeration import Enumeration
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.lcp.convex_sets import Compatibility, connected_components
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.equilibria import MatrixEquilibrium, printed_cells, printed_headings
from gamelcp.results.stability import Stability, stability_inside

E = TypeVar("E", bound=MatrixEquilibrium)

# Past this many best replies, the broadest component takes its index from the others.
_NARROW = 24


@dataclass(frozen=True, repr=False, eq=False)
class Component(Report, Generic[E]):
    """A connected set of equilibria: the union of the convex hulls of its `subsets`.

    >>> segment = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]]).equilibria().components[0]
    >>> len(segment.equilibria), len(segment.subsets), segment.index
    (2, 1, 0)
    """

    _game: MatrixGame
    _found: Enumeration
    positions: list[int]
    _all: Sequence["Component[E]"]

    @property
    def equilibria(self) -> tuple[E, ...]:
        """Its extreme equilibria."""
        return self._at(self.positions)

    @property
    def subsets(self) -> tuple[tuple[E, ...], ...]:
        """Its maximal convex sets, each by its extreme equilibria."""
        return tuple(map(self._at, self.subset_positions))

    @cached_property
    def interiors(self) -> tuple[Stability, ...]:
        """The verdict that holds strictly inside each of the `subsets`. Two players have none."""
        if not self._game.is_symmetric:
            return ()
        each = ([corner.profile[0] for corner in corners] for corners in self.subsets)
        return tuple(stability_inside(self._game, mixes, Budget()) for mixes in each)

    @cached_property
    def index(self) -> int | None:
        """The fixed-point index; those of a game sum to 1. None if the search was cut short."""
        return self.index_within(Budget())

    def index_within(self, budget: Budget) -> int | None:
        if self._found.stopped:
            return None
        is_broad = self._all and self._breadth(self) > _NARROW
        if is_broad and self is max(self._all, key=self._breadth):
            return 1 - sum(
                other.index_within(budget) or 0 for other in self._all if other is not self
            )
        return component_index(self._game, [e.profile for e in self.equilibria], budget)

    @property
    def payoff_ranges(self) -> tuple[tuple[Fraction, Fraction], ...]:
        """The lowest and highest payoff of each player, or of the one population."""
        players = zip(*(equilibrium.payoffs for equilibrium in self.equilibria), strict=True)
        return tuple((min(values), max(values)) for values in players)

    def _at(self, positions: list[int]) -> tuple[E, ...]:
        return tuple(self._found.equilibria[position] for position in positions)

    def _breadth(self, component: "Component[E]") -> int:
        """How many best replies a component has, which is what its index takes time in."""
        supports = [self._found.supports[at] for at in component.positions]
        never_best = reduce(and_, [worse for _, worse in supports])
        return sum(map(len, self._game.labels)) - never_best.bit_count()

    @cached_property
    def subset_positions(self) -> list[list[int]]:
        """`subsets`, as positions in the list of equilibria."""
        if len(self.positions) == 1:
            return [self.positions]
        groups = Compatibility([self._found.supports[at] for at in self.positions]).maximal_sets()
        return [[self.positions[at] for at in group] for group in groups]

    def to_table(self) -> Table:
        extremes = self.equilibria
        rows = ([at + 1, *printed_cells(e)] for at, e in zip(self.positions, extremes, strict=True))
        title = (
            f"A component: {convex_sets_in_words(self)}"
            if extremes[1:]
            else "An isolated equilibrium"
        )
        return Table(["#", *printed_headings(self._game)], rows, title)


def components_of(
    game: MatrixGame, found: Enumeration, exhaustive: bool
) -> tuple[Component[Any], ...]:
    """Only if those found are all of the game's equilibria do their indices sum to 1."""
    components: list[Component[Any]] = []
    for group in connected_components(found.supports, sum(map(len, game.labels))):
        components.append(Component(game, found, group, components if exhaustive else ()))
    return tuple(components)


def convex_sets_in_words(component: Component[Any]) -> str:
    subsets = component.subset_positions
    shown = listing(subsets, lambda group: f"{{{listing([at + 1 for at in group], most=8)}}}", 4)
    within = "of" if len(subsets) == 1 else "within each of"
    return f"every mixture {within} {shown} is an equilibrium."
