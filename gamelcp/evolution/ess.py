"""Test exactly whether a resident mix is an evolutionarily stable strategy (ESS).

J. Maynard Smith and G. R. Price, "The logic of animal conflict", Nature 246, 1973, define it.
The test takes the form of J. Haigh, "Game theory and evolution", 1975, and I. M. Bomze,
"Detecting all evolutionarily stable strategies", 1992.

    the textbook                        here
    A, with E(y, x) = y'Ax              `payoffs`
    the resident x, with support I      `resident`
    its pure best replies J             `replies`, with I first
    a mutant y                          `invader`
    z = y - x                           `step`, up to a positive factor

x is an ESS if every other mix y has E(y, x) < E(x, x), or else ties there and has
E(y, y) < E(x, y). The test takes these conditions in turn.

1. If some pure strategy earns more against x than x does, x is not a Nash equilibrium.
2. Otherwise the mutants that tie are the mixes of J. If J is one strategy there are none, and x is
   a strict equilibrium.
3. A mutant that ties has z'Ax = 0, so E(y, y) - E(x, y) = z'A(x + z) = z'Az. The steps z to such
   mutants form a cone: they sum to zero, are nonnegative outside I and are zero outside J. So x is
   an ESS exactly when z'Az < 0 for every z != 0 there, and is neutrally stable when <= holds.
   `sign_on_cone` gives the least sign of -z'Az on the cone: 1 for an ESS, 0 if x is only neutrally
   stable, and -1 if it can be invaded. Unless that is 1, it also gives a z with this sign, which
   points to a mutant.

For example, take Hawk-Dove with A = [[-1, 2], [0, 1]], and x = (1/2, 1/2). Both strategies earn 1/2
against x, so every mutant ties. Each z is a multiple of (-1, 1), where z'Az = -2. So x is an ESS.

To stay in integers, mixes are whole weights, and payoffs are numerators over one denominator.

A form is a quadratic form, here -z'Az. `sign_on_cone` completes its squares one at a time, and the
pivots are their coefficients. `margin` is the least positive one, or the least positive minimum if
it had to search. `budget` holds the time limit.
"""

from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.linalg import Rows, dot
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.budget import Budget
from gamelcp.games.mixes import Mix
from gamelcp.lcp.copositivity import sign_on_cone


class Verdict(StrEnum):
    """A verdict says how a resident stands up to rare mutants.

    "strict" and "ess" are evolutionarily stable. Against a "neutral" resident no mutant gains, but
    some can drift in. An "invadable" one is a Nash equilibrium, but some mutant that ties against
    it does better against itself than the resident does. A "not_nash" one is not a Nash
    equilibrium, since it is no best reply to itself.

    >>> gl.SymmetricGame([[3, 0], [5, 1]]).stability(1).verdict
    <Verdict.STRICT: 'strict'>
    """

    STRICT = "strict"
    ESS = "ess"
    NEUTRAL = "neutral"
    INVADABLE = "invadable"
    NOT_NASH = "not_nash"

    @property
    def is_ess(self) -> bool:
        return self in (Verdict.STRICT, Verdict.ESS)


class EssOutcome(NamedTuple):
    """An outcome holds the verdict, and a mutant that shows it unless the resident is an ESS.

    `gap` says how clear the verdict is, in units of payoff. If the resident can be invaded, it is
    the invader's advantage. Otherwise it is the smallest positive number that the verdict rests on:
    a loss from deviating, or a pivot of the form.
    """

    verdict: Verdict
    invader: Mix | None
    gap: Fraction | None


