"""This takes variables away from a set, and returns a cell of its shadow around a given point.

N. Bjørner and M. Janota, "Playing with quantified satisfaction", LPAR, 2015, where it is called
model-based projection. The shadow is the set of values of the kept variables for which the others
can be given some. Describing all of it means many cases. But a point of the set picks one case at
each step, so the result is one list of constraints, which holds at the point and implies the
shadow. Asking again, from a point whose shadow is not yet covered, gives the rest.

A variable y that occurs linearly goes in one of two ways. If an equation ay + b = 0 has a nonzero
slope a at the point, -b / a is put in its place. Otherwise each inequality is a lower or an upper
bound on y, by the sign of its slope, and every lower bound must lie below every upper one. If there
are many, only the greatest lower bound at the point is compared with the rest. Either way the cell
keeps the signs of the slopes. A variable of higher degree is held at its value. The cell is then
still in the shadow, but it may take very many such cells to cover that.

For example, take xy >= 1 and y <= 2, at the point (1, 2). The slope x is positive there, so 1/x is
a lower bound on y. The cell is x > 0 and 2x >= 1. `budget` holds the time limit.
"""

from collections.abc import Collection, Iterator, Sequence
from math import prod
from typing import NamedTuple

from gamelcp.arithmetic.partition import Partition
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Relation,
    Undecided,
    coefficients_in,
    degree_in,
    distinct,
    factors_of,
    positive,
    variables_in,
    variables_of,
    with_solved,
    zero,
)

Cell = list[Constraint]

# Up to this many pairs of bounds are all compared, for a larger cell. It is a rule of thumb.
_FEW_PAIRS = 12


class _Bound(NamedTuple):
    """This says that slope * y + constant is at least 0, or above it if it `is_strict`."""

    constant: Polynomial
    slope: Polynomial
    is_strict: bool


def cell_of_shadow(
    constraints: Sequence[Constraint], kept: Collection[int], point: Point, budget: Budget
) -> Cell:
    """Return constraints on the kept variables. The point must meet the given ones."""
    cell = _factored(constraints, point, budget)
    while True:
        cell = _tied_to(kept, cell, len(point.elements))
        others = [variable for variable in variables_in(cell) if variable not in kept]
        if not others:
            return cell
        users = {at: [each for each in cell if degree_in(each.polynomial, at) > 0] for at in others}
        variable = min(others, key=lambda at: _cost(users[at], at))
        rest = [each for each in cell if degree_in(each.polynomial, variable) <= 0]
        new = _without(variable, users[variable], point, budget)
        cell = distinct([*rest, *_factored(new, point, budget)])


def _tied_to(kept: Collection[int], cell: Cell, count: int) -> Cell:
    """Drop the constraints that no chain of variables ties to a kept one. The point meets them."""
    variables = [variables_of(constraint.polynomial) for constraint in cell]
    blocks = Partition(count + 1, [[count, *kept], *variables])
    pairs = zip(cell, variables, strict=True)
    return [constraint for constraint, used in pairs if blocks.are_joined(count, used[0])]


def _cost(users: Cell, variable: int) -> tuple[int, ...]:
    """Prefer a variable that an equation gives, then one that is linear, with simple slopes."""
    linear = [each for each in users if degree_in(each.polynomial, variable) == 1]
    slopes = [each.polynomial.derivative(variable).total_degree() for each in linear]
    solving = [degree for degree, each in zip(slopes, linear, strict=True) if each.is_equation]
    if solving:
        return 0, min(solving), len(users)
    return (1, sum(slopes), len(users)) if len(linear) == len(users) else (2, -len(users))


def _without(variable: int, users: Cell, point: Point, budget: Budget) -> Cell:
    """Return constraints that imply the `users`, or imply that some value of the variable does."""
    linear = [each for each in users if degree_in(each.polynomial, variable) == 1]
    for user in linear:
        constant, slope = coefficients_in(user.polynomial, variable)
        # Where a slope is zero, the constraint no longer depends on the variable.
        if point.sign(slope) == 0:
            others = [each for each in users if each is not user]
            return [*others, zero(slope), Constraint(constant, user.relation)]
    if equations := [each.polynomial for each in linear if each.is_equation]:
        equation = min(equations, key=lambda each: each.derivative(variable).total_degree())
        parts = coefficients_in(equation, variable)
        solved = [
            Constraint(with_solved(polynomial, variable, parts, budget), relation)
            for polynomial, relation in users
        ]
        return [*solved, _with_its_sign(parts[1], point)]
    if len(linear) == len(users):
        return list(_between_bounds(variable, users, point))
    value = point.elements[variable]
    if value.degree() > 0:
        raise Undecided
    return [Constraint(each.polynomial.subs({variable: value[0]}), each.relation) for each in users]


def _with_its_sign(polynomial: Polynomial, point: Point) -> Constraint:
    return positive(point.sign(polynomial) * polynomial)


def _between_bounds(variable: int, users: Cell, point: Point) -> Iterator[Constraint]:
    lower: list[_Bound] = []
    upper: list[_Bound] = []
    for polynomial, relation in users:
        constant, slope = coefficients_in(polynomial, variable)
        side = lower if point.sign(slope) > 0 else upper
        side.append(_Bound(constant, slope, relation is Relation.POSITIVE))
        yield _with_its_sign(slope, point)
    if len(lower) * len(upper) > _FEW_PAIRS:
        greatest = lower[0]
        for bound in lower:
            if not point.meets([_is_as_tight(greatest, bound)]):
                greatest = bound
        yield from (_is_as_tight(greatest, bound) for bound in lower)
        lower = [greatest]
    for low in lower:
        for high in upper:
            gap = low.slope * high.constant - high.slope * low.constant
            yield _nonnegative(gap, is_strict=low.is_strict or high.is_strict)


def _is_as_tight(first: _Bound, second: _Bound) -> Constraint:
    """Say that the first lower bound implies the second."""
    lead = first.slope * second.constant - second.slope * first.constant
    return _nonnegative(lead, is_strict=second.is_strict and not first.is_strict)


def _nonnegative(polynomial: Polynomial, is_strict: bool) -> Constraint:
    return Constraint(polynomial, Relation.POSITIVE if is_strict else Relation.AT_LEAST)


def _factored(constraints: Sequence[Constraint], point: Point, budget: Budget) -> Cell:
    """Replace each constraint by ones on its factors, which hold at the point and imply it."""
    cell: Cell = []
    for polynomial, relation in constraints:
        if polynomial.is_constant():
            continue
        sign, factors = factors_of(polynomial, budget)
        signs = [point.sign(factor) for factor, _ in factors]
        vanishing = [at for at, factor_sign in enumerate(signs) if factor_sign == 0]
        odd = [at for at, (_, power) in enumerate(factors) if power % 2]
        # A weak inequality can stay one if a factor that is zero here may take either sign.
        free = [at for at in vanishing if at in odd and relation is Relation.AT_LEAST]
        if vanishing and not free:
            cell.append(zero(factors[vanishing[0]][0]))
            continue
        signs = [factor_sign or 1 for factor_sign in signs]
        if sign * prod(signs[at] for at in odd) < 0:
            signs[free[0]] = -1
        pairs = zip(signs, factors, strict=True)
        cell += [Constraint(side * factor, relation) for side, (factor, _) in pairs]
    return distinct(cell)
