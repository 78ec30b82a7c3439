"""Drive the kernel that finds the exact vertices at many leaves of the tree at once.

A leaf's zero variables usually give a square system of equations for the others.
`gamelcp.kernels.leaves` solves it modulo several primes, and this module turns its digits
into Python's integers.

The tree search lists the points of one polyhedron, or of two (its sides), at which each variable or
its partner is zero. These are a game's equilibria, or the solutions of a complementarity problem.
Each move down the tree holds one more variable at zero, and at a leaf every pair has such a
variable. A kernel is a function that Numba compiles, so it has only machine integers. It reads
large ones as limbs, which are their digits in base 2^30.

By Cramer's rule, a vertex is a list of minors over one more minor, its scale. An integer is fixed
by its remainders modulo primes whose product is large enough. The kernel returns it as digits in a
mixed base: with the primes 7 and 5, the digits (2, 3) would mean 2 + 7 * 3 = 23.

For example, take 2x + y <= 4 and x + 3y <= 6, at the leaf where both slacks are zero. The minors
are 6, 8 and 5, so the vertex is (6, 8) with the scale 5.
"""

from functools import cache
from itertools import islice

import numpy as np

from gamelcp.arithmetic.bitsets import row_masks
from gamelcp.arithmetic.limbs import LIMB_BITS
from gamelcp.arithmetic.numbers import Array, primitive
from gamelcp.budget import Budget
from gamelcp.kernels import leaves as kernel
from gamelcp.kernels.compiler import run
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, Vertex

# These are enough for minors of about 1,400 bits. Past that, the exact library FLINT is as quick,
# so the kernel leaves such a leaf to the caller.
_MOST_PRIMES = 48


class LeafSolver:
    """This solves the leaves of one polyhedron, with enough primes for its minors."""

    def __init__(self, polyhedron: Polyhedron) -> None:
        self._width, self._limbs = polyhedron.width, polyhedron.limbs
        self._bits = np.array(polyhedron.column_bits)
        # A minor of order n is a sum of n! products. With entries of b bits it is therefore below
        # (n 2^b)^n, and each prime holds more than LIMB_BITS bits of that. The 2 rounds up, with
        # one prime to spare.
        order = min(polyhedron.width, polyhedron.height) + 1
        most = order * (max(polyhedron.column_bits) + order.bit_length()) // LIMB_BITS + 2
        # Entries that are too long are given no limbs, and then no primes are needed.
        self._moduli = _moduli(min(most, _MOST_PRIMES) if len(self._limbs) else 0)
        self._scratch = kernel.scratch_for(
            polyhedron.height, self._width, len(self._moduli.primes), len(self._limbs)
        )

    def solve(self, is_zero: Array, budget: Budget) -> list[list[Vertex] | None]:
        """Solve each leaf, given as a row that flags its zero variables.

        Its answer is a list of its one vertex, an empty list if its face is empty, or None if the
        kernel cannot tell.
        """
        count, primes = len(is_zero), self._moduli.primes
        digits = np.zeros((count, self._width + 1, len(primes)), np.int64)
        leaves = kernel.Leaves(is_zero, np.empty(count, np.int64), digits, np.zeros_like(is_zero))
        run(kernel.solve, budget, self._limbs, self._bits, self._moduli, self._scratch, leaves)
        faces: list[list[Vertex] | None] = []
        rows = zip(
            leaves.outcomes.tolist(),
            _numbers(digits, primes),
            row_masks(leaves.is_positive),
            strict=True,
        )
        for outcome, numbers, support in rows:
            if outcome == kernel.VERTEX:
                # `primitive` removes the common factor. `support` marks the positive variables.
                *x, scale = primitive(numbers)
                faces.append([Vertex(tuple(x), scale, support)])
            else:
                faces.append([] if outcome == kernel.EMPTY else None)
        return faces


def _numbers(digits: Array, primes: Array) -> list[list[int]]:
    """Return the integers d0 + p0 (d1 + p1 (d2 + ...)), for digits d and primes p.

    The digits lie along the last axis. Two at a time fit in int64, which halves the work on
    Python's integers.
    """
    nonzero = digits.any(axis=2)
    used, values = digits[nonzero], 0
    # This counts the places up to the last that any number uses. It is 0 if all are zero.
    length = np.flatnonzero(used.any(axis=0)).max(initial=-1) + 1
    for place in reversed(range(0, length, 2)):
        pair = used[:, place] + primes[place] * used[:, place + 1]
        values = values * int(primes[place] * primes[place + 1]) + pair.astype(object)
    numbers = np.zeros(nonzero.shape, object)
    numbers[nonzero] = values
    rows: list[list[int]] = numbers.tolist()
    return rows


@cache
def _moduli(count: int) -> kernel.Moduli:
    """Return the largest primes below 2^31, with `count` rounded up to an even number.

    The product of two such primes fits in int64. The count is even because `_numbers` takes digits
    in pairs. Each prime's inverse modulo each other one comes too, for working out digits.
    """
    from flint import fmpz

    candidates = range((1 << (LIMB_BITS + 1)) - 1, 0, -2)
    primes = list(islice((n for n in candidates if fmpz(n).is_prime()), count + count % 2))
    inverses = [
        [pow(other, -1, prime) if other != prime else 0 for other in primes] for prime in primes
    ]
    return kernel.Moduli(np.array(primes, np.int64), np.array(inverses, np.int64, ndmin=2))
