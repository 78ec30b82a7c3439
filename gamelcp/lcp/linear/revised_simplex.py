"""The revised simplex method solves a linear program exactly, starting from any basis.

V. Chvatal, "Linear Programming", 1983. It keeps no tableau, and solves the basis afresh for each
pivot. That suits a start from which few pivots are needed, and usually none.

Variables are numbered x first, and then the rows' slacks. Those outside the basis are zero, and a
variable's loss is how fast the objective falls as it rises. They can only rise, so a basis with no
negative value and no negative loss is optimal.

The dual method removes negative values from the basis, while keeping the losses of a stand-in
objective nonnegative. The primal method then brings in variables with negative losses, while
keeping the values nonnegative. Each takes the worst violation first, and falls back on Bland's rule
of the least index once a basis has come up twice, so neither cycles.

    the textbook                        here
    the basic solution                  `values`
    minus the reduced costs, and y      `losses`, where the slacks' are the prices y
    the entering column, negated        `rates`
    the leaving variable's row          `row`

For example, maximise 3 x1 + 2 x2 with x1 + x2 <= 4 and x1 <= 3. The origin is feasible, with losses
-3 and -2. So x1 enters, and the second row becomes tight. Then x2 enters, and the first row becomes
tight. At x = (3, 1) no loss is negative. The prices (2, 1) prove that 11 is the most, since
2 * 4 + 1 * 3 = 11.

The program maximises gains @ x over x >= 0 with matrix @ x <= bounds. A `Point` holds a vector as
integer `numerators` over a positive `denominator`, so its signs and ratios can be read off the
numerators. `budget` holds the time limit.
"""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers, solve_sparse
from gamelcp.budget import Budget
from gamelcp.lcp.linear.program import (
    Basis,
    Infeasible,
    LinearProgram,
    LinearResult,
    Optimum,
    Point,
    Unbounded,
)


class SingularBasis(Exception):
    """This is raised when the basis that floats suggested turns out to be singular."""


@dataclass
class _Simplex:
    """This holds the current basis: the x in `basic`, and the rows in `tight` with no slack."""

    program: LinearProgram
    basic: list[int]
    tight: list[int]
    budget: Budget
    _seen: set[frozenset[int]] = field(default_factory=set)
    _has_cycled: bool = False

    @property
    def width(self) -> int:
        return self.program.matrix.shape[1]

    def values(self, bounds: Array) -> Point:
        """Return every variable's value at this basis, if the program had these bounds."""
        x, scale = self._solved(self.program.matrix, self.tight, self.basic, bounds)
        return Point(np.concatenate([x, bounds * scale - self.program.matrix.times(x)]), scale)

    def losses(self, gains: Array) -> Point:
        """Return how fast this objective falls as each variable rises.

        The slacks' losses are the rows' prices.
        """
        y, scale = self._solved(self.program.matrix.T, self.basic, self.tight, gains)
        return Point(np.concatenate([self.program.matrix.T.times(y) - gains * scale, y]), scale)

    def _solved(
        self, matrix: SparseIntegers, rows: list[int], cols: list[int], right: Array
    ) -> tuple[Array, int]:
        """Solve these rows for these columns, with the other unknowns at zero.

        Return the numerators of all the unknowns, and their denominator.
        """
        self.budget.check()
        solution = solve_sparse(matrix.take(rows, cols), right[rows].tolist(), self.budget)
        if solution is None:
            raise SingularBasis
        numerators, denominator = solution
        vector = np.zeros(matrix.shape[1], object)
        vector[cols] = numerators
        return vector, denominator

    def rates(self, entering: int) -> Array:
        """Return how every variable changes as a nonbasic one rises, up to a positive factor."""
        matrix = self.program.matrix
        # Raising a variable by 1 acts on the basic ones like taking its column from the bounds.
        if entering >= self.width:
            moved = self.values(-_unit(matrix.shape[0], entering - self.width))
        else:
            moved = self.values(-matrix.times(_unit(self.width, entering)))
        moved.numerators[entering] = moved.denominator
        return moved.numerators

    def row(self, leaving: int) -> Array:
        """Return a basic variable's row of the tableau, up to a positive factor."""
        matrix = self.program.matrix
        # With this variable as the objective, the losses say how fast each other one lowers it. A
        # slack is its bound less its row times x, so its gains are minus that row.
        if leaving < self.width:
            row = self.losses(_unit(self.width, leaving))
        else:
            row = self.losses(-matrix.T.times(_unit(matrix.shape[0], leaving - self.width)))
        row.numerators[leaving] = row.denominator
        return row.numerators

    def worst(self, numbers: Array) -> int | None:
        """Choose the variable to pivot on among those whose number is negative, if any is."""
        negative = np.flatnonzero(numbers < 0)
        if not len(negative):
            return None
        return int(negative[0] if self._has_cycled else numbers.argmin())

    def exchange(self, entering: int, leaving: int) -> None:
        """Bring one variable into the basis for another, and note if that basis was seen before."""
        if entering < self.width:
            self.basic.append(entering)
        else:
            self.tight.remove(entering - self.width)
        if leaving < self.width:
            self.basic.remove(leaving)
        else:
            self.tight.append(leaving - self.width)
        key = frozenset([*self.basic, *(self.width + row for row in self.tight)])
        self._has_cycled |= key in self._seen
        self._seen.add(key)


