"""A constraint gives the signs that a polynomial may have. A list of them describes a set.

For example, the constraints x >= 0, 1 - x >= 0 and xy - 1/2 = 0 describe an arc of a hyperbola. The
polynomials have rational coefficients, and come from FLINT, a library for exact algebra. Variables
are known by their numbers. FLINT's polynomials can be neither hashed nor pickled, so their text
serves as a key.

`budget` holds the time limit. A call into FLINT cannot be interrupted, so a polynomial that has
grown too long for such a call to end soon raises `Undecided`.
"""

from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget

# This stands for FLINT's type of fraction, fmpq.
Rational = Any
Answer = TypeVar("Answer")

# As a rule of thumb, FLINT factors or multiplies polynomials of this many terms within a second.
_MOST_TERMS = 12_000
# Up to this many, one call of FLINT's is the quickest way to a value.
_FEW_TERMS = 1000


class Undecided(Exception):
    """A question was too hard for the method, or for the effort that was allowed."""


class Relation(StrEnum):
    """This is how a polynomial's value must compare with zero."""

    ZERO = "="
    AT_LEAST = ">="
    POSITIVE = ">"
    NONZERO = "!="

    def allows(self, sign: int) -> bool:
        if sign == 0:
            return self in (Relation.ZERO, Relation.AT_LEAST)
        return self is Relation.NONZERO or (sign > 0 and self is not Relation.ZERO)


class Constraint(NamedTuple):
    polynomial: Polynomial
    relation: Relation

    @property
    def key(self) -> tuple[str, Relation]:
        return str(self.polynomial), self.relation

    @property
    def is_equation(self) -> bool:
        return self.relation is Relation.ZERO

    @property
    def is_linear(self) -> bool:
        return bool(self.polynomial.total_degree() <= 1)

    def negated(self) -> "Constraint":
        """Return the constraint that holds just where this equation or weak inequality fails."""
        return nonzero(self.polynomial) if self.is_equation else positive(-self.polynomial)

    def __reduce__(self) -> tuple[object, ...]:
        return _rebuilt, (as_plain_data(self.polynomial), self.relation)


def zero(polynomial: Polynomial) -> Constraint:
    return Constraint(polynomial, Relation.ZERO)


def at_least_zero(polynomial: Polynomial) -> Constraint:
    return Constraint(polynomial, Relation.AT_LEAST)


def positive(polynomial: Polynomial) -> Constraint:
    return Constraint(polynomial, Relation.POSITIVE)


def nonzero(polynomial: Polynomial) -> Constraint:
    return Constraint(polynomial, Relation.NONZERO)


def distinct(constraints: Iterable[Constraint]) -> list[Constraint]:
    return list({constraint.key: constraint for constraint in constraints}.values())


def ring(count: int) -> Any:
    """Return FLINT's context for the polynomials in this many variables."""
    from flint import fmpq_mpoly_ctx

    return fmpq_mpoly_ctx.get(("x", count), "lex")


def as_rational(number: Fraction | int) -> Rational:
    from flint import fmpq

    return fmpq(number.numerator, number.denominator)


def as_fraction(number: Rational) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def as_float(number: Rational) -> float:
    return int(number.p) / int(number.q)


def sign_of(number: Rational) -> int:
    return int(number > 0) - int(number < 0)


def as_plain_data(polynomial: Polynomial) -> tuple[int, dict[tuple[int, ...], Fraction]]:
    """Return the number of variables, and the coefficient of each tuple of powers."""
    terms = {tuple(map(int, powers)): as_fraction(value) for powers, value in polynomial.terms()}
    return polynomial.context().nvars(), terms


def from_plain_data(count: int, terms: dict[tuple[int, ...], Fraction]) -> Polynomial:
    return ring(count).from_dict({powers: as_rational(value) for powers, value in terms.items()})


def _rebuilt(data: tuple[int, dict[tuple[int, ...], Fraction]], relation: Relation) -> Constraint:
    return Constraint(from_plain_data(*data), relation)


def evaluated(polynomial: Polynomial, values: Sequence[Rational | int]) -> Rational:
    """Return the exact value. For many terms, one variable at a time is far quicker."""
    if len(polynomial) > _FEW_TERMS:
        for variable in variables_of(polynomial)[:-1]:
            polynomial = polynomial.subs({variable: values[variable]})
    return polynomial(*values)


def variables_of(polynomial: Polynomial) -> list[int]:
    return [variable for variable, degree in enumerate(polynomial.degrees()) if degree > 0]


def variables_in(constraints: Iterable[Constraint]) -> list[int]:
    return sorted({found for each in constraints for found in variables_of(each.polynomial)})


def degree_in(polynomial: Polynomial, variable: int) -> int:
    return int(polynomial.degrees()[variable])


def coefficients_in(polynomial: Polynomial, variable: int) -> list[Polynomial]:
    """Return the coefficient of each power of the variable, from the constant up."""
    symbol, coefficients = polynomial.context().gen(variable), []
    while not polynomial.is_zero():
        polynomial, remainder = divmod(polynomial, symbol)
        coefficients.append(remainder)
    return coefficients


def univariate(polynomial: Polynomial, variable: int) -> Any:
    """Return FLINT's fmpq_poly in which every other variable is 1.

    No two terms may have the same power of the variable.
    """
    from flint import fmpq_poly

    coefficients = [0] * (int(polynomial.total_degree()) + 1)
    for powers, coefficient in polynomial.terms():
        coefficients[int(powers[variable])] = coefficient
    return fmpq_poly(coefficients)


def checked(polynomial: Polynomial, budget: Budget) -> Polynomial:
    """Return the polynomial, if there is time left and it is short enough to work on."""
    budget.check()
    if len(polynomial) > _MOST_TERMS:
        raise Undecided
    return polynomial


def within(seconds: float, budget: Budget, question: Callable[[], Answer]) -> Answer:
    """Return the answer, or raise `Undecided` after so long or half the time that is left."""
    with budget.at_most(seconds):
        return question()
    budget.check()
    raise Undecided


def factors_of(polynomial: Polynomial, budget: Budget) -> tuple[int, list[tuple[Polynomial, int]]]:
    """Return the sign of the constant factor, and each irreducible factor with its power.

    A factor has whole coefficients with no common divisor, and the leading one is positive.
    """
    constant, factors = checked(polynomial, budget).factor()
    return sign_of(constant), [(factor, int(power)) for factor, power in factors]


def with_solved(
    polynomial: Polynomial, variable: int, linear: Sequence[Polynomial], budget: Budget
) -> Polynomial:
    """Put in -b / a for the variable, where `linear` is (b, a), and clear the denominator.

    That multiplies by an even power of a. So the result has the same sign wherever a is not zero.
    """
    degree = degree_in(polynomial, variable)
    if degree <= 0:
        return polynomial
    constant, slope = linear
    total, *lower = reversed(coefficients_in(polynomial, variable))
    # This is Horner's rule. `scale` is the power of a by which `total` has been multiplied so far.
    scale = slope**0
    for coefficient in lower:
        scale = checked(scale * slope, budget)
        total = checked(coefficient * scale - total * constant, budget)
    return total * slope if degree % 2 else total
