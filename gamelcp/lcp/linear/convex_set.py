"""Answer exact questions about a convex set that is given by linear conditions.

The set holds the points p >= 0 at which each of some forms is zero, and each of some others is at
least zero. A form is a list of integers: a coefficient for each coordinate of p, then a constant.

The equations are solved once and for all. That leaves some coordinates free, and writes the rest in
terms of them. Multiples t >= 0 of the free ones serve as the unknowns of every linear program, so
those are small and have only inequalities.

For example, take p0 + p1 + p2 = 1, 2 p0 = 1 and p1 >= p2. The equations give p0 = 1/2 and
p1 = 1/2 - p2, so the set has one dimension. The inequality becomes p2 <= 1/4, and the vertices are
(1/2, 1/2, 0) and (1/2, 1/4, 1/4).

The set must have a point, and no condition may hold with equality all over it unless the equations
say so. `budget` holds the time limit.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from gamelcp.arithmetic.linalg import dot, matrix_product, null_space
from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Array, Vector, divided, primitive
from gamelcp.budget import Budget
from gamelcp.lcp.linear.program import LinearProgram, Point
from gamelcp.lcp.linear.solver import optima_of, optimum_of
from gamelcp.lcp.pivoting.polyhedra import Polyhedron
from gamelcp.lcp.pivoting.simplex import drop_if_implied

Form = list[int]


@dataclass(frozen=True, eq=False)
class ConvexSet:
    """This is the set of p >= 0, with `width` coordinates, that meet the conditions."""

    width: int
    equations: list[Form]
    inequalities: list[Form]

    @cached_property
    def _basis(self) -> dict[int, list[int]]:
        """By free coordinate, this has a direction for (p, 1). The last is for the constant 1."""
        return null_space(self.equations, self.width + 1)

    @property
    def dimension(self) -> int:
        return len(self._basis) - 1

    @cached_property
    def _coordinates(self) -> list[Form]:
        """This has each coordinate of (p, 1) as a form in t, all times one positive number."""
        return [list(entries) for entries in zip(*self._basis.values(), strict=True)]

    def in_unknowns(self, forms: Sequence[Form]) -> list[Form]:
        """Rewrite forms in p as forms in t. All are multiplied by the same positive number."""
        return matrix_product(forms, self._coordinates) if forms else []

    def point_at(self, t: Sequence[int], denominator: int) -> Vector:
        """Return the point p at which the unknowns are t / denominator."""
        *p, scale = (row[0] for row in matrix_product(self._coordinates, _column(t, denominator)))
        return divided(p, scale)

    def _point_of(self, solution: Point) -> Vector:
        return self.point_at(solution.numerators[: self.dimension].tolist(), solution.denominator)

    @cached_property
    def _signs(self) -> list[Form]:
        """These forms in t keep the coordinates from being negative, where t >= 0 does not."""
        return [form for form in self._coordinates if min(form) < 0]

    @cached_property
    def _cuts(self) -> dict[int, Form]:
        """By position, these are the inequalities in t that no simple comparison shows needless."""
        in_unknowns = self.in_unknowns(self.inequalities)
        cutting = [position for position, form in enumerate(in_unknowns) if min(form) < 0]
        if len(cutting) > 1:
            # As p >= 0, a form is implied by another whose coefficients are nowhere greater.
            forms = integer_array([self.inequalities[position] for position in cutting])
            cutting = [cutting[row] for row in _least_rows(forms)]
        return {position: in_unknowns[position] for position in cutting}

    @property
    def _conditions(self) -> list[Form]:
        return [*self._signs, *self._cuts.values()]

    def inner_point(self, budget: Budget) -> Vector:
        """Return a point at which whatever can be positive is so.

        One more unknown, the margin, is maximised. It is at most 1, and at most each coordinate and
        each inequality that varies over the set. An inequality is scaled to have entries up to 1.
        """
        if self.dimension == 0:
            return self.point_at([], 1)
        unit = self._coordinates[-1][-1]
        rows = [[*form[:-1], -unit, form[-1]] for form in self._coordinates if any(form[:-1])]
        for position, form in self._cuts.items():
            size = max(map(abs, self.inequalities[position]))
            rows.append([*form[:-1], -unit * size, form[-1]])
        rows.append([*[0] * self.dimension, -1, 1])
        gains = [*[0] * self.dimension, 1]
        program = _program(rows, self.dimension + 1, gains)
        return self._point_of(optimum_of(program, budget).x)

    def highest(self, form: Form, budget: Budget) -> Vector:
        """Return a vertex at which the form is greatest. The set must be bounded."""
        return next(self._highest_points(iter([form]), budget))

    def extent(self, form: Form, budget: Budget) -> tuple[Fraction, Fraction]:
        """Return the least and the greatest value of a form. The set must be bounded."""
        ((*slopes, constant),) = self.in_unknowns([form])
        if not any(slopes):
            value = Fraction(constant, self._coordinates[-1][-1])
            return value, value
        ends = self._highest_points(iter([[-entry for entry in form], form]), budget)
        least, most = (dot(form, [*point, 1]) for point in ends)
        return least, most

    def _highest_points(self, forms: Iterator[Form], budget: Budget) -> Iterator[Vector]:
        if self.dimension == 0:
            return (self.point_at([], 1) for _ in forms)
        objectives = (np.array(self.in_unknowns([form])[0][:-1], object) for form in forms)
        optima = optima_of(_program(self._conditions, self.dimension), objectives, budget)
        return (self._point_of(optimum.x) for optimum in optima)

    def ranges(self, budget: Budget) -> list[tuple[Fraction, Fraction]]:
        """Return the least and the greatest value of each coordinate. The set must be bounded."""
        least = list(self.inner_point(budget))
        most = least[:]
        varying = [col for col in range(self.width) if any(self._coordinates[col][:-1])]
        raising = (self._only(col, 1) for col in varying)
        # A coordinate that has been seen at zero needs no program for its least value. The
        # generator is lazy, so it sees `least` as the loop below has updated it.
        lowering = (self._only(col, -1) for col in varying if least[col])
        for point in self._highest_points(chain(raising, lowering), budget):
            for col in varying:
                least[col], most[col] = min(least[col], point[col]), max(most[col], point[col])
        return list(zip(least, most, strict=True))

    def _only(self, col: int, coefficient: int) -> Form:
        form = [0] * (self.width + 1)
        form[col] = coefficient
        return form

    def needed(self, budget: Budget) -> list[int]:
        """Return the positions of inequalities that imply all the rest, with none to spare."""
        if not self._cuts:
            return []
        first_cut = self.dimension + len(self._signs)
        slacks = dict(enumerate(self._cuts, first_cut))
        tableau, _ = self.as_polyhedron().phase_one(budget)
        # The later ones are tried first, so of several that say the same, the first is kept.
        return sorted(
            slacks[slack] for slack in reversed(slacks) if not drop_if_implied(tableau, slack)
        )

    def solved_equations(self) -> dict[int, Form]:
        """Return, for each coordinate that is not free, the form that ties it to the free ones."""
        solved = {}
        for col in range(self.width):
            if col not in self._basis:
                # A free coordinate is its t times its own entry, which gives t in terms of it.
                entries = [vector[free] for free, vector in self._basis.items()]
                common = math.lcm(*entries)
                form = self._only(col, common)
                for free, entry in zip(self._basis, entries, strict=True):
                    form[free] = -self._basis[free][col] * common // entry
                solved[col] = primitive(form)
        return solved

    def as_polyhedron(self) -> Polyhedron:
        """Return the set of the unknowns t, whose vertices `point_at` turns into this set's."""
        conditions = [primitive(form) for form in self._conditions]
        matrix = [[-entry for entry in form[:-1]] for form in conditions]
        return Polyhedron(matrix, [form[-1] for form in conditions])


def _program(forms: Sequence[Form], unknowns: int, gains: Sequence[int] = ()) -> LinearProgram:
    """Return the program that maximises gains @ t where the forms in t are at least zero."""
    table = np.array([primitive(form) for form in forms], object).reshape(len(forms), unknowns + 1)
    return LinearProgram.of(integer_array(-table[:, :-1]), table[:, -1], gains)


def _column(t: Sequence[int], denominator: int) -> list[list[int]]:
    return [[entry] for entry in (*t, denominator)]


def _least_rows(table: Array) -> list[int]:
    """Return the rows that no other is everywhere at most. Of equal rows, the first is kept."""
    least = []
    for row, entries in enumerate(table):
        at_most = (table <= entries).all(axis=1)
        is_equal = (table == entries).all(axis=1)
        if not (at_most & ~is_equal).any() and not is_equal[:row].any():
            least.append(row)
    return least
