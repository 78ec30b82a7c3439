"""This gives the equilibria of a group game of two strategies as formulas in its parameters.

Let a share x play the first strategy. What it gains over the second is a polynomial G(x). The mixed
equilibria are the roots of G between 0 and 1, which `moving_roots` follows. One is evolutionarily
stable (an ESS) if G is positive below it and negative above. The first strategy alone is an
equilibrium if G(1) >= 0, and an ESS if G is positive just below 1. The second is its mirror image.
With two strategies, the ESS are just the attractors of the replicator dynamics.

For example, let a public good worth 1 need two of three cooperators, who each pay c. One's own
choice matters if just one of the others cooperates, so G(x) = 2x(1 - x) - c. While 0 < c < 1/2 it
has two roots, of which the higher is an ESS. At c = 1/2 they meet, and the good collapses.
"""

from math import comb

from gamelcp.arithmetic.rational_functions import Polynomial, with_variables
from gamelcp.budget import Budget
from gamelcp.families.matrices import cleared
from gamelcp.families.moving_roots import InnerRoot, MovingRoots
from gamelcp.groups.form import GroupForm
from gamelcp.parametric.branches import Branch, Solution
from gamelcp.parametric.points import Point
from gamelcp.parametric.tiles import Tiling, Watched
from gamelcp.parametric.tracing import Trace


class GroupSolver:
    """This solves a group game of two strategies at any point of one piece."""

    def __init__(
        self, game: GroupForm, of: str, trace: Trace, tiling: Tiling, budget: Budget
    ) -> None:
        self._of, self._tiling = of, tiling
        # Column k is for k others who play the first strategy.
        payoffs = game.payoffs.exact.tolist()
        table, denominator = cleared(payoffs, trace)
        self._gains = [first - second for first, second in zip(*table, strict=True)]
        self._denominator = with_variables(denominator, 1)
        # What each strategy earns is the mean of its payoffs under the binomial distribution.
        x, others = self._denominator.context().gens()[0], game.size - 1
        chances = [
            comb(others, k) * x**k * (1 - x) ** (others - k) for k in budget.over(range(others + 1))
        ]
        self._earned: list[Polynomial] = [
            sum(
                chance * with_variables(payoff, 1)
                for chance, payoff in zip(chances, row, strict=True)
            )
            for row in table
        ]
        zero, one = trace.function(0), trace.function(1)
        self._roots = MovingRoots(self._earned[0] - self._earned[1], zero, one, budget)
        self._pure = [
            Branch(((0,),), ((one, zero),), (trace.function(payoffs[0][-1]),), False),
            Branch(((1,),), ((zero, one),), (trace.function(payoffs[1][0]),), False),
        ]

    def watched(self) -> list[Watched]:
        return self._tiling.everywhere(self._roots.changes())

    def solve(self, point: Point) -> Solution:
        """Return the equilibria at a point: the pure ones, and then the mixed from the highest."""
        gains = [point.sign(gain) for gain in self._gains]
        # Near an end, G has the sign of the first gain from that end that is not 0.
        branches = []
        for pure, signs in zip(self._pure, (gains[::-1], [-gain for gain in gains]), strict=True):
            if signs[0] >= 0:
                branches.append(pure._replace(is_stable=next(filter(None, signs), 0) > 0))
        branches += map(self._mixed, reversed(self._roots.at(point) or []))
        return Solution.of(tuple(branches), only_stable=self._of != "equilibria")

    def _mixed(self, inner: InnerRoot) -> Branch:
        x = self._roots.x
        shares = tuple(self._roots.formula(inner, share, x**0) for share in (x, 1 - x))
        # Both strategies earn the same there, so the one with the shorter formula is taken.
        earned = min(self._earned, key=len)
        payoff = self._roots.formula(inner, earned, self._denominator)
        return Branch(((0, 1),), (shares,), (payoff,), inner.root.below > 0 > inner.root.above)
