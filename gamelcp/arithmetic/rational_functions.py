"""A rational function is a ratio of two integer polynomials in a model's named parameters.

It is how a formula such as an equilibrium share is returned. Common factors are cancelled, so V^2
over V*C is kept as `top` = V and `bottom` = C. Two functions are then equal exactly if their
polynomials are. FLINT is a C library for exact arithmetic, which supplies the polynomials.
"""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.formula_text import LATEX, PLAIN, Terms, factored, function_text, terms_of
from gamelcp.arithmetic.names import respelled
from gamelcp.arithmetic.numbers import to_float
from gamelcp.arithmetic.pickling import polynomial_of
from gamelcp.errors import InputError, listing, optional_module, quoted
from gamelcp.hints import NumberLike

# SymPy ships no types. This stands for its Expr.
SympyExpression = Any
# Nor does FLINT, and this stands for its fmpz_mpoly, an integer polynomial in the parameters.
Polynomial = Any


class RationalFunction:
    """This is a formula in lowest terms. Call it with its parameters for an exact value.

    >>> regimes = gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=(1, 5))
    >>> share = regimes.at(V=1, C=2).formulas[0]["Hawk"]
    >>> share, share(V=1, C=3)
    (V/C, Fraction(1, 3))
    """

    def __init__(self, top: Polynomial, bottom: Polynomial, parameters: tuple[str, ...]) -> None:
        # With a positive leading coefficient below, equal functions have equal polynomials.
        sign = 1 if bottom.leading_coefficient() > 0 else -1
        common = top.gcd(bottom) * sign
        self.top, self.bottom, self.parameters = top / common, bottom / common, parameters

    @classmethod
    def symbols(cls, names: tuple[str, ...]) -> list["RationalFunction"]:
        """Return each of these parameters as a function of them all."""
        from flint import fmpz_mpoly_ctx

        # FLINT takes only ASCII names, so it gets numbered ones.
        context = fmpz_mpoly_ctx.get(("x", len(names)), "lex")
        return [cls(symbol, context.constant(1), names) for symbol in context.gens()]

    def over(self, top: Polynomial | int, bottom: Polynomial | int = 1) -> "RationalFunction":
        """Return top / bottom, as a function of the same parameters as this one."""
        zero = self.top * 0  # Adding this turns an integer into a polynomial.
        return RationalFunction(zero + top, zero + bottom, self.parameters)

    @property
    def degree(self) -> int:
        """Return the total degree of the numerator or the denominator, whichever is higher."""
        return int(max(self.top.total_degree(), self.bottom.total_degree()))

    @property
    def depends_on(self) -> list[str]:
        """Return the parameters that appear in the formula."""
        degrees = zip(self.parameters, self.top.degrees(), self.bottom.degrees(), strict=True)
        return [name for name, above, below in degrees if above > 0 or below > 0]

    def approximate(self, /, *values: NumberLike, **point: NumberLike) -> float:
        """Return the value as a float."""
        return to_float(self(*values, **point))

    def __call__(self, /, *values: NumberLike, **point: NumberLike) -> Fraction:
        """Return the exact value, for parameters that are given in order or by name.

        Those that the formula does not depend on may be left out.
        """
        numbers = values_for(self, self.parameters, self.depends_on, values, point)
        top, bottom = value_of(self.top, numbers), value_of(self.bottom, numbers)
        if not bottom:
            raise InputError(f"the formula {self} divides by zero there")
        return Fraction(top, bottom)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (int, Fraction)):
            return bool(self.top * other.denominator == self.bottom * other.numerator)
        if not isinstance(other, RationalFunction) or self.parameters != other.parameters:
            return False
        return bool(self.top == other.top and self.bottom == other.bottom)

    def __hash__(self) -> int:
        if self.degree == 0:
            return hash(self())  # A constant equals its Fraction, so it must hash like it.
        return hash((str(self.top), str(self.bottom)))

    def __repr__(self) -> str:
        return function_text(self.top, self.bottom, self.parameters, PLAIN)

    def __reduce__(self) -> tuple[object, ...]:
        return _rebuilt, (terms_of(self.top), terms_of(self.bottom), self.parameters)

    def to_latex(self) -> str:
        """Return the formula in LaTeX, for mathematics mode, without the dollar signs."""
        return function_text(self.top, self.bottom, self.parameters, LATEX)

    def to_sympy(self) -> SympyExpression:
        """Return the same formula in SymPy, with symbols of the same names."""
        sympy = optional_module("sympy", "sympy")
        symbols = [sympy.Symbol(name) for name in self.parameters]
        top = sympy.sympify(value_of(self.top, symbols))
        bottom = sympy.sympify(value_of(self.bottom, symbols))
        return sympy.factor(top / bottom)

    # SymPy calls this when the formula is used in one of its expressions.
    _sympy_ = to_sympy


def values_for(
    formula: object,
    parameters: Sequence[str],
    needed: Collection[str],
    values: Sequence[NumberLike],
    point: dict[str, NumberLike],
) -> list[Fraction]:
    """Return a number for each of a formula's parameters, which were given in order or by name."""
    given = respelled(parameters, point) | dict(zip(parameters, values, strict=False))
    if missing := [name for name in parameters if name in needed and name not in given]:
        raise InputError(f"the formula {formula} needs a value for {listing(missing, quoted)}")
    # A parameter that is not needed has the power 0 in every term, so 1 will do for it.
    return [as_number(given[name], name) if name in needed else Fraction(1) for name in parameters]


def _rebuilt(top: Terms, bottom: Terms, parameters: tuple[str, ...]) -> RationalFunction:
    """Rebuild a pickled function, since FLINT's polynomials cannot themselves be pickled."""
    count = len(parameters)
    return RationalFunction(polynomial_of(top, count), polynomial_of(bottom, count), parameters)


def value_of(polynomial: Polynomial, values: Sequence[Any]) -> Any:
    """Return the polynomial's value at numbers of any kind, or at arrays of them."""
    return sum(
        coefficient * prod(map(pow, values, powers)) for powers, coefficient in terms_of(polynomial)
    )


def irreducible_factors(polynomials: Iterable[Polynomial]) -> list[Polynomial]:
    """Return each of their irreducible factors once, with a positive leading coefficient."""
    # FLINT's polynomials cannot be hashed, so their text serves as the key.
    seen, distinct = set(), {}
    for polynomial in polynomials:
        if not polynomial.is_constant() and (text := str(polynomial)) not in seen:
            seen.add(text)
            _, factors = factored(polynomial)
            distinct.update({str(factor): factor for factor, _ in factors})
    return list(distinct.values())


def with_variables(polynomial: Polynomial, count: int) -> Polynomial:
    """Return the same polynomial with `count` more variables, which come before its own."""
    terms = [((0,) * count + powers, value) for powers, value in terms_of(polynomial)]
    return polynomial_of(terms, polynomial.context().nvars() + count)


def without_variables(polynomial: Polynomial, count: int) -> Polynomial:
    """Undo `with_variables`, for a polynomial in which the first `count` variables are absent."""
    terms = [(powers[count:], value) for powers, value in terms_of(polynomial)]
    return polynomial_of(terms, polynomial.context().nvars() - count)
