"""One signed number that says how firmly a support holds an ESS."""

from collections.abc import Sequence
from fractions import Fraction

from gamelcp.arithmetic.linalg import dot, tying_weights
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.budget import Budget
from gamelcp.evolution.ess import Verdict, ess_test
from gamelcp.games.mixes import Mix


def deciding_gap(payoffs: Matrix, support: Sequence[int], budget: Budget) -> Fraction:
    """In units of payoff: positive exactly when an ESS has this support, and zero if it is neutral.

    It is the weakest of the conditions: outsiders earn less, mutants that tie lose to residents,
    and each member can invade the rest of the support.
    """
    block, denominator = payoffs.block(support, support)
    weights = tying_weights(block)
    if weights is None:
        return Fraction(0)
    entries = [abs(_invasion_fitness(block, member)) / denominator for member in range(len(block))]
    if min(weights) <= 0:
        return -max(entry for entry, weight in zip(entries, weights, strict=True) if weight <= 0)
    verdict, _, gap = ess_test(payoffs, Mix.on(support, weights, len(payoffs)), budget)
    if verdict.is_ess:
        return min(filter(None, [gap, *entries]), default=Fraction(1))
    return Fraction(0) if verdict == Verdict.NEUTRAL or gap is None else -gap


def _invasion_fitness(block: list[list[int]], member: int) -> Fraction:
    """What a member gains over the others, at the mix of them alone that makes them tie."""
    rest = [[entry for j, entry in enumerate(row) if j != member] for row in block]
    own = rest.pop(member)
    weights = tying_weights(rest) if rest else None
    return (
        Fraction(dot(own, weights) - dot(rest[0], weights), sum(weights))
        if weights
        else Fraction(0)
    )
