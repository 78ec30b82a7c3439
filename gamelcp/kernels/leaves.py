"""The exact vertex at a leaf of the tree, by arithmetic modulo several primes.

Where as many rows are tight as x are free, Cramer's rule gives each variable as a minor over a
determinant. Those are found modulo enough primes to exceed Hadamard's bound, and put together by
Garner's form of the Chinese remainder theorem, whose top digit has the number's sign.
"""

from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.limbs import LIMB_BITS
from gamelcp.kernels.compiler import entry_point, inlined, kernel

# A leaf is one vertex, is empty, or needs the general method: its system is not square, its
# determinant is zero modulo one of the primes, or its numbers are too long.
VERTEX, EMPTY, UNSOLVED = range(3)


class Leaves(NamedTuple):
    """A row for each leaf. `is_zero` is given, by variable. The rest are filled in.

    `digits[leaf, v]` are those of x[v], and for v = width those of the denominator. The number is
    d0 + p0 (d1 + p1 (d2 + ...)). `is_positive` is by variable.
    """

    is_zero: Any
    outcomes: Any
    digits: Any
    is_positive: Any


class Moduli(NamedTuple):
    """`primes` lie between 2^30 and 2^31. `inverses[i, j]` is 1 / primes[j] modulo primes[i]."""

    primes: Any
    inverses: Any


class Scratch(NamedTuple):
    """`members` lists the free x, the constant and the tight rows. `values` is by prime."""

    members: Any
    table: Any
    values: Any


def scratch_for(height: int, width: int, primes: int) -> Scratch:
    shapes = height + width + 1, (height, width + 1), (height + width + 1, primes)
    return Scratch(*(np.zeros(shape, np.int64) for shape in shapes))


@entry_point
def solve(limbs: Any, bits: Any, moduli: Moduli, scratch: Scratch, leaves: Leaves) -> None:
    """`limbs` hold [C | b], and no entry of column j has more than `bits[j]` bits."""
    width, height = limbs.shape[1] - 1, limbs.shape[2]
    for leaf in range(len(leaves.outcomes)):
        size = _list_members(leaves.is_zero, leaf, width, height, scratch.members)
        needed = _primes_needed(bits, scratch.members, size)
        outcome = VERTEX if size >= 0 and needed <= len(moduli.primes) else UNSOLVED
        for at in range(needed if outcome == VERTEX else 0):
            if not _solve_modulo(limbs, scratch, size, at, moduli.primes[at]):
                outcome = UNSOLVED
        if outcome == VERTEX:
            outcome = _put_together(moduli, scratch, needed, width, height, leaves, leaf)
        leaves.outcomes[leaf] = outcome


@inlined
def _list_members(is_zero: Any, leaf: int, width: int, height: int, members: Any) -> int:
    """Returns the number of free x, or -1 unless as many rows are tight."""
    free = 0
    for j in range(width):
        members[free] = j
        free += not is_zero[leaf, j]
    members[free], count = width, free + 1
    for i in range(height):
        if is_zero[leaf, width + i]:
            members[count], count = i, count + 1
    return free if count == 2 * free + 1 else -1


@inlined
def _primes_needed(bits: Any, members: Any, size: int) -> int:
    """A minor is at most the product of its columns' lengths. One more bit holds its sign."""
    root_bits, sign_bit, total = 0, 1, 0
    while 1 << 2 * root_bits < size + 1:
        root_bits += 1
    for at in range(size + 1):
        total += bits[members[at]] + root_bits
    return (total + sign_bit + LIMB_BITS - 1) // LIMB_BITS


@inlined
def _solve_modulo(limbs: Any, scratch: Scratch, size: int, at: int, prime: int) -> bool:
    """Column `at` of `values` gets the determinant times each x, times 1, and times each slack."""
    members, table, values, width = (
        scratch.members,
        scratch.table,
        scratch.values,
        limbs.shape[1] - 1,
    )
    for i in range(size):
        for j in range(size + 1):
            table[i, j] = _entry(limbs, members[size + 1 + i], members[j], prime)
    determinant = _triangulate(table, size, prime)
    for variable in range(width):
        values[variable, at] = 0
    values[width, at] = determinant
    for i in range(size - 1, -1, -1):
        value = table[i, size] * determinant % prime
        for j in range(i + 1, size):
            value = (value - table[i, j] * values[members[j], at]) % prime
        values[members[i], at] = value
    for row in range(limbs.shape[2]):
        value = _entry(limbs, row, width, prime) * determinant
        for j in range(size):
            value = (value - _entry(limbs, row, members[j], prime) * values[members[j], at]) % prime
        values[width + 1 + row, at] = value % prime
    return determinant != 0


@kernel
def _entry(limbs: Any, row: int, col: int, prime: int) -> int:
    """A number smaller in size than the prime, and congruent to the entry."""
    value: int = limbs[0, col, row]
    for limb in range(1, len(limbs)):
        value = ((value << LIMB_BITS) + limbs[limb, col, row]) % prime
    return value


@inlined
def _triangulate(table: Any, size: int, prime: int) -> int:
    """Gaussian elimination, leaving ones on the diagonal. Returns the determinant."""
    determinant = 1
    for col in range(size):
        row = col
        while row < size - 1 and table[row, col] == 0:
            row += 1
        determinant = determinant * table[row, col] * (1 if row == col else -1) % prime
        inverse = _inverse(table[row, col] % prime, prime)
        for j in range(col, size + 1):
            scaled = table[row, j] * inverse % prime
            table[row, j] = table[col, j]
            table[col, j] = scaled
        for i in range(col + 1, size):
            for j in range(col + 1, size + 1):
                table[i, j] = (table[i, j] - table[i, col] * table[col, j]) % prime
    return determinant


@kernel
def _inverse(value: int, prime: int) -> int:
    """By the extended Euclidean algorithm. It is 0 for 0."""
    remainder, factor, next_factor = prime, 0, 1
    while value:
        quotient = remainder // value
        remainder, value = value, remainder - quotient * value
        factor, next_factor = next_factor, factor - quotient * next_factor
    return factor


@inlined
def _put_together(
    moduli: Moduli, scratch: Scratch, count: int, width: int, height: int, leaves: Leaves, leaf: int
) -> int:
    """Write the leaf's digits and signs, with a positive denominator. Returns its outcome."""
    values, outcome = scratch.values, VERTEX
    orientation = _to_digits(moduli, values, width, count)
    for row in range(width + 1 + height):
        sign = orientation * (
            orientation if row == width else _to_digits(moduli, values, row, count)
        )
        outcome = EMPTY if sign < 0 else outcome
        if row != width:
            leaves.is_positive[leaf, row if row < width else row - 1] = sign > 0
        for at in range(count if row <= width else 0):
            leaves.digits[leaf, row, at] = orientation * values[row, at]
    return outcome


@kernel
def _to_digits(moduli: Moduli, values: Any, row: int, count: int) -> int:
    """Turn residues into digits that are each under half their prime in size. Returns the sign."""
    sign = 0
    for at in range(count):
        prime, digit = moduli.primes[at], values[row, at]
        for earlier in range(at):
            digit = (digit - values[row, earlier]) * moduli.inverses[at, earlier] % prime
        values[row, at] = digit = digit - prime if 2 * digit > prime else digit
        sign = sign if digit == 0 else 1 if digit > 0 else -1
    return sign
