"""A system describes a closed set of points, and is simplified by substitution and by factors.

Each linear equation is solved for one variable, which then occurs nowhere else. The others are
called free. An equation fg = 0 splits into the cases f = 0 and g = 0. An inequality fg >= 0 splits
into the cases in which both factors are at least 0, and in which both are at most 0. The cases may
overlap. Most sets of equilibria fall apart in this way into polytopes.

The interior of a system, as the word is used here, is where certain coordinates are all positive.
If only that matters, a factor that is plainly positive there is dropped. The cases then cover the
interior, and they still lie within the whole set, since the factor is not negative on its boundary.

For example, let yz, xz and xy all equal 1/4, with x, y and z positive. The first two equations
differ by z(y - x). Dropping z leaves the linear equation x = y, and likewise y = z. That leaves
(2z - 1)(2z + 1) = 0, whose second factor is positive. So the only case is x = y = z = 1/2.

`budget` holds the time limit.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.semialgebraic.decisions import is_plainly_empty
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Relation,
    as_plain_data,
    at_least_zero,
    distinct,
    factors_of,
    from_plain_data,
    positive,
    sign_of,
    variables_of,
    zero,
)


class System(NamedTuple):
    """`coordinates` has each one as a linear function of the free ones.

    The `constraints` are in the free coordinates. Any strict inequality among them is left whole.
    """

    coordinates: tuple[Polynomial, ...]
    constraints: tuple[Constraint, ...]

    def __reduce__(self) -> tuple[object, ...]:
        return _rebuilt, (list(map(as_plain_data, self.coordinates)), self.constraints)

    @property
    def is_linear(self) -> bool:
        return all(constraint.is_linear for constraint in self.constraints)

    @property
    def linear_equations(self) -> list[Constraint]:
        """These tie each coordinate that is not free to those that are."""
        pairs = zip(self.coordinates[0].context().gens(), self.coordinates, strict=True)
        return [zero(symbol - value) for symbol, value in pairs if symbol != value]

    def in_free(self, polynomial: Polynomial) -> Polynomial:
        """Rewrite a polynomial in the free coordinates."""
        return polynomial.compose(*self.coordinates)

    def with_more(self, constraints: Iterable[Constraint]) -> "System":
        """Add constraints, which may be on any coordinates."""
        more = (Constraint(self.in_free(each.polynomial), each.relation) for each in constraints)
        return System(self.coordinates, (*self.constraints, *more))

    def holds_at(self, point: Point) -> bool:
        return point.meets(self.linear_equations) and point.meets(self.constraints)

    def positive_at(self, positions: Iterable[int]) -> list[Constraint]:
        """Return the constraints, and that these coordinates are positive."""
        bounds = (positive(self.coordinates[position]) for position in positions)
        return distinct([*self.constraints, *bounds])

    def solved(self, equation: Polynomial) -> "System":
        """Solve a linear equation for one variable, and put that in everywhere."""
        # The variable that occurs least makes the other polynomials grow least.
        degrees = [each.polynomial.degrees() for each in self.constraints if not each.is_linear]
        variable = min(variables_of(equation), key=lambda at: sum(row[at] for row in degrees))
        values = list(equation.context().gens())
        values[variable] = values[variable] - equation / equation.derivative(variable)
        constraints = (
            Constraint(polynomial.compose(*values), relation)
            for polynomial, relation in self.constraints
        )
        coordinates = (coordinate.compose(*values) for coordinate in self.coordinates)
        return System(tuple(coordinates), tuple(constraints))

    def picked(self, positions: Sequence[int]) -> "System":
        """Return the system whose coordinate i is what coordinate `positions[i]` was."""
        symbols = self.coordinates[0].context().gens()
        renamed = list(symbols)
        for symbol, position in zip(symbols, positions, strict=True):
            renamed[position] = symbol
        coordinates = (self.coordinates[position].compose(*renamed) for position in positions)
        constraints = (
            Constraint(polynomial.compose(*renamed), relation)
            for polynomial, relation in self.constraints
        )
        return System(tuple(coordinates), tuple(constraints))


def _rebuilt(coordinates: Sequence[Any], constraints: tuple[Constraint, ...]) -> System:
    return System(tuple(from_plain_data(*data) for data in coordinates), constraints)


def cases_of(system: System, budget: Budget, interior: Sequence[int] = ()) -> Iterator[System]:
    """Yield systems with no linear equation. All but their strict inequalities are irreducible.

    Their union is the set. If `interior` lists some coordinates, among them all the free ones, the
    union need hold only the points at which those are positive. Bounds that say so are left out.
    """
    waiting = [system]
    while waiting:
        system = waiting.pop()
        simplified = _simplified(system, interior, budget)
        if simplified is None:
            continue
        system, cases = simplified
        if not cases:
            yield system
            continue
        for case in reversed(cases):
            narrowed = System(system.coordinates, (*system.constraints, *case))
            if not is_plainly_empty(narrowed.positive_at(interior), budget):
                waiting.append(narrowed)


# At least one of these lists of constraints must hold. So [] never holds, and [[]] always does.
Cases = list[list[Constraint]]


def _simplified(
    system: System, interior: Sequence[int], budget: Budget
) -> tuple[System, Cases] | None:
    """Simplify as far as can be without splitting. Return None if the set is seen to be empty.

    Otherwise return the system, and the cases of one more constraint, if some constraint splits.
    """
    while True:
        bounds = [system.coordinates[position] for position in interior]
        if any(bound.is_zero() or max(bound.coeffs()) < 0 for bound in bounds):
            return None
        signs = _KnownSigns(bounds, budget)
        plain: list[Constraint] = []
        splitting: list[tuple[Constraint, Cases]] = []
        for constraint in system.constraints:
            cases = signs.cases(constraint)
            if not cases:
                return None
            if len(cases) == 1:
                plain += cases[0]
            else:
                splitting.append((constraint, cases))
        plain = distinct(plain)
        system = System(system.coordinates, (*plain, *(each for each, _ in splitting)))
        linear = [each.polynomial for each in plain if each.is_equation and each.is_linear]
        if linear:
            system = _with_all_solved(system, linear)
        elif splitting:
            # Equations go first, since they take away variables.
            splitting.sort(key=lambda pair: not pair[0].is_equation)
            (_, cases), *later = splitting
            return System(system.coordinates, (*plain, *(each for each, _ in later))), cases
        elif simpler := _with_a_difference(plain, signs):
            system = System(system.coordinates, simpler)
        else:
            return system, []


def _with_all_solved(system: System, equations: list[Polynomial]) -> System:
    for equation in equations:
        # An equation that has become a constant is dealt with among the system's constraints.
        if not (current := system.in_free(equation)).is_constant():
            system = system.solved(current)
    return system


class _KnownSigns:
    """This factors constraints, given that each of the `bounds` is positive.

    If there are any, every free variable is among them.
    """

    def __init__(self, bounds: Sequence[Polynomial], budget: Budget) -> None:
        self._budget, self._are_variables_positive = budget, bool(bounds)
        self._signs: dict[str, int] = {}
        for bound in bounds:
            sign, factors = factors_of(bound, budget)
            self._signs |= {str(factor): sign for factor, _ in factors}

    def unknown_factors(self, polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
        """Return the sign of all the factors whose sign is known, and the others with powers."""
        sign, factors = factors_of(polynomial, self._budget)
        unknown = []
        for factor, power in factors:
            if self._are_variables_positive and min(factor.coeffs()) > 0:
                continue
            if known := self._signs.get(str(factor)):
                sign *= known**power
            else:
                unknown.append((factor, power))
        return sign, unknown

    def cases(self, constraint: Constraint) -> Cases:
        polynomial = constraint.polynomial
        if polynomial.is_constant():
            return [[]] if constraint.relation.allows(sign_of(sum(polynomial.coeffs()))) else []
        if constraint.relation is Relation.POSITIVE:
            return [[constraint]]
        sign, factors = self.unknown_factors(polynomial)
        if constraint.is_equation:
            return [[zero(factor)] for factor, _ in factors]
        odd = [factor for factor, power in factors if power % 2]
        if not odd and sign > 0:
            return [[]]
        at_zero = [[zero(factor)] for factor, power in factors if not power % 2]
        if not odd:
            return at_zero
        first, *others = odd
        if not others:
            return [[at_least_zero(sign * first)], *at_zero]
        rest = sign * prod(others)
        both_ways = [[at_least_zero(side * first), at_least_zero(side * rest)] for side in (1, -1)]
        return [*both_ways, *at_zero]


def _with_a_difference(
    constraints: list[Constraint], signs: _KnownSigns
) -> tuple[Constraint, ...] | None:
    """Replace an equation by its sum with another or its difference, if that has simpler factors.

    The equations of two players who are alike differ by a multiple of the gap between their mixes.
    """
    equations = [position for position, each in enumerate(constraints) if each.is_equation]
    for first, second in combinations(equations, 2):
        kept, replaced = constraints[first].polynomial, constraints[second].polynomial
        for combined in (replaced - kept, replaced + kept):
            _, factors = signs.unknown_factors(combined)
            if all(factor.total_degree() < replaced.total_degree() for factor, _ in factors):
                return (*constraints[:second], zero(combined), *constraints[second + 1 :])
    return None
