"""Check the probabilities of a chance move, and make them sum to exactly 1.

Exact solvers need an exact sum, which rounded decimals may miss. For example, three probabilities
of 0.3333333333 miss 1 by 10^-10, and each becomes 1/3. Three of 0.33 miss it by 1/100, which is too
much for round-off, so they are refused.
"""

from collections.abc import Sequence
from fractions import Fraction

from gamelcp.arithmetic.numbers import Exact, Placeholder, Vector, readable_text, to_fraction
from gamelcp.errors import InputError, quoted
from gamelcp.labelled.labels import Labels
from gamelcp.labelled.origin import Adjustment

# A sum that misses 1 by more than this is taken for a mistake. The value is a rule of thumb.
_ROUND_OFF = Fraction(1, 10**9)
# Fractions with denominators up to this differ by at least 10^-12, far beyond float round-off.
_SIMPLE = 10**6


def repaired(given: Sequence[Exact], actions: Labels) -> Vector:
    """Return the probabilities as given, unless round-off has kept their sum from 1.

    In that case use simple fractions nearby if those sum to 1, and otherwise divide by the sum.
    """
    chances = tuple(map(to_fraction, given))
    for action, chance in zip(actions, chances, strict=True):
        if chance < 0:
            raise InputError(f"the probability of {quoted(action)} is negative")
    total = sum(chances, Fraction(0))
    if total == 1:
        return chances
    if isinstance(total, Placeholder):
        raise InputError(f"the probabilities sum to {total}, not to 1")
    if abs(total - 1) > _ROUND_OFF:
        raise InputError(
            f"the probabilities sum to {readable_text(total)}, not to 1. A fraction such as 1/3 "
            "can be written exactly"
        )
    simple = tuple(chance.limit_denominator(_SIMPLE) for chance in chances)
    # The test is relative, so that a tiny probability is never rounded to 0.
    is_close = all(
        abs(old - new) <= _ROUND_OFF * old for old, new in zip(chances, simple, strict=True)
    )
    if is_close and sum(simple) == 1:
        return simple
    return tuple(chance / total for chance in chances)


def repairs(place: str, actions: Labels, given: Sequence[Exact], used: Vector) -> list[Adjustment]:
    """Return a record, for the user, of each probability that was changed."""
    return [
        Adjustment("chance", place, action, float(old), new)
        for action, old, new in zip(actions, given, used, strict=True)
        if old != new
    ]
