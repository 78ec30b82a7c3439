"""This kernel finds the exact vertex at a leaf of the tree, by arithmetic modulo several primes.

The tree is the search for equilibria in a polytope x >= 0, Cx <= b, with `width` x and `height`
rows of whole numbers. It decides which variables are zero, one at a time, and a leaf is a full set
of such decisions. Long entries arrive as limbs, which are their digits in base 2^30, highest first.

A leaf says which x are zero and which rows of Cx <= b are tight. The other x are free. Where as
many rows are tight as x are free, Cramer's rule gives each variable as a minor over a determinant.
Hadamard's bound says that a minor is at most the product of its columns' lengths. So the minors are
found modulo primes whose product exceeds twice that, as no two integers within the bound then have
the same residues. Each prime is below 2^31, so a product of two residues fits in 64 bits.

Garner's form of the Chinese remainder theorem turns the residues into digits d, for which the
number is d0 + p0 (d1 + p1 (d2 + ...)). Each digit is under half its prime in size, so the terms
before digit k total less than half of its unit, p0 ... p(k-1). The last digit that is not zero
therefore has the number's sign. A negative variable means that the leaf is empty.

For example, 2x + y = 1 and x + 3y = 1 have the determinant 5, and the minors 2 and 1. With the toy
primes 7 and 11, the determinant has the digits -2 and 1, since 5 = -2 + 7 * 1. The last is
positive, and so are the minors, so the vertex is (2/5, 1/5).
"""

import math
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.limbs import LIMB_BITS
from gamelcp.arithmetic.numbers import Array
from gamelcp.kernels.compiler import entry_point, inlined, kernel

# A leaf is one vertex, is empty, or needs the general method: its system is not square, its
# determinant is zero modulo one of the primes, or its numbers are too long.
VERTEX, EMPTY, UNSOLVED = range(3)


class Leaves(NamedTuple):
    """Each array has a row for each leaf. `is_zero` is given, and the kernel fills in the rest.

    `is_zero` and `is_positive` have a column for each variable. `digits[leaf, v]` are those of the
    numerator of x[v], and for v = width those of the denominator.
    """

    is_zero: Array
    outcomes: Array
    digits: Array
    is_positive: Array


class Moduli(NamedTuple):
    """`primes` lie between 2^30 and 2^31. `inverses[i, j]` is 1 / primes[j] modulo primes[i]."""

    primes: Array
    inverses: Array


class Modulus(NamedTuple):
    prime: int
    reciprocal: float


class Scratch(NamedTuple):
    """This is the working memory for one leaf.

    `members` lists the free x, the constant column and the tight rows, and `table` is their system.
    `values` has a row for each x, the determinant and each slack, and a column for each prime.
    `residues` remembers long entries by prime, column and row, and is 0 where none is known yet.
    """

    members: Array
    table: Array
    values: Array
    residues: Array


def scratch_for(height: int, width: int, primes: int, limbs: int) -> Scratch:
    shapes = height + width + 1, (height, width + 1), (height + width + 1, primes)
    residues = np.zeros((primes if limbs > 1 else 0, width + 1, height), np.int32)
    members, table, values = (np.zeros(shape, np.int64) for shape in shapes)
    return Scratch(members, table, values, residues)


@entry_point
def solve(limbs: Array, bits: Array, moduli: Moduli, scratch: Scratch, leaves: Leaves) -> None:
    """Fill in the outcome of every leaf, and the digits and signs of each that is a vertex.

    `limbs` hold [C | b], as in `limbs_of`, and no entry of column j has more than `bits[j]` bits.
    """
    width, height = limbs.shape[1] - 1, limbs.shape[2]
    for leaf in range(len(leaves.outcomes)):
        size = _list_members(leaves.is_zero, leaf, width, height, scratch.members)
        needed = _primes_needed(bits, scratch.members, size)
        outcome = VERTEX if size >= 0 and needed <= len(moduli.primes) else UNSOLVED
        for place in range(needed if outcome == VERTEX else 0):
            if not _solve_modulo(limbs, scratch, size, place, moduli.primes[place]):
                outcome = UNSOLVED
        if outcome == VERTEX:
            outcome = _put_together(moduli, scratch, needed, width, height, leaves, leaf)
        leaves.outcomes[leaf] = outcome


@inlined
def _list_members(is_zero: Array, leaf: int, width: int, height: int, members: Array) -> int:
    """Fill in `members`. Return the number of free x, or -1 unless as many rows are tight."""
    free = 0
    for j in range(width):
        members[free] = j  # The next x overwrites this one unless it is free.
        free += not is_zero[leaf, j]
    members[free], count = width, free + 1
    for i in range(height):
        if is_zero[leaf, width + i]:
            members[count], count = i, count + 1
    # `count` is the free x, one constant column and the tight rows.
    return free if count == 2 * free + 1 else -1


@inlined
def _primes_needed(bits: Array, members: Array, size: int) -> int:
    """Return how many primes cover Hadamard's bound, with one more bit for the sign.

    A column's length is at most its largest entry times the square root of its number of entries.
    """
    root_bits, sign_bit, total = 0, 1, 0
    while 1 << 2 * root_bits < size + 1:
        root_bits += 1
    for member in range(size + 1):
        total += bits[members[member]] + root_bits
    # Each prime exceeds 2^LIMB_BITS, so it covers that many bits. The division rounds up.
    return (total + sign_bit + LIMB_BITS - 1) // LIMB_BITS


