"""The gap of a support is one signed number that says how firmly the support holds an ESS.

An ESS is an evolutionarily stable strategy of a symmetric game. The gap is in units of payoff. It
is positive exactly when an ESS has this support, and zero if the mix there is neutrally stable or
is not unique. So an interval for the gap, over many draws of a noisy game, says whether the data
settle the question.

The only candidate is the mix at which the support's strategies all earn the same. It is an ESS if

1. every member has a positive share,
2. strategies outside the support earn less, and
3. mutants that tie against it lose against themselves.

If two mixes tie, the step z between them changes every member's payoff alike, so z'Az = 0. A mutant
a little way along z then neither wins nor loses, which is why such a support holds no ESS.

`ess_test` measures 2 and 3. For 1, a share is not in units of payoff, so the member's invasion
fitness stands in for it: what the member gains over the rest of the support, at their own tying
mix. If they have just one such mix, the gain is zero just when the share is, since either says that
their mix ties the whole support, and so is the candidate. Only the gain's size is used.

If every condition holds, the gap is the least of these margins. Otherwise it is minus the margin of
the first that fails.

For example, take Hawk-Dove with A = [[-1, 2], [0, 1]]. On the full support, each strategy invades
the other with a gain of 1, and condition 3 holds by a margin of 2. So the gap is 1. On Dove alone,
the outsider Hawk earns 1 more, so the gap is -1.
"""

from collections.abc import Sequence
from fractions import Fraction

from gamelcp.arithmetic.linalg import dot, tying_weights
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.budget import Budget
from gamelcp.evolution.ess import Verdict, ess_test
from gamelcp.games.mixes import Mix


def deciding_gap(payoffs: Matrix, support: Sequence[int], budget: Budget) -> Fraction:
    """Return the support's gap, exactly. The `budget` limits the time that this may take."""
    # The payoffs within the support are whole numbers over one denominator. The weights are the
    # candidate's shares times a positive number, or None if there is no single candidate.
    block, denominator = payoffs.block(support, support)
    weights = tying_weights(block)
    if weights is None:
        return Fraction(0)
    margins = [abs(_invasion_fitness(block, member)) / denominator for member in range(len(block))]
    # If condition 1 fails, the member that fails it by the most gives the gap.
    if min(weights) <= 0:
        return -max(margin for margin, weight in zip(margins, weights, strict=True) if weight <= 0)
    verdict, _, gap = ess_test(payoffs, Mix.on(support, weights, len(payoffs)), budget)
    if verdict.is_ess:
        # A margin is zero or None here only if there is nothing to measure. A game of one strategy
        # has no margin at all, and any positive number will do for it.
        return min((margin for margin in [gap, *margins] if margin), default=Fraction(1))
    if verdict == Verdict.NEUTRAL or gap is None:
        return Fraction(0)
    return -gap


def _invasion_fitness(block: list[list[int]], member: int) -> Fraction:
    """Return what a member gains over the others, at the mix of them alone that makes them tie.

    It is zero if there are no others, or if they have no single such mix.
    """
    others = [row[:member] + row[member + 1 :] for row in block]
    invader = others.pop(member)
    weights = tying_weights(others) if others else None
    if not weights:
        return Fraction(0)
    return Fraction(dot(invader, weights) - dot(others[0], weights), sum(weights))
