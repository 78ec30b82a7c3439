"""This decides exactly whether any mutant in the range invades a resident that is a local ESS.

Let the invasion fitness be N(y, x) / D(y, x), for the mutant y and the resident x. It has the sign
of P = N D. If the resident p is a fraction, P(y, p) is a polynomial in y with known roots, and one
mutant between each two of them speaks for all.

If p is irrational, a fraction q that lies very near it is tried first. A mutant that invades q is
checked against p. To prove that none invades p, the root of P at y = p is divided out, which leaves
Q(y, x). Then Q(y, p) is at most Q(y, q) + M |p - q|, where M bounds the slope of Q in x. If that is
negative over the whole range, no mutant invades.

Neither test settles a distant mutant that just ties. Then the roots come from the resultant of P
with the minimal polynomial of p. That has whole coefficients and every root of P(y, p), but its
degree is the product of theirs, so it can be slow.

For example, P = (y - x)^2 (y - x - 1) and p = sqrt(2) give Q = y - x - 1 and M = 1. On the range
from 0 to 2, with q = 1.41, the bound is y - 2.41 + 0.005. That is negative, so none invades.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, between, sign_at
from gamelcp.arithmetic.algebraic import Polynomial as Univariate
from gamelcp.arithmetic.formula_text import terms_of
from gamelcp.arithmetic.rational_functions import Polynomial, RationalFunction, irreducible_factors
from gamelcp.budget import Budget
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.resultants import resultant
from gamelcp.parametric.roots import roots_between
from gamelcp.traits.formula import MUTANT, RESIDENT, on_diagonal

Range = tuple[Fraction, Fraction]

# The stand-in for an irrational resident is this near it. Any distance would give right answers.
_NEAR = Fraction(1, 2**200)


def distant_invader(
    fitness: RationalFunction, resident: Real, ends: Range, budget: Budget
) -> Fraction | None:
    """Return a mutant in the range that invades a local ESS, or None if there is none."""
    product = fitness.top * fitness.bottom

    def first_invader(cuts: Iterable[Univariate]) -> Fraction | None:
        for mutant in _samples(cuts, ends, budget):
            if Point(Line(RESIDENT, mutant), resident).sign(product) > 0:
                return mutant
        return None

    if not isinstance(resident, AlgebraicNumber):
        return first_invader([Line(MUTANT, resident).restricted(product)])
    while resident.enclosure[1] - resident.enclosure[0] > _NEAR:
        budget.check()
        resident.narrow()
    if _is_negative(_without_own_root(product, resident), resident.enclosure, ends, budget):
        return None
    invader = first_invader([Line(MUTANT, resident.enclosure[0]).restricted(product)])
    if invader is not None:
        return invader
    terms = {(0, power): value for power, value in enumerate(resident.coefficients)}
    minimal = product.context().from_dict(terms)
    factors = budget.over(irreducible_factors([product]))
    return first_invader(resultant(factor, minimal, RESIDENT, budget) for factor in factors)


def _samples(polynomials: Iterable[Univariate], ends: Range, budget: Budget) -> Iterator[Fraction]:
    """Yield a fraction from each of the intervals into which their roots cut the range."""
    low, high = ends
    roots = roots_between(polynomials, low, high, budget)
    for start, end in budget.over(pairwise([low, *roots, high])):
        yield between(start, end)


def _without_own_root(product: Polynomial, resident: AlgebraicNumber) -> Polynomial:
    """Divide P by y - x for as long as y = p is a root. The remainders vanish at x = p.

    An irrational point is no end of the range. So at an ESS that root has an even order, and the
    quotient has the sign of P.
    """
    mutant_trait, resident_trait = product.context().gens()
    own_place = Point(Line(RESIDENT), resident)
    while product != 0 and own_place.sign(on_diagonal(product)) == 0:
        product = (product - on_diagonal(product)) / (mutant_trait - resident_trait)
    return product


def _is_negative(quotient: Polynomial, enclosure: Range, ends: Range, budget: Budget) -> bool:
    """Return True if Q is proved to be at most 0 for every mutant, and every enclosed resident."""
    near, far = enclosure
    reach = max(map(abs, (*ends, *enclosure)))
    terms = terms_of(quotient.derivative(RESIDENT))
    steepest = sum(abs(coefficient) * reach ** sum(powers) for powers, coefficient in terms)
    margin = Fraction(steepest * (far - near))
    bound = Line(MUTANT, near).restricted(quotient * margin.denominator + margin.numerator)
    return all(sign_at(bound, mutant) <= 0 for mutant in _samples([bound], ends, budget))
