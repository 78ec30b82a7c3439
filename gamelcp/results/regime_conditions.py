"""Where a regime holds, in words and in LaTeX."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real
from gamelcp.arithmetic.formula_text import (
    LATEX,
    PLAIN,
    Notation,
    Terms,
    number_text,
    relation_text,
    sum_text,
)
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.parametric.conditions import Condition
from gamelcp.parametric.intervals import Run
from gamelcp.reporting.table import Math, Phrase


def _math(text: Callable[[Notation], str]) -> Math:
    return Math(text(PLAIN), text(LATEX))


def _joined(word: str, groups: Iterable[Sequence[Any]]) -> list[Any]:
    return [part for group in groups for part in (word, *group)][1:]


def digits_for(numbers: Sequence[Real]) -> int:
    """Enough to tell them apart, as far as floats can."""
    floats = (
        set(map(float, numbers))
        if any(isinstance(own, AlgebraicNumber) for own in numbers)
        else set()
    )
    return next(k for k in range(6, 18) if len({f"{own:.{k}g}" for own in floats}) == len(floats))


def _real_text(number: Real, notation: Notation, digits: int) -> str:
    if not isinstance(number, AlgebraicNumber):
        return number_text(number, notation)
    return (r"{\approx}" if notation.is_stacked else "~") + f"{float(number):.{digits}g}"


def interval_in_words(run: Run, name: str, digits: int = 6) -> Phrase:
    def text(notation: Notation) -> str:
        low, high = _real_text(run.low, notation, digits), _real_text(run.high, notation, digits)
        if run.low == run.high:
            return f"{notation.name(name)} = {low}"
        left, right = (notation.at_most if has else "<" for has in (run.has_low, run.has_high))
        return f"{low} {left} {notation.name(name)} {right} {high}"

    return Phrase((_math(text),))


def point_in_words(point: dict[str, Fraction]) -> Phrase:
    runs = ((Run(value, value, True, True, None), name) for name, value in point.items())
    return Phrase(tuple(_joined(" and ", ([*interval_in_words(*own).parts] for own in runs))))


def root_in_words(root: AlgebraicNumber, name: str, digits: int) -> Phrase:
    terms: Terms = [((power,), own) for power, own in enumerate(root.coefficients) if own]
    terms.reverse()
    polynomial = _math(lambda notation: sum_text(terms, [name], notation))
    return Phrase(
        (
            _math(lambda notation: _real_text(root, notation, digits)),
            " is a root of ",
            polynomial,
            ".",
        )
    )


def relation(curve: Polynomial, sign: int, names: Sequence[str]) -> Math:
    return _math(lambda notation: relation_text(curve, sign, names, notation))


def region_in_words(
    conditions: list[Condition], curves: Sequence[Polynomial], names: Sequence[str], is_exact: bool
) -> Phrase:
    """Unless `is_exact`, another regime shares a pattern of signs with it."""
    each = (
        _joined(" and ", ([relation(curves[at], sign, names)] for at, sign in own.items()))
        for own in conditions
    )
    parts = _joined("; or ", each) or ["everywhere" if is_exact else "the ranges"]
    return Phrase((*["part of "] * (not is_exact), *parts))
