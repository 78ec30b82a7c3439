"""List the corners of the tree's leaves, putting off any leaf that has very many.

A leaf is a convex set of solutions, with a part in each polyhedron. Its corners are all the ways to
choose one vertex, or one ray, from each part. With ties a leaf can have astronomically many, and
listing them gives nothing until it ends. So such a leaf yields just one corner at first, and the
rest after the search. A list that a limit cuts short then has a corner of every leaf found.

For example, the cube 0 <= x <= 1 in 30 dimensions has over a billion corners. If it is a leaf, one
of them is yielded at once.

`budget` holds the time limit. It also notes that the time is now going on corners, so that the user
can be told to ask for the convex sets instead.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import product
from math import prod

from gamelcp.budget import Budget, Stop, Stopped
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System, Vertex
from gamelcp.lcp.tree.faces import Faces
from gamelcp.lcp.tree.pieces import Pieces
from gamelcp.lcp.tree.race import Leaf

# Listing this many vertices of a face takes about a hundredth of a second.
_FEW_VERTICES = 200
# A leaf with more corners than this is put off too, even if each part has few vertices.
_FEW_CORNERS = 1000
# Finding out that a face has more vertices than this takes up to about a second.
_READABLE = 2000
_most_corners: ContextVar[int | None] = ContextVar("most_corners", default=None)

Corner = tuple[Vertex, ...]


def corners_of(
    leaves: Iterable[Leaf], system: System[Polyhedron], budget: Budget
) -> Iterator[Corner]:
    """Yield each corner of the leaves, once."""
    # Two leaves can share a corner. Its supports determine it, so they serve to drop repeats.
    seen: set[tuple[int, ...]] = set()
    for corner in _with_repeats(leaves, system, budget):
        key = tuple([vertex.support for vertex in corner])
        if key not in seen:
            seen.add(key)
            budget.check()
            yield corner


def _with_repeats(
    leaves: Iterable[Leaf], system: System[Polyhedron], budget: Budget
) -> Iterator[Corner]:
    faces = [Faces(polyhedron, budget) for polyhedron in system]
    large = Pieces(system, budget)
    for leaf in leaves:
        corners = _few_corners(leaf, faces)
        if corners is not None:
            yield from corners
        elif zeros := large.add(leaf):
            yield large.corner_of(zeros)
    for zeros in large.maximal():
        yield from _many_corners(zeros, faces, budget)


def corners_of_one(leaf: Leaf, system: System[Polyhedron], budget: Budget) -> Iterator[Corner]:
    """Yield the corners of a leaf that was found with no tree, and so holds every solution."""
    faces = [Faces(polyhedron, budget) for polyhedron in system]
    corners = _few_corners(leaf, faces)
    return _many_corners(leaf, faces, budget) if corners is None else corners


def _many_corners(leaf: Leaf, faces: list[Faces], budget: Budget) -> Iterator[Corner]:
    budget.note_many_corners()
    parts = [
        part if isinstance(part, list) else side.vertices(part, _most_corners.get())
        for part, side in zip(leaf, faces, strict=True)
    ]
    expect_corners(prod(map(len, parts)), budget)
    return budget.over(product(*parts))


def expect_corners(count: int, budget: Budget) -> None:
    """Say that this many corners of one convex set are about to be listed."""
    if count > _FEW_CORNERS:
        budget.note_many_corners()
    most = _most_corners.get()
    if most is not None and count > most:
        raise Stopped(Stop.COLUMN_LIMIT)


@contextmanager
def only_few_corners() -> Iterator[None]:
    """Inside this block, a search stops if a convex set has more corners than anyone would read.

    It is for a caller that can describe the sets instead.
    """
    outer = _most_corners.set(_READABLE)
    try:
        yield
    finally:
        _most_corners.reset(outer)


def _few_corners(leaf: Leaf, faces: list[Faces]) -> Iterator[Corner] | None:
    """Return a leaf's corners, or None if they or some part's vertices are too many for now."""
    parts = []
    for part, side in zip(leaf, faces, strict=True):
        vertices = part if isinstance(part, list) else side.at_most(_FEW_VERTICES, part)
        if vertices is None:
            return None
        parts.append(vertices)
    return product(*parts) if prod(map(len, parts)) <= _FEW_CORNERS else None
