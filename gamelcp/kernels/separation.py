"""This kernel proves that a cell of `subdivision.py` holds no equilibrium, by a linear program.

Anywhere in a cell, all the gains are the same weighted mean of their values at the cell's vertices.
At an equilibrium a played strategy's gain is zero, and any other's is at most zero. A single
player's gains do not depend on their own mix, so the same holds over just the vertices that use one
of their corners. These are linear conditions on the weights: H. Sherali and A. Alameddine, "A new
reformulation-linearization technique for bilinear programming problems", 1992.

If no weights meet them, then by Farkas's lemma some sum of the conditions is positive at every
vertex. The dual simplex method suggests such a sum. Only the final test of its sign is a proof, and
that allows for round-off, so the rest may be as rough as it likes.

For example, let two gains be (2, -1, 1) and (-1, 2, 1) at three vertices. Each has both signs, so
alone it proves nothing. Their sum is (1, 1, 2), so they cannot both be zero.

The header of `kernels/subdivision.py` defines a cell, its corners, its vertices and the gains. Each
value is within `error` of the truth, and within 1 of zero.
"""

from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF, SAFETY, UNDERFLOW
from gamelcp.kernels.cell_layout import Layout
from gamelcp.kernels.compiler import kernel

# An entry of the tableau that is smaller than this counts as zero. That affects only the speed.
_NEGLIGIBLE = 1e-9
# A condition that is on all the vertices has this in place of a corner.
_EVERY_CORNER = -1


class Work(NamedTuple):
    """This is scratch space. The variables are the vertices' weights, and then the rows' slacks.

    Attributes:
        tableau: A row for each condition, one for the total weight, and one of costs. A row says
            that its basic variable is its last entry, less the others times the nonbasic variables.
        basic, nonbasic: The variable of each row, and of each column.
        conditions: The strategy of each condition, and the corner to which it keeps.
        weights: By strategy and by its player's corner, the weight in a sum of the conditions.
    """

    tableau: Array
    basic: Array
    nonbasic: Array
    conditions: Array
    weights: Array


def work_for(layout: Layout) -> Work:
    """Return scratch space with room for every condition."""
    conditions, vertices = len(layout.owners) * layout.counts.shape[1], len(layout.digits)
    if not layout.is_single.any():
        conditions = len(layout.owners)
    return Work(
        tableau=np.empty((conditions + 2, vertices + 1)),
        basic=np.empty(conditions + 1, np.int64),
        nonbasic=np.empty(vertices, np.int64),
        conditions=np.empty((conditions, 2), np.int64),
        weights=np.empty((len(layout.owners), layout.counts.shape[1])),
    )


@kernel
def is_separated(layout: Layout, values: Array, error: float, work: Work) -> bool:
    """Return whether the cell is proved to hold no equilibrium."""
    count = _fill_tableau(layout, values, error, work)
    row = _impossible_row(layout, work, count)
    if row < 0:
        return False
    _fill_weights(work, count, row)
    return _is_positive(layout, values, work.weights, error)


@kernel
def _is_positive(layout: Layout, values: Array, weights: Array, error: float) -> bool:
    """Return whether a weighted sum of the conditions is surely positive at every vertex."""
    (vertices, strategies), size = values.shape, 0.0
    for strategy in range(strategies):
        for corner in range(weights.shape[1]):
            # An unplayed strategy's gain can be negative, so its weight must not be.
            if not layout.is_played[strategy]:
                weights[strategy, corner] = max(weights[strategy, corner], 0.0)
            size += abs(weights[strategy, corner])
    # Each value is off by `error`, and the sum of the products adds its own round-off.
    bound = SAFETY * size * (error + (strategies + 1) * ROUNDOFF) + UNDERFLOW
    for vertex in range(vertices):
        total = 0.0
        for strategy in range(strategies):
            corner = max(_corner_at(layout, vertex, layout.owners[strategy]), 0)
            total += weights[strategy, corner] * values[vertex, strategy]
        if not total > bound:
            return False
    return True


@kernel
def _corner_at(layout: Layout, vertex: int, player: int) -> int:
    """Return the corner that a single player uses at a vertex. Vertex 0 has their first."""
    if not layout.is_single[player]:
        return _EVERY_CORNER
    corner: int = layout.digits[vertex, player] - layout.digits[0, player]
    return corner


