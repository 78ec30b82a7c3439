"""This kernel subdivides the mixes on a support, to find where an equilibrium can lie.

It serves games of three or more players, whose equilibria solve polynomial equations: each played
strategy must gain nothing over its player's first played one, and no other strategy may gain.

A cell gives each player a simplex of mixes, whose extreme points are called corners. A vertex of
the cell is a choice of one corner for each player. A payoff is multilinear, that is, linear in each
player's mix. So anywhere in a cell it is a weighted average of its values at the vertices, and a
sign that they all share holds throughout. A cell is dropped if one strategy beats a played one at
every vertex, or if a weighted sum of the gains that must be zero has one strict sign there. Any
other cell is halved along its longest edge.

For example, let a gain that must be zero be pq - 3/4, for two players' shares p and q. It is 1/4 at
the vertex p = q = 1, and -3/4 at the other three. Halving at p = 1/2 gives the new values -3/4 and
-1/4. The half with p <= 1/2 is then negative at all four vertices, so it is dropped.

Values start within 1 of zero, and within 3 round-offs of the truth. Each halving adds at most one.
"""

from typing import NamedTuple

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF, SAFETY, UNDERFLOW
from gamelcp.kernels.compiler import entry_point, kernel

# `search` returns one of these.
DONE, RUNNING, STUCK = range(3)

# This is more than the round-off in a cell's corners.
_MARGIN = 1e-12
# A pivot below this share of the largest so far is not worth taking. That affects only the speed.
_LEAST_PIVOT = 1e-9


class Layout(NamedTuple):
    """A layout numbers a support's strategies and corners player by player, from `starts`.

    For each vertex of a cell, `digits` has the number of each player's corner. Moving to a player's
    next corner adds that player's entry of `strides` to the vertex's number.

    There is a row of values for every strategy of the game, with its player in `owners`, and
    `is_played` marks those of the support. A row holds the gain over its player's first played
    strategy. `equations` lists the rows that must be 0.
    """

    starts: Array
    strides: Array
    digits: Array
    owners: Array
    is_played: Array
    equations: Array


class Cells(NamedTuple):
    """This is a stack of `height[0]` cells, each of which has been halved `depths` times.

    A cell's `values` have a column for each vertex. Row v of its `corners` is the mix at corner v.
    """

    values: Array
    corners: Array
    depths: Array
    height: Array