@inlined
def _solve_modulo(limbs: Array, scratch: Scratch, size: int, place: int, prime: int) -> bool:
    """Solve modulo one prime, and return whether the determinant is nonzero there.

    Column `place` of `values` gets the determinant times each x, times 1, and times each slack.
    """
    members, table, values = scratch.members, scratch.table, scratch.values
    known, width = scratch.residues, limbs.shape[1] - 1
    for i in range(size):
        for j in range(size + 1):
            table[i, j] = _entry(limbs, known, members[size + 1 + i], members[j], place, prime)
    modulus = Modulus(prime, 1 / prime)
    determinant = _triangulate(table, size, modulus)
    for variable in range(width):
        values[variable, place] = 0
    values[width, place] = determinant
    # Back-substitution gives the free x, and then each slack is b - Cx, all times the determinant.
    for i in range(size - 1, -1, -1):
        value = _reduced(table[i, size] * determinant, modulus)
        for j in range(i + 1, size):
            value += _reduced(-table[i, j] * values[members[j], place], modulus)
        values[members[i], place] = _reduced(value, modulus)
    for row in range(limbs.shape[2]):
        value = _reduced(_entry(limbs, known, row, width, place, prime) * determinant, modulus)
        for j in range(size):
            entry = _entry(limbs, known, row, members[j], place, prime)
            value += _reduced(-entry * values[members[j], place], modulus)
        values[width + 1 + row, place] = _reduced(value, modulus)
    return determinant != 0


@kernel
def _reduced(value: int, modulus: Modulus) -> int:
    """Return a number that is congruent to the value, and smaller in size than the prime.

    Dividing integers is slow, so floats estimate the quotient. The value is below 2^63 and the
    prime above 2^30, so the estimate is off by under 2^-18. Rounding it leaves a remainder of
    little more than half the prime.
    """
    quotient = value * modulus.reciprocal
    return value - int(quotient + math.copysign(0.5, quotient)) * modulus.prime


@kernel
def _entry(limbs: Array, known: Array, row: int, col: int, place: int, prime: int) -> int:
    """Return a number that is congruent to the entry, and smaller in size than the prime."""
    value: int = limbs[0, col, row]
    if len(limbs) == 1:
        return value
    if known[place, col, row] == 0:
        for limb in range(1, len(limbs)):
            value = ((value << LIMB_BITS) + limbs[limb, col, row]) % prime
        known[place, col, row] = value
    return int(known[place, col, row])


@inlined
def _triangulate(table: Array, size: int, modulus: Modulus) -> int:
    """Do Gaussian elimination, leaving ones on the diagonal. Return the determinant."""
    determinant = 1
    for col in range(size):
        row = col
        while row < size - 1 and table[row, col] == 0:
            row += 1
        determinant = _reduced(determinant * table[row, col] * (1 if row == col else -1), modulus)
        inverse = _inverse(table[row, col] % modulus.prime, modulus.prime)
        for j in range(col, size + 1):
            scaled = _reduced(table[row, j] * inverse, modulus)
            table[row, j] = table[col, j]
            table[col, j] = scaled
        for i in range(col + 1, size):
            for j in range(col + 1, size + 1):
                table[i, j] = _reduced(table[i, j] - table[i, col] * table[col, j], modulus)
    return determinant


@kernel
def _inverse(value: int, prime: int) -> int:
    """Return 1 / value modulo the prime, by the extended Euclidean algorithm, or 0 for 0."""
    remainder, factor, next_factor = prime, 0, 1
    while value:
        quotient = int(remainder / value)  # For numbers below 2^31, floats give this exactly.
        remainder, value = value, remainder - quotient * value
        factor, next_factor = next_factor, factor - quotient * next_factor
    return factor


@inlined
def _put_together(
    moduli: Moduli, scratch: Scratch, count: int, width: int, height: int, leaves: Leaves, leaf: int
) -> int:
    """Write the leaf's digits and signs, with a positive denominator. Return its outcome."""
    values, outcome = scratch.values, VERTEX
    # Row `width` is the determinant. Its sign is divided out of every row.
    orientation = _to_digits(moduli, values, width, count)
    for row in range(width + 1 + height):
        # The determinant's row is already in digits, and must not be converted twice.
        sign = orientation * (
            orientation if row == width else _to_digits(moduli, values, row, count)
        )
        outcome = EMPTY if sign < 0 else outcome
        if row != width:
            # `is_positive` has no column for the determinant, so the slacks move back by one.
            leaves.is_positive[leaf, row if row < width else row - 1] = sign > 0
        for place in range(count if row <= width else 0):
            leaves.digits[leaf, row, place] = orientation * values[row, place]
    return outcome


@kernel
def _to_digits(moduli: Moduli, values: Array, row: int, count: int) -> int:
    """Turn a row of residues into Garner's digits, and return the number's sign."""
    sign = 0
    for place in range(count):
        prime, digit = moduli.primes[place], values[row, place]
        modulus = Modulus(prime, 1 / prime)
        for earlier in range(place):
            difference = digit - values[row, earlier]
            digit = _reduced(difference * moduli.inverses[place, earlier], modulus)
        digit = digit + prime if digit < 0 else digit
        values[row, place] = digit = digit - prime if 2 * digit > prime else digit
        sign = sign if digit == 0 else 1 if digit > 0 else -1
    return sign
