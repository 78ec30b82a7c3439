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

from fractions import Fraction

from gamelcp.arithmetic.algebraic import Real, sign_at
from gamelcp.arithmetic.rational_functions import Polynomial, RationalFunction, irreducible_factors
from gamelcp.budget import Budget
from gamelcp.parametric.points import Line
from gamelcp.parametric.walk import roots_between
from gamelcp.traits import verdicts
from gamelcp.traits.distant_mutants import distant_invader
from gamelcp.traits.formula import MUTANT, RESIDENT, on_diagonal, swapped
from gamelcp.traits.verdicts import Judgement, Signs, Survey


class ExactTrait:
    """This asks exact questions about one invasion fitness, for traits from `low` to `high`."""

    def __init__(
        self, fitness: RationalFunction, low: Fraction, high: Fraction, budget: Budget
    ) -> None:
        self._fitness, self._low, self._high, self._budget = fitness, low, high, budget
        # The selection gradient is `_slope` over `_divisor`.
        self._slope = on_diagonal(fitness.top.derivative(MUTANT))
        self._divisor = on_diagonal(fitness.bottom)

    def search(self, survey: Survey) -> None:
        """Add every singular point to the survey, and each end at which evolution stops."""
        low, high = self._low, self._high
        if self._slope == 0:
            survey.flat.append((low, high))
            return
        in_resident = map(Line(RESIDENT).restricted, (self._slope, self._divisor))
        roots = roots_between(in_resident, low, high, self._budget)
        for trait in self._budget.over([low, *(root.place for root in roots), high]):
            judgement = self.judge(trait)
            if judgement is None:
                survey.poles.append((trait, set(self._drift(trait)) == {-1}))
            elif judgement.kind != verdicts.TraitKind.NOT_SINGULAR:
                survey.points.append(judgement)
                self._budget.found += 1

    def judge(self, trait: Real) -> Judgement | None:
        """Judge any resident, or return None if its fitness is undefined."""
        top, sides = self._fitness.top, verdicts.sides_of(trait, self._low, self._high)
        divisor_sign = _sign(self._divisor, trait)
        if divisor_sign == 0:
            return None
        gradient_sign = _sign(self._slope, trait) * divisor_sign
        if gradient_sign in sides:  # Selection points to a side where the range goes on.
            return verdicts.not_singular(trait, is_end=len(sides) == 1)
        judgement = verdicts.judged(
            trait,
            mutants=self._signs_beside(top * divisor_sign, MUTANT, trait),
            returns=self._signs_beside(top * divisor_sign, RESIDENT, trait),
            drift=self._drift(trait),
        )
        if gradient_sign == 0:
            judgement = judgement._replace(is_mutually_invasible=self._has_mutual_invasion(trait))
        if judgement.is_ess:
            invader = distant_invader(self._fitness, trait, (self._low, self._high), self._budget)
            judgement = judgement._replace(is_global=invader is None, invader=invader)
        return judgement

    def _signs_beside(self, polynomial: Polynomial, variable: int, trait: Real) -> Signs:
        """Return a polynomial's sign as one trait moves to each side, while the other stays put."""
        sides = verdicts.sides_of(trait, self._low, self._high)
        order = 0
        while polynomial != 0:
            self._budget.check()
            if sign := _sign(on_diagonal(polynomial), trait):
                return [sign * side**order for side in sides]
            polynomial, order = polynomial.derivative(variable), order + 1
        return [0 for _ in sides]

    def _drift(self, trait: Real) -> Signs:
        """Return the sign of selection just beside a trait, where 1 is away from it."""
        mutant, resident = self._slope.context().gens()
        # The first two factors have the gradient's sign. The third turns it round below the trait.
        outwards = self._slope * self._divisor * (resident - mutant)
        return self._signs_beside(outwards, RESIDENT, trait)

    def _has_mutual_invasion(self, trait: Real) -> bool | None:
        """Say whether there are two traits, as near the point as one likes, that invade each other.

        Write s(y, x) = (y - x) h(y, x). Traits y > x do so if h(y, x) > 0 > h(x, y). Near the point
        h(y, x) - h(x, y) is about (x - y) times the mixed derivative of s, so there are such pairs
        if that is negative, and none if it is positive. If it is 0, there are still none when the
        factors of h that vanish at the point are together symmetric, as in an optimisation.
        """
        top, bottom = self._fitness.top, self._fitness.bottom
        # N and N_y are 0 at a singular point, and so is N_x. So only this term of s_xy is left.
        mixed = top.derivative(MUTANT).derivative(RESIDENT) * bottom
        if sign := _sign(on_diagonal(mixed), trait):
            return sign < 0
        if top == 0:
            return False
        mutant, resident = top.context().gens()
        rest, vanishing = top / (mutant - resident), top * 0 + 1
        for factor in irreducible_factors([rest]):
            while _sign(on_diagonal(factor), trait) == 0 and rest % factor == 0:
                rest, vanishing = rest / factor, vanishing * factor
        return False if vanishing == swapped(vanishing) else None


def _sign(polynomial: Polynomial, resident: Real) -> int:
    """Return the sign of a polynomial in the resident alone."""
    return sign_at(Line(RESIDENT).restricted(polynomial), resident)