def revised_simplex(program: LinearProgram, start: Basis, budget: Budget) -> LinearResult:
    """Pivot from `start` to the exact answer. Raise `SingularBasis` if `start` is no basis."""
    simplex = _Simplex(program, list(start.basic), list(start.tight), budget)
    values, width = simplex.values(program.bounds), simplex.width
    # The dual method pivots until no value is negative.
    gains = None
    while (leaving := simplex.worst(values.numerators)) is not None:
        if gains is None:
            gains = _gains_that_suit(simplex)
        row = simplex.row(leaving)
        entering = _least_ratio(simplex.losses(gains).numerators, row)
        if entering is None:
            # No variable can raise this negative one, so no point is feasible. The row's entries
            # for the slacks say which multiples of the constraints add up to it.
            return Infeasible(row[width:])
        simplex.exchange(entering, leaving)
        values = simplex.values(program.bounds)
    # The primal method pivots until no loss is negative.
    losses = simplex.losses(program.gains)
    while (entering := simplex.worst(losses.numerators)) is not None:
        rates = simplex.rates(entering)
        leaving = _least_ratio(values.numerators, rates)
        if leaving is None:
            return Unbounded(Point(values.numerators[:width], values.denominator), rates[:width])
        simplex.exchange(entering, leaving)
        values, losses = simplex.values(program.bounds), simplex.losses(program.gains)
    x = Point(values.numerators[:width], values.denominator)
    return Optimum(x, Point(losses.numerators[width:], losses.denominator))


def _gains_that_suit(simplex: _Simplex) -> Array:
    """Return an objective near the real one, for which the basis would be optimal if feasible.

    The dual method needs such a start. It is made by raising each negative loss to zero.
    """
    losses = np.maximum(simplex.losses(simplex.program.gains).numerators, 0)
    gains: Array = simplex.program.matrix.T.times(losses[simplex.width :]) - losses[: simplex.width]
    return gains


def _least_ratio(room: Array, rates: Array) -> int | None:
    """Return the first variable to run out of room, among those with a negative rate."""
    falling: list[int] = np.flatnonzero(rates < 0).tolist()
    return min(
        falling,
        key=lambda variable: Fraction(room.item(variable), -rates.item(variable)),
        default=None,
    )


def _unit(length: int, position: int) -> Array:
    vector = np.zeros(length, object)
    vector[position] = 1
    return vector
