"""Split the tree search so that it reaches each orbit of solutions, but not each of their images.

J. Ostrowski, J. Linderoth, F. Rossi and S. Smriglio, "Orbital branching", Mathematical Programming
126, 2011.

The tree search lists the points of one polyhedron, or of two (its sides), at which each variable or
its partner is zero. In a game, the x of all sides in turn are the strategies. A path is the list of
moves that leads to a node, and each move holds one more variable at zero.

Take the symmetries that keep a node's played and unplayed strategies, and one orbit of the others.
A solution below the node may play some strategy of that orbit. A symmetry then takes it to one
below the same node that plays the first. So two branches are enough: the first is played, or none
is. The same holds for a convex set of solutions, with what its inner points play.

For example, let a population earn 1 for matching on any of 40 strategies. Either strategy 0 is
played or none is. Then either 1 is played too or no other is, and so on. That reaches 40
equilibria, which stand for all 2^40 - 1.

A node is not split if the compiled search soon finishes it, since finding its symmetries takes
longer. `cuts` lets that search skip what cannot be evolutionarily stable. `budget` holds the time
limit.
"""

from collections.abc import Iterator

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.kernels.availability import can_compile
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System
from gamelcp.lcp.tree.ess_cuts import EssCuts
from gamelcp.lcp.tree.exact import Move
from gamelcp.lcp.tree.unit_box import unit_box
from gamelcp.symmetry.group import Group
from gamelcp.symmetry.symmetries import Symmetries

_UNDECIDED, _PLAYED, _UNPLAYED = range(3)
# A subtree is brief if it has at most so many nodes. That grows with each split, which keeps the
# time spent on splitting small beside the search's own.
_BRIEF, _GROWTH = 300, 10


def orbital_roots(
    system: System[Polyhedron], symmetries: Symmetries, budget: Budget, cuts: EssCuts | None = None
) -> Iterator[list[Move]]:
    """Yield the paths to some nodes, below which is an image of every solution."""
    if not can_compile(budget):
        yield []
        return
    with budget.paused():
        from gamelcp.lcp.tree.compiled import CompiledTree

    boxes = [box for polyhedron in system if (box := unit_box(polyhedron, budget))]
    strategies = [
        (side, x) for side, polyhedron in enumerate(system) for x in range(polyhedron.width)
    ]
    distances, most_nodes = cuts.distances if cuts else (), _BRIEF
    # A node waits with the symmetries of its parent, and says whether they are its own too.
    stack: list[tuple[list[Move], Array, Group, bool]] = []
    stack.append(([], np.full(len(strategies), _UNDECIDED), symmetries.group, True))
    while stack:
        path, marks, group, is_own = stack.pop()
        leaves = CompiledTree(boxes, path, distances=distances).leaves_within(most_nodes, budget)
        if leaves == 0:
            continue
        orbit: list[int] = []
        if leaves is None:
            group = group if is_own else symmetries.marked(marks, group, budget).group
            orbit = _largest_orbit(symmetries.orbits(group), marks)
        if len(orbit) < 2:
            yield path
            continue
        most_nodes += _GROWTH
        none_played, first_played = marks.copy(), marks.copy()
        none_played[orbit], first_played[orbit[0]] = _UNPLAYED, _PLAYED
        zeros = [Move(*strategies[strategy], exclusive=False) for strategy in orbit]
        best_reply = Move(*system.complement(*strategies[orbit[0]]), exclusive=True)
        stack.append(([*path, *zeros], none_played, group, True))
        stack.append(([*path, best_reply], first_played, group, False))


def _largest_orbit(labels: Array, marks: Array) -> list[int]:
    """Return the undecided strategies that have the commonest label among those."""
    undecided = np.flatnonzero(marks == _UNDECIDED)
    label = np.bincount(labels[undecided], minlength=1).argmax()
    orbit: list[int] = undecided[labels[undecided] == label].tolist()
    return orbit
