"""This tests the evolutionary stability of a resident, the mix that a population plays.

In a group game, a payoff depends on how many of the others in a group play each strategy. The
verdict is NOT_NASH if some strategy earns more than the resident, and STRICT if all others earn
less. If some tie, it is ESS (evolutionarily stable), NEUTRAL or INVADABLE, as the best tied mutant
loses, ties or gains once it has a small share. None means undecided.

`rest_points` decides the verdict on a mix whose strategies all earn the same. This file takes any
mix, and adds what a reader wants beside a verdict: a mutant that shows it, how clear it is, and the
equilibrium that a rounded mix probably stands for.

Write u_i(x) for what strategy i earns when the others are drawn from x, and J for the matrix of its
slopes, J[i][j] = du_i/dx_j. Let a share e of the population be a mutant y that ties with the
resident x, and let z = y - x. The mutant's gain over the resident is z.u(x + ez), or about
z.u(x) + e * z'Jz, and the tie makes the first term 0. So J takes the place of the payoffs in a
matrix game's ESS test, as long as z'Jz is not 0.

For example, in a volunteer's dilemma of three with a cost of 1/4, a volunteer earns 3/4 and anyone
else 1 - q^2, where q is the share who do not volunteer. These tie at q = 1/2. A mutant that raises
q by z makes not volunteering worse by about 2qz, so z'Jz = -z^2, and the mix is an ESS.
"""

from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.linalg import dot
from gamelcp.budget import Budget
from gamelcp.evolution.ess import Verdict, ess_test, stability_form
from gamelcp.games.mixes import Mix
from gamelcp.groups.form import GroupForm
from gamelcp.groups.rest_points import Judged, first_change, judged
from gamelcp.lcp.copositivity import sign_on_cone
from gamelcp.polynomial.enumeration import SupportSolver
from gamelcp.polynomial.roots import Root

# Shares are seldom rounded to fewer than two decimals.
_CLOSE = Fraction(1, 100)
# A nearby equilibrium is only a hint, so a support is searched for at most this long.
_HINT_SECONDS = 1.0


class GroupOutcome(NamedTuple):
    """This has a verdict, and a mutant that shows it.

    `gap` says how clear the verdict is. It is the invader's gain if the resident is no
    equilibrium. Otherwise it is the least of the worse replies' losses and the size of z'Jz, or
    None without either.
    """

    verdict: Verdict | None
    invader: Mix | None
    gap: Fraction | None


def group_test(game: GroupForm, resident: Mix, budget: Budget) -> GroupOutcome:
    """Judge any mix."""
    budget.check()
    count = len(resident.weights)
    earned = game.earnings(0, [resident], range(count))
    best = max(earned)
    if all(earned[strategy] == best for strategy in resident.support):
        return outcome_at(game, judged(game, Root((resident,)), budget), budget)
    gain = best - Fraction(dot(earned, resident.shares))
    return GroupOutcome(Verdict.NOT_NASH, Mix.pure(earned.index(best), count), gain)


