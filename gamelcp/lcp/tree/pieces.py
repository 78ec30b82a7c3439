"""Keep the maximal convex sets among the leaves that a tree search finds.

A leaf is a convex set of solutions: a face of each polyhedron, given by the variables that are held
at zero. Once a face is closed, so that all the variables which are zero on it are known, one face
lies in another exactly if it has all the other's zeros. So comparing sets of zeros finds the leaves
that lie in no other. These are called pieces. Every piece is among a whole search's leaves, so what
is left at the end is just the pieces.

Two pieces meet if their faces do in each polyhedron, and two faces meet if they share a vertex. A
component is a largest set of pieces that are joined by such meetings.

For example, let leaves have the zeros {0, 1}, {0, 1, 2} and {2, 3}. The second lies in the first,
so the pieces are the other two. They meet if all four variables can be zero at once.

Sets of variables are bit masks, and so are sets of leaves. `budget` holds the time limit.
"""

from functools import cached_property

from gamelcp.arithmetic.bitsets import members, transposed, union
from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System, Vertex
from gamelcp.lcp.tree.closed_face import ClosedFace
from gamelcp.lcp.tree.race import Leaf, Part

# For each polyhedron, this has all the variables that are zero on a face of it.
Zeros = tuple[int, ...]


class Pieces:
    """This collects a system's leaves, and closes their faces."""

    def __init__(self, system: System[Polyhedron], budget: Budget) -> None:
        self._system, self._budget = system, budget
        self._sides = [_Side(polyhedron, budget) for polyhedron in system]
        self._found: dict[Zeros, None] = {}

    def add(self, leaf: Leaf, is_closed: bool = False) -> Zeros | None:
        """Keep a leaf, and return all its zeros. Return None if it is empty or is known already.

        If it `is_closed`, its parts are not empty, and any masks already have all their zeros.
        """
        closed = []
        for side, part in zip(self._sides, leaf, strict=True):
            zeros = part if is_closed and isinstance(part, int) else side.close(part)
            if zeros is None:
                return None
            closed.append(zeros)
        if (key := tuple(closed)) in self._found:
            return None
        self._found[key] = None
        return key

    def corner_of(self, leaf: Zeros) -> tuple[Vertex, ...]:
        """Return one corner of a leaf that was kept."""
        return tuple(map(_Side.corner_of, self._sides, leaf))

    def closed_leaf(self, leaf: Zeros) -> Leaf:
        """Return a leaf that was kept, by its vertices where those are known."""
        return tuple(map(_Side.part, self._sides, leaf))

    def maximal(self) -> list[Zeros]:
        """Return the leaves so far that lie in no other."""
        size, found = self._system[0].size, list(self._found)
        # A leaf's zeros on both sides are joined into one set. Both sides have the same size.
        joined = [sum(mask << (side * size) for side, mask in enumerate(zeros)) for zeros in found]
        least = least_sets(joined, size * len(self._system), self._budget)
        return [found[position] for position in least]

    def components(self, pieces: list[Zeros]) -> list[list[int]]:
        """Group the positions of these pieces by component."""
        partition = Partition(len(pieces), [])
        faces_by_side = list(zip(*pieces, strict=True))
        neighbours = list(map(_Side.possible_neighbours, self._sides, faces_by_side))
        for first, piece in enumerate(self._budget.over(pieces)):
            candidates = (1 << first) - 1
            for by_face, zeros in zip(neighbours, piece, strict=True):
                candidates &= by_face[zeros]
            for second in members(candidates):
                if partition.are_joined(first, second):
                    continue
                if all(map(_Side.meet, self._sides, piece, pieces[second])):
                    partition.join([first, second])
        return partition.sets()


class _Side:
    """This holds the closed faces of one polyhedron, each by its vertices or else by a tableau."""

    def __init__(self, polyhedron: Polyhedron, budget: Budget) -> None:
        self._polyhedron, self._budget = polyhedron, budget
        self._vertices: dict[int, list[Vertex]] = {}
        self._tableaus: dict[int, ClosedFace] = {}
        # This maps variables that are held at zero to all that are then zero, or to None if there
        # is no such point.
        self._closures: dict[int, int | None] = {}

    def close(self, part: Part) -> int | None:
        """Keep a face, and return all the variables that are zero on it, or None if it is empty."""
        if isinstance(part, list):
            zeros = (1 << self._polyhedron.size) - 1
            for vertex in part:
                zeros &= ~vertex.support
            # A ray has the scale 0, and rays alone make no point.
            points = [vertex for vertex in part if vertex.scale]
            if not points:
                return None
            self._vertices[zeros] = points
            return zeros
        if part not in self._closures:
            face = self._whole.where_zero(part) if self._whole else None
            self._closures[part] = face.zeros if face else None
            if face:
                self._tableaus[face.zeros] = face
        return self._closures[part]

    @cached_property
    def _whole(self) -> ClosedFace | None:
        return ClosedFace.whole(self._polyhedron, self._budget)

    def _face(self, zeros: int) -> ClosedFace:
        """Return the tableau of a face that was kept."""
        if zeros not in self._tableaus:
            self.close(zeros)
        return self._tableaus[zeros]

    def part(self, zeros: int) -> Part:
        return self._vertices.get(zeros, zeros)

    def corner_of(self, zeros: int) -> Vertex:
        if zeros in self._vertices:
            return self._vertices[zeros][0]
        return self._face(zeros).corner()

    def possible_neighbours(self, faces: tuple[int, ...]) -> dict[int, int]:
        """Return, for each face, a set of positions in `faces` that has all that it meets."""
        holders, every_face = transposed(faces, self._polyhedron.size), (1 << len(faces)) - 1
        neighbours = dict.fromkeys(faces, every_face)
        for zeros in self._budget.over(neighbours.keys() & self._vertices.keys()):
            neighbours[zeros] = 0
            for vertex in self._vertices[zeros]:
                # A vertex lies on each face that holds none of its positive variables at zero.
                neighbours[zeros] |= every_face & ~union(holders, vertex.support)
        return neighbours

    def meet(self, first: int, second: int) -> bool:
        """Say whether two of the faces have a point in common."""
        for listed, other in ((first, second), (second, first)):
            if listed in self._vertices:
                return any(not vertex.support & other for vertex in self._vertices[listed])
        self._budget.check()
        return self._face(first).where_zero(second) is not None


def least_sets(sets: list[int], width: int, budget: Budget) -> list[int]:
    """Return the positions of those sets, of numbers below `width`, that contain no other.

    The sets must all differ.
    """
    holders = transposed(sets, width)
    every_number, every_set = (1 << width) - 1, (1 << len(sets)) - 1
    fewest = min(map(int.bit_count, sets), default=0)

    def contains_another(position: int) -> bool:
        if sets[position].bit_count() == fewest:
            return False
        budget.check()
        # Another set lies inside this one unless it holds some number that this one lacks.
        inside = every_set & ~union(holders, every_number & ~sets[position])
        return inside != 1 << position

    return [position for position in range(len(sets)) if not contains_another(position)]
