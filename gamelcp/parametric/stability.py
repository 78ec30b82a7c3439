"""The ESS test from the signs of minors.

As in `evolution.ess`, a form Q must be positive on a cone of steps, some of which are free. First Q
must be positive definite on the free ones. Then, by R. W. Cottle, G. J. Habetler and C. E. Lemke,
"On classes of copositive matrices", 1970, it fails exactly if for some further steps K the
determinant is not positive, while a row of the adjugate is positive on K.

The verdict can change only where a principal minor vanishes that does not vanish everywhere. For at
the edge of stability Q has a zero z. On the least such support the determinant is 0 and the kernel
is a line. If that determinant is 0 nearby too, then z persists, so there is no ESS nearby either.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.evolution.ess import stability_form
from gamelcp.parametric.minors import Table, minors_of


class StabilityForms:
    """For payoffs that are a positive multiple of the table."""

    def __init__(self, table: Table) -> None:
        self._count = len(table)

        @cache
        def minors_from(base: int) -> Callable[[tuple[int, ...], tuple[int, ...]], Polynomial]:
            """Of the form on the steps from one strategy, numbered by where they lead."""
            order = [base, *range(len(table))]
            return minors_of(stability_form([[table[i][j] for j in order] for i in order]))

        self._minors_from = minors_from

    def principal_minors(self) -> Iterator[Polynomial]:
        """One for each set of strategies, since it is the same from whichever the steps start."""
        for size in range(2, self._count + 1):
            for base, *steps in combinations(range(self._count), size):
                yield self._minors_from(base)(tuple(steps), tuple(steps))

    def is_ess(
        self, support: Sequence[int], replies: Sequence[int], sign: Callable[[Polynomial], int]
    ) -> bool:
        """For an equilibrium with this support and these best replies."""
        minor, free = self._minors_from(support[0]), tuple(support[1:])
        if any(sign(minor(free[:k], free[:k])) <= 0 for k in range(1, len(free) + 1)):
            return False
        unplayed = [strategy for strategy in replies if strategy not in support]
        for size in range(1, len(unplayed) + 1):
            for extra in combinations(unplayed, size):
                steps = (*free, *extra)
                cofactors = (
                    (-1) ** (len(steps) - 1 - at)
                    * sign(minor(steps[:-1], steps[:at] + steps[at + 1 :]))
                    for at in range(len(free), len(steps))
                )
                if sign(minor(steps, steps)) <= 0 and (len(steps) == 1 or min(cofactors) > 0):
                    return False
        return True
