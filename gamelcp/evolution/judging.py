"""The exact test of evolutionary stability.

A symmetric equilibrium x with support I and best replies J is an ESS exactly when z'Az < 0 for
every z != 0 that sums to zero, is nonnegative outside I and is zero outside J. It is neutrally
stable when <= holds. A z that fails points from x to a mutant.
"""

from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.bimatrix.mixes import Mix
from gamelcp.budget import Budget
from gamelcp.lcp.copositivity import sign_on_cone


class Verdict(StrEnum):
    """How a resident stands up to rare mutants. The first two are evolutionarily stable.

    >>> SymmetricGame([[3, 0], [5, 1]]).stability(1).verdict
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


class Judgement(NamedTuple):
    """`gap` is the smallest nonzero quantity that decided, in units of payoff."""

    verdict: Verdict
    invader: Mix | None
    gap: Fraction | None


def judge(payoffs: Matrix, resident: Mix, budget: Budget) -> Judgement:
    count, total = len(payoffs), sum(resident.weights)
    earned, denominator = payoffs.times(resident.weights, range(count))
    best = max(earned)
    if any(earned[strategy] < best for strategy in resident.support):
        gain = Fraction(best * total - dot(earned, resident.weights), denominator * total**2)
        return Judgement(Verdict.NOT_NASH, Mix.on([earned.index(best)], [1], count), gain)
    losses = [best - value for value in earned if value < best]
    gaps = [Fraction(min(losses), denominator * total)] if losses else []
    replies = [
        *resident.support,
        *(j for j in range(count) if earned[j] == best and not resident.weights[j]),
    ]
    if len(replies) == 1:
        return Judgement(Verdict.STRICT, None, min(gaps, default=None))
    return _judge_among_replies(payoffs, resident, replies, gaps, budget)


def _judge_among_replies(
    payoffs: Matrix, resident: Mix, replies: list[int], gaps: list[Fraction], budget: Budget
) -> Judgement:
    """`replies` has the support first. Coordinates are along e_j - e_first."""
    block, denominator = payoffs.block(replies, replies)
    weights = [resident.weights[j] for j in replies]
    edge = [block[0][j] + block[j][0] - block[0][0] for j in range(len(replies))]
    rest = range(1, len(replies))
    form = [[edge[i] + edge[j] - block[i][j] - block[j][i] for j in rest] for i in rest]
    sign, direction, margin = sign_on_cone(form, len(resident.support) - 1, budget)
    if margin is not None:
        gaps.append(margin / (2 * denominator))
    if direction is None:
        return Judgement(Verdict.ESS, None, min(gaps, default=None))
    step = _pure_step(block, weights, sign) or [-sum(direction), *direction]
    invader = Mix.on(replies, _furthest_mutant(weights, step), len(payoffs))
    if sign == 0:
        return Judgement(Verdict.NEUTRAL, invader, min(gaps, default=None))
    advantage = Fraction(
        dot(step, [dot(row, step) for row in block]), denominator * max(map(abs, step)) ** 2
    )
    return Judgement(Verdict.INVADABLE, invader, advantage)


def _pure_step(block: list[list[int]], weights: list[int], sign: int) -> list[int] | None:
    """The step to the pure mutant that does best against itself, if that shows the verdict."""
    total = sum(weights)
    advantages = {
        j: total * block[j][j] - dot(weights, column)
        for j, column in enumerate(zip(*block, strict=True))
        if weights[j] < total
    }
    mutant = max(advantages, key=advantages.__getitem__)
    if advantages[mutant] < (1 if sign else 0):
        return None
    return [total * (j == mutant) - weight for j, weight in enumerate(weights)]


def _furthest_mutant(weights: list[int], step: list[int]) -> list[int]:
    """Go from the resident along the step until some share reaches zero."""
    length = min(Fraction(w, -s) for w, s in zip(weights, step, strict=True) if s < 0)
    return [
        w * length.denominator + s * length.numerator for w, s in zip(weights, step, strict=True)
    ]
