"""This turns a user's fitness function into a ratio of polynomials, if it is one.

The function is called on two symbols, whose arithmetic builds a formula, as in
`parametric/tracing`. For example, f(y, x) = y/x + (1 - y)/(1 - x) gives
(x + y - 2xy)/(x - x^2). A resident gets f(x, x) = 2, so the invasion fitness is f(y, x) - 2.

Subtracting f(x, x) changes nothing if f is a growth rate, and it lets f be a payoff or a number of
offspring too. If the function takes an exponential, or compares a trait with anything, no one ratio
holds everywhere, and there is no formula.
"""

from collections.abc import Callable
from typing import Any, NoReturn

from gamelcp.arithmetic.rational_functions import (
    Polynomial,
    RationalFunction,
    irreducible_factors,
    without_variables,
)
from gamelcp.parametric.tracing import Trace, running_trace

# This takes the mutant's trait and then the resident's, as floats or as symbols.
Fitness = Callable[[Any, Any], Any]

# These are the first two variables of every polynomial in this package.
TRAITS = ("mutant", "resident")
MUTANT, RESIDENT = 0, 1
# Exact root-finding slows down as degrees grow. This limit is a rule of thumb.
MAX_DEGREE = 100


class _TraitTrace(Trace):
    """This trace has no traits at which to settle a comparison, so it allows none.

    Inside a family, the `outer` trace has that family's parameters, which come after the traits.
    """

    def __init__(self, outer: Trace | None) -> None:
        super().__init__((*TRAITS, *(outer.names if outer else ())), self._refuse)
        self._outer, self.max_degree = outer, MAX_DEGREE

    def _refuse(self, _: Polynomial) -> NoReturn:
        self.refuse("the fitness compares a trait, so it is no ratio of polynomials: use sweep")

    def check_divisor(self, polynomial: Polynomial) -> None:
        """A divisor may be 0 for some traits, but not for all."""
        if polynomial.is_zero():
            raise ZeroDivisionError
        if self._outer:
            for factor in irreducible_factors([polynomial]):
                if not any(factor.degrees()[: len(TRAITS)]):
                    self._outer.check_divisor(without_variables(factor, len(TRAITS)))


def formula_of(fitness: Fitness) -> RationalFunction | None:
    """Return the invasion fitness as a formula in the two traits, or None if it has none.

    Inside a family it has the family's parameters too, and having no formula is an error.
    """
    outer = running_trace()
    trace = _TraitTrace(outer)
    mutant, resident, *_ = trace.symbols
    try:
        with trace.running():
            return trace.function(fitness(mutant, resident) - fitness(resident, resident))
    except Exception:  # A function can refuse symbols in any way. A true fault recurs in floats.
        if outer:
            raise
        return None


def on_diagonal(polynomial: Polynomial) -> Polynomial:
    """Return the polynomial for a mutant that equals the resident."""
    _, resident, *parameters = polynomial.context().gens()
    return polynomial.compose(resident, resident, *parameters)


def swapped(polynomial: Polynomial) -> Polynomial:
    """Return the polynomial with the mutant and the resident exchanged."""
    mutant, resident, *parameters = polynomial.context().gens()
    return polynomial.compose(resident, mutant, *parameters)
