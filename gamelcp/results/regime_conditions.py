"""These functions say where a regime holds, both in plain text and in LaTeX.

A regime is a part of a game's parameters' ranges in which the equilibria follow the same formulas.
With one parameter it is an interval, a `Run`, such as "1 <= V < 4". Its ends may be irrational, and
are then `AlgebraicNumber`s: exact roots of polynomials, which print rounded, as in "~1.41421".

With two parameters it is bounded by curves, on each of which a polynomial is zero. A `Condition`
maps the positions of some curves to the signs that they must have. For example, with the curves
[V - C, V - 1], the condition {0: -1, 1: 1} reads "V < C and V > 1".

A `Notation` is either plain text or LaTeX, and only LaTeX `is_stacked`. A `Math` holds a formula in
both, and a `Phrase` is a sequence of words and such formulas.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real
from gamelcp.arithmetic.convert import as_number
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
    """Write one formula in both notations."""
    return Math(text(PLAIN), text(LATEX))


def joined(separator: str, groups: Iterable[Sequence[str | Math]]) -> list[str | Math]:
    """Return the parts of all the groups, with the separator between one group and the next."""
    parts: list[str | Math] = []
    for index, group in enumerate(groups):
        if index > 0:
            parts.append(separator)
        parts += group
    return parts


def digits_for(numbers: Sequence[Real]) -> int:
    """Return how many digits tell these numbers apart, as far as floats can. The least is six."""
    if not any(isinstance(number, AlgebraicNumber) for number in numbers):
        return 6  # Only irrational numbers are rounded to these digits.
    floats = set(map(float, numbers))
    for digits in range(6, 17):
        texts = {f"{number:.{digits}g}" for number in floats}
        if len(texts) == len(floats):
            return digits
    return 17  # This many tell any two floats apart.


def _real_text(number: Real, notation: Notation, digits: int) -> str:
    """Write a fraction as it is, and an irrational number rounded, with a mark that says so."""
    if not isinstance(number, AlgebraicNumber):
        return number_text(number, notation)
    return (r"{\approx}" if notation.is_stacked else "~") + f"{float(number):.{digits}g}"


def real_in_print(number: Real, digits: int = 6) -> Fraction | Math:
    """Return a number as a table's cell. An irrational one is rounded to these digits."""
    if isinstance(number, AlgebraicNumber):
        return _math(lambda notation: _real_text(number, notation, digits))
    return number


def _interval(run: Run, name: str, digits: int = 6) -> Math:
    def text(notation: Notation) -> str:
        low, high = _real_text(run.low, notation, digits), _real_text(run.high, notation, digits)
        if run.low == run.high:
            return f"{notation.name(name)} = {low}"
        left = notation.at_most if run.has_low else "<"
        right = notation.at_most if run.has_high else "<"
        return f"{low} {left} {notation.name(name)} {right} {high}"

    return _math(text)


def interval_in_words(run: Run, name: str, digits: int = 6) -> Phrase:
    """Return a phrase such as "1 <= V < 4", or "V = 4" for a single point."""
    return Phrase((_interval(run, name, digits),))


def point_in_words(point: Mapping[str, object]) -> Phrase:
    """Return a phrase such as "V = 2 and C = 4". A model may take values that are no numbers."""
    equations: list[list[str | Math]] = []
    for name, value in point.items():
        if type(value) in (int, Fraction):
            number = as_number(value, name)
            run = Run(number, number, has_low=True, has_high=True, named=None)
            equations.append([_interval(run, name)])
        else:
            equations.append([f"{name} = {value}"])
    return Phrase(tuple(joined(" and " if len(equations) == 2 else ", ", equations)))


def root_in_words(root: AlgebraicNumber, name: str, digits: int) -> Phrase:
    """Return a note such as "~1.41421 is a root of t^2 - 2.", which pins a rounded number down."""
    # A term is its power of each variable, of which there is one, and then its coefficient.
    terms: Terms = [
        ((power,), coefficient)
        for power, coefficient in enumerate(root.coefficients)
        if coefficient
    ]
    terms.reverse()  # The highest power is written first.
    polynomial = _math(lambda notation: sum_text(terms, [name], notation))
    return Phrase((real_in_print(root, digits), " is a root of ", polynomial, "."))


def relation(curve: Polynomial, sign: int, names: Sequence[str]) -> Math:
    """Write that a polynomial has this sign, such as "V < C" for V - C and the sign -1."""
    return _math(lambda notation: relation_text(curve, sign, names, notation))


def region_in_words(
    conditions: list[Condition], curves: Sequence[Polynomial], names: Sequence[str], is_exact: bool
) -> Phrase:
    """Return a phrase such as "V < C and V > 1; or C < 0", with a clause for each condition.

    Unless `is_exact`, another regime meets these conditions too, so the phrase starts "part of".
    """
    clauses = []
    for condition in conditions:
        relations = [[relation(curves[index], sign, names)] for index, sign in condition.items()]
        clauses.append(joined(" and ", relations))
    parts = joined("; or ", clauses)
    if is_exact:
        return Phrase(tuple(parts or ["everywhere"]))
    return Phrase(("part of ", *(parts or ["the ranges"])))
