"""A linear program whose variables come in classes that are alike can be solved at a smaller size.

M. Grohe, K. Kersting, M. Mladenov and E. Selman, "Dimension reduction via colour refinement", ESA,
2014. Colour the rows by their bounds and the columns by their gains, and refine the colours by the
entries. Averaging a solution over each class of columns then leaves it optimal. So the folded
program needs only one variable for each class of columns, and one row for each class of rows.

For example, maximising x + y with 2x + y <= 3 and x + 2y <= 3 folds to maximising 2z with 3z <= 3.
Its solution z = 1 gives x = y = 1, and the two rows share its price of 2/3. In a card game, this
merges the hands that differ only in their suits.

The program maximises gains @ x over x >= 0 with matrix @ x <= bounds, and its prices solve the
dual. Colours are hashes, so the answer is checked against the whole program. `budget` holds the
time limit.
"""

import math
from collections.abc import Hashable

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import Budget
from gamelcp.lcp.linear.program import LinearProgram, Optimum, Point
from gamelcp.lcp.linear.solver import optimum_of
from gamelcp.symmetry.structure import Links, Structure

# A program with fewer rows than this is solved sooner than it is folded.
_WORTH_FOLDING = 500


def folded_optimum(program: LinearProgram, budget: Budget) -> Optimum:
    """Solve a program that is known to be feasible and bounded."""
    height, width = program.matrix.shape
    if height >= _WORTH_FOLDING:
        row_classes, col_classes = _classes(program, budget)
        if col_classes.max() + 1 < width:
            small = optimum_of(_folded(program, row_classes, col_classes), budget)
            optimum = _unfolded(small, row_classes, col_classes)
            if _is_optimal(program, optimum):
                return optimum
    return optimum_of(program, budget)


def _numbered(values: Array) -> Array:
    """Give equal values the same number, counting from 0."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values.tolist()], int)


def _classes(program: LinearProgram, budget: Budget) -> tuple[Array, Array]:
    """Return the class of each row and of each column."""
    matrix, (height, width) = program.matrix, program.matrix.shape
    members = np.column_stack([matrix.rows, height + matrix.cols])
    structure = Structure(height + width, [Links(members, np.arange(2), _numbered(matrix.values))])
    start = np.concatenate([_numbered(program.bounds), height + _numbered(program.gains)])
    colours = structure.refined(start, budget)
    return _numbered(colours[:height]), _numbered(colours[height:])


def _folded(program: LinearProgram, row_classes: Array, col_classes: Array) -> LinearProgram:
    """Keep the first row of each class, and add up the columns of each."""
    _, first_rows = np.unique(row_classes, return_index=True)
    kept = program.matrix.take(first_rows.tolist(), range(len(col_classes)))
    width = int(col_classes.max()) + 1
    cells, positions = np.unique(kept.rows * width + col_classes[kept.cols], return_inverse=True)
    values, gains = np.zeros(len(cells), object), np.zeros(width, object)
    np.add.at(values, positions, kept.values.astype(object))
    np.add.at(gains, col_classes, program.gains)
    matrix = SparseIntegers(cells // width, cells % width, values, (len(first_rows), width))
    return LinearProgram(matrix, program.bounds[first_rows], gains)


def _unfolded(small: Optimum, row_classes: Array, col_classes: Array) -> Optimum:
    """Each variable takes its class's value, and the rows of a class share its price."""
    sizes = np.bincount(row_classes).astype(object)
    common = math.lcm(*sizes)
    shares = small.prices.numerators * (common // sizes)
    prices = Point(shares[row_classes], small.prices.denominator * common)
    return Optimum(Point(small.x.numerators[col_classes], small.x.denominator), prices)


def _is_optimal(program: LinearProgram, optimum: Optimum) -> bool:
    """Say whether x and the prices are both feasible, and have the same value."""
    (x, x_scale), (prices, price_scale) = optimum
    is_feasible = (program.matrix.times(x) <= program.bounds * x_scale).all()
    are_enough = (program.matrix.T.times(prices) >= program.gains * price_scale).all()
    has_no_gap = (program.gains @ x) * price_scale == (program.bounds @ prices) * x_scale
    return bool(is_feasible and are_enough and has_no_gap)
