"""This turns a user's fitness function into a ratio of polynomials, if it is one.

The function is called on two symbols, whose arithmetic builds a formula, as in
`parametric/tracing`. For example, f(y, x) = y/x + (1 - y)/(1 - x) gives
(x + y - 2xy)/(x - x^2). A resident gets f(x, x) = 2, so the invasion fitness is f(y, x) - 2.

Subtracting f(x, x) changes nothing if f is a growth rate, and it lets f be a payoff or a number of
offspring too. If the function takes an exponential, or compares a trait with anything, no one ratio
holds everywhere, and there is no formula.
"""

from collections.abc import Callable
from typing import Any

from gamelcp.arithmetic.rational_functions import Polynomial, RationalFunction
from gamelcp.errors import InputError
from gamelcp.parametric.tracing import Symbolic, Trace

# This takes the mutant's trait and then the resident's, as floats or as symbols.
Fitness = Callable[[Any, Any], Any]

# These are the first two variables of every polynomial in this package.
TRAITS = ("mutant", "resident")
MUTANT, RESIDENT = 0, 1
# Exact root-finding slows down as degrees grow. This limit is a rule of thumb.
MAX_DEGREE = 100


class _Unbranching(Trace):
    """This trace has no point at which to settle a comparison, so it allows none."""

    max_degree = MAX_DEGREE

    def __init__(self) -> None:
        self.guards = {}

    def sign(self, polynomial: Polynomial) -> int:
        raise InputError("the fitness compares a trait, so it is not one ratio of polynomials")

    def check_divisor(self, polynomial: Polynomial) -> None:
        if polynomial == 0:
            raise ZeroDivisionError


def formula_of(fitness: Fitness) -> RationalFunction | None:
    """Return the invasion fitness as a formula in the two traits, or None if it has none."""
    trace = _Unbranching()
    mutant, resident = (Symbolic(symbol, trace) for symbol in RationalFunction.symbols(TRAITS))
    try:
        return mutant.as_function(fitness(mutant, resident) - fitness(resident, resident))
    except Exception:  # A function can refuse symbols in any way. A true fault recurs in floats.
        return None


def on_diagonal(polynomial: Polynomial) -> Polynomial:
    """Return the polynomial for a mutant that equals the resident."""
    _, resident, *parameters = polynomial.context().gens()
    return polynomial.compose(resident, resident, *parameters)


def swapped(polynomial: Polynomial) -> Polynomial:
    """Return the polynomial with the mutant and the resident exchanged."""
    mutant, resident, *parameters = polynomial.context().gens()
    return polynomial.compose(resident, mutant, *parameters)
