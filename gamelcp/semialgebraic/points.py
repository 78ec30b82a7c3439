"""A point has exact real coordinates, which may be irrational.

All of them are polynomials in one algebraic number, the generator. By the primitive element theorem
there always is such a number. So the value of any polynomial at the point is a polynomial in the
generator too. It is zero just if the generator's minimal polynomial divides it.

For example, the point (sqrt(2), 1 - sqrt(2)) is (a, 1 - a), where a is the root of a^2 - 2 between
1 and 2. There xy + x^2 - x is 0, and y is negative. To add the coordinate sqrt(3), the generator
becomes g = sqrt(2) + sqrt(3). Then sqrt(2) is (g^3 - 9g) / 2, and sqrt(3) is (11g - g^3) / 2.

An element is such a polynomial in the generator, as FLINT's fmpq_poly. A rational point has no
generator, and its elements are constants. `budget` holds the time limit.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, narrow_both, real_roots, sign_at
from gamelcp.arithmetic.descartes import value_at
from gamelcp.arithmetic.numbers import Vector
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Undecided,
    as_fraction,
    as_rational,
    ring,
    sign_of,
    univariate,
)

Element = Any

# An irrational value is given to within this.
ERROR = Fraction(1, 1 << 200)
# Two generators are joined only if their degrees multiply to at most this, which takes a second.
_HIGHEST_DEGREE = 64


def _element(coefficients: Sequence[Fraction | int]) -> Element:
    from flint import fmpq_poly

    return fmpq_poly(list(map(as_rational, coefficients)))


class Point:
    """A point is never changed. `elements` has one for each coordinate."""

    def __init__(self, elements: Sequence[Element], generator: AlgebraicNumber | None) -> None:
        self.elements = tuple(elements)
        is_irrational = any(element.degree() > 0 for element in elements)
        self.generator = generator if is_irrational else None

    @classmethod
    def of(cls, coordinates: Sequence[Fraction | int]) -> "Point":
        return cls([_element([coordinate]) for coordinate in coordinates], None)

    def __reduce__(self) -> tuple[object, ...]:
        lists = [list(map(as_fraction, element.coeffs())) for element in self.elements]
        return _rebuilt, (lists, self.generator)

    @cached_property
    def _constants(self) -> list[Any]:
        return [element[0] for element in self.elements]

    @cached_property
    def _in_one_variable(self) -> list[Polynomial]:
        """FLINT substitutes only polynomials of its type for several variables."""
        return [_in_ring(element, ring(1), 0) for element in self.elements]

    def value(self, polynomial: Polynomial) -> Element:
        """Return the polynomial's value here, as an element."""
        from flint import fmpq_poly

        if self.generator is None:
            return fmpq_poly([polynomial(*self._constants)])
        composed = polynomial.compose(*self._in_one_variable, ctx=ring(1))
        return univariate(composed, 0) % self.generator.polynomial

    def sign(self, polynomial: Polynomial) -> int:
        if self.generator is None:
            return sign_of(polynomial(*self._constants))
        value = self.value(polynomial)
        return sign_of(value[0]) if value.degree() <= 0 else sign_at(value.numer(), self.generator)

    def meets(self, constraints: Sequence[Constraint]) -> bool:
        return all(relation.allows(self.sign(polynomial)) for polynomial, relation in constraints)

    def estimate(self, element: Element, error: Fraction = ERROR) -> tuple[Fraction, Fraction]:
        """Return a fraction within `error` of an element, and then that bound, or 0 if exact."""
        if self.generator is None or element.degree() <= 0:
            return as_fraction(element[0]), Fraction(0)
        # Each term of the derivative is largest in size at the end that is further from 0.
        low, high = self.generator.enclosure
        sizes = type(element)([abs(term) for term in element.derivative().coeffs()])
        steepest = as_fraction(value_at(sizes, max(-low, high)))
        while (high - low) * steepest > error / 2:
            self.generator.narrow()
            low, high = self.generator.enclosure
        # Rounding keeps the fraction short, and moves it by far less than the other half.
        unit = error / 1024
        return round(as_fraction(value_at(element, low)) / unit) * unit, error

    @cached_property
    def estimates(self) -> Vector:
        """These are the coordinates, each to within `ERROR`. A rational one is exact."""
        return tuple(self.estimate(element)[0] for element in self.elements)

    def picked(self, positions: Sequence[int]) -> "Point":
        """Return the point that has these of its coordinates, in this order."""
        return Point([self.elements[position] for position in positions], self.generator)

    def mapped(self, polynomials: Sequence[Polynomial]) -> "Point":
        """Return the point whose coordinates are the values of these polynomials here."""
        return Point(list(map(self.value, polynomials)), self.generator)

    def with_ratio(self, variable: int, top: Polynomial, bottom: Polynomial) -> "Point":
        """Set one coordinate to the ratio of two values here. The second must not be 0."""
        return self._with(variable, self.ratio(top, bottom), self.generator)

    def ratio(self, top: Polynomial, bottom: Polynomial) -> Element:
        """Return the ratio of two values here. The second must not be 0."""
        dividend, divisor = self.value(top), self.value(bottom)
        if self.generator is None:
            return dividend / divisor[0]
        # The minimal polynomial has no factors, so Euclid's algorithm gives an inverse modulo it.
        modulus = _element(self.generator.coefficients)
        _, inverse, _ = divisor.xgcd(modulus)
        return dividend * inverse % modulus

    def with_value(self, variable: int, value: Real, budget: Budget) -> "Point":
        """Set one coordinate to a real number."""
        if not isinstance(value, AlgebraicNumber):
            return self._with(variable, _element([value]), self.generator)
        if self.generator is None or self.generator == value:
            return self._with(variable, _element([0, 1]), value)
        generator, old, new = _common_generator(self.generator, value, budget)
        elements = [element(old) for element in self.elements]
        elements[variable] = new
        return Point([element % generator.polynomial for element in elements], generator)

    def _with(self, variable: int, element: Element, generator: AlgebraicNumber | None) -> "Point":
        elements = list(self.elements)
        elements[variable] = element
        return Point(elements, generator)

    def is_same_as(self, other: "Point", budget: Budget) -> bool:
        pairs = zip(self.estimates, other.estimates, strict=True)
        if any(abs(mine - theirs) > 2 * ERROR for mine, theirs in pairs):
            return False
        if self.generator == other.generator:
            return self.elements == other.elements
        elements = zip(self.elements, other.elements, strict=True)
        return all(
            self.real(mine, budget) == other.real(theirs, budget) for mine, theirs in elements
        )

    def real(self, element: Element, budget: Budget) -> Real:
        """Return an element as a number that has its own minimal polynomial."""
        from flint import fmpq_mat

        if self.generator is None or element.degree() <= 0:
            return as_fraction(element[0])
        # A power of that is the characteristic polynomial of multiplying by the element.
        modulus = self.generator.polynomial
        multiples = (
            element * _element([0, 1]) ** power % modulus for power in range(modulus.degree())
        )
        matrix = fmpq_mat([[row[power] for power in range(modulus.degree())] for row in multiples])
        _, ((minimal, _),) = matrix.charpoly().numer().factor()
        error = ERROR
        while True:
            budget.check()
            near, _ = self.estimate(element, error)
            roots = real_roots(minimal, near - error, near + error, budget)
            if len(roots) == 1:
                return roots[0]
            error *= ERROR


