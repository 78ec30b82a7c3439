"""The revised simplex method in exact arithmetic, from any basis.

V. Chvatal, "Linear Programming", 1983. It keeps no tableau, and solves the basis afresh for each
pivot. That suits a start from which few pivots are needed, and usually none.

Variables are numbered x first, and then the rows' slacks. The dual method makes the basis feasible,
and the primal method then makes it optimal. Each takes the worst violation first, and falls back on
Bland's rule of the least index once a basis has come up twice, so neither cycles.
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
    """A basis that floats suggested is no basis."""


@dataclass
class _Simplex:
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
        """Of every variable, at this basis of the program with these bounds."""
        x, scale = self._solved(self.program.matrix, self.tight, self.basic, bounds)
        return Point(np.concatenate([x, bounds * scale - self.program.matrix.times(x)]), scale)

    def losses(self, gains: Array) -> Point:
        """For every variable, how fast this objective falls as it rises. The slacks' are prices."""
        y, scale = self._solved(self.program.matrix.T, self.basic, self.tight, gains)
        return Point(np.concatenate([self.program.matrix.T.times(y) - gains * scale, y]), scale)

    def _solved(
        self, matrix: SparseIntegers, rows: list[int], cols: list[int], right: Array
    ) -> tuple[Array, int]:
        self.budget.check()
        found = solve_sparse(matrix.take(rows, cols), right[rows].tolist(), self.budget)
        if found is None:
            raise SingularBasis
        vector = np.zeros(matrix.shape[1], object)
        vector[cols] = found[0]
        return vector, found[1]

    def rates(self, entering: int) -> Array:
        """How every variable changes as a nonbasic one rises, up to a positive factor."""
        matrix = self.program.matrix
        if entering >= self.width:
            moved = self.values(-_unit(matrix.shape[0], entering - self.width))
        else:
            moved = self.values(-matrix.times(_unit(self.width, entering)))
        moved.numerators[entering] = moved.denominator
        return moved.numerators

    def row(self, leaving: int) -> Array:
        """A basic variable's row of the tableau, up to a positive factor."""
        matrix = self.program.matrix
        if leaving < self.width:
            row = self.losses(_unit(self.width, leaving))
        else:
            row = self.losses(-matrix.T.times(_unit(matrix.shape[0], leaving - self.width)))
        row.numerators[leaving] = row.denominator
        return row.numerators

    def worst(self, numbers: Array) -> int | None:
        """The variable to pivot on, among those whose number is negative."""
        negative = np.flatnonzero(numbers < 0)
        if not len(negative):
            return None
        return int(negative[0] if self._has_cycled else numbers.argmin())

    def exchange(self, entering: int, leaving: int) -> None:
        for variable in (entering, leaving):
            is_x = variable < self.width
            members, index = (self.basic, variable) if is_x else (self.tight, variable - self.width)
            (members.remove if index in members else members.append)(index)
        key = frozenset([*self.basic, *(self.width + row for row in self.tight)])
        self._has_cycled |= key in self._seen
        self._seen.add(key)


def revised_simplex(program: LinearProgram, start: Basis, budget: Budget) -> LinearResult:
    simplex = _Simplex(program, list(start.basic), list(start.tight), budget)
    values, width = simplex.values(program.bounds), simplex.width
    gains = None
    while (leaving := simplex.worst(values.numerators)) is not None:
        gains = _gains_that_suit(simplex) if gains is None else gains
        row = simplex.row(leaving)
        entering = _least_ratio(simplex.losses(gains).numerators, row)
        if entering is None:
            return Infeasible(row[width:])
        simplex.exchange(entering, leaving)
        values = simplex.values(program.bounds)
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
    """An objective close to the real one, for which the basis would be optimal if feasible."""
    losses = np.maximum(simplex.losses(simplex.program.gains).numerators, 0)
    gains: Array = simplex.program.matrix.T.times(losses[simplex.width :]) - losses[: simplex.width]
    return gains


def _least_ratio(room: Array, rates: Array) -> int | None:
    """Of the variables with a negative rate, the first that runs out of room."""
    falling: list[int] = np.flatnonzero(rates < 0).tolist()
    return min(falling, key=lambda v: Fraction(room.item(v), -rates.item(v)), default=None)


def _unit(length: int, position: int) -> Array:
    vector = np.zeros(length, object)
    vector[position] = 1
    return vector