def ess_test(payoffs: Matrix, resident: Mix, budget: Budget) -> EssOutcome:
    """Judge a resident by the three steps in the header."""
    count, total = len(payoffs), sum(resident.weights)
    # Strategy j earns earned[j] / (denominator * total) against the resident.
    earned, denominator = payoffs.times(resident.weights, range(count))
    best = max(earned)
    if any(earned[strategy] < best for strategy in resident.support):
        gain = Fraction(best * total - dot(earned, resident.weights), denominator * total**2)
        return EssOutcome(Verdict.NOT_NASH, Mix.pure(earned.index(best), count), gain)
    losses = [best - value for value in earned if value < best]
    gaps = [Fraction(min(losses), denominator * total)] if losses else []
    unplayed = [j for j in range(count) if earned[j] == best and not resident.weights[j]]
    replies = [*resident.support, *unplayed]
    if len(replies) == 1:
        return EssOutcome(Verdict.STRICT, None, min(gaps, default=None))
    return _test_tied_mutants(payoffs, resident, replies, gaps, budget)


def _test_tied_mutants(
    payoffs: Matrix, resident: Mix, replies: list[int], gaps: list[Fraction], budget: Budget
) -> EssOutcome:
    """Take step 3, where `replies` lists the resident's support and then its other best replies.

    The coordinates of z on the support have either sign, and the rest are nonnegative.
    """
    block, denominator = payoffs.block(replies, replies)
    # The first strategy has no coordinate: its share changes by minus the sum of the others'.
    free_count = len(resident.support) - 1
    sign, direction, margin = sign_on_cone(stability_form(block), free_count, budget)
    # `stability_form` doubles the form, and `block` is the payoffs times their denominator.
    if margin is not None:
        gaps.append(margin / (2 * denominator))
    if direction is None:
        return EssOutcome(Verdict.ESS, None, min(gaps, default=None))
    weights = [resident.weights[j] for j in replies]
    step = _step_to_pure_mutant(block, weights, sign) or [-sum(direction), *direction]
    invader = Mix.on(replies, _furthest_mutant(weights, step), len(payoffs))
    if sign == 0:
        return EssOutcome(Verdict.NEUTRAL, invader, min(gaps, default=None))
    advantage = dot(step, [dot(row, step) for row in block])
    # The advantage is quoted for the step whose largest change in a share is 1.
    scale = denominator * max(map(abs, step)) ** 2
    return EssOutcome(Verdict.INVADABLE, invader, Fraction(advantage, scale))


def stability_form(block: Rows) -> list[list[int]]:
    """Return the symmetric matrix of -2 z'Az, for z that sum to zero.

    Such a z is a combination of the steps e_j - e_0 from the first strategy to each other one.
    Entry [i][j] is -(u'Av + v'Au) for the steps u to i and v to j. `edge` holds its terms that
    involve the first strategy.
    """
    edge = [block[0][j] + block[j][0] - block[0][0] for j in range(len(block))]
    others = range(1, len(block))
    return [[edge[i] + edge[j] - block[i][j] - block[j][i] for j in others] for i in others]


def _step_to_pure_mutant(block: list[list[int]], weights: list[int], sign: int) -> list[int] | None:
    """Return the step to the pure mutant that gains most against itself, if it shows the verdict.

    A pure mutant is easier to read than the mix that `sign_on_cone` points to.
    """
    total = sum(weights)
    # For each pure y other than the resident, this is E(y, y) - E(x, y) times a positive number.
    advantages = {
        j: total * block[j][j] - dot(weights, column)
        for j, column in enumerate(zip(*block, strict=True))
        if weights[j] < total
    }
    mutant = max(advantages, key=advantages.__getitem__)
    shows_verdict = advantages[mutant] > 0 if sign < 0 else advantages[mutant] == 0
    if not shows_verdict:
        return None
    step = [-weight for weight in weights]
    step[mutant] += total
    return step


def _furthest_mutant(weights: list[int], step: list[int]) -> list[int]:
    """Go from the resident along the step until some share reaches zero."""
    pairs = list(zip(weights, step, strict=True))
    length = min(Fraction(weight, -change) for weight, change in pairs if change < 0)
    return [weight * length.denominator + change * length.numerator for weight, change in pairs]
