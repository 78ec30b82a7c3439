"""What every search for equilibria returns: plain data, with no wording."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Stop
from gamelcp.games.form import Kept
from gamelcp.lcp.convex_sets import Compatibility, Supports, connected_components

Point = TypeVar("Point", covariant=True)


@dataclass(frozen=True, eq=False)
class Found(Generic[Point]):
    """The equilibria that a search found, in the order in which they are listed.

    Attributes:
        points: Each equilibrium, in whatever form suits its kind of game.
        stopped: Why the list may not be whole, or None if it is proved to be.
        links: Sets of positions in `points`. The equilibria in one set are joined by a continuum.
        unsettled: The supports that may hold more equilibria, though no limit was reached there.
    """

    points: Sequence[Point]
    stopped: Stop | None
    links: Sequence[Sequence[int]] = ()
    unsettled: Sequence[Kept] = ()

    @cached_property
    def groups(self) -> list[list[int]]:
        """The positions in each connected set, in the order of the sets' first members."""
        return Partition(len(self.points), self.links).sets()


@dataclass(frozen=True, eq=False, kw_only=True)
class FoundExtremes(Found[Point]):
    """The extreme equilibria of an LCP game, whose supports show which of them are joined.

    Two of them are joined by a segment of equilibria exactly when neither plays a strategy that is
    a worse reply in the other. Working that out can take long, so it waits until it is needed.

    Attributes:
        supports: For each point, the strategies that are played and those that are worse replies.
        strategy_count: How many strategies all the players have together.
        kept: The strategies that were left to search once dominated ones had been removed.
    """

    supports: Sequence[Supports]
    strategy_count: int
    kept: Kept

    @cached_property
    def groups(self) -> list[list[int]]:
        return connected_components(self.supports, self.strategy_count)

    def convex_sets(self, group: list[int]) -> list[list[int]]:
        """Split one of the `groups` into its maximal convex sets, which may overlap."""
        if len(group) == 1:
            return [group]
        subsets = Compatibility([self.supports[position] for position in group]).maximal_sets()
        return [[group[member] for member in subset] for subset in subsets]


def with_unsettled(stopped: Stop | None, unsettled: Sequence[Kept]) -> Stop | None:
    """Return why a list is not whole. A search that ran to its end may still have left supports."""
    if stopped is None and unsettled:
        return Stop.UNSETTLED
    return stopped
