"""Every search for equilibria returns these plain data, which other modules put into words.

Equilibria can form a continuum, which is listed by its corners, the extreme equilibria. For
example, let a search find four points, of which 0 and 1 are the ends of one segment of equilibria,
and 1 and 3 of another. The `groups` are then [0, 1, 3] and [2]. They are the connected sets, and
the first is made of the convex sets [0, 1] and [1, 3].
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Stop
from gamelcp.games.form import Kept
from gamelcp.lcp.convex_sets import Compatibility, Supports, connected_components

Point = TypeVar("Point", covariant=True)


class OrbitSizes(NamedTuple):
    """In a list up to symmetry, each point stands for as many as its entry in `multiplicities`.

    `has_continuum` is about all of those, and is None if it is unknown. `moves_players` says
    whether any symmetry exchanges the players.
    """

    multiplicities: list[int]
    has_continuum: bool | None
    moves_players: bool


@dataclass(frozen=True, eq=False)
class Found(Generic[Point]):
    """This holds the equilibria that a search found, in the order in which they are listed.

    Attributes:
        points: Each equilibrium, in whatever form suits its kind of game.
        stopped: Why the list may not be whole, or None if it is proved to be.
        links: Sets of positions in `points`. The equilibria in one set are joined by a continuum.
        unsettled: The supports that may hold more equilibria, though no limit was reached there.
        kept: The strategies that were left to search once dominated ones had been removed.
        has_many_corners: Whether some convex set was found to have very many corners.
        orbits: What the points stand for, if they are only one of each orbit of the symmetries.
    """

    points: Sequence[Point]
    stopped: Stop | None
    links: Sequence[Sequence[int]] = ()
    unsettled: Sequence[Kept] = ()
    kept: Kept = ()
    has_many_corners: bool = False
    orbits: OrbitSizes | None = None

    @cached_property
    def groups(self) -> list[list[int]]:
        """These are the positions in each connected set. The sets go by their first members."""
        return Partition(len(self.points), self.links).sets()


@dataclass(frozen=True, eq=False, kw_only=True)
class FoundExtremes(Found[Point]):
    """This holds the extreme equilibria of a game in which players meet in pairs.

    What a strategy earns is then linear along a segment between two profiles. So two equilibria are
    joined by a segment of equilibria exactly when neither plays a strategy that is a worse reply in
    the other. For if so, all that is played is best at both ends, and hence between them.
    Conversely, the inside of the segment plays all that either end does, and a linear lead that is
    never negative and is 0 inside must be 0 at the ends too.

    A maximal convex set is thus spanned by a set of points of which every two are so joined, and to
    which no other can be added. Finding those can take long, so it waits until it is needed.

    Attributes:
        supports: For each point, the strategies that are played and those that are worse replies.
        strategy_count: How many strategies all the players have together.
    """

    supports: Sequence[Supports]
    strategy_count: int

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


@dataclass(frozen=True, eq=False)
class FoundPieces(Generic[Point]):
    """This holds sets of equilibria, called pieces, in the order of their list.

    Attributes:
        pieces: Each one as its solver describes it. A maximal convex set is known by what is
            played, and what is a worse reply, at its inner points.
        stopped: Why the list may not be whole, or None if it is proved to be.
        groups: The positions of the pieces in each connected set, or None if that is not known.
        kept: The strategies that a refinement allows.
    """

    pieces: Sequence[Point]
    stopped: Stop | None
    groups: list[list[int]] | None
    kept: Kept
