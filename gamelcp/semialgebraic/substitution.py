"""This substitutes polynomials for a polynomial's variables, in steps that a time limit can stop.

FLINT does it in one call, which for large groups can take many seconds and cannot be interrupted.
Horner's rule breaks it up. For example, to put 1 - y for x in 3x^2 + 2x + 5, start from 3, multiply
by 1 - y and add 2, and then multiply by 1 - y again and add 5. With several variables the
coefficients are polynomials in the others, and get the same treatment.
"""

from collections import defaultdict
from collections.abc import Sequence

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget

# As a rule of thumb, FLINT's one call is quick enough for a polynomial with this many terms.
_FEW_TERMS = 1000


def substituted(
    polynomial: Polynomial, values: Sequence[Polynomial], budget: Budget, variable: int = 0
) -> Polynomial:
    """Replace each variable by its value. None of the variables before `variable` occurs."""
    budget.check()
    target = values[0].context()
    if len(polynomial) <= _FEW_TERMS:
        return polynomial.compose(*values, ctx=target)
    # Sort the terms by their power of this variable, and take that variable out of them.
    by_power: dict[int, dict[tuple[int, ...], object]] = defaultdict(dict)
    for powers, coefficient in polynomial.to_dict().items():
        others = (*powers[:variable], 0, *powers[variable + 1 :])
        by_power[int(powers[variable])][others] = coefficient
    total = target.constant(0)
    for power in reversed(range(max(by_power) + 1)):
        factor = polynomial.context().from_dict(by_power[power])
        total = total * values[variable] + substituted(factor, values, budget, variable + 1)
    return total
