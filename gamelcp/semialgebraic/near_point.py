"""This proves that some polynomial constraints have a solution near a guess in the unit cube.

The solutions may form a continuum, and some equations may follow from the others. Krawczyk's test
needs neither to be so. So the guess is first moved onto the set, in floats, by Newton's method. An
inequality that fails there, or only just holds, is taken as an equation. The rank of the Jacobian
then shows how many coordinates are free. Those are fixed at simple fractions nearby, and as many
equations as there are other coordinates go to the test. Every other constraint is checked at the
root that it encloses. If that cannot settle one, exact algebra is tried on what is left.

Coordinates that are nearly equal are first tried as one. That keeps a symmetric solution so, and
makes the copies of a constraint alike.

For example, take xy = 1/2 and the guess (0.7501, 0.6666). One coordinate is free. With x fixed at
3/4, the root y = 2/3 is proved, and turns out to be exact.

Floats only steer, so the thresholds below cannot make an answer wrong. `budget` holds the time
limit.
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array, Vector
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.semialgebraic.decisions import find_point
from gamelcp.semialgebraic.krawczyk import proved_box, refined
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Relation,
    Undecided,
    as_float,
    as_fraction,
    as_rational,
    distinct,
    evaluated,
    ring,
    sign_of,
    variables_in,
    zero,
)

# A polynomial, scaled so that its largest coefficient is 1, counts as 0 in floats below this.
_TINY = 1e-10
# Two coordinates count as equal if they are this near, and a direction as free if its slope is.
_NEAR = 1e-7
_NEWTON_STEPS = 40
# A free coordinate is moved to a simple fraction by at most each of these in turn.
_MOVES = (1e-2, 1e-6)
# Exact algebra gets this long for one guess.
_ALGEBRA_SECONDS = 1.0


class Enclosure(NamedTuple):
    """A solution in the unit cube is within `error` of these `values`, in every coordinate."""

    values: Vector
    error: Fraction

    def estimate(self, polynomial: Polynomial) -> tuple[Fraction, Fraction]:
        """Return a polynomial's value, and a bound on how far that is from its true one."""
        value = as_fraction(
            as_rational(0) + evaluated(polynomial, list(map(as_rational, self.values)))
        )
        # On the unit cube, the slopes of a monomial add up to at most its degree.
        steepest = as_rational(0) + polynomial.total_degree() * sum(map(abs, polynomial.coeffs()))
        return value, self.error * as_fraction(steepest)

    def meets(self, constraint: Constraint) -> bool:
        """Say whether the true solution surely meets the constraint."""
        value, slack = self.estimate(constraint.polynomial)
        signs = range(sign_of(value - slack), sign_of(value + slack) + 1)
        return all(map(constraint.relation.allows, signs))

    def share(self, part: Polynomial, whole: Polynomial) -> tuple[Fraction, Fraction]:
        """Return a ratio that is known to be from 0 to 1, and a bound on its error."""
        (top, top_slack), (bottom, bottom_slack) = self.estimate(part), self.estimate(whole)
        if bottom <= bottom_slack:
            raise Undecided
        return top / bottom, (top_slack + bottom_slack) / bottom


def solution_near(
    constraints: Sequence[Constraint], guess: Sequence[float], budget: Budget
) -> Point | Enclosure | None:
    """Return a proved solution, or None if none was found. The constraints keep it in the cube."""
    symbols = ring(len(guess)).gens()
    firsts = [
        next(at for at, other in enumerate(guess) if abs(other - value) < _NEAR) for value in guess
    ]
    for sources in dict.fromkeys([tuple(firsts), tuple(range(len(guess)))]):
        values = [symbols[source] for source in sources]
        alike = _tidied(
            [
                Constraint(each.polynomial.compose(*values), each.relation)
                for each in budget.over(constraints)
            ]
        )
        found = None if alike is None else _near(alike, np.array(guess), budget)
        if isinstance(found, Point):
            return found.picked(sources)
        if found is not None:
            return Enclosure(tuple(found.values[source] for source in sources), found.error)
    return None


def _tidied(constraints: Sequence[Constraint]) -> list[Constraint] | None:
    """Scale the constraints, and drop copies and constants. Return None if a constant fails."""
    scaled = []
    for polynomial, relation in constraints:
        if polynomial.is_constant():
            if not relation.allows(sign_of(sum(polynomial.coeffs()))):
                return None
            continue
        is_flipped = relation is Relation.ZERO and polynomial.leading_coefficient() < 0
        size = max(map(abs, polynomial.coeffs()))
        scaled.append(Constraint(polynomial / (-size if is_flipped else size), relation))
    return distinct(scaled)


