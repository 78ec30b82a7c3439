"""This judges an equilibrium of a group game at which the slopes of the payoffs decide nothing.

Let x be the resident mix, and let a step z lead to the mix x + z. With u for the earnings, the
mutants' advantage there is z.u(x + z), a polynomial in z. The resident is an evolutionarily stable
strategy (ESS) if that is negative for each small step but 0, and neutral if it is never positive.

For small t > 0, the advantage at tz has the sign of its lowest nonzero term in t. So exact algebra
is asked, for each degree in turn, for a step at which the lower terms are zero and this one is
positive. Such a step invades. If there is none, it is asked whether any step in a small box has an
advantage. If some has in each of the boxes that are tried, the verdict stays undecided.

For example, in groups of four let B gain -y^3 over A, where y is its share, and let C earn what A
does. At all A, the advantage of a step is -y^4. It is never positive, but it is 0 on the way to C.
So A is neutral, and C can drift in. `budget` holds the time limit.
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.evolution.ess import Verdict
from gamelcp.games.mixes import Mix
from gamelcp.groups.form import GroupForm
from gamelcp.semialgebraic.decisions import find_point, is_empty
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Undecided,
    as_rational,
    at_least_zero,
    checked,
    nonzero,
    positive,
    ring,
    zero,
)
from gamelcp.semialgebraic.substitution import substituted

# These are rules of thumb: the seconds allowed for one point, and the radii of the boxes.
_SECONDS = 3.0
_RADII = [Fraction(1, 16), Fraction(1, 1 << 10), Fraction(1, 1 << 20)]


class Finding(NamedTuple):
    """This has a verdict, or None, and a mutant that invades or drifts in, if one is rational."""

    verdict: Verdict | None
    mutant: Mix | None = None


def by_higher_order(
    game: GroupForm, resident: Mix, replies: Sequence[int], budget: Budget
) -> Finding:
    """Judge a rational equilibrium, given its best replies."""
    finding = Finding(None)
    with budget.at_most(_SECONDS), suppress(Undecided):
        finding = _Steps(game, resident, budget).finding(replies)
    budget.check()
    return finding


class _Steps:
    """The variables are the steps in the shares. One that is played takes up the rest."""

    def __init__(self, game: GroupForm, resident: Mix, budget: Budget) -> None:
        self._resident, self._budget = resident, budget
        self._symbols, first = ring(len(resident.weights)).gens(), resident.support[0]
        self._steps = list(self._symbols)
        self._steps[first] -= sum(self._symbols)
        pairs = zip(resident.shares, self._steps, strict=True)
        mix = [as_rational(share) + step for share, step in pairs]
        earned = (substituted(polynomial, mix, budget) for polynomial in game.polynomials)
        products = (step * payoff for step, payoff in zip(self._steps, earned, strict=True))
        self._advantage = checked(sum(products), budget)
        # A share that is 0 cannot fall.
        unplayed = (
            step for step, weight in zip(self._steps, resident.weights, strict=True) if not weight
        )
        self._in_simplex = list(map(at_least_zero, unplayed))

    def finding(self, replies: Sequence[int]) -> Finding:
        # A ray that leads to a worse reply loses at once, so only the best replies are tried.
        worse = (step for at, step in enumerate(self._steps) if at not in replies)
        no_advantage_yet = [*self._in_simplex, *map(zero, worse)]
        for terms in self._terms_by_degree():
            if step := find_point([*no_advantage_yet, positive(terms)], self._budget):
                return Finding(Verdict.INVADABLE, self._mutant(step))
            no_advantage_yet.append(zero(terms))
        drift = self._some_step(no_advantage_yet)
        for radius in map(as_rational, _RADII):
            walls = (radius + side * step for step in self._steps for side in (1, -1))
            in_box = [*self._in_simplex, *map(at_least_zero, walls)]
            if not is_empty([*in_box, positive(self._advantage)], self._budget):
                continue
            if drift is not None:
                return Finding(Verdict.NEUTRAL, self._mutant(drift))
            if self._some_step([*in_box, zero(self._advantage)]) is None:
                return Finding(Verdict.ESS)
        return Finding(None)

    def _terms_by_degree(self) -> list[Polynomial]:
        by_degree: dict[int, dict[object, object]] = {}
        for powers, coefficient in self._advantage.terms():
            by_degree.setdefault(int(sum(powers)), {})[powers] = coefficient
        context = self._advantage.context()
        return [context.from_dict(by_degree[degree]) for degree in sorted(by_degree)]

    def _some_step(self, constraints: list[Constraint]) -> Point | None:
        """Return a step that meets the constraints and is not zero."""
        points = (find_point([*constraints, nonzero(step)], self._budget) for step in self._steps)
        return next(filter(None, points), None)

    def _mutant(self, point: Point) -> Mix | None:
        """Return the mix at which the ray of a step leaves the simplex."""
        steps = point.mapped(self._steps)
        if steps.generator is not None:
            return None
        pairs = list(zip(self._resident.shares, steps.estimates, strict=True))
        length = min(share / -step for share, step in pairs if step < 0)
        return Mix.of(share + length * step for share, step in pairs)
