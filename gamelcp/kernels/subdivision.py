"""This kernel subdivides the mixes on a support, to find where an equilibrium can lie.

It serves games whose equilibria solve polynomial equations: each played strategy must gain nothing
over its player's first played one, and no other strategy may gain.

A cell gives each player a simplex of mixes, whose extreme points are called corners. A player may
stand for several individuals, and a make-up says how many of those are at each corner. A vertex of
the cell is a make-up for each player. Anywhere in the cell, a gain is a weighted average of its
values at the vertices, its Bernstein coefficients. So a sign that they all share holds throughout.
A cell is dropped if one strategy beats a played one at every vertex, or if `separation.py` finds a
sum of the gains that cannot be positive at an equilibrium, but is so at every vertex. Any other
cell is halved along its longest edge, by de Casteljau's rule: G. Farin, "Curves and Surfaces for
CAGD", 2002.

For example, let a gain that must be zero be pq - 3/4, for two players' shares p and q. It is 1/4 at
the vertex p = q = 1, and -3/4 at the other three. Halving at p = 1/2 gives the new values -3/4 and
-1/4. The half with p <= 1/2 is then negative at all four vertices, so it is dropped.

Values start within 1 of zero, and within 3 round-offs of the truth. Each halving adds at most one
for each individual.
"""

from typing import NamedTuple

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF
from gamelcp.kernels.cell_layout import Layout
from gamelcp.kernels.compiler import entry_point, kernel
from gamelcp.kernels.separation import Work, is_separated

# `search` returns one of these.
DONE, RUNNING, STUCK = range(3)

# This is more than the round-off in a cell's corners.
_MARGIN = 1e-12


class Cells(NamedTuple):
    """This is a stack of `height[0]` cells, each of which has been halved `depths` times.

    A cell's `values` are the gains by vertex and by strategy. Row c of its `corners` is a mix.
    """

    values: Array
    corners: Array
    depths: Array
    height: Array


@entry_point
def search(
    layout: Layout, cells: Cells, boxes: Array, work: Work, smallest: float, steps: int
) -> int:
    """Drop or halve up to `steps` cells, and return RUNNING if some may be left.

    Return DONE once none is left, or STUCK with a cell on top that is too small or deep to halve.
    `boxes` are places that hold nothing new, each a row with a centre and then a radius.
    """
    for _ in range(steps):
        top = cells.height[0] - 1
        if top < 0:
            return DONE
        values, error = cells.values[top], (cells.depths[top] * layout.degree + 3) * ROUNDOFF
        if (
            _is_beaten(layout, values, error)
            or _is_in_a_box(layout, cells.corners[top], boxes)
            or is_separated(layout, values, error, work)
        ):
            cells.height[0] = top
            continue
        player, first, second, length = _longest_edge(layout, cells.corners[top])
        if length <= smallest or cells.depths[top] + 2 >= len(cells.depths):
            return STUCK
        _halve(layout, cells, player, first, second)
    return RUNNING


@kernel
def _is_beaten(layout: Layout, values: Array, error: float) -> bool:
    """Return whether some strategy earns more than a played one at every vertex."""
    vertices, strategies = values.shape
    # Each of the two values may be off by `error`, and a third `error` covers their subtraction.
    for played in range(strategies):
        for rival in range(strategies if layout.is_played[played] else 0):
            if rival != played and layout.owners[rival] == layout.owners[played]:
                vertex = 0
                while (
                    vertex < vertices and values[vertex, rival] - values[vertex, played] > 3 * error
                ):
                    vertex += 1
                if vertex == vertices:
                    return True
    return False


@kernel
def _is_in_a_box(layout: Layout, corners: Array, boxes: Array) -> bool:
    """Return whether the whole cell lies in one of the boxes.

    Each player's first share follows from the rest, so it is not compared.
    """
    for box in range(len(boxes)):
        furthest = 0.0
        for player in range(len(layout.starts) - 1):
            start, end = layout.starts[player], layout.starts[player + 1]
            for corner in range(start, end):
                for strategy in range(start + 1, end):
                    gap = corners[corner, strategy - start] - boxes[box, strategy]
                    furthest = max(furthest, abs(gap))
        if furthest < boxes[box, -1] - _MARGIN:
            return True
    return False


@kernel
def _longest_edge(layout: Layout, corners: Array) -> tuple[int, int, int, float]:
    """Return the player, two of their corners, and the length of the cell's longest edge."""
    best = (0, 0, 0, 0.0)
    for player in range(len(layout.starts) - 1):
        start, end = layout.starts[player], layout.starts[player + 1]
        for first in range(start, end):
            for second in range(start, first):
                square = 0.0
                for strategy in range(end - start):
                    square += (corners[first, strategy] - corners[second, strategy]) ** 2
                # The last entry of `best` is its length.
                if square > best[3] ** 2:
                    best = (player, first - start, second - start, square**0.5)
    return best


@kernel
def _halve(layout: Layout, cells: Cells, player: int, first: int, second: int) -> None:
    """Split the top cell in two along an edge between two of a player's corners.

    The edge's midpoint replaces the corner `first` in the old cell, and `second` in the new one.
    """
    old, new = cells.height[0] - 1, cells.height[0]
    for vertex in range(cells.values.shape[1]):
        for row in range(cells.values.shape[2]):
            cells.values[new, vertex, row] = cells.values[old, vertex, row]
    for vertex in range(cells.values.shape[1]):
        if layout.counts[layout.digits[vertex, player], first] == 0:
            _halve_line(layout, cells.values[old], cells.values[new], vertex, player, first, second)
    corners, start = cells.corners, layout.starts[player]
    for strategy in range(corners.shape[2]):
        for corner in range(corners.shape[1]):
            corners[new, corner, strategy] = corners[old, corner, strategy]
        middle = (
            corners[old, start + first, strategy] + corners[old, start + second, strategy]
        ) / 2
        corners[old, start + first, strategy] = corners[new, start + second, strategy] = middle
    cells.depths[old] = cells.depths[new] = cells.depths[old] + 1
    cells.height[0] += 1


@kernel
def _halve_line(
    layout: Layout, old: Array, new: Array, start: int, player: int, first: int, second: int
) -> None:
    """Apply de Casteljau's rule to the vertices reached by moving from corner `second` to `first`.

    Each round averages neighbours, and is one shorter. The rounds' first values are the old cell's
    new ones, and their last values are the new cell's.
    """
    length, target = layout.counts[layout.digits[start, player], second], start
    for done in range(length):
        here = start
        for _ in range(length - done):
            after = here + layout.moves[layout.digits[here, player], second, first]
            for row in range(new.shape[1]):
                new[here, row] = (new[here, row] + new[after, row]) / 2
            here = after
        target += layout.moves[layout.digits[target, player], second, first]
        for row in range(new.shape[1]):
            old[target, row] = new[start, row]
