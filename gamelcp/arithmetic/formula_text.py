"""These functions write polynomials, their ratios and their inequalities as a paper would.

The variables are a model's parameters, such as V and C, and `names` lists them in order.

For example, the ratio of V*C - V^2 to 2*C is first factored, as -1 times V times (V - C), over 2
times C. The minus sign then goes into the bracket, which gives

    in PLAIN notation       V*(C - V)/(2*C)
    in LATEX notation       \\frac{V (C - V)}{2 C}

FLINT is a C library for exact arithmetic, which supplies the polynomials and factors them. A
polynomial's leading term is its first, with terms sorted by the power of the first parameter, then
of the second, and so on.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from gamelcp.arithmetic.names import normal_name
from gamelcp.arithmetic.numbers import exact_text

# FLINT ships no types. This stands for its fmpz_mpoly, an integer polynomial in the parameters.
Polynomial = Any
# A term is its powers of the parameters and its coefficient. In V and C, 3*V^2 is ((2, 0), 3).
Terms = list[tuple[tuple[int, ...], int]]

_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|"
    "upsilon|phi|chi|psi|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Phi|Psi|Omega"
)


class Notation(NamedTuple):
    """A notation says how to write a parameter's name, a product, a power and "at most".

    `power` is a template for the base and the exponent. If `is_stacked`, a fraction is written with
    its numerator above its denominator.
    """

    name: Callable[[str], str]
    times: str
    power: str
    at_most: str
    is_stacked: bool


def _latex_name(name: str) -> str:
    """Return a name in LaTeX, such as \\alpha for alpha, and c_{1} for c_1 or c1."""
    name = normal_name(name)
    if len(name) == 1 and unicodedata.name(name, "").startswith("GREEK"):
        # The Unicode name ends with the letter's own, and spells lambda as "lamda".
        word = unicodedata.name(name).split()[-1].lower().replace("lamda", "lambda")
        name = word.capitalize() if name.isupper() else word
    if _GREEK.fullmatch(name):
        return "\\" + name
    if match := re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|(\d+))", name):
        letters, after_underscore, digits = match.groups()
        return f"{_latex_name(letters)}_{{{_latex_name(after_underscore or digits)}}}"
    if len(name) == 1 or name.isdigit():
        return name
    return r"\mathit{" + name.replace("_", r"\_") + "}"


PLAIN = Notation(str, "*", "{}^{}", "<=", is_stacked=False)
LATEX = Notation(_latex_name, " ", "{}^{{{}}}", r"\le", is_stacked=True)


def terms_of(polynomial: Polynomial) -> Terms:
    return [
        (tuple(map(int, powers)), int(coefficient))
        for powers, coefficient in polynomial.to_dict().items()
    ]


def factored(polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    """Return the constant factor, and each irreducible factor with its power.

    Every irreducible factor has a positive leading coefficient. The work goes through the
    rationals, since python-flint 0.9 overflows as it sorts large integer factors.
    """
    from flint import fmpq_mpoly_ctx

    context = polynomial.context()
    rational = fmpq_mpoly_ctx.get(context.names(), "lex").from_dict(polynomial.to_dict())
    _, rational_factors = rational.factor()
    rest, factors = polynomial, []
    for rational_factor, power in rational_factors:
        # Dividing by the leading coefficient, and then clearing denominators, gives the factor in
        # lowest whole terms. What is left once all are divided out is the constant.
        terms = (rational_factor / rational_factor.leading_coefficient()).to_dict()
        # FLINT's fractions have the numerator p and the denominator q.
        scale = lcm(*(int(coefficient.q) for coefficient in terms.values()))
        whole_terms = {powers: (coefficient * scale).p for powers, coefficient in terms.items()}
        factor = context.from_dict(whole_terms)
        factors.append((factor, int(power)))
        rest = rest / factor ** int(power)

    def fixed_order(factor_and_power: tuple[Polynomial, int]) -> tuple[object, ...]:
        factor, _ = factor_and_power
        return len(factor.coeffs()), factor.monoms(), factor.coeffs()

    # FLINT's own order differs between its releases.
    return int(rest.leading_coefficient()), sorted(factors, key=fixed_order)


def number_text(number: Fraction, notation: Notation) -> str:
    if number.denominator == 1 or not notation.is_stacked:
        return exact_text(number)
    top, bottom = exact_text(abs(number.numerator)), exact_text(number.denominator)
    sign = "-" if number < 0 else ""
    return rf"{sign}\frac{{{top}}}{{{bottom}}}"


def sum_text(terms: Terms, names: Sequence[str], notation: Notation) -> str:
    """Write the terms as a sum. A positive term comes first, if there is one."""
    ordered = list(terms)
    for index, (_, coefficient) in enumerate(terms):
        if coefficient > 0:
            ordered.insert(0, ordered.pop(index))
            break
    text = ""
    for powers, coefficient in ordered:
        factors = [
            _power(notation.name(name), power, notation)
            for name, power in zip(names, powers, strict=True)
            if power
        ]
        if text:
            text += " - " if coefficient < 0 else " + "
        elif coefficient < 0:
            text = "-"
        text += notation.times.join(_with_number(abs(coefficient), factors))
    return text or "0"


def _power(base: str, exponent: int, notation: Notation) -> str:
    return base if exponent == 1 else notation.power.format(base, exponent)


def _with_number(number: int, factors: list[str]) -> list[str]:
    """Put the number before the factors, unless it is a 1 that can be left out."""
    return factors if number == 1 and factors else [exact_text(number), *factors]


def function_text(
    top: Polynomial, bottom: Polynomial, names: Sequence[str], notation: Notation
) -> str:
    """Write top / bottom in factors. The leading coefficient of `bottom` must be positive.

    A minus sign is taken into a factor where that reads better: C - V, and not -(V - C).
    """
    if top.is_zero():
        return "0"
    top_number, top_factors = _factors(top)
    bottom_number, bottom_factors = _factors(bottom)
    for factors in (top_factors, bottom_factors):
        for index, (terms, power) in enumerate(factors):
            # Negating a factor changes the sign of the whole only if its power is odd. It reads
            # better only if the factor has a negative term, which then becomes positive.
            if top_number < 0 and power % 2 and any(coefficient < 0 for _, coefficient in terms):
                top_number = -top_number
                factors[index] = [(powers, -coefficient) for powers, coefficient in terms], power

    is_whole = bottom_number == 1 and not bottom_factors
    # A lone sum needs no brackets if no minus sign is before it, and no slash is beside it.
    top_may_be_bare = top_number > 0 and (is_whole or notation.is_stacked)
    top_parts = _product(abs(top_number), top_factors, names, notation, top_may_be_bare)
    bottom_parts = _product(bottom_number, bottom_factors, names, notation, notation.is_stacked)
    sign = "-" if top_number < 0 else ""
    numerator, denominator = notation.times.join(top_parts), notation.times.join(bottom_parts)
    if is_whole:
        return sign + numerator
    if notation.is_stacked:
        return rf"{sign}\frac{{{numerator}}}{{{denominator}}}"
    if len(bottom_parts) > 1:
        return f"{sign}{numerator}/({denominator})"
    return f"{sign}{numerator}/{denominator}"


def _factors(polynomial: Polynomial) -> tuple[int, list[tuple[Terms, int]]]:
    """Do as `factored` does, but give each factor as terms, and in the order for printing."""

    def printing_order(factor: tuple[Terms, int]) -> tuple[int, list[int]]:
        """Short factors come first, and then those that lead with the earlier parameters."""
        terms, _ = factor
        leading_powers, _ = terms[0]
        return len(terms), [-power for power in leading_powers]

    number, factors = factored(polynomial)
    listed = [(terms_of(factor), power) for factor, power in factors]
    return number, sorted(listed, key=printing_order)


def _product(
    number: int,
    factors: list[tuple[Terms, int]],
    names: Sequence[str],
    notation: Notation,
    may_be_bare: bool,
) -> list[str]:
    """Return the text of each factor. Sums get brackets, except a lone one that `may_be_bare`."""
    is_bare = may_be_bare and number == 1 and [power for _, power in factors] == [1]
    texts = []
    for terms, power in factors:
        text = sum_text(terms, names, notation)
        if len(terms) > 1 and not is_bare:
            text = f"({text})"
        texts.append(_power(text, power, notation))
    return _with_number(number, texts)


def relation_text(
    polynomial: Polynomial, sign: int, names: Sequence[str], notation: Notation
) -> str:
    """Write that the polynomial has this sign: V < C for V - C and the sign -1.

    Its leading coefficient must be positive. The negative terms and the constant go to the right.
    """
    relation = {-1: "<", 0: "=", 1: ">"}[sign]
    left: Terms = []
    right: Terms = []
    for powers, coefficient in terms_of(polynomial):
        if coefficient > 0 and any(powers):
            left.append((powers, coefficient))
        else:
            right.append((powers, -coefficient))
    if len(left) == len(right) == 1:
        left_powers, left_number = left[0]
        right_powers, right_number = right[0]
        if not any(right_powers):  # Write V < 3/2, and not 2*V < 3.
            value = number_text(Fraction(right_number, left_number), notation)
            return f"{sum_text([(left_powers, 1)], names, notation)} {relation} {value}"
    return f"{sum_text(left, names, notation)} {relation} {sum_text(right, names, notation)}"
