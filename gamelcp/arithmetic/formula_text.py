"""Polynomials, their ratios and their equations as a paper would write them."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from gamelcp.arithmetic.names import normal_name
from gamelcp.arithmetic.numbers import exact_text

# Each term's powers of the parameters, and its coefficient.
Terms = list[tuple[tuple[int, ...], int]]

_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|"
    "upsilon|phi|chi|psi|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Phi|Psi|Omega"
)


class Notation(NamedTuple):
    name: Callable[[str], str]
    times: str
    power: str
    at_most: str
    is_stacked: bool


def _latex_name(name: str) -> str:
    """Such as \\alpha for alpha, and c_{1} for c_1."""
    name = normal_name(name)
    if len(name) == 1 and unicodedata.name(name, "").startswith("GREEK"):
        word = unicodedata.name(name).split()[-1].lower().replace("lamda", "lambda")
        name = word.capitalize() if name.isupper() else word
    if _GREEK.fullmatch(name):
        return "\\" + name
    if match := re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|(\d+))", name):
        return f"{_latex_name(match[1])}_{{{_latex_name(match[2] or match[3])}}}"
    return (
        name if len(name) == 1 or name.isdigit() else r"\mathit{" + name.replace("_", r"\_") + "}"
    )


PLAIN = Notation(str, "*", "{}^{}", "<=", is_stacked=False)
LATEX = Notation(_latex_name, " ", "{}^{{{}}}", r"\le", is_stacked=True)


def terms_of(polynomial: Any) -> Terms:
    return [(tuple(map(int, powers)), int(own)) for powers, own in polynomial.to_dict().items()]


def factored(polynomial: Any) -> tuple[int, list[tuple[Any, int]]]:
    """The content, and the power of each irreducible factor, which leads with a plus.

    It goes through the rationals, since python-flint 0.9 overflows as it sorts large integer
    factors.
    """
    from flint import fmpq_mpoly_ctx

    context, rest, factors = polynomial.context(), polynomial, []
    rational = fmpq_mpoly_ctx.get(context.names(), "lex").from_dict(polynomial.to_dict())
    for factor, power in rational.factor()[1]:
        terms = (factor / factor.leading_coefficient()).to_dict()
        scale = lcm(*(int(own.q) for own in terms.values()))
        factors.append(
            (context.from_dict({k: (own * scale).p for k, own in terms.items()}), int(power))
        )
        rest = rest / factors[-1][0] ** int(power)
    # FLINT's own order differs between its releases.
    factors.sort(key=lambda own: (len(own[0].coeffs()), own[0].monoms(), own[0].coeffs()))
    return int(rest.leading_coefficient()), factors


def number_text(number: Fraction, notation: Notation) -> str:
    if number.denominator == 1 or not notation.is_stacked:
        return exact_text(number)
    top, bottom = exact_text(abs(number.numerator)), exact_text(number.denominator)
    return "-" * (number < 0) + rf"\frac{{{top}}}{{{bottom}}}"


def sum_text(terms: Terms, names: Sequence[str], notation: Notation) -> str:
    """A positive term comes first, if there is one."""
    first = next((term for term in terms if term[1] > 0), None)
    text = ""
    for powers, coefficient in sorted(terms, key=lambda term: term is not first):
        factors = [
            _power(notation.name(name), k, notation)
            for name, k in zip(names, powers, strict=True)
            if k
        ]
        sign = (" - " if coefficient < 0 else " + ") if text else "-" * (coefficient < 0)
        text += sign + notation.times.join(_with_number(abs(coefficient), factors))
    return text or "0"


def _power(base: str, exponent: int, notation: Notation) -> str:
    return base if exponent == 1 else notation.power.format(base, exponent)


def _with_number(number: int, factors: list[str]) -> list[str]:
    return factors if number == 1 and factors else [exact_text(number), *factors]


def function_text(top: Any, bottom: Any, names: Sequence[str], notation: Notation) -> str:
    """In factors. A minus sign is taken into a factor where that reads better, as in C - V."""
    if top.is_zero():
        return "0"
    (above, upper), (below, lower) = _factors(top), _factors(bottom)
    for factors in (upper, lower):
        for at, (terms, power) in enumerate(factors):
            if above < 0 and power % 2 and min(own for _, own in terms) < 0:
                above, factors[at] = -above, ([(k, -own) for k, own in terms], power)
    is_whole = below == 1 and not lower
    first = _product(
        abs(above), upper, names, notation, above > 0 and (is_whole or notation.is_stacked)
    )
    second = _product(below, lower, names, notation, notation.is_stacked)
    sign, numerator, denominator = (
        "-" * (above < 0),
        notation.times.join(first),
        notation.times.join(second),
    )
    if is_whole:
        return sign + numerator
    if notation.is_stacked:
        return rf"{sign}\frac{{{numerator}}}{{{denominator}}}"
    return f"{sign}{numerator}/" + (f"({denominator})" if second[1:] else denominator)


def _factors(polynomial: Any) -> tuple[int, list[tuple[Terms, int]]]:
    content, factors = factored(polynomial)
    listed = [(terms_of(factor), int(power)) for factor, power in factors]
    return int(content), sorted(listed, key=lambda own: (len(own[0]), [-k for k in own[0][0][0]]))


def _product(
    number: int,
    factors: list[tuple[Terms, int]],
    names: Sequence[str],
    notation: Notation,
    may_be_bare: bool,
) -> list[str]:
    is_bare = may_be_bare and number == 1 and [power for _, power in factors] == [1]
    texts = []
    for terms, power in factors:
        text = sum_text(terms, names, notation)
        texts.append(_power(f"({text})" if terms[1:] and not is_bare else text, power, notation))
    return _with_number(number, texts)


def relation_text(polynomial: Any, sign: int, names: Sequence[str], notation: Notation) -> str:
    """That the polynomial has this sign, such as V < C. Its leading coefficient is positive."""
    terms, relation = terms_of(polynomial), "<=>"[sign + 1]
    left = [(powers, own) for powers, own in terms if own > 0 and any(powers)]
    right = [(powers, -own) for powers, own in terms if own < 0 or not any(powers)]
    if len(left) == len(right) == 1 and not any(right[0][0]):
        value = number_text(Fraction(right[0][1], left[0][1]), notation)
        return f"{sum_text([(left[0][0], 1)], names, notation)} {relation} {value}"
    return f"{sum_text(left, names, notation)} {relation} {sum_text(right, names, notation)}"
