"""This follows the roots of a polynomial in x that lie in an interval, as the parameters move.

The roots move continuously. So their number and order can change only where two of them meet, one
runs off to infinity, or one reaches an end of the interval. Each of those makes a resultant zero,
which is a polynomial in the parameters alone. So does a change in the sign of any other polynomial
at a root. A root is known by the irreducible factor that it belongs to, and by its place among that
factor's roots. If the factor is linear in x, the root is a ratio of polynomials.

For example, 4x(1 - x) - c has two roots between 0 and 1 while 0 < c < 1. Its resultant with its
derivative is a multiple of c - 1, where they meet in a fold. At both ends its value is -c.

Polynomials have x as their first variable, and then the parameters. The ends have no x.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from gamelcp.arithmetic.algebraic_functions import AlgebraicFunction, variable_for
from gamelcp.arithmetic.formula_text import Terms, terms_of
from gamelcp.arithmetic.pickling import polynomial_of
from gamelcp.arithmetic.rational_functions import (
    Polynomial,
    RationalFunction,
    irreducible_factors,
    with_variables,
    without_variables,
)
from gamelcp.budget import Budget
from gamelcp.parametric.branches import Formula
from gamelcp.parametric.points import Point
from gamelcp.parametric.sturm import Root, roots_at


class InnerRoot(NamedTuple):
    """This root lies strictly inside the interval, at this `place` among those of its factor."""

    root: Root
    factor: Polynomial
    place: int


class MovingRoots:
    """This has one polynomial's roots between `low` and `high`, the first of which is lower."""

    def __init__(
        self, polynomial: Polynomial, low: RationalFunction, high: RationalFunction, budget: Budget
    ) -> None:
        self._polynomial, self._ends, self._budget = polynomial, (low, high), budget
        self._names = (variable_for(low.parameters), *low.parameters)
        self.x = polynomial.context().gens()[0]
        # Each of these is 0 at one end, and rises with x where that end's denominator is positive.
        self.end_factors = [
            self.x * with_variables(end.bottom, 1) - with_variables(end.top, 1)
            for end in self._ends
        ]
        self._all_factors = irreducible_factors([polynomial])
        self.factors = [factor for factor in self._all_factors if factor.degrees()[0] > 0]

    def changes(self) -> Iterator[Polynomial]:
        """Yield polynomials in the parameters. The roots keep their order until one is 0."""
        yield from (
            without_variables(each, 1) for each in self._all_factors if not each.degrees()[0]
        )
        for factor in self._budget.over(self.factors):
            # This resultant is the discriminant times the leading coefficient.
            yield (
                meeting(factor, factor.derivative(0))
                if factor.degrees()[0] > 1
                else without_variables(factor.derivative(0), 1)
            )
        for one, other in self._budget.over(combinations([*self.factors, *self.end_factors], 2)):
            yield meeting(one, other)

    def at(self, point: Point) -> list[InnerRoot] | None:
        """Return the roots inside the interval, in order, or None if every x is a root."""
        roots = roots_at(self._polynomial, point, self._reach(point), self._budget)
        if roots is None:
            return None
        low_sign, high_sign = (point.sign(end.bottom) for end in self._ends)
        above_low, above_high = self.end_factors[0] * low_sign, self.end_factors[1] * high_sign
        inner, passed = [], Counter[int]()
        for root in self._budget.over(roots):
            if root.sign(above_low) > 0 > root.sign(above_high):
                numbers = range(len(self.factors))
                owners = [
                    at for at in numbers if len(numbers) == 1 or not root.sign(self.factors[at])
                ]
                simplest = min(owners, key=lambda at: self.factors[at].degrees()[0])
                inner.append(InnerRoot(root, self.factors[simplest], passed[simplest]))
                passed.update(owners)
        return inner

    def _reach(self, point: Point) -> int:
        """Return a whole number that is larger than the size of both ends."""
        reach = 2
        while any(point.sign((end.bottom * reach) ** 2 - end.top**2) <= 0 for end in self._ends):
            reach *= 2
        return reach

    def sign_at_end(self, side: int, point: Point) -> Callable[[Polynomial], int]:
        """Return the function that gives a polynomial's sign at the low end, 0, or the high, 1."""

        def sign(polynomial: Polynomial) -> int:
            value = _substituted(polynomial, self._ends[side])
            return point.sign(value.top) * point.sign(value.bottom)

        return sign

    def formula(self, inner: InnerRoot, top: Polynomial, bottom: Polynomial) -> Formula:
        """Return the value of top / bottom at a root, where `bottom` has no x."""
        factor, parameters = inner.factor, self._names[1:]
        if factor.degrees()[0] == 1:
            slope = factor.derivative(0)
            parts = (without_variables(part, 1) for part in (slope * self.x - factor, slope))
            value = _substituted(top, RationalFunction(*parts, parameters))  # type: ignore[call-arg]
            return value.over(value.top, value.bottom * without_variables(bottom, 1))
        if not top.degrees()[0] > 0:
            return RationalFunction(
                without_variables(top, 1), without_variables(bottom, 1), parameters
            )
        expression = RationalFunction(top, bottom, self._names)
        return AlgebraicFunction(expression, expression.over(factor), inner.place, *self._ends)


def meeting(one: Polynomial, other: Polynomial) -> Polynomial:
    """Return a polynomial in the parameters that is 0 wherever these two have a common root."""
    return without_variables(one.resultant(other, 0), 1)


def first_not_zero(factor: Polynomial, polynomials: Iterable[Polynomial]) -> Polynomial:
    """Return where the first polynomial that is not always 0 at the factor's roots is 0 at one."""
    meetings = (meeting(factor, polynomial) for polynomial in polynomials)
    return next((each for each in meetings if not each.is_zero()), without_variables(factor * 0, 1))


def _substituted(polynomial: Polynomial, value: RationalFunction) -> RationalFunction:
    """Put a formula in the parameters in place of x, by Horner's rule."""
    degree = max(polynomial.degrees()[0], 0)
    by_power: list[Terms] = [[] for _ in range(degree + 1)]
    for (power, *others), coefficient in terms_of(polynomial):
        by_power[power].append((tuple(others), coefficient))
    top = value.top * 0
    for steps, terms in enumerate(reversed(by_power)):
        top = top * value.top + polynomial_of(terms, len(value.parameters)) * value.bottom**steps
    return value.over(top, value.bottom**degree)
