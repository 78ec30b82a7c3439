"""This module tests for an ESS from the signs of minors alone.

An ESS is an evolutionarily stable strategy of a symmetric game. Its payoffs A are polynomials in
some parameters, and so is each minor, the determinant of some rows and columns. A minor is
principal if it has the same rows as columns, and leading if those are the first ones. A mutant that
is a best reply, and differs from the resident by z, is repelled exactly if z'Az < 0.

As in `evolution.ess`, an equilibrium is an ESS when the form Q(z) = -2 z'Az is positive for every
z != 0 that points towards a mix of its best replies. Such a z is a sum of steps from one played
strategy, the base, to other best replies. A step is named by the strategy that it leads to. A step
to a played strategy is free to have either sign, and one to an unplayed reply cannot be negative.

First Q must be positive definite on the free steps, so their leading minors must be positive
(Sylvester's criterion). The rest is by R. W. Cottle, G. J. Habetler and C. E. Lemke, "On classes of
copositive matrices", 1970. Add some further steps K, called `extra` here, to the free ones. The
test fails exactly if, for some K, the determinant of Q on these steps is not positive, while the
last row of the adjugate is positive on K. The adjugate is the matrix of cofactors, so Q times that
row z is zero but for the determinant in the last place. Hence Q(z) is the determinant times z's
last entry, and z is a mutant with Q(z) <= 0.

Conversely, take a mutant z with Q(z) <= 0 whose K is least. Any w != 0 on the same steps with
Q(w) <= 0 has one strict sign on K. Otherwise Q <= 0 on the segment from z to one of w and -w, which
passes a mutant with a smaller K. So Q is positive definite without the last step, and has a least
value among the w whose last entry is 1. That value is at most 0, so its w is positive on K. The
value and that w are the determinant and the adjugate's last row, each divided by the positive minor
without the last step.

The verdict can change only where a principal minor vanishes that does not vanish everywhere. For at
the edge of stability Q has a zero z. On the least such support the determinant is 0 and the kernel
is a line. If that determinant is 0 nearby too, then z persists, so there is no ESS nearby either.
The minors that the test asks for hold the support, and lie within the best replies.

For example, the Hawk-Dove game [[1 - t, 2], [0, 1]] has one step, from Hawk to Dove, on which Q is
2t. At t = 1 Hawk is an equilibrium, and Dove ties with it. That step is then the only K, and its
determinant is 2, so Hawk is an ESS. For t > 1 the step is free, and 2t > 0 makes the mix an ESS.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.evolution.ess import stability_form
from gamelcp.families.minors import Minors, Table

# Such a function gives a polynomial's sign at the point where the game is being solved.
Sign = Callable[[Polynomial], int]


class StabilityForms:
    """This class holds Q for each base. The payoffs may be any positive multiple of the table."""

    def __init__(self, table: Table) -> None:
        # `stability_form` takes steps from the first strategy to each later one. With the base put
        # in front of the whole list, row i of its result is the step to strategy i.
        orders = ([base, *range(len(table))] for base in range(len(table)))
        blocks = ([[table[i][j] for j in order] for i in order] for order in orders)
        self._minors = [Minors(stability_form(block)) for block in blocks]

    def principal_minor(self, strategies: Sequence[int]) -> Polynomial:
        """Return the determinant of Q on two strategies or more. Any base gives the same."""
        base, *steps = strategies
        return self._minors[base](tuple(steps), tuple(steps))

    def is_ess(self, support: Sequence[int], replies: Sequence[int], sign: Sign) -> bool:
        """Return whether the equilibrium with this support and these best replies is an ESS."""
        base, free = support[0], tuple(support[1:])
        minor = self._minors[base]
        leading = (free[:size] for size in range(1, len(free) + 1))
        if any(sign(minor(steps, steps)) <= 0 for steps in leading):
            return False
        unplayed = [strategy for strategy in replies if strategy not in support]
        for size in range(1, len(unplayed) + 1):
            for extra in combinations(unplayed, size):
                steps = (*free, *extra)
                if sign(minor(steps, steps)) > 0:
                    continue
                # The adjugate of a single entry is 1.
                if len(steps) == 1 or min(_adjugate_signs(minor, steps, len(free), sign)) > 0:
                    return False
        return True


def _adjugate_signs(minor: Minors, steps: tuple[int, ...], start: int, sign: Sign) -> Iterator[int]:
    """Yield the signs in the last row of the adjugate of Q on these steps, from `start` on."""
    last = len(steps) - 1
    for place in range(start, len(steps)):
        without = steps[:place] + steps[place + 1 :]
        yield (-1) ** (last - place) * sign(minor(steps[:last], without))
