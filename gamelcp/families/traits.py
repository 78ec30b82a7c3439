"""This gives the singular points of a continuous trait as formulas in one parameter.

`traits/verdicts` defines the terms. The singular points are the roots of the selection gradient,
which `moving_roots` follows. Each is judged by the first Taylor term that is not 0 there, of a few
polynomials. So its kind can change only where the first term that is not always 0 becomes 0.

For example, the fitness (y - x)(t y - 2x) has the gradient (t - 2) x, and so the singular point 0.
Its fitness there is t y^2. So it is a css while t < 0, then a branching point, and from t = 2 on a
repeller. Distant mutants are not judged.

The fitness has the mutant, the resident and the parameter as its variables. Where the mutant equals
the resident it is left out, and the resident is the x of `moving_roots`.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

from gamelcp.arithmetic.formula_text import terms_of
from gamelcp.arithmetic.pickling import polynomial_of
from gamelcp.arithmetic.rational_functions import (
    Polynomial,
    RationalFunction,
    irreducible_factors,
    without_variables,
)
from gamelcp.budget import Budget
from gamelcp.families.moving_roots import MovingRoots, first_not_zero
from gamelcp.parametric.branches import Branch, Formula, Solution
from gamelcp.parametric.points import Point
from gamelcp.parametric.tiles import Tiling, Watched
from gamelcp.traits.exact import NearbyMutants, taylor_terms
from gamelcp.traits.formula import MUTANT, RESIDENT, TRAITS
from gamelcp.traits.verdicts import TraitKind, trait_name

_ALL_SINGULAR = Branch(((),), ((None,),), (), is_stable=False, name="every trait is singular")


class TraitSolver:
    """This finds the singular points at any point of one piece."""

    def __init__(
        self,
        fitness: RationalFunction,
        ends: tuple[RationalFunction, RationalFunction],
        of: str,
        tiling: Tiling,
        budget: Budget,
    ) -> None:
        self._fitness, self._ends, self._of = fitness, ends, of
        self._tiling, self._budget = tiling, budget
        self._nearby = NearbyMutants(fitness, budget)
        self._roots = MovingRoots(without_variables(self._nearby.slope, 1), *ends, budget)

    def watched(self) -> list[Watched]:
        return self._tiling.everywhere(self._budget.over(self._changes()))

    def _changes(self) -> Iterator[Polynomial]:
        nearby, roots = self._nearby, self._roots
        yield from roots.changes()
        # Where the top and the bottom of the fitness gain a common factor, a pole is cancelled.
        for variable in (MUTANT, RESIDENT):
            for factor in irreducible_factors(
                [nearby.top.resultant(self._fitness.bottom, variable)]
            ):
                if not any(factor.degrees()[: len(TRAITS)]):
                    yield without_variables(factor, len(TRAITS))
        series = (nearby.divisor, RESIDENT), (nearby.top, MUTANT), (nearby.top, RESIDENT)
        for factor in [*roots.factors, *roots.end_factors]:
            for polynomial, variable in series:
                terms = (without_variables(term, 1) for term in taylor_terms(polynomial, variable))
                yield first_not_zero(factor, terms)

    def solve(self, point: Point) -> Solution:
        """Return the singular points from the lowest up, and the ends where evolution stops."""
        if cancelled := self._cancelled_at(point):
            solver = TraitSolver(cancelled, self._ends, self._of, self._tiling, self._budget)
            return solver.solve(point)
        roots = self._roots
        inner = roots.at(point)
        if inner is None:
            return Solution((_ALL_SINGULAR,), (_ALL_SINGULAR,))
        # Each place has its formula, the sides on which the range goes on, and its signs.
        places: list[tuple[Formula, list[int], Callable[[Polynomial], int]]] = [
            (self._ends[0], [1], roots.sign_at_end(0, point)),
            *(
                (roots.formula(each, roots.x, roots.x**0), [-1, 1], each.root.sign)
                for each in inner
            ),
            (self._ends[1], [-1], roots.sign_at_end(1, point)),
        ]
        branches, named = [], []
        for trait, sides, sign in places:
            judgement = self._nearby.judge(Fraction(0), sides, partial(_in_resident, sign))
            if judgement is None or judgement.kind == TraitKind.NOT_SINGULAR:
                continue
            name = trait_name(judgement.kind, judgement.is_end, is_low=sides == [1])
            attracts = bool(judgement.is_convergence_stable)
            branches.append(Branch(((),), ((trait,),), (), attracts, name))
            if {"equilibria": True, "ess": judgement.is_ess, "attractors": attracts}[self._of]:
                named.append(branches[-1])
        return Solution(tuple(branches), tuple(named))

    def _cancelled_at(self, point: Point) -> RationalFunction | None:
        """Return the fitness at a rational point in lowest terms, if it loses a factor there."""
        if not isinstance(point.place, Fraction):
            return None
        fitness, (top, bottom) = self._fitness, point.place.as_integer_ratio()
        most = max(fitness.top.degrees()[-1], fitness.bottom.degrees()[-1])
        parts = []
        for polynomial in (fitness.top, fitness.bottom):
            terms = (
                polynomial_of([((*traits, 0), value * top**power * bottom ** (most - power))], 3)
                for (*traits, power), value in terms_of(polynomial)
            )
            parts.append(sum(terms, polynomial * 0))
        return None if parts[0].gcd(parts[1]).is_constant() else fitness.over(*parts)


def _in_resident(sign: Callable[[Polynomial], int], polynomial: Polynomial) -> int:
    return sign(without_variables(polynomial, 1))