@entry_point
def search(
    layout: Layout, cells: Cells, boxes: Array, work: Array, smallest: float, steps: int
) -> int:
    """Drop or halve up to `steps` cells, and return RUNNING if some may be left.

    Return DONE once none is left, or STUCK with a cell on top that is too small or deep to halve.
    `boxes` are places that hold nothing new, each a row with a centre and then a radius. `work`
    has room for a Jacobian and its inverse.
    """
    for _ in range(steps):
        top = cells.height[0] - 1
        if top < 0:
            return DONE
        values, error = cells.values[top], (cells.depths[top] + 3) * ROUNDOFF
        if (
            _is_beaten(layout, values, error)
            or _is_in_a_box(layout, cells.corners[top], boxes)
            or _keeps_a_sign(layout, values, error, work)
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
    # Each of the two values may be off by `error`, and a third `error` covers their subtraction.
    for played in range(len(values)):
        for rival in range(len(values) if layout.is_played[played] else 0):
            if rival != played and layout.owners[rival] == layout.owners[played]:
                vertex = 0
                while (
                    vertex < values.shape[1]
                    and values[rival, vertex] - values[played, vertex] > 3 * error
                ):
                    vertex += 1
                if vertex == values.shape[1]:
                    return True
    return False


@kernel
def _is_in_a_box(layout: Layout, corners: Array, boxes: Array) -> bool:
    """Return whether the whole cell lies in one of the boxes.

    Each player's first share follows from the rest, so it is not compared.
    """
    for box in range(len(boxes)):
        furthest = 0.0
        for player in range(len(layout.strides)):
            start, end = layout.starts[player], layout.starts[player + 1]
            for corner in range(start, end):
                for strategy in range(start + 1, end):
                    gap = corners[corner, strategy - start] - boxes[box, strategy]
                    furthest = max(furthest, abs(gap))
        if furthest < boxes[box, -1] - _MARGIN:
            return True
    return False


@kernel
def _keeps_a_sign(layout: Layout, values: Array, error: float, work: Array) -> bool:
    """Return whether some combination of the equations has one strict sign at every vertex.

    Every combination is zero at an equilibrium, so any would be a proof, however it was
    found. Those tried undo the Jacobian, the matrix of slopes, so that each varies mainly
    along one direction.
    """
    count, width = len(layout.equations), layout.starts[-1]
    _fill_slopes(layout, values, work)
    _eliminate(work, count, width)
    for row in range(count):
        size = 0.0
        for equation in range(count):
            size += abs(work[row, width + equation])
        # Each value is off by `error`, and the sum of `count` products adds its own round-off.
        bound = SAFETY * size * (error + (count + 1) * ROUNDOFF) + UNDERFLOW
        is_above = is_below = True
        vertex = 0
        while vertex < values.shape[1] and (is_above or is_below):
            total = 0.0
            for equation in range(count):
                total += work[row, width + equation] * values[layout.equations[equation], vertex]
            is_above, is_below = is_above and total > bound, is_below and total < -bound
            vertex += 1
        if is_above or is_below:
            return True
    return False


@kernel
def _fill_slopes(layout: Layout, values: Array, work: Array) -> None:
    """Write into `work` a rough Jacobian, and an identity matrix beside it.

    An entry is an equation's change from a player's first corner to another, summed over vertices.
    """
    width = layout.starts[-1]
    for row in range(len(layout.equations)):
        for col in range(work.shape[1]):
            work[row, col] = col == width + row
        for vertex in range(values.shape[1]):
            value = values[layout.equations[row], vertex]
            for player in range(len(layout.strides)):
                work[row, layout.digits[vertex, player]] += value
        for player in range(len(layout.strides)):
            for col in range(layout.starts[player + 1] - 1, layout.starts[player] - 1, -1):
                work[row, col] -= work[row, layout.starts[player]]


@kernel
def _eliminate(work: Array, count: int, width: int) -> None:
    """Do Gauss-Jordan elimination by each row's largest entry, unless that is too small."""
    least = 0.0
    for row in range(count):
        best = 0
        for col in range(width):
            best = col if abs(work[row, col]) > abs(work[row, best]) else best
        least = max(least, _LEAST_PIVOT * abs(work[row, best]))
        for other in range(count if abs(work[row, best]) > least else 0):
            factor = work[other, best] / work[row, best]
            for col in range(work.shape[1] if other != row else 0):
                work[other, col] -= factor * work[row, col]


@kernel
def _longest_edge(layout: Layout, corners: Array) -> tuple[int, int, int, float]:
    """Return the player, the two corners and the length of the cell's longest edge."""
    best = (0, 0, 0, 0.0)
    for player in range(len(layout.strides)):
        start, end = layout.starts[player], layout.starts[player + 1]
        for first in range(start, end):
            for second in range(start, first):
                square = 0.0
                for strategy in range(end - start):
                    square += (corners[first, strategy] - corners[second, strategy]) ** 2
                # The last entry of `best` is its length.
                if square > best[3] ** 2:
                    best = (player, first, second, square**0.5)
    return best


@kernel
def _halve(layout: Layout, cells: Cells, player: int, first: int, second: int) -> None:
    """Split the top cell in two along an edge.

    The edge's midpoint replaces the corner `first` in one half, and `second` in the other.
    """
    old, new = cells.height[0] - 1, cells.height[0]
    # A vertex that uses corner `first` is numbered `gap` after its twin that uses `second`.
    values, corners, gap = cells.values, cells.corners, (first - second) * layout.strides[player]
    for row in range(values.shape[1]):
        for vertex in range(values.shape[2]):
            values[new, row, vertex] = values[old, row, vertex]
        for vertex in range(values.shape[2]):
            if layout.digits[vertex, player] == first:
                middle = (values[old, row, vertex] + values[old, row, vertex - gap]) / 2
                values[old, row, vertex] = values[new, row, vertex - gap] = middle
    for strategy in range(corners.shape[2]):
        for corner in range(corners.shape[1]):
            corners[new, corner, strategy] = corners[old, corner, strategy]
        middle = (corners[old, first, strategy] + corners[old, second, strategy]) / 2
        corners[old, first, strategy] = corners[new, second, strategy] = middle
    cells.depths[old] = cells.depths[new] = cells.depths[old] + 1
    cells.height[0] += 1