@kernel
def _fill_tableau(layout: Layout, values: Array, error: float, work: Work) -> int:
    """Write a row for each condition that can fail, and return how many those are."""
    (vertices, strategies), tableau, count = values.shape, work.tableau, 0
    # One unit for all the rows keeps the weights in proportion to those of the gains.
    unit = UNDERFLOW
    for vertex in range(vertices):
        for strategy in range(strategies):
            if layout.is_played[strategy]:
                unit = max(unit, abs(values[vertex, strategy]))
    for strategy in range(strategies):
        player = layout.owners[strategy]
        size = layout.starts[player + 1] - layout.starts[player]
        # Several individuals have one condition, on every corner. The second range has that mark.
        for corner in range(size) if layout.is_single[player] else range(_EVERY_CORNER, 0):
            can_fail = False
            for vertex in range(vertices):
                value = values[vertex, strategy] * (_corner_at(layout, vertex, player) == corner)
                can_fail |= value > error or (layout.is_played[strategy] and value < -error)
                tableau[count, vertex] = value / max(unit, error)
            if can_fail:
                tableau[count, vertices] = 0.0
                work.conditions[count, 0], work.conditions[count, 1] = strategy, corner
                count += 1
    tableau[count, :] = 1.0
    for vertex in range(vertices):
        work.nonbasic[vertex] = vertex
    for row in range(count + 1):
        work.basic[row] = vertices + row
    return count


@kernel
def _must_be_zero(layout: Layout, work: Work, count: int, variable: int) -> bool:
    """Return whether a variable is the slack of the total, or of a played strategy's condition."""
    row = variable - len(work.nonbasic)
    return row == count or (row >= 0 and layout.is_played[work.conditions[row, 0]])


@kernel
def _impossible_row(layout: Layout, work: Work, count: int) -> int:
    """Return a row whose variable can have no allowed value, or -1 if there seems to be none."""
    tableau, last, costs = work.tableau, len(work.nonbasic), count + 1
    # Each slack that must be zero is made nonbasic, and then stays so.
    for row in range(count, -1, -1):
        if not _must_be_zero(layout, work, count, work.basic[row]):
            continue
        best, largest = -1, _NEGLIGIBLE
        for col in range(last):
            if abs(tableau[row, col]) > largest and work.nonbasic[col] < last:
                best, largest = col, abs(tableau[row, col])
        if best >= 0:
            _exchange(work, costs, row, best)
        elif abs(tableau[row, last]) > _NEGLIGIBLE:
            return row
    # Any positive costs will do. Uneven ones make ties, and so cycles, unlikely.
    for col in range(last + 1):
        tableau[costs, col] = 1.0 + (col * 0.618) % 1.0
    for _ in range(4 * count + 20):
        row = 0
        for other in range(count + 1):
            row = other if tableau[other, last] < tableau[row, last] else row
        if not tableau[row, last] < -_NEGLIGIBLE:
            break
        best, least = -1, np.inf
        for col in range(last):
            entry = -tableau[row, col]
            is_cheaper = entry > _NEGLIGIBLE and tableau[costs, col] < least * entry
            if is_cheaper and not _must_be_zero(layout, work, count, work.nonbasic[col]):
                best, least = col, tableau[costs, col] / entry
        if best < 0:
            return row
        _exchange(work, costs + 1, row, best)
    return -1


@kernel
def _exchange(work: Work, height: int, row: int, col: int) -> None:
    """Pivot in the first `height` rows, so that a row's variable and a column's change places."""
    tableau = work.tableau
    pivot_row, inverse = tableau[row], 1.0 / tableau[row, col]
    pivot_row[col] = 1.0
    for place in range(len(pivot_row)):
        pivot_row[place] *= inverse
    for other in range(height):
        target, factor = tableau[other], tableau[other, col]
        if other != row and factor != 0:
            target[col] = 0.0
            for place in range(len(target)):
                target[place] -= factor * pivot_row[place]
    work.basic[row], work.nonbasic[col] = work.nonbasic[col], work.basic[row]


@kernel
def _fill_weights(work: Work, count: int, row: int) -> None:
    """A row is a sum of the original ones, with its entries for the slacks as weights."""
    vertices = len(work.nonbasic)
    sign = 1.0 if work.tableau[row, vertices] < 0 else -1.0
    work.weights[:] = 0.0
    for col in range(vertices + 1):
        is_basic = col == vertices
        condition = (work.basic[row] if is_basic else work.nonbasic[col]) - vertices
        if 0 <= condition < count:
            strategy, corner = work.conditions[condition]
            work.weights[strategy, max(corner, 0)] = sign * (
                1.0 if is_basic else work.tableau[row, col]
            )
