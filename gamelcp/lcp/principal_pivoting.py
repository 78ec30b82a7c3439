"""Finish a monotone LCP by exact principal pivots, from a basis that floats nearly got right.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. It is monotone if M is positive semidefinite, and its order is the number of pairs.
`budget` holds the time limit.

J. J. Judice and F. M. Pires, "A block principal pivoting algorithm for large-scale strictly
monotone linear complementarity problems", 1994, with the exchange pivot of the criss-cross method
where a diagonal entry is zero. The caller falls back on Lemke's method if these give up.

A basis chooses z or w from each pair, and sets the other to zero. A pair is wrong if its chosen
variable comes out negative, and a principal pivot swaps the choice in some pairs. A basis with no
wrong pair is a solution, however it was reached.

For example, take M = [[2, 1], [1, 2]] and q = (-4, -1). Choosing both z gives z = (7/3, -2/3), so
the second pair is wrong. Swapping it gives the solution z = (2, 0), with w = (0, 1).
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Budget
from gamelcp.lcp.data import LCPData

# Block pivots swap every wrong pair at once, and can cycle. So after this many that bring no new
# low in the number of wrong pairs, they give way to single ones. The figure is a rule of thumb.
_STALLS = 4


def finished_exactly(data: LCPData, basic: Sequence[int], budget: Budget) -> Vector | None:
    """Return a solution z, or None if a pivot for every few variables does not reach one.

    `basic` lists the pairs whose z is chosen at the start.
    """
    chosen, fewest, stalls = set(basic), data.order + 1, 0
    z = data.basic_solution(sorted(chosen), budget)
    # Each round solves a whole system exactly, which pays only if the start was nearly right. The
    # limit is a rule of thumb, and giving up is safe because the caller has another method.
    for _ in range(_STALLS + data.order // 4):
        if z is None:
            return None
        wrong = {i for i, pair in enumerate(zip(z, data.slacks(z), strict=True)) if min(pair) < 0}
        if not wrong:
            return z
        if len(wrong) < fewest:
            fewest, stalls = len(wrong), 0
        else:
            stalls += 1
        for swapped in _pivots(data, chosen, wrong, stalls < _STALLS, budget):
            if (z := data.basic_solution(sorted(chosen ^ swapped), budget)) is not None:
                chosen ^= swapped
                break
    return None


def _pivots(
    data: LCPData, chosen: set[int], wrong: set[int], in_blocks: bool, budget: Budget
) -> Iterator[set[int]]:
    """Yield sets of pairs to swap, in the order to try them until the new basis is not singular."""
    if in_blocks and len(wrong) > 1:
        yield wrong
    first = min(wrong)
    yield {first}
    # Swapping that pair alone gave a singular basis, so its diagonal entry in the tableau is zero.
    # A monotone LCP's tableau T stays semidefinite, so that whole row of T + T' is zero, and the
    # pair's row in T is minus its column. So a variable that falls as this pair's other member
    # rises has a partner that raises the wrong variable, and both pairs are swapped.
    unit = [Fraction(i == first) for i in range(data.order)]
    column = [-entry for entry in unit] if first in chosen else data.product(unit)
    # With that column as q, the basic solution gives each variable's rate during that rise.
    moved = LCPData(data.M, Matrix.of([column]))
    step = moved.basic_solution(sorted(chosen), budget) or ()
    rates = [
        dz if i in chosen else dw
        for i, (dz, dw) in enumerate(zip(step, moved.slacks(step), strict=True))
    ]
    if falling := [i for i, rate in enumerate(rates) if rate < 0]:
        yield {first, falling[0]}
