"""Drives the kernel that solves many leaves at once."""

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

# Enough for minors of about 1,400 bits. Past that, FLINT is as quick.
_MOST_PRIMES = 48


class LeafSolver:
    """For one polyhedron."""

    def __init__(self, polyhedron: Polyhedron) -> None:
        self._width, self._limbs = polyhedron.width, polyhedron.limbs
        self._bits = np.array(polyhedron.column_bits)
        # No minor has more columns than this, or longer ones.
        order = min(polyhedron.width, polyhedron.height) + 1
        most = order * (max(polyhedron.column_bits) + order.bit_length()) // LIMB_BITS + 2
        self._moduli = _moduli(min(most, _MOST_PRIMES) if len(self._limbs) else 0)
        self._scratch = kernel.scratch_for(polyhedron.height, self._width, len(self._moduli.primes))

    def solve(self, is_zero: Array, budget: Budget) -> list[list[Vertex] | None]:
        """For each row of flags, its face's one vertex or none. None if the kernel cannot tell."""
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
                *x, scale = primitive(numbers)
                faces.append([Vertex(tuple(x), scale, support)])
            else:
                faces.append([] if outcome == kernel.EMPTY else None)
        return faces


def _numbers(digits: Array, primes: Array) -> list[list[int]]:
    """Two digits at a time fit in int64, which halves the work on Python's integers."""
    nonzero = digits.any(axis=2)
    own, values = digits[nonzero], 0
    for at in reversed(range(0, np.flatnonzero(own.any(axis=0)).max(initial=-1) + 1, 2)):
        pair = own[:, at] + primes[at] * own[:, at + 1]
        values = values * int(primes[at] * primes[at + 1]) + pair.astype(object)
    numbers = np.zeros(nonzero.shape, object)
    numbers[nonzero] = values
    rows: list[list[int]] = numbers.tolist()
    return rows


@cache
def _moduli(count: int) -> kernel.Moduli:
    """An even number of the largest primes below 2^31."""
    from flint import fmpz

    candidates = range((1 << LIMB_BITS + 1) - 1, 0, -2)
    primes = list(islice((n for n in candidates if fmpz(n).is_prime()), count + count % 2))
    inverses = [[pow(other, -1, own) if other != own else 0 for other in primes] for own in primes]
    return kernel.Moduli(np.array(primes, np.int64), np.array(inverses, np.int64, ndmin=2))
