"""This kernel runs the simplex method in floats, for a large zero-sum game.

With the row player's payoffs C made positive, it maximises sum(y) over Cy <= 1, y >= 0. Scaled to
sum to 1, such a y holds every row's payoff to at most 1 / sum(y). So the best y gives the column
player's optimal mix. The row player's optimal mix uses only best replies to it, which are the tight
rows, where Cy = 1. Only these supports are passed on, and the caller checks them exactly.

Each pivot follows the steepest edge, which gains most for each unit of distance. That takes
several times fewer pivots than the Lemke-Howson method for general games does, and needs one
tableau for both players.

For example, C = [[2, 1], [1, 2]] ends at y = (1/3, 1/3) with both rows tight. So both players mix.

The variables are the y from 0, and then the slack of row i as `width` + i. Row i of a tableau says
basic[i] + sum(column j * nonbasic[j]) = column 0, where the nonbasic variables are at zero, so
column 0 has the values of the basic ones. The tableau is stored by columns in `cells`, each padded
by `whole_lanes` to a multiple of four floats, which the compiled code handles at once. A `Frame` is
a bundle of pointers to the tableau's parts, and `advanced(p, n)` is to a pointer what p[n:] is to
an array.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.kernels.compiler import entry_point, inlined
from gamelcp.kernels.frames import KEPT, Frame, whole_lanes
from gamelcp.kernels.lanes import address, advanced
from gamelcp.kernels.pivoting import LEAST_PIVOT, blocking_row, dot_lanes, pivot_in_floats


def tableau_of(matrix: Array, bounds: Array) -> tuple[Array, Array]:
    """Return the tableau at y = 0, and the array `labels` that names its rows and columns.

    The objective is one more row, after those of the matrix. The `bounds` are 1, nudged to break
    ties. `labels` has two counters, of which the second, at KEPT, is the number of columns after
    column 0. Then come the basic variables, a -1 for the column of values, and the nonbasic
    variables.
    """
    height, width = matrix.shape
    cells = np.zeros((width + 1, whole_lanes(height + 1)))
    # A padding row has the value 1 and no other entry, so it never falls to zero.
    cells[0], cells[0, :height] = 1, bounds
    cells[1:, :height], cells[1:, height] = matrix.T, -1
    labels = np.array([width, width, *range(width, width + height), -1, *range(width)], np.int32)
    return cells, labels


def supports(labels: Array, height: int, width: int) -> list[list[int]]:
    """Return the rows that are tight, and the columns that are in the basis."""
    basic, nonbasic = labels[KEPT + 1 : KEPT + 1 + height], labels[KEPT + 2 + height :]
    return [
        sorted((nonbasic[nonbasic >= width] - width).tolist()),
        sorted(basic[basic < width].tolist()),
    ]


@entry_point
def improve(cells: Array, labels: Array, scratch: Array, height: int, steps: int) -> bool:
    """Take up to `steps` pivots. Return whether the method has ended."""
    counters, table, spare, stride = (
        address(labels),
        address(cells),
        address(scratch),
        cells.shape[1],
    )
    basic = advanced(counters, KEPT + 1)
    # `spare` fills two fields that only the tree search reads, and 0 asks for plain floats.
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
    """Return the column that gains most for the length of its step, or 0 if none gains."""
    best, best_slope = 0, 0.0
    for col in range(1, frame.counters[KEPT] + 1):
        column = advanced(frame.cells, col * frame.stride)
        if column[objective] < -LEAST_PIVOT:
            # This is the square of gain over length. The 1 is the entering variable's own step.
            slope = column[objective] ** 2 / (1 + dot_lanes(column, column, frame.stride))
            if slope > best_slope:
                best, best_slope = col, slope
    return best
