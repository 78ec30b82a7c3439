"""This asks Z3 for a real point that meets some polynomial constraints.

D. Jovanović and L. de Moura, "Solving non-linear arithmetic", IJCAR, 2012. Its method, nlsat, gives
the variables exact values one by one. At a dead end it learns a constraint that rules out a whole
region around the values so far. It is exact, and quick for few variables or sparse polynomials. On
dense systems it can take very long, so callers eliminate variables first, or limit its effort.

For example, x^2 - 2 = 0 and x > 0 give the root of x^2 - 2 between 1 and 2, and with x < 1 as well
they give None. Every point is checked in this project's own arithmetic, by `checked_point`. That
there is no point rests on Z3 alone.

`budget` holds the time limit.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real
from gamelcp.budget import Budget
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import Constraint, Undecided, as_fraction, variables_in
from gamelcp.semialgebraic.solver import by_nlsat

# This gives a value for each variable that occurs.
Values = dict[int, Real]


def satisfying_values(
    constraints: Sequence[Constraint],
    budget: Budget,
    effort: int = 0,
    besides: Iterable[Values] = (),
) -> Values | None:
    """Return values that meet the constraints, other than those `besides`, or None for none.

    Raise `Undecided` if `effort` runs out. An effort of 0 is no limit.
    """
    formulas = [*map(smt.constraint, constraints), *map(_differs, besides)]
    model = by_nlsat(formulas, effort, budget)
    if model is None:
        return None
    return {position: model.value(smt.variable(position)) for position in variables_in(constraints)}


def checked_point(
    values: Values, constraints: Sequence[Constraint], count: int, budget: Budget
) -> Point:
    """Return the point of `count` coordinates with these values, and 0 for any that has none."""
    point = Point.of([0] * count)
    for variable, value in values.items():
        point = point.with_value(variable, value, budget)
    if not point.meets(constraints):
        raise Undecided
    return point


def _differs(values: Values) -> smt.Formula:
    """Say that some variable has another value."""
    pairs = values.items()
    return smt.negation(smt.all_of(has_value(smt.variable(at), value) for at, value in pairs))


def has_value(term: smt.Term, value: Real) -> smt.Formula:
    """Say that a term has this value. An irrational one is the root in an interval."""
    if not isinstance(value, AlgebraicNumber):
        return smt.equal(term, smt.number(value))
    low, high = map(smt.number, value.enclosure)
    is_root = smt.equal(_at(term, value.coefficients), smt.ZERO)
    return smt.all_of([is_root, smt.at_least(term, low), smt.at_least(high, term)])


def coordinates_of(point: Point) -> tuple[list[smt.Term], smt.Formula]:
    """Return a term for each coordinate, and the formula that gives their generator its value."""
    terms = [_at("g0", list(map(as_fraction, element.coeffs()))) for element in point.elements]
    return terms, smt.TRUE if point.generator is None else has_value("g0", point.generator)


def _at(term: smt.Term, coefficients: Sequence[Fraction | int]) -> smt.Term:
    """Put a term into a polynomial in one variable, whose coefficients start with the constant."""
    return smt.total(
        smt.product([smt.number(coefficient), *[term] * power])
        for power, coefficient in enumerate(coefficients)
        if coefficient
    )
