"""Find all the symmetries of a coloured structure, by individualisation and refinement.

B. D. McKay, "Practical graph isomorphism", Congressus Numerantium 30, 1981. The early guess is from
P. T. Darga, K. A. Sakallah and I. L. Markov, "Faster symmetry discovery using sparsity of
symmetries", 2008.

    the papers                          here
    a cell of the partition             the points of one colour
    individualising a point             giving it a colour of its own, and refining
    the first path, and its points      `Path`, and its `base`

The first path individualises one point after another, until all points differ in colour. A symmetry
takes this path to another with the same colours at each level, and is fixed by where it takes the
base. So the search tries each point of the right colour at each level, and proves what it ends on.

The levels are taken from the last up. At each, it seeks symmetries that fix the earlier base points
and move this one, until its whole orbit is known. The group's order is the product of those orbits'
sizes.

For example, take a square. The path individualises corner 0, and then its neighbour 1. With 0
fixed, a reflection takes 1 to 3, so that orbit has 2 points. Corner 0 can go to all 4. So the order
is 8.

The search is exponential at worst, so it checks the time limit in `budget`.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.symmetry.group import Group, joined, keeping, orbit_labels
from gamelcp.symmetry.structure import Structure


class Path(NamedTuple):
    """This has the `colours` at each level of the first path, which ends with them all distinct.

    Each level individualises the least point that shares its colour, and `base` lists those.
    """

    colours: list[Array]
    base: list[int]


class Node(NamedTuple):
    """A node of the search has the `colours` that come of individualising its `points` in turn."""

    colours: Array
    points: list[int]


class Coloured:
    """This is a structure whose points have `marks`, whole numbers that a symmetry must keep too.

    `known` may hold symmetries of the structure, which spare some of the search.
    """

    def __init__(
        self, structure: Structure, marks: Array, budget: Budget, known: Sequence[Array] = ()
    ) -> None:
        self._structure, self.marks, self._budget = structure, marks, budget
        self._generators = keeping(known, marks)
        self._colours = structure.refined(marks, budget)

    @property
    def invariant(self) -> bytes:
        """This is the same for any two markings that a symmetry takes to each other."""
        return np.sort(self._colours).tobytes()

    @cached_property
    def group(self) -> Group:
        """This holds all the symmetries that keep the marks."""
        path, generators, order = self.path, self._generators, 1
        # A known generator joins in at the first base point that it moves.
        waiting = sorted(generators, key=lambda known: np.argmax(known[path.base] != path.base))
        labels = np.arange(self._structure.size)
        for level in reversed(range(len(path.base))):
            colours, point, earlier = path.colours[level], path.base[level], path.base[:level]
            while waiting and waiting[-1][earlier].tolist() == earlier:
                labels = joined(labels, waiting.pop())
            unreachable: list[int] = []
            for target in np.flatnonzero(colours == colours[point]).tolist():
                if labels[target] == labels[point] or labels[target] in labels[unreachable]:
                    continue
                symmetry = self._match(self, self._child(Node(colours, earlier), target))
                if symmetry is None:
                    unreachable.append(target)
                else:
                    generators.append(symmetry)
                    labels = joined(labels, symmetry)
            order *= int(np.count_nonzero(labels == labels[point]))
        return Group(generators, order)

    def is_image_of(self, other: "Coloured") -> bool:
        """Say whether a symmetry of the structure takes the other's marks to these."""
        return self._match(other, Node(self._colours, [])) is not None

    @cached_property
    def path(self) -> Path:
        colours, base = [self._colours], []
        while (point := _first_shared(colours[-1])) is not None:
            base.append(point)
            colours.append(self._child(Node(colours[-1], []), point).colours)
        return Path(colours, base)

    def _child(self, node: Node, point: int) -> Node:
        colours = node.colours.copy()
        colours[point] = ~colours[point]
        return Node(self._structure.refined(colours, self._budget), [*node.points, point])

    def _match(self, source: "Coloured", start: Node) -> Array | None:
        """Return a symmetry that takes the source's marks to these, and its base to the points."""
        path = source.path
        # For each level from the start's on, this has the nodes that are still to be tried.
        stack: list[Iterator[Node]] = [iter([start])]
        while stack:
            node = next(stack[-1], None)
            if node is None:
                stack.pop()
                continue
            level = len(node.points)
            guess = _guess(path.colours[level], node.colours)
            if guess is None:
                continue
            # Equal colours only suggest these three things, so each is checked.
            if (
                guess[path.base[:level]].tolist() == node.points
                and np.array_equal(self.marks[guess], source.marks)
                and self._structure.is_kept_by(guess)
            ):
                return guess
            if level < len(path.base):
                stack.append(self._children(node, int(guess[path.base[level]])))
        return None

    def _children(self, node: Node, first: int) -> Iterator[Node]:
        """Individualise each point that has the colour of `first`, but only one of each orbit."""
        yield self._child(node, first)
        fixing = [known for known in self._generators if known[node.points].tolist() == node.points]
        labels = orbit_labels(fixing, self._structure.size)
        for point in np.unique(labels[node.colours == node.colours[first]]).tolist():
            if point != labels[first]:
                yield self._child(node, point)


def _first_shared(colours: Array) -> int | None:
    order = np.argsort(colours, kind="stable")
    shared = order[:-1][colours[order[:-1]] == colours[order[1:]]]
    return int(shared.min()) if len(shared) else None


def _guess(source: Array, target: Array) -> Array | None:
    """Return a permutation that takes each point to one whose `target` is its `source` colour.

    It leaves all the points that it can where they are, and pairs the rest in order. It is None if
    the two have different numbers of some colour.
    """
    moved = np.flatnonzero(source != target)
    sources = moved[np.argsort(source[moved], kind="stable")]
    targets = moved[np.argsort(target[moved], kind="stable")]
    if not np.array_equal(source[sources], target[targets]):
        return None
    permutation = np.arange(len(source))
    permutation[sources] = targets
    return permutation
