"""These functions write formulas in SMT-LIB, the language that Z3 reads.

In it an operator comes before its arguments. For example, "x > 0 or y = 2x" is written as
"(or (> x 0.0) (= y (* 2.0 x)))". A formula or a term is just such a text. The variables of a
polynomial are called x0, x1, and so on.
"""

import re
from collections.abc import Iterable
from fractions import Fraction

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.semialgebraic.polynomials import Constraint, Relation, as_rational

Formula = str
Term = str

TRUE, FALSE = "true", "false"
ZERO, ONE = "0.0", "1.0"


def number(value: Fraction | int) -> Term:
    """Python refuses to write a very long number as text, but FLINT does not."""
    return _number(str(as_rational(value)))


def _number(text: str) -> Term:
    top, _, bottom = text.lstrip("-").partition("/")
    size = f"(/ {top}.0 {bottom}.0)" if bottom else f"{top}.0"
    return f"(- {size})" if text.startswith("-") else size


def variable(position: int) -> Term:
    return f"x{position}"


def _joined(operator: str, parts: Iterable[str], neutral: str) -> str:
    kept = [part for part in parts if part != neutral]
    if len(kept) > 1:
        return f"({operator} {' '.join(kept)})"
    return kept[0] if kept else neutral


def total(terms: Iterable[Term]) -> Term:
    return _joined("+", terms, ZERO)


def product(terms: Iterable[Term]) -> Term:
    return _joined("*", terms, ONE)


def only_if(condition: Formula, term: Term, otherwise: Term = ZERO) -> Term:
    """Return a term that has another value, by default 0, wherever the condition fails."""
    return term if condition == TRUE else f"(ite {condition} {term} {otherwise})"


def all_of(formulas: Iterable[Formula]) -> Formula:
    return _joined("and", formulas, TRUE)


def any_of(formulas: Iterable[Formula]) -> Formula:
    return _joined("or", formulas, FALSE)


def negation(formula: Formula) -> Formula:
    return f"(not {formula})"


def implies(condition: Formula, conclusion: Formula) -> Formula:
    return conclusion if condition == TRUE else f"(=> {condition} {conclusion})"


def equal(first: Term, second: Term) -> Formula:
    return TRUE if first == second else f"(= {first} {second})"


def at_least(first: Term, second: Term) -> Formula:
    return f"(>= {first} {second})"


def above(first: Term, second: Term) -> Formula:
    return f"(> {first} {second})"


def polynomial(given: Polynomial) -> Term:
    """FLINT's own text, such as "-3/2*x0*x4^2 + x1", is far quicker to get than its terms."""
    terms = []
    for term in str(given).replace(" - ", " + -").replace("-x", "-1*x").split(" + "):
        factors = []
        for factor in term.split("*"):
            base, _, power = factor.partition("^")
            factors += [base if base.startswith("x") else _number(base)] * int(power or 1)
        terms.append(product(factors))
    return total(terms)


def constraint(given: Constraint) -> Formula:
    term = polynomial(given.polynomial)
    if given.relation is Relation.NONZERO:
        return negation(f"(= {term} {ZERO})")
    return f"({given.relation.value} {term} {ZERO})"


def constraints(given: Iterable[Constraint]) -> Formula:
    return all_of(map(constraint, given))


def renamed(formula: Formula, letter: str) -> Formula:
    """Call the variables of the polynomials in a formula by another letter."""
    return re.sub(r"\bx(?=\d)", letter, formula)
