"""This finds and judges the singular points of an invasion fitness that is a ratio of polynomials.

`verdicts` defines the terms. Let s(y, x) = N(y, x) / D(y, x), for the mutant y and the resident x.

    the mathematics             here
    N, D                        `fitness.top`, `fitness.bottom`
    y, x                        the variables MUTANT and RESIDENT
    a singular point p          `trait`

Since N(x, x) = 0, the selection gradient is N_y(x, x) / D(x, x), where N_y is the derivative in y.
So the singular points are the roots of one polynomial, at which D is not 0. They are fractions or
algebraic numbers, at which any polynomial's sign can be told exactly.

Just beside p, a polynomial has the sign of the first term of its Taylor series that is not 0. That
gives the fitness of nearby mutants, and the gradient at nearby residents.

`distant_mutants` says whether any other mutant in the range invades.

For example, s(y, x) = (y - x)(y^3 - y - x) has the gradient x^3 - 2x, so 0 is a singular point.
There s(y, 0) = y^4 - y^2, whose first term is negative, so it is an ESS. The other roots are -1 and
1, and the mutant 2 has the fitness 12. So on a range that goes past 1, the ESS is only local.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import prod

from gamelcp.arithmetic.algebraic import Real
from gamelcp.arithmetic.formula_text import factored
from gamelcp.arithmetic.rational_functions import Polynomial, RationalFunction
from gamelcp.budget import Budget
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.roots import roots_between
from gamelcp.traits import verdicts
from gamelcp.traits.distant_mutants import distant_invader
from gamelcp.traits.formula import MUTANT, RESIDENT, on_diagonal, swapped
from gamelcp.traits.verdicts import Judgement, Signs, Survey, Trait

# Such a function gives the sign, at one trait, of a polynomial in which the mutant does not appear.
Sign = Callable[[Polynomial], int]


class NearbyMutants:
    """This judges a resident by the mutants near it. The fitness may have further parameters."""

    def __init__(self, fitness: RationalFunction, budget: Budget) -> None:
        self.top, self._bottom, self._budget = fitness.top, fitness.bottom, budget
        # The selection gradient is `slope` over `divisor`.
        self.slope = on_diagonal(fitness.top.derivative(MUTANT))
        self.divisor = on_diagonal(fitness.bottom)

    def judge(self, trait: Trait, sides: list[int], sign: Sign) -> Judgement | None:
        """Judge a trait from which the range goes on to these sides. None means it is undefined."""
        divisor_sign = sign(self.divisor)
        if divisor_sign == 0:
            return None
        if sign(self.slope) * divisor_sign in sides:  # Selection points to where the range goes on.
            return verdicts.not_singular(trait, is_end=len(sides) == 1)
        return verdicts.judged(
            trait,
            mutants=self._signs_beside(self.top * divisor_sign, MUTANT, sides, sign),
            returns=self._signs_beside(self.top * divisor_sign, RESIDENT, sides, sign),
            drift=self.drift(sides, sign),
        )

    def drift(self, sides: list[int], sign: Sign) -> Signs:
        """Return the sign of selection just beside a trait, where 1 is away from it."""
        gradient = self._signs_beside(self.slope * self.divisor, RESIDENT, sides, sign)
        return [side * (each or 0) for side, each in zip(sides, gradient, strict=True)]

    def _signs_beside(
        self, polynomial: Polynomial, variable: int, sides: list[int], sign: Sign
    ) -> Signs:
        """Return a polynomial's sign as one trait moves to each side, while the other stays put."""
        for order, term in enumerate(self._budget.over(taylor_terms(polynomial, variable))):
            if term_sign := sign(term):
                return [term_sign * side**order for side in sides]
        return [0 for _ in sides]

    def has_mutual_invasion(self, sign: Sign, is_end: bool) -> bool | None:
        """Say whether two traits, as near a singular point as one likes, invade each other.

        Write s(y, x) = (y - x) h(y, x). Traits y > x do so if h(y, x) > 0 > h(x, y). Near the point
        h(y, x) - h(x, y) is about (x - y) times the mixed derivative of s, so there are such pairs
        if that is negative, and none if it is positive. If it is 0, there are still none when the
        factors of h that vanish at the point are together symmetric, as in an optimisation.

        At an end the best pair has the end itself as one of its traits. So each of the two must
        invade the other, and the second derivatives in y and in x must both be positive.
        """
        top = self.top
        mixed = self._second_derivative(MUTANT, RESIDENT, sign)
        if mixed < 0 and is_end:
            least = min(self._second_derivative(each, each, sign) for each in (MUTANT, RESIDENT))
            return None if least == 0 else least > 0
        if mixed:
            return mixed < 0
        if top == 0:
            return False
        mutant, resident = top.context().gens()
        _, factors = factored(top / (mutant - resident))
        vanishing = prod(
            (factor**power for factor, power in factors if sign(on_diagonal(factor)) == 0),
            start=top**0,
        )
        return False if vanishing == swapped(vanishing) else None

    def _second_derivative(self, first: int, second: int, sign: Sign) -> int:
        """Return its sign at a singular point. N, N_y and N_x are 0 there, so one term is left."""
        return sign(on_diagonal(self.top.derivative(first).derivative(second) * self._bottom))


