"""This finds a point of a set, the set's dimension, and the greatest value of a polynomial on it.

A set is given by polynomial constraints. Elimination splits its equations into chains, each a
smooth manifold. A chain that comes down to one equation in one variable is solved directly. For any
other, Z3 looks for a point in the few variables that are left.

A weak inequality is f >= 0. It is tight where f = 0, and strict where f > 0. A stratum is a part of
a chain on which each weak inequality is either strict or tight. It is a manifold too, so the set's
dimension is the greatest of its strata's. A polynomial is greatest at a point of some stratum where
its derivatives along that stratum are zero. By Sard's theorem it has only finitely many values at
such points, so asking again and again for a higher one must end.

For example, take y - x(1 - x) = 0 and y >= 0. The strata are the arc where y > 0, of dimension 1,
and its two ends. The derivative of y along the arc is 1 - 2x, so y is greatest at (1/2, 1/4).

`budget` holds the time limit. Any of these functions may raise `Undecided`.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, all_real_roots
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.semialgebraic import nlsat
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Relation,
    Undecided,
    as_rational,
    positive,
    univariate,
    variables_in,
    variables_of,
    zero,
)
from gamelcp.semialgebraic.solver import LITTLE_EFFORT
from gamelcp.semialgebraic.wu_ritt import Chain, chains_of

Constraints = Sequence[Constraint]


class Survey(NamedTuple):
    """A finite set has the dimension 0, and `points` are all of it. Another has only a sample.

    An empty set has the dimension -1.
    """

    dimension: int
    points: list[Point]


def find_point(constraints: Constraints, budget: Budget) -> Point | None:
    """Return a point of the set, or None if it is empty. There must be some constraint."""
    with suppress(Undecided):
        values = nlsat.satisfying_values(constraints, budget, LITTLE_EFFORT)
        if values is None:
            return None
        # With several irrational values, elimination gives a point that is easier to work with.
        if sum(isinstance(value, AlgebraicNumber) for value in values.values()) <= 1:
            return nlsat.checked_point(values, constraints, _count(constraints), budget)
    for chain in chains_of(constraints, budget):
        for point in _points_on(chain, constraints, budget):
            return point
    return None


def is_empty(constraints: Constraints, budget: Budget) -> bool:
    return find_point(constraints, budget) is None


def is_plainly_empty(constraints: Constraints, budget: Budget) -> bool:
    """Say whether a little effort proves the set empty."""
    with suppress(Undecided):
        return nlsat.satisfying_values(constraints, budget, LITTLE_EFFORT) is None
    return False


def implies(constraints: Constraints, conclusion: Constraint, budget: Budget) -> bool:
    """Say whether an equation or a weak inequality holds all over the set."""
    return is_empty([*constraints, conclusion.negated()], budget)


def without_redundant(constraints: Constraints, budget: Budget) -> list[Constraint]:
    """Drop constraints that follow from the rest. The least simple ones are tried first."""
    kept = sorted(constraints, key=lambda each: (each.polynomial.total_degree(), len(each[0])))
    for position in reversed(range(len(kept))):
        others = [*kept[:position], *kept[position + 1 :]]
        # Keeping one too many does no harm, so this gets only a little effort.
        if is_plainly_empty([*others, kept[position].negated()], budget):
            kept = others
    return kept


def survey(constraints: Constraints, budget: Budget) -> Survey:
    """Return the dimension of the set, in the variables that occur, and its points."""
    variables = variables_in(constraints)
    best = Survey(-1, [])
    for chain in chains_of(constraints, budget):
        found = _survey_on(chain, constraints, variables, budget)
        best = _merged(best, found)
    return best


def _merged(first: Survey, second: Survey) -> Survey:
    """Return the survey of the union of two sets that share no point."""
    if first.dimension == second.dimension == 0:
        return Survey(0, first.points + second.points)
    return second if second.dimension > first.dimension else first


def _survey_on(
    chain: Chain, constraints: Constraints, variables: list[int], budget: Budget
) -> Survey:
    dimension = len(variables) - len(chain.links)
    if dimension == 0:
        points = list(_points_on(chain, constraints, budget))
        return Survey(0 if points else -1, points)
    if next(_points_on(chain, constraints, budget), None) is None:
        return Survey(-1, [])
    # If the inequalities can all be strict, the set has an open part of the chain.
    inside = next(_points_on(chain, strictly(constraints), budget), None)
    if inside is not None:
        return Survey(dimension, [inside])
    best = Survey(-1, [])
    for boundary in boundaries([*constraints, *_constraints_of(chain)]):
        best = _merged(best, survey(boundary, budget))
    return best


def strictly(constraints: Constraints) -> list[Constraint]:
    """Make each weak inequality strict."""
    return [
        positive(each.polynomial) if each.relation is Relation.AT_LEAST else each
        for each in constraints
    ]


def boundaries(constraints: Constraints) -> Iterator[list[Constraint]]:
    """For each weak inequality, yield the part of the set on which it is the first to be tight."""
    for position, (polynomial, relation) in enumerate(constraints):
        if relation is Relation.AT_LEAST:
            before, after = constraints[:position], constraints[position + 1 :]
            yield [*strictly(before), zero(polynomial), *after]


def _constraints_of(chain: Chain) -> list[Constraint]:
    equations = [zero(link.polynomial) for link in chain.links]
    return [*equations, *(Constraint(each, Relation.NONZERO) for each in chain.assumed.values())]


def _count(constraints: Constraints) -> int:
    """Return the number of coordinates that a point has."""
    return int(constraints[0].polynomial.context().nvars())


def _points_on(chain: Chain, constraints: Constraints, budget: Budget) -> Iterator[Point]:
    """Yield points of the chain that meet the constraints: all, if they are finitely many."""
    remainder, origin = chain.remainder(budget), Point.of([0] * _count(constraints))
    curved = [link.variable for link in chain.links if not link.is_linear]
    if len(chain.links) == len(variables_in(constraints)) and len(curved) <= 1:
        starts = [origin]
        if curved:
            roots = roots_of(remainder[0].polynomial, budget)
            starts = [origin.with_value(curved[0], root, budget) for root in roots]
        points = (chain.completed(start) for start in budget.over(starts) if start.meets(remainder))
        yield from (point for point in points if point.meets(constraints))
        return
    for polynomial, relation in constraints:
        if relation in (Relation.AT_LEAST, Relation.POSITIVE):
            remainder.append(Constraint(chain.reduced(polynomial, budget), relation))
    found: list[nlsat.Values] = []
    while (values := nlsat.satisfying_values(remainder, budget, besides=found)) is not None:
        found.append(values)
        yield chain.completed(nlsat.checked_point(values, remainder, _count(constraints), budget))


def roots_of(polynomial: Polynomial, budget: Budget) -> list[Real]:
    """Return the distinct real roots of a polynomial in which just one variable occurs."""
    (variable,) = variables_of(polynomial)
    return all_real_roots(univariate(polynomial, variable).numer(), budget)


def highest_point(
    constraints: Constraints, objective: Polynomial, start: Point, budget: Budget
) -> Point:
    """Return a point of a closed and bounded set at which the objective is greatest.

    `start` is any point of the set. No point has a value above the `upper_bound` at the result.
    """
    best = start

    def higher_still() -> Constraint:
        return positive(objective - as_rational(upper_bound(objective, best)))

    # Each of these is a part of the set, which is split into its inside and its boundaries.
    waiting = [list(constraints)]
    while waiting:
        part = waiting.pop()
        if is_plainly_empty([*part, higher_still()], budget):
            continue
        waiting += boundaries(part)
        inside = strictly(part)
        for chain in chains_of(inside, budget):
            free = set(variables_in(part)).difference(link.variable for link in chain.links)
            level = [zero(chain.slope_along(variable, objective)) for variable in sorted(free)]
            critical = [*inside, *_constraints_of(chain), *level]
            while higher := find_point([*critical, higher_still()], budget):
                best = higher
    return best


def upper_bound(polynomial: Polynomial, point: Point) -> Fraction:
    """Return the value at the point if that is rational, and otherwise a fraction just above it."""
    value, error = point.estimate(point.value(polynomial))
    return value + error
