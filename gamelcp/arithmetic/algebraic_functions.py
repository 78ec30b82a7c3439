"""An algebraic function is a formula in a root of a polynomial, whose coefficients have parameters.

It is how a share is returned when no ratio of polynomials gives it. For example, in a volunteer's
dilemma of four with the cost c, the share x of volunteers solves (1 - x)^3 = c. So it is "root 1 in
(0, 1) of (1 - x)^3 - c", where the roots in that interval are counted from the lowest.

Every polynomial here has x as its first variable, and then the parameters. FLINT is a C library
for exact arithmetic, which supplies them.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, all_real_roots, bounds_of, sign_at
from gamelcp.arithmetic.algebraic import Polynomial as Univariate
from gamelcp.arithmetic.formula_text import LATEX, PLAIN, Notation, Terms, function_text, terms_of
from gamelcp.arithmetic.numbers import over_common_denominator, to_float
from gamelcp.arithmetic.pickling import polynomial_of
from gamelcp.arithmetic.rational_functions import RationalFunction, SympyExpression, values_for
from gamelcp.budget import Budget
from gamelcp.errors import InputError, optional_module
from gamelcp.hints import NumberLike

# For a float, a root is narrowed to this width. Any error is then far below a float's last digit.
_FINE = Fraction(1, 2**100)


def variable_for(parameters: Sequence[str]) -> str:
    """Return a name for the root that no parameter has."""
    return next(name for name in ("x", "y", "z") if name not in parameters)


@dataclass(frozen=True, repr=False)
class AlgebraicFunction:
    """This is `expression` at a root of `polynomial`. Call it with its parameters for its value.

    The root has the place `index`, from 0, among the distinct real roots that lie strictly between
    `low` and `high`. The value is a `Fraction` or an `AlgebraicNumber`.

    >>> family = gl.catalog.family("volunteers_dilemma")
    >>> share = family.regimes(cost=(0.1, 0.9), size=4)[0].formulas[0]["Volunteer"]
    >>> share, share(cost="1/8"), share(cost="1/4")
    (root 1 in (0, 1) of (x - 1)^3 + cost, Fraction(1, 2), ~0.370039)
    """

    expression: RationalFunction
    polynomial: RationalFunction
    index: int
    low: RationalFunction
    high: RationalFunction

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.low.parameters

    def __call__(self, /, *values: NumberLike, **point: NumberLike) -> Real:
        """Return the exact value, for parameters that are given in order or by name."""
        numbers = self._numbers(values, point)
        root = self._root(numbers)
        if isinstance(root, Fraction):
            return self.expression(root, *numbers)
        top, bottom = in_first_variable([self.expression.top, self.expression.bottom], numbers)
        return _value_at(top, bottom, root)

    def approximate(self, /, *values: NumberLike, **point: NumberLike) -> float:
        """Return the value as a float, which is quicker."""
        numbers = self._numbers(values, point)
        root = self._root(numbers)
        while isinstance(root, AlgebraicNumber) and root.enclosure[1] - root.enclosure[0] > _FINE:
            root.narrow()
        return to_float(self.expression(bounds_of(root)[0], *numbers))

    def _numbers(
        self, values: Sequence[NumberLike], point: dict[str, NumberLike]
    ) -> list[Fraction]:
        parts = self.expression, self.polynomial, self.low, self.high
        needed = {name for part in parts for name in part.depends_on}
        return values_for(self, self.parameters, needed, values, point)

    def _root(self, numbers: list[Fraction]) -> Real:
        (polynomial,) = in_first_variable([self.polynomial.top], numbers)
        low, high = self.low(*numbers), self.high(*numbers)
        everywhere = all_real_roots(polynomial, Budget()) if polynomial.degree() > 0 else []
        roots = sorted(root for root in everywhere if low < root < high)
        if self.index >= len(roots):
            raise InputError(f"there is no {self.root_text(PLAIN)} there: keep within its regime")
        return roots[self.index]

    def expression_text(self, notation: Notation, variable: str) -> str:
        """Write the expression, with this name for the root."""
        names = variable, *self.parameters
        return function_text(self.expression.top, self.expression.bottom, names, notation)

    def polynomial_text(self, notation: Notation) -> str:
        """Write the polynomial with its terms in each parameter gathered, and those factored."""
        gathered: dict[tuple[int, ...], Terms] = defaultdict(list)
        for powers, coefficient in terms_of(self.polynomial.top):
            gathered[powers[1:]].append((powers, coefficient))
        names, one = self.polynomial.parameters, self.polynomial.bottom
        parts = [polynomial_of(terms, len(names)) for terms in gathered.values()]
        texts = [function_text(part, one, names, notation) for part in parts]
        if all(text.startswith("-") for text in texts):
            texts = [text.removeprefix("-") for text in texts]
        texts.sort(key=lambda text: text.startswith("-"))
        return " + ".join(texts).replace("+ -", "- ")

    def interval_text(self, notation: Notation) -> str:
        ends = (
            function_text(end.top, end.bottom, self.parameters, notation)
            for end in (self.low, self.high)
        )
        return f"({', '.join(ends)})"

    def root_text(self, notation: Notation) -> str:
        """Say which root it is."""
        interval, polynomial = self.interval_text(notation), self.polynomial_text(notation)
        if notation.is_stacked:
            return rf"\text{{root {self.index + 1} in }} {interval} \text{{ of }} {polynomial}"
        return f"root {self.index + 1} in {interval} of {polynomial}"

    def _text(self, notation: Notation) -> str:
        variable = self.polynomial.parameters[0]
        expression = self.expression_text(notation, variable)
        if expression == variable:
            return self.root_text(notation)
        where = r" \text{ at } " if notation.is_stacked else " at "
        return f"{expression}{where}{variable} = {self.root_text(notation)}"

    def __repr__(self) -> str:
        return self._text(PLAIN)

    def to_latex(self) -> str:
        """Return the formula in LaTeX, for mathematics mode with amsmath."""
        return self._text(LATEX)

    def to_sympy(self) -> SympyExpression:
        """Return it in SymPy, with the root as the function root(polynomial, index, low, high)."""
        sympy = optional_module("sympy", "sympy")
        root = sympy.Function("root")(self.polynomial, self.index, self.low, self.high)
        return self.expression.to_sympy().subs(self.polynomial.parameters[0], root)


def in_first_variable(polynomials: Sequence[Any], numbers: Sequence[Fraction]) -> list[Univariate]:
    """Put in the parameters' values. All are multiplied by one positive number, to stay whole."""
    from flint import fmpz_poly

    width = 1 + max(max(polynomial.degrees()[0], 0) for polynomial in polynomials)
    coefficients = [Fraction(0)] * (width * len(polynomials))
    for position, polynomial in enumerate(polynomials):
        for (power, *others), coefficient in terms_of(polynomial):
            coefficients[position * width + power] += coefficient * prod(map(pow, numbers, others))
    whole, _ = over_common_denominator(coefficients)
    return [fmpz_poly(whole[start : start + width]) for start in range(0, len(whole), width)]


