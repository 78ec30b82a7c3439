"""This asks Z3 for a real point that meets some polynomial constraints. No other file calls Z3.

D. Jovanović and L. de Moura, "Solving non-linear arithmetic", IJCAR, 2012. Its method, nlsat, gives
the variables exact values one by one. At a dead end it learns a constraint that rules out a whole
region around the values so far. It is exact, and quick for few variables or sparse polynomials. On
dense systems it can take very long, so callers eliminate variables first, or limit its effort.

For example, x^2 - 2 = 0 and x > 0 give the root of x^2 - 2 between 1 and 2, and with x < 1 as well
they give None. Every point is checked in this project's own arithmetic, by `checked_point`. That
there is no point rests on Z3 alone.

`budget` holds the time limit. Z3 works in a thread, and is interrupted at that limit or by Ctrl-C.
"""

import threading
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, all_real_roots
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Rational,
    Relation,
    Undecided,
    as_fraction,
    as_rational,
    variables_in,
)

# This gives a value for each variable that occurs.
Values = dict[int, Real]

# Z3 counts its steps, and this many take it a few milliseconds.
LITTLE_EFFORT = 20_000

# A context of Z3's may be used by only one thread at a time, so each has its own.
_per_thread = threading.local()


def satisfying_values(
    constraints: Sequence[Constraint],
    budget: Budget,
    effort: int = 0,
    besides: Iterable[Values] = (),
) -> Values | None:
    """Return values that meet the constraints, other than those `besides`, or None for none.

    Raise `Undecided` if `effort` runs out. An effort of 0 is no limit.
    """
    import z3

    budget.check()
    if not hasattr(_per_thread, "context"):
        _per_thread.context = z3.Context()
    context, variables = _per_thread.context, variables_in(constraints)
    lines = [f"(declare-const x{variable} Real)" for variable in variables]
    lines += [f"(assert {_constraint_text(constraint)})" for constraint in constraints]
    lines += [f"(assert {_differs_text(values)})" for values in besides]
    solver = z3.Tactic("qfnra-nlsat", context).solver()
    solver.set(ctrl_c=False, rlimit=effort)
    solver.from_string("".join(lines))
    try:
        verdict = budget.wait_for(solver.check)
    except BaseException:
        # Z3 takes a moment to stop, so the next question gets a new context.
        context.interrupt()
        del _per_thread.context
        raise
    if verdict == z3.unsat:
        return None
    if verdict != z3.sat:
        raise Undecided
    model = solver.model()
    numerals = (model.eval(z3.Real(f"x{variable}", context), True) for variable in variables)
    return {
        variable: _as_real(numeral, budget)
        for variable, numeral in zip(variables, numerals, strict=True)
    }


def checked_point(
    values: Values, constraints: Sequence[Constraint], count: int, budget: Budget
) -> Point:
    """Return the point of `count` coordinates with these values, and 0 for any that has none."""
    point = Point.of([0] * count)
    for variable, value in values.items():
        point = point.with_value(variable, value, budget)
    if not point.meets(constraints):
        raise Undecided
    return point


def _number_text(number: Rational) -> str:
    """Z3 reads the language SMT-LIB, in which an operator comes before its arguments."""
    size = f"{abs(number.p)}.0" if number.q == 1 else f"(/ {abs(number.p)}.0 {number.q}.0)"
    return f"(- {size})" if number < 0 else size


def _term_text(coefficient: Rational, powers: Iterable[tuple[int, int]]) -> str:
    factors = "".join(f" x{variable}" * power for variable, power in powers if power)
    return f"(* {_number_text(coefficient)}{factors})" if factors else _number_text(coefficient)


def _polynomial_text(polynomial: Polynomial) -> str:
    terms = (_term_text(value, enumerate(map(int, powers))) for powers, value in polynomial.terms())
    return f"(+ 0.0 {' '.join(terms)})"


def _constraint_text(constraint: Constraint) -> str:
    text = _polynomial_text(constraint.polynomial)
    if constraint.relation is Relation.NONZERO:
        return f"(not (= {text} 0.0))"
    return f"({constraint.relation.value} {text} 0.0)"


def _differs_text(values: Values) -> str:
    """Say that some variable has another value. An irrational one is a root in an interval."""
    ways = []
    for variable, value in values.items():
        if not isinstance(value, AlgebraicNumber):
            ways.append(f"(not (= x{variable} {_number_text(as_rational(value))}))")
            continue
        low, high = (_number_text(as_rational(end)) for end in value.enclosure)
        terms = (
            _term_text(as_rational(coefficient), [(variable, power)])
            for power, coefficient in enumerate(value.coefficients)
        )
        ways.append(f"(not (= (+ {' '.join(terms)}) 0.0))")
        ways += [f"(< x{variable} {low})", f"(> x{variable} {high})"]
    return f"(or {' '.join(ways)})"


def _as_real(numeral: Any, budget: Budget) -> Real:
    """Convert one of Z3's numbers. An irrational one is the root of a polynomial at some index."""
    import z3
    from flint import fmpz_poly

    if z3.is_rational_value(numeral):
        return _as_fraction(numeral)
    coefficients = [_as_fraction(coefficient).numerator for coefficient in numeral.poly()]
    roots = sorted(all_real_roots(fmpz_poly(coefficients), budget))
    position: int = numeral.index() - 1
    return roots[position]


def _as_fraction(numeral: Any) -> Fraction:
    """Python refuses to read a very long number from text, but FLINT does not."""
    from flint import fmpq

    return as_fraction(fmpq(numeral.as_string()))
