"""A component of a matrix game's equilibria is a union of convex sets, and has an index.

A component is a connected set of equilibria, stored as its corners, the extreme equilibria. In the
example below, the row player plays the first row, and the column player puts anything from 1/2 to 1
on the first column. That is one convex set, a segment with two corners.

The index counts, with signs, the equilibria that remain near the component when the payoffs are
slightly perturbed. For instance, a 2x2 coordination game's two strict equilibria count +1 each, and
its mixed one -1. As payoffs move, equilibria appear and vanish only in pairs of opposite sign, so
the count is the same for every small perturbation. The segment's is 0: pay the column player a
little more for the second column, and it vanishes.

For the same reason all games have the same total, which is 1, as in a game with dominant
strategies. So the index that is slowest to compute can be had from all the others.

A game's `form` is its plain data, as the solvers take it: players, labels and payoffs. A `Budget`
carries a time limit, which long loops check.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import and_
from typing import Any, TypeVar

from gamelcp.bimatrix.index import component_index, is_whole_component
from gamelcp.budget import Budget
from gamelcp.errors import listing
from gamelcp.games.found import FoundExtremes
from gamelcp.results.base_component import BaseComponent
from gamelcp.results.equilibria import MatrixEquilibrium
from gamelcp.results.stability import Stability, stability_inside

E = TypeVar("E", bound=MatrixEquilibrium, covariant=True)

# Past this many best replies, the broadest component takes its index from the others. Either way
# gives the same index, so this is only a rule of thumb for speed.
_NARROW = 24


@dataclass(frozen=True, repr=False, eq=False)
class Component(BaseComponent[E]):
    """A connected set of equilibria: the union of the convex hulls of its `subsets`.

    >>> segment = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]]).equilibria().components[0]
    >>> len(segment.equilibria), len(segment.subsets), segment.index
    (2, 1, 0)
    """

    _found: FoundExtremes[Any]
    # These are all the game's components, or none if the list was of only some equilibria.
    _all: Sequence["Component[E]"]
    # This is false if the list may hold only a part of the component, which has no index. It is
    # None in a list of pure equilibria, where that is worked out when it is needed.
    _is_whole: bool | None

    @property
    def subsets(self) -> tuple[tuple[E, ...], ...]:
        """Its maximal convex sets, each by its extreme equilibria."""
        by_position = dict(zip(self.positions, self.equilibria, strict=True))
        return tuple(
            tuple(by_position[position] for position in subset) for subset in self.subset_positions
        )

    @cached_property
    def subset_positions(self) -> list[list[int]]:
        """The `subsets`, as positions in the list of equilibria."""
        return self._found.convex_sets(self.positions)

    @cached_property
    def interiors(self) -> tuple[Stability, ...]:
        """The verdict on invasion strictly inside each of the `subsets`. Two players have none."""
        game = self[0].form
        if not game.is_symmetric:
            return ()
        return tuple(
            stability_inside(game, [corner.profile[0] for corner in corners], Budget())
            for corners in self.subsets
        )

    @cached_property
    def index(self) -> int | None:  # type: ignore[override]  # It hides a sequence's method.
        """The fixed-point index. Those of a game's components sum to 1.

        It is None if the list may lack part of the component. That is so in a list of undominated
        equilibria, and in a list of pure ones if the component also has mixed corners.
        """
        return self.index_within(Budget())

    def index_within(self, budget: Budget) -> int | None:
        """Return the `index`, subject to a time limit."""
        game, profiles = self[0].form, [corner.profile for corner in self]
        if self._found.stopped or self._is_whole is False:
            return None
        if self._is_whole is None and not is_whole_component(game, profiles, budget):
            return None
        is_broad = len(self._all) > 0 and self.breadth > _NARROW
        if is_broad and self is max(self._all, key=lambda component: component.breadth):
            others = (component for component in self._all if component is not self)
            # No other is the broadest, so each is computed directly. None of their indices is None.
            return 1 - sum(other.index_within(budget) or 0 for other in others)
        return component_index(game, profiles, budget)

    @property
    def breadth(self) -> int:
        """How many strategies are a best reply somewhere on it. More make its index slower."""
        # Each corner's `w` is a bit mask of the strategies that are not best replies there. The AND
        # of the masks has those that are a best reply at no corner.
        worse_replies = [self._found.supports[position].w for position in self.positions]
        return self._found.strategy_count - reduce(and_, worse_replies).bit_count()

    def convex_sets_in_words(self) -> str:
        """Return a clause such as "every mixture of {1, 2} is an equilibrium."."""

        def numbers(subset: list[int]) -> str:
            return "{" + listing([position + 1 for position in subset], most=8) + "}"

        subsets = self.subset_positions
        within = "of" if len(subsets) == 1 else "within each of"
        return f"every mixture {within} {listing(subsets, numbers, most=4)} is an equilibrium."

    def _title(self) -> str:
        if len(self) == 1:
            return super()._title()
        return f"A component: {self.convex_sets_in_words()}"