def _near(constraints: list[Constraint], guess: Array, budget: Budget) -> Point | Enclosure | None:
    from scipy.linalg import qr

    variables = variables_in(constraints)
    polished = _polished(constraints, guess, variables, budget)
    if polished is None:
        return None
    point, tight = polished
    bound: list[int] = []
    if tight:
        triangle, order = qr(_jacobian(tight, point, variables, budget), mode="r", pivoting=True)
        bound = sorted(variables[at] for at in order[: (abs(triangle.diagonal()) > _NEAR).sum()])
    for move in _MOVES:
        fixed = {at: _simple(point[at], move) for at in range(len(point)) if at not in bound}
        values = {at: as_rational(value) for at, value in fixed.items()}
        pinned = [*constraints, *map(zero, tight)]
        left = _tidied(
            [
                Constraint(each.polynomial.subs(values), each.relation)
                for each in budget.over(pinned)
            ]
        )
        if left is None:
            continue
        if not left:
            return Point.of([fixed.get(at, 0) for at in range(len(point))])
        found = _proved(left, point, fixed, budget)
        if found is not None:
            return found
    return None


def _proved(
    constraints: list[Constraint], point: Array, fixed: dict[int, Fraction], budget: Budget
) -> Point | Enclosure | None:
    """Solve for the coordinates that are not fixed."""
    from scipy.linalg import qr

    unknowns = [at for at in range(len(point)) if at not in fixed]
    equations = [each.polynomial for each in constraints if each.is_equation]
    if len(equations) >= len(unknowns):
        _, order = qr(_jacobian(equations, point, unknowns, budget).T, mode="r", pivoting=True)
        chosen = [equations[at] for at in order[: len(unknowns)]]
        context = ring(len(unknowns))
        symbols = dict(zip(unknowns, context.gens(), strict=True))
        renamed = [symbols.get(at, context.constant(0)) for at in range(len(point))]
        square = [equation.compose(*renamed, ctx=context) for equation in chosen]
        if box := proved_box(square, point[unknowns].tolist(), budget):
            root, error = refined(square, box, budget)
            values = fixed | dict(zip(unknowns, root, strict=True))
            found = Enclosure(tuple(values[at] for at in range(len(point))), error)
            # A weak inequality holds too if its polynomial is one of the equations'.
            solved = {str(side * equation) for equation in chosen for side in (1, -1)}
            others = [
                each
                for each in constraints
                if str(each.polynomial) not in solved or not each.relation.allows(0)
            ]
            if all(0 <= value <= 1 for value in root) and all(
                map(found.meets, budget.over(others))
            ):
                return found if error else Point.of(found.values)
            if not error:
                return None
    with budget.at_most(_ALGEBRA_SECONDS), suppress(Undecided):
        if exact := find_point(constraints, budget):
            for variable, value in fixed.items():
                exact = exact.with_value(variable, value, budget)
        return exact
    return None


def _polished(
    constraints: list[Constraint], guess: Array, variables: list[int], budget: Budget
) -> tuple[Array, list[Polynomial]] | None:
    """Return a point that meets the constraints in floats, and the polynomials that are 0."""
    tight = [each.polynomial for each in constraints if each.is_equation]
    loose = [each for each in constraints if not each.is_equation]
    while True:
        point = _by_newton(tight, guess, variables, budget)
        if point is None:
            return None
        values = _values([each.polynomial for each in loose], point, budget)
        if not loose or values.min() > _TINY:
            return point, tight
        polynomial, relation = loose.pop(int(values.argmin()))
        if not relation.allows(0):
            return None
        tight.append(polynomial)
        guess = point


def _by_newton(
    equations: list[Polynomial], guess: Array, variables: list[int], budget: Budget
) -> Array | None:
    """Take the shortest steps that would make the equations hold. Return None if they never do."""
    point, last_size = guess.copy(), np.inf
    for _ in range(_NEWTON_STEPS):
        values = _values(equations, point, budget)
        size = abs(values).max(initial=0)
        if size < _TINY**1.5 or (size > 0.9 * last_size and size < _TINY):
            return point
        if size > 0.9 * last_size or abs(point).max(initial=0) > 2:
            return None
        jacobian = _jacobian(equations, point, variables, budget)
        point[variables] -= np.linalg.lstsq(jacobian, values, rcond=_TINY)[0]
        last_size = size
    return None


def _values(polynomials: Sequence[Polynomial], point: Array, budget: Budget) -> Array:
    exact = [as_rational(Fraction(value)) for value in point.tolist()]
    return np.array(
        [as_float(as_rational(0) + evaluated(each, exact)) for each in budget.over(polynomials)]
    )


def _jacobian(
    equations: Sequence[Polynomial], point: Array, variables: list[int], budget: Budget
) -> Array:
    slopes = [equation.derivative(variable) for equation in equations for variable in variables]
    return _values(slopes, point, budget).reshape(len(equations), len(variables))


def _simple(value: float, move: float) -> Fraction:
    """Return a short fraction that differs by at most this share of the way to 0 or to 1."""
    exact, denominator = Fraction(value), 1
    room = move * min(abs(value), abs(1 - value))
    while abs(exact.limit_denominator(denominator) - exact) > room:
        denominator *= 2
    return exact.limit_denominator(denominator)