class NearbyEquilibria:
    """This finds the equilibria near some residents of one game, and keeps them for the next."""

    def __init__(self, game: GroupForm) -> None:
        self._game = game
        self._equilibria: dict[tuple[int, ...], list[Judged]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        """Leave out what has been found, which can be found again."""
        return NearbyEquilibria, (self._game,)

    def nearest(self, resident: Mix) -> Judged | None:
        """Return the nearest equilibrium of which this mix could be a rounding, if there is one."""
        if len(resident.support) == 1:
            return None
        # Rounding can leave a small share that should be 0.
        clear = tuple(
            strategy for strategy in resident.support if resident.shares[strategy] > _CLOSE
        )
        points = [*self._equilibria_on(resident.support), *self._equilibria_on(clear)]

        def distance(point: Judged) -> Fraction:
            pairs = zip(point.root.mix.shares, resident.shares, strict=True)
            return max(abs(exact - rounded) for exact, rounded in pairs)

        close = [point for point in points if distance(point) <= _CLOSE]
        return min(close, key=distance, default=None)

    def _equilibria_on(self, support: tuple[int, ...]) -> list[Judged]:
        if support and support not in self._equilibria:
            # This stays empty if the search runs out of time, so that it is not tried again.
            self._equilibria[support] = []
            budget = Budget()
            with budget.at_most(_HINT_SECONDS):
                roots = SupportSolver(self._game, True, budget).solve((support,)).roots
                points = [judged(self._game, root, budget) for root in roots]
                self._equilibria[support] = [point for point in points if point.is_nash]
        return self._equilibria.get(support, [])


def outcome_at(game: GroupForm, point: Judged, budget: Budget) -> GroupOutcome:
    """Find the mutant and the gap that go with the verdict on a rest point."""
    mix, count = point.root.mix, len(game.payoffs)
    earned = game.earnings(0, [mix], range(count))
    gains = [value - earned[mix.support[0]] for value in earned]
    if point.verdict == Verdict.NOT_NASH:
        # `point.gains` has the proved signs. `gains` has the sizes, at a rounding of the point if
        # it is irrational.
        better = [strategy for strategy, sign in enumerate(point.gains) if sign == 1]
        invader = max(better, key=gains.__getitem__)
        return GroupOutcome(point.verdict, Mix.pure(invader, count), abs(gains[invader]))
    losses = [abs(gain) for gain, sign in zip(gains, point.gains, strict=True) if sign == -1]
    if point.verdict in (Verdict.STRICT, None):
        return GroupOutcome(point.verdict, None, min(losses, default=None))
    if point.deeper:
        return GroupOutcome(point.verdict, point.deeper.mutant, min(losses, default=None))
    curvature = _curvature(game, point, budget)
    gaps = [*losses, curvature] if curvature else losses
    mutant = None if point.verdict == Verdict.ESS else _tied_mutant(game, point, budget)
    return GroupOutcome(point.verdict, mutant, min(gaps, default=None))


def _curvature(game: GroupForm, point: Judged, budget: Budget) -> Fraction | None:
    """Return the size of z'Jz along the step z that decides the verdict, or None if it is 0."""
    mix, replies = point.root.mix, point.best_replies
    if len(replies) == 2:
        order, _ = first_change(game, point.root, replies)
        if order != 1:
            # The first derivative of the gain is exactly 0, and so is z'Jz, though it would not be
            # at an irrational point's rounding.
            return None
    block, denominator = game.slopes(mix.weights).block(replies, replies)
    form = stability_form(block)
    # This finds the form's least sign over the steps that stay in the simplex. If that is negative,
    # `step` shows it, and the size is taken there with its largest entry scaled to 1. Otherwise
    # `margin` is the smallest quantity that decided the sign.
    sign, step, margin = sign_on_cone(form, len(mix.support) - 1, budget)
    if sign < 0 and step is not None:
        margin = Fraction(-dot(step, [dot(row, step) for row in form]), max(map(abs, step)) ** 2)
    # The form is that of -2 z'Jz, in whole numbers.
    return margin / (2 * denominator) if margin else None


def _tied_mutant(game: GroupForm, point: Judged, budget: Budget) -> Mix | None:
    """Return a mutant that invades or drifts in, if one can be named with a proof."""
    replies = point.best_replies
    if len(replies) == 2:
        rarer, commoner = point.root.rarer_first(replies)
        # If the rarer one loses once it spreads, the invasion must come from the other side.
        _, sign = first_change(game, point.root, replies)
        return Mix.pure(commoner if sign < 0 else rarer, len(game.payoffs))
    if point.root.error:
        return None  # The step from an irrational resident to a mutant is not known exactly.
    # u is homogeneous of degree size - 1, so Jx = (size - 1) u(x) by Euler's theorem. Thus x has
    # the same best replies in the matrix game J.
    mix = point.root.mix
    return ess_test(game.slopes(mix.weights), mix, budget).invader
