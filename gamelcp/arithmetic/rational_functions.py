"""Ratios of integer polynomials in named parameters."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import prod
from typing import Any

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.formula_text import LATEX, PLAIN, Terms, factored, function_text, terms_of
from gamelcp.arithmetic.names import respelled
from gamelcp.arithmetic.pickling import polynomial_of
from gamelcp.errors import InputError, listing, optional_module, quoted

# A polynomial in the parameters, as FLINT's fmpz_mpoly.
Polynomial = Any


class RationalFunction:
    """A formula in lowest terms. Call it with its parameters for an exact value.

    >>> found = gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=(1, 5))
    >>> share = found.at(V=1, C=2).formulas[0]["Hawk"]
    >>> share, share(V=1, C=3)
    (V/C, Fraction(1, 3))
    """

    def __init__(self, top: Polynomial, bottom: Polynomial, parameters: tuple[str, ...]) -> None:
        common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
        self.top, self.bottom, self.parameters = top / common, bottom / common, parameters

    @classmethod
    def symbols(cls, names: tuple[str, ...]) -> list["RationalFunction"]:
        from flint import fmpz_mpoly_ctx

        # FLINT takes only ASCII names, so it gets numbered ones.
        context = fmpz_mpoly_ctx.get(("x", len(names)), "lex")
        return [cls(symbol, context.constant(1), names) for symbol in context.gens()]

    def over(self, top: Any, bottom: Any = 1) -> "RationalFunction":
        """Another in the same parameters, from polynomials or integers."""
        zero = self.top * 0
        return RationalFunction(zero + top, zero + bottom, self.parameters)

    @property
    def degree(self) -> int:
        return int(max(self.top.total_degree(), self.bottom.total_degree()))

    def __call__(self, /, *values: Any, **point: Any) -> Fraction:
        """Parameters that it does not depend on may be given or left out."""
        point = respelled(self.parameters, point) | dict(zip(self.parameters, values, strict=False))
        used = [
            max(pair) > 0 for pair in zip(self.top.degrees(), self.bottom.degrees(), strict=True)
        ]
        needed = [name for name, is_used in zip(self.parameters, used, strict=True) if is_used]
        if missing := [name for name in needed if name not in point]:
            raise InputError(f"the formula {self} needs a value for {listing(missing, quoted)}")
        numbers = [
            as_number(point[name], name) if name in needed else 1 for name in self.parameters
        ]
        top, bottom = (value_of(own, numbers) for own in (self.top, self.bottom))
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
        return hash((str(self.top), str(self.bottom)) if self.degree else self())

    def __repr__(self) -> str:
        return function_text(self.top, self.bottom, self.parameters, PLAIN)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (terms_of(self.top), terms_of(self.bottom), self.parameters)

    def to_latex(self) -> str:
        """For mathematics mode, without the dollar signs."""
        return function_text(self.top, self.bottom, self.parameters, LATEX)

    def to_sympy(self) -> Any:
        """The same formula, in SymPy's symbols of the same names."""
        sympy = optional_module("sympy", "sympy")
        symbols = [sympy.Symbol(name) for name in self.parameters]
        top, bottom = (sympy.sympify(value_of(own, symbols)) for own in (self.top, self.bottom))
        return sympy.factor(top / bottom)

    _sympy_ = to_sympy


def _rebuilt(top: Terms, bottom: Terms, parameters: tuple[str, ...]) -> RationalFunction:
    count = len(parameters)
    return RationalFunction(polynomial_of(top, count), polynomial_of(bottom, count), parameters)


def value_of(polynomial: Polynomial, values: Sequence[Any]) -> Any:
    """At numbers of any kind, or arrays of them."""
    return sum(own * prod(map(pow, values, powers)) for powers, own in terms_of(polynomial))


def irreducible_factors(polynomials: Iterable[Polynomial]) -> list[Polynomial]:
    """Each once. Their leading coefficients are positive."""
    seen, factors = set(), {}
    for polynomial in polynomials:
        if not polynomial.is_constant() and (text := str(polynomial)) not in seen:
            seen.add(text)
            factors.update({str(factor): factor for factor, _ in factored(polynomial)[1]})
    return list(factors.values())