def taylor_terms(polynomial: Polynomial, variable: int) -> Iterator[Polynomial]:
    """Yield the polynomial and its derivatives in one trait, where the two traits are equal."""
    while polynomial != 0:
        yield on_diagonal(polynomial)
        polynomial = polynomial.derivative(variable)


class ExactTrait:
    """This asks exact questions about one invasion fitness, for traits from `low` to `high`."""

    def __init__(
        self, fitness: RationalFunction, low: Fraction, high: Fraction, budget: Budget
    ) -> None:
        self._fitness, self._ends, self._budget = fitness, (low, high), budget
        self._nearby = NearbyMutants(fitness, budget)

    def search(self, survey: Survey) -> None:
        """Add every singular point to the survey, and each end at which evolution stops."""
        (low, high), nearby = self._ends, self._nearby
        if nearby.slope == 0:
            survey.flat.append((low, high))
            return
        in_resident = map(Line(RESIDENT).restricted, (nearby.slope, nearby.divisor))
        roots = roots_between(in_resident, low, high, self._budget)
        for trait in self._budget.over([low, *roots, high]):
            judgement = self.judge(trait)
            if judgement is None:
                drift = nearby.drift(verdicts.sides_of(trait, low, high), _sign_at(trait))
                survey.poles.append((trait, set(drift) == {-1}))
            elif judgement.kind != verdicts.TraitKind.NOT_SINGULAR:
                survey.points.append(judgement)
                self._budget.found += 1

    def judge(self, trait: Real) -> Judgement | None:
        """Judge any resident, or return None if its fitness is undefined."""
        nearby, sign = self._nearby, _sign_at(trait)
        judgement = nearby.judge(trait, verdicts.sides_of(trait, *self._ends), sign)
        if judgement is None:
            return None
        if sign(nearby.slope) == 0:
            is_mutual = nearby.has_mutual_invasion(sign, judgement.is_end)
            judgement = judgement._replace(is_mutually_invasible=is_mutual)
        if judgement.is_ess:
            fitness = self._fitness
            if not any(map(sign, taylor_terms(fitness.top, MUTANT))):
                # Every mutant ties while it is rare. One wins if the resident cannot invade it.
                fitness = fitness.over(-swapped(fitness.top), swapped(fitness.bottom))
            invader = distant_invader(fitness, trait, self._ends, self._budget)
            judgement = judgement._replace(is_global=invader is None, invader=invader)
        return judgement


def _sign_at(resident: Real) -> Sign:
    return Point(Line(RESIDENT), resident).sign