def _value_at(top: Univariate, bottom: Univariate, root: AlgebraicNumber) -> Real:
    """Return top / bottom at an irrational root.

    The value z is a root of the resultant of z bottom - top with the root's minimal polynomial.
    Signs at the root tell which one.
    """
    from flint import fmpz_poly

    def lifted(polynomial: Univariate, power_of_z: int) -> Any:
        terms = enumerate(map(int, polynomial.coeffs()))
        return polynomial_of([((power, power_of_z), value) for power, value in terms], 2)

    def sign_above(bound: Fraction) -> int:
        difference = top * bound.denominator - bottom * bound.numerator
        return sign_at(difference, root) * sign_at(bottom, root)

    if sign_at(bottom, root) == 0:
        raise InputError("the formula divides by zero there")
    resultant = lifted(root.polynomial, 0).resultant(lifted(bottom, 1) - lifted(top, 0), 0)
    by_power = {power: value for (_, power), value in terms_of(resultant)}
    in_z = fmpz_poly([by_power.get(power, 0) for power in range(max(by_power) + 1)])
    # The resultant is a power of one irreducible polynomial, whose roots' enclosures are apart.
    for value in all_real_roots(in_z, Budget()):
        low, high = bounds_of(value)
        if sign_above(low) >= 0 >= sign_above(high):
            return value
    raise AssertionError("a real root has a real value")
