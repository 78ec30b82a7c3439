"""A search of a game with polynomial payoffs returns these plain data.

Beside its points, it has the continua, called regions. For example, let a search find three points,
of which 0 and 2 are the ends of an arc. The arc is the only region, with the `corners` [0, 2].
Those two are linked, and point 1 is a component of its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from gamelcp.budget import Stop
from gamelcp.games.found import Found, FoundPieces, Point
from gamelcp.polynomial.roots import Root
from gamelcp.semialgebraic.regions import Region


@dataclass(frozen=True, eq=False, kw_only=True)
class FoundRoots(Found[Point]):
    """This also has the continua.

    Attributes:
        regions: The continua, which may overlap.
        corners: For each region, the positions in `points` of its corners, or of one inner point.
        is_covered: Whether every equilibrium is a point or lies in a region. That can hold when a
            list is not whole, if all that is unknown is which of them are connected.
    """

    regions: Sequence[Region] = ()
    corners: Sequence[Sequence[int]] = ()
    is_covered: bool = False

    @cached_property
    def anchors(self) -> list[int]:
        """For each region, this is the position of one of its points."""
        return [positions[0] for positions in self.corners]


def as_pieces(found: FoundRoots[Root], sizes: Sequence[int]) -> FoundPieces[Root | Region]:
    """Return the regions and the isolated points, fewest strategies first.

    `sizes` counts each player's strategies.
    """
    component_of = {at: number for number, group in enumerate(found.groups) for at in group}
    in_regions = {component_of[anchor] for anchor in found.anchors}
    # Each of these has a point of a piece, the piece, and the number of its component.
    entries: list[tuple[Root, Root | Region, int]] = [
        (root, root, component_of[position])
        for position, root in enumerate(found.points)
        if component_of[position] not in in_regions
    ]
    for region, anchor in zip(found.regions, found.anchors, strict=True):
        entries.append((Root.at(region.sample, sizes), region, component_of[anchor]))
    entries.sort(key=lambda entry: entry[0].rank)
    groups: dict[int, list[int]] = {}
    for position, (_, _, component) in enumerate(entries):
        groups.setdefault(component, []).append(position)
    stopped = None if found.is_covered and found.stopped is Stop.UNSETTLED else found.stopped
    components = None if found.stopped else list(groups.values())
    return FoundPieces([piece for _, piece, _ in entries], stopped, components, found.kept)