def _rebuilt(lists: Sequence[Sequence[Fraction]], generator: AlgebraicNumber | None) -> Point:
    return Point(list(map(_element, lists)), generator)


def _in_ring(element: Element, context: Any, variable: int) -> Polynomial:
    """Write a polynomial in one variable as a member of a ring of several."""
    total, symbol = context.constant(0), context.gen(variable)
    for coefficient in reversed(element.coeffs()):
        total = total * symbol + coefficient
    return total


def _common_generator(
    a: AlgebraicNumber, b: AlgebraicNumber, budget: Budget
) -> tuple[AlgebraicNumber, Element, Element]:
    """Return a number g = a + kb, and both a and b as polynomials in it.

    Modulo the two minimal polynomials, the polynomials in a and b are a vector space. For all but a
    few k, the first powers of g are a basis of it. Solving a linear system then writes a, b and the
    next power of g in that basis, and the last of those gives an equation for g.
    """
    from flint import fmpq_mat, fmpq_poly

    plane = ring(2)
    moduli = _in_ring(a.polynomial, plane, 0), _in_ring(b.polynomial, plane, 1)
    monomials = [(i, j) for i in range(a.polynomial.degree()) for j in range(b.polynomial.degree())]
    size = len(monomials)
    if size > _HIGHEST_DEGREE:
        raise Undecided

    def as_columns(polynomials: Sequence[Polynomial]) -> Any:
        return fmpq_mat([[each[monomial] for each in polynomials] for monomial in monomials])

    for k in budget.over(count(1)):
        powers = [plane.constant(1)]
        for _ in range(size):
            powers.append(powers[-1] * (plane.gen(0) + k * plane.gen(1)) % moduli[0] % moduli[1])
        basis = as_columns(powers[:size])
        if basis.rank() == size:
            break
    solutions = basis.solve(as_columns([*plane.gens(), powers[size]])).transpose().tolist()
    first, second, next_power = map(fmpq_poly, solutions)
    _, factors = (fmpq_poly([0, 1]) ** size - next_power).numer().factor()
    while True:
        (a_low, a_high), (b_low, b_high) = a.enclosure, b.enclosure
        low, high = a_low + k * b_low, a_high + k * b_high
        roots = [root for factor, _ in factors for root in real_roots(factor, low, high, budget)]
        if len(roots) == 1:
            # The irrational a is a polynomial in g, so g is irrational too.
            assert isinstance(roots[0], AlgebraicNumber)
            return roots[0], first, second
        narrow_both(a, b)
