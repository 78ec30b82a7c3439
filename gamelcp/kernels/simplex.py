"""The simplex method in floats, for a large zero-sum game. It only suggests supports.

It maximises sum(y) over Cy <= 1, y >= 0, with the steepest edge entering. That takes several times
fewer pivots than Lemke-Howson does, and needs one tableau for both players.
"""

from typing import Any

import numpy as np

from gamelcp.kernels.compiler import entry_point, inlined
from gamelcp.kernels.frames import KEPT, Frame, whole_lanes
from gamelcp.kernels.lanes import address, advanced
from gamelcp.kernels.pivoting import LEAST_PIVOT, blocking_row, dot_lanes, pivot_in_floats


def tableau_of(matrix: Any, bounds: Any) -> tuple[Any, Any]:
    """A frame's cells, with the objective as its last row, and its counters and variables."""
    height, width = matrix.shape
    cells = np.zeros((width + 1, whole_lanes(height + 1)))
    cells[0], cells[0, :height] = 1, bounds
    cells[1:, :height], cells[1:, height] = matrix.T, -1
    labels = np.array([width, width, *range(width, width + height), -1, *range(width)], np.int32)
    return cells, labels


def supports(labels: Any, height: int, width: int) -> list[list[int]]:
    """The rows that are tight, and the columns in the basis."""
    basic, nonbasic = labels[KEPT + 1 : KEPT + 1 + height], labels[KEPT + 2 + height :]
    return [
        sorted((nonbasic[nonbasic >= width] - width).tolist()),
        sorted(basic[basic < width].tolist()),
    ]


@entry_point
def improve(cells: Any, labels: Any, scratch: Any, height: int, steps: int) -> bool:
    """Take up to `steps` pivots. Returns whether it has ended."""
    counters, table, spare, stride = (
        address(labels),
        address(cells),
        address(scratch),
        cells.shape[1],
    )
    basic = advanced(counters, KEPT + 1)
    frame = Frame(counters, basic, advanced(basic, height), spare, spare, table, stride, 0)
    for _ in range(steps):
        col = _steepest_edge(frame, height)
        # The objective's entry is negative, so its row never blocks.
        row = blocking_row(table, frame, col, spare) if col else -1
        if row < 0:
            return True
        pivot_in_floats(table, frame, row, col, spare)
    return False


@inlined
def _steepest_edge(frame: Frame, objective: int) -> int:
    """The column that gains most for the length of its step, or 0 if none gains."""
    best, best_slope = 0, 0.0
    for col in range(1, frame.counters[KEPT] + 1):
        column = advanced(frame.cells, col * frame.stride)
        if column[objective] < -LEAST_PIVOT:
            slope = column[objective] ** 2 / (1 + dot_lanes(column, column, frame.stride))
            if slope > best_slope:
                best, best_slope = col, slope
    return best
