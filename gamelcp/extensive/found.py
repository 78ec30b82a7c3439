"""A search of a tree returns these plain data.

Beside an equilibrium for each extreme outcome, exact algebra gives the pieces: the isolated
outcomes, and the closed regions of them. For example, let a search find three equilibria, of which
0 and 2 are the ends of an arc. There are then two pieces, with the `corners` [0, 2] and [1].

An outcome is a point with the probabilities of the sequences at the sets that are reached, and
zeros elsewhere. Sequences are numbered as in `sequences.py`.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from gamelcp.extensive.algebraic.nash import Path
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import outcome_of
from gamelcp.extensive.tree import Tree
from gamelcp.games.found import Found, FoundPieces
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.regions import Region

# Irrational outcomes are sorted by so many decimals, on which two roundings of one number agree.
SORTED_DECIMALS = 15


class PathPiece(NamedTuple):
    """This is an outcome or a region of them. At a region's edge, some sets may not be reached."""

    path: Path
    shape: Point | Region

    @property
    def sample(self) -> Point:
        return self.shape.sample if isinstance(self.shape, Region) else self.shape

    @property
    def corners(self) -> Sequence[Point]:
        """A region with no corner, such as a circle, has an inner point instead."""
        return (isinstance(self.shape, Region) and self.shape.corners) or [self.sample]

    @property
    def dimension(self) -> int:
        return self.shape.dimension if isinstance(self.shape, Region) else 0


@dataclass(frozen=True, eq=False, kw_only=True)
class FoundOutcomes(Found[Assessment]):
    """For each of the `pieces`, `corners` has the positions in `points` of its equilibria."""

    pieces: Sequence[PathPiece] = ()
    corners: Sequence[Sequence[int]] = ()

    def regions_at(self, group: Collection[int]) -> list[PathPiece]:
        """Return the pieces of one component that are more than points."""
        pairs = zip(self.pieces, self.corners, strict=True)
        return [piece for piece, corners in pairs if piece.dimension and corners[0] in group]

    def in_order(self, tree: Tree) -> "FoundOutcomes":
        """Sort the outcomes by how many leaves they reach, and then in the tree's order."""
        order = sorted(range(len(self.points)), key=lambda at: rank_of(tree, self.points[at]))
        places = {old: new for new, old in enumerate(order)}
        orbits = self.orbits
        if orbits:
            orbits = orbits._replace(multiplicities=[orbits.multiplicities[old] for old in order])
        return replace(
            self,
            points=[self.points[old] for old in order],
            links=[[places[old] for old in link] for link in self.links],
            corners=[sorted(places[old] for old in corners) for corners in self.corners],
            orbits=orbits,
        )

    def as_pieces(self) -> FoundPieces[tuple[PathPiece, list[Assessment]]]:
        """Return each piece with the equilibria at its corners, in the order of those."""
        order = sorted(range(len(self.pieces)), key=lambda at: list(self.corners[at]))
        component_of = {at: number for number, group in enumerate(self.groups) for at in group}
        groups: dict[int, list[int]] = {}
        for position, piece in enumerate(order):
            groups.setdefault(component_of[self.corners[piece][0]], []).append(position)
        pieces = [(self.pieces[at], [self.points[i] for i in self.corners[at]]) for at in order]
        return FoundPieces(
            pieces, self.stopped, None if self.stopped else list(groups.values()), ()
        )


def rank_of(tree: Tree, equilibrium: Assessment) -> tuple[int, list[int], list[Fraction]]:
    chances = outcome_of(tree, equilibrium.behaviour)
    sizes = list(chances.values())
    if equilibrium.radius:
        sizes = [round(chance, SORTED_DECIMALS) for chance in sizes]
    return len(chances), list(chances), [-chance for chance in sizes]
