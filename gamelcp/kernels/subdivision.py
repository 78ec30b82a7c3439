"""Subdividing a product of simplices, to find where a support can hold an equilibrium.

A payoff is multilinear, so over a cell it lies between its values at the cell's vertices, and
halving an edge only averages those. A cell is dropped when some combination of payoffs that must be
zero, or must not be positive, is proved positive at every vertex.

Values start within 1 of zero, and within 3 round-offs of the truth. Each halving adds at most one.
"""

from typing import Any, NamedTuple

from gamelcp.arithmetic.rounding import ROUNDOFF, SAFETY, UNDERFLOW
from gamelcp.kernels.compiler import entry_point, kernel

DONE, RUNNING, STUCK = range(3)

# More than the round-off in a cell's corners.
_MARGIN = 1e-12
# Relative to the first pivot, one below this is not worth taking. That affects only the speed.
_LEAST_PIVOT = 1e-9


class Layout(NamedTuple):
    """A support. Its strategies are numbered player by player, from `starts`.

    For each vertex of a cell, `digits` has the number of each player's corner. There is a row of
    values for every strategy of the game, with its player in `owners`, of which `is_played` marks
    the support's. A row is the gain over its player's first played one, and `equations` must be 0.
    """

    starts: Any
    strides: Any
    digits: Any
    owners: Any
    is_played: Any
    equations: Any


class Cells(NamedTuple):
    """A stack, of `height[0]` cells. Row v of a cell's `corners` is the mix at corner v."""

    values: Any
    corners: Any
    depths: Any
    height: Any


@entry_point
def search(layout: Layout, cells: Cells, boxes: Any, work: Any, smallest: float, steps: int) -> int:
    """Stops with a cell on top that is too small to halve. `boxes` hold nothing new.

    A box is a row with a centre and then a radius. `work` has room for a Jacobian and its inverse.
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
def _is_beaten(layout: Layout, values: Any, error: float) -> bool:
    """Whether some strategy earns more than a played one at every vertex."""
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
def _is_in_a_box(layout: Layout, corners: Any, boxes: Any) -> bool:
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
def _keeps_a_sign(layout: Layout, values: Any, error: float, work: Any) -> bool:
    """Any combination of the equations would do. Those that undo the Jacobian work best."""
    count, width = len(layout.equations), layout.starts[-1]
    _fill_slopes(layout, values, work)
    _eliminate(work, count, width)
    for row in range(count):
        size = 0.0
        for k in range(count):
            size += abs(work[row, width + k])
        bound = SAFETY * size * (error + (count + 1) * ROUNDOFF) + UNDERFLOW
        is_above = is_below = True
        vertex = 0
        while vertex < values.shape[1] and (is_above or is_below):
            total = 0.0
            for k in range(count):
                total += work[row, width + k] * values[layout.equations[k], vertex]
            is_above, is_below = is_above and total > bound, is_below and total < -bound
            vertex += 1
        if is_above or is_below:
            return True
    return False


@kernel
def _fill_slopes(layout: Layout, values: Any, work: Any) -> None:
    """Each equation's change from a player's first corner to each other, beside an identity."""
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
def _eliminate(work: Any, count: int, width: int) -> None:
    """Gauss-Jordan, by the largest entry of each row. A row with none is left as it is."""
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
def _longest_edge(layout: Layout, corners: Any) -> tuple[int, int, int, float]:
    best = (0, 0, 0, 0.0)
    for player in range(len(layout.strides)):
        start, end = layout.starts[player], layout.starts[player + 1]
        for first in range(start, end):
            for second in range(start, first):
                square = 0.0
                for strategy in range(end - start):
                    square += (corners[first, strategy] - corners[second, strategy]) ** 2
                if square > best[3] ** 2:
                    best = (player, first, second, square**0.5)
    return best


@kernel
def _halve(layout: Layout, cells: Cells, player: int, first: int, second: int) -> None:
    """The edge's midpoint replaces `first` in one new cell, and `second` in the other."""
    old, new = cells.height[0] - 1, cells.height[0]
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
