"""Pareto efficiency: payoffs are efficient if no others are better for one and worse for none.

For example, among (3, 3), (0, 5) and (1, 1), the first two are efficient. An irrational
equilibrium's payoffs are known only to within some error. If (3, 3) and (3, 2) may each be off by
1/100, the first is efficient. But the second is left open, since it may in truth pay the first
player slightly more than the other does.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from gamelcp.budget import Budget

Payoffs = tuple[Fraction, ...]


def frontier(payoffs: Iterable[Payoffs]) -> set[Payoffs]:
    """Return the efficient ones among the exact payoffs of one player or two.

    They are taken from the first player's best down. So a pair is efficient exactly when it pays
    the second player more than any before it. For only an earlier pair can better it, since ties go
    by the second payoff, and each earlier pair pays the first player at least as much.
    """
    efficient, record = set(), None
    for values in sorted(set(payoffs), reverse=True):
        if record is None or values[-1] > record:
            efficient.add(values)
            record = values[-1]
    return efficient


class Enclosure(NamedTuple):
    """Each player's true payoff is within `error` of the one in `payoffs`."""

    payoffs: Payoffs
    error: Fraction


def efficiency(outcomes: Sequence[Enclosure], budget: Budget) -> list[bool | None]:
    """Return for each outcome True if it is efficient, False if not, or None if errors hide it."""
    verdicts: list[bool | None] = []
    for position, outcome in enumerate(outcomes):
        rivals = [*outcomes[:position], *outcomes[position + 1 :]]
        comparisons = {_betters(rival, outcome) for rival in budget.over(rivals)}
        if True in comparisons:
            verdicts.append(False)
        elif None in comparisons:
            verdicts.append(None)
        else:
            verdicts.append(True)
    return verdicts


def _betters(rival: Enclosure, outcome: Enclosure) -> bool | None:
    """Say whether the rival is better for one player and worse for none, or None if in doubt.

    Each true gain is within `doubt` of the one worked out. The answer is no if someone surely
    loses, or if no one can gain. It is yes if no one can lose, and someone surely gains.
    """
    doubt = rival.error + outcome.error
    gains = [new - old for new, old in zip(rival.payoffs, outcome.payoffs, strict=True)]
    if min(gains) < -doubt or max(gains) <= -doubt:
        return False
    if min(gains) >= doubt and max(gains) > doubt:
        return True
    return None
