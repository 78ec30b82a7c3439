"""This bounds a ratio that lies between 0 and 1, such as a probability, over a set of solutions.

The set is given by formulas, so all that can be asked is whether some solution has a ratio above a
given number. Each answer halves the interval in which the greatest value lies. The simplest
fraction in that interval is tried in turn with its middle, so a short fraction is soon found
exactly. Any other value ends in an interval so narrow that its outer end serves as a bound.

For example, if x / (x + y) is asked about for 0 < 2x <= y, the answers at 1/2, 1/4 and 1/3 show
that its greatest value is 1/3. Its least is given as 0, which it comes as near to as one likes.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import cycle

from gamelcp.semialgebraic import smt

# This says whether some solution also satisfies a formula.
Question = Callable[[smt.Formula], object]

# A bound that is not exact is rounded outwards to a multiple of this.
ROUNDING_STEP = Fraction(1, 10**20)
# A bound with at most this denominator is left as it is.
_SHORT = 10**9


def ratio_range(part: smt.Term, whole: smt.Term, ask: Question) -> tuple[Fraction, Fraction]:
    """Return the least and the greatest share of the `whole`, which is positive, that `part` is."""
    rest = smt.total([whole, smt.product([smt.number(-1), part])])
    return 1 - _greatest(rest, whole, ask), _greatest(part, whole, ask)


def _greatest(part: smt.Term, whole: smt.Term, ask: Question) -> Fraction:
    if not ask(smt.above(part, smt.ZERO)):
        return Fraction(0)
    if ask(smt.at_least(part, whole)):
        return Fraction(1)
    # Some ratio is above `low`, and every one is below `high`.
    low, high = Fraction(0), Fraction(1)
    for choose in cycle([_simplest_between, _middle]):
        if high - low < ROUNDING_STEP / 2:
            break
        trial = choose(low, high)
        scaled = smt.product([smt.number(trial), whole])
        if ask(smt.above(part, scaled)):
            low = trial
        elif ask(smt.at_least(part, scaled)):
            return trial
        else:
            high = trial
    return high if high.denominator <= _SHORT else math.ceil(high / ROUNDING_STEP) * ROUNDING_STEP


def _middle(low: Fraction, high: Fraction) -> Fraction:
    return (low + high) / 2


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """Return the fraction of least denominator strictly between two, by continued fractions."""
    whole = math.floor(low)
    if whole + 1 < high:
        return Fraction(whole + 1)
    if low == whole:
        return whole + Fraction(1, math.floor(1 / (high - whole)) + 1)
    return whole + 1 / _simplest_between(1 / (high - whole), 1 / (low - whole))
