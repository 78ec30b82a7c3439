"""All extreme equilibria of many small games, from the minors of their payoff matrices.

With D[I, J] the determinant of [1 | C] on rows I and columns J, the mix on J that makes the rows
I tie has the weights +-D[I, J - j], and row i beats them by +-D[I + i, J]. A sign is used only if
it exceeds a proved error bound, which is zero for small whole numbers. A game with any sign in
doubt is left to the exact solver. Sets of at most seven strategies are bit masks.
"""

from typing import Any, NamedTuple

from gamelcp.kernels.compiler import entry_point, inlined, kernel
from gamelcp.kernels.lanes import Pointer, address, advanced
from gamelcp.kernels.proofs import ROUNDOFF

MAX_VERTICES = 512
MAX_EQUILIBRIA = 256
IN_DOUBT = -1
WORK_SIZE = (1 << 15) + 8


class Tables(NamedTuple):
    """One side: `payoffs[game]` has a row for each reply and a column for each strategy.

    `bases` is a count, then the pairs (I, J) of equal size, smallest first, as I * 256 + J. A
    vertex is stored as its support * 256 + its best replies, and `shares` holds its mix, the
    replies' payoff, and a bound on the mix's error.
    """

    payoffs: Any
    bases: Any
    vertices: Any
    shares: Any


@entry_point
def solve(
    first: Tables,
    second: Tables,
    last: int,
    roundings: Any,
    work: Any,
    counts: Any,
    found: Any,
    values: Any,
) -> int:
    """Fill `counts` for the games from the start, until `found` is nearly full. Returns how many.

    `roundings[game]` bounds the error of its payoffs: 0 says that they are whole numbers. A row
    of `found` is the two vertices, and one of `values` is their `shares`.
    """
    used = 0
    for game in range(counts.shape[0]):
        if used + MAX_EQUILIBRIA > found.shape[0]:
            return game
        near = far = 0
        for side in range(last + 1):
            tables = second if side else first
            _, height, width = tables.payoffs.shape
            payoffs = advanced(address(tables.payoffs), game * height * width)
            errors = _minors(
                payoffs, height, width, roundings[game], address(tables.bases), address(work)
            )
            far = _vertices(
                payoffs,
                height,
                width,
                errors,
                address(tables.bases),
                address(work),
                address(tables.vertices),
                address(tables.shares),
            )
            near = near if side else far
        count = _pairs(first, second, last, near, far, found, values, used)
        counts[game] = count
        used += count if count > 0 else 0
    done: int = counts.shape[0]
    return done


@kernel
def _minors(
    payoffs: Pointer, height: int, width: int, rounding: float, bases: Pointer, minors: Pointer
) -> Pointer:
    """Fill minors[I * 256 + J] by Laplace expansion. Returns the error bounds, by the size of J.

    Each column is shifted by its first entry, which changes no minor. With entries at most R and
    off by e, a minor of k columns is at most S(k) = (k + 1) R S(k - 1), and off by at most
    (k + 1) ((R + e) E(k - 1) + e S(k - 1)) plus the round-off of k + 1 products.
    """
    largest, errors = 0.0, advanced(minors, 1 << 15)
    for at in range(height * width):
        size = abs(payoffs[at] - payoffs[at % width])
        largest = size if size > largest else largest
    off, bound = 2 * rounding + (2 * ROUNDOFF * largest if rounding else 0.0), 1.0
    errors[0] = 0.0
    for k in range(1, height):
        errors[k] = 1.01 * (k + 1) * ((largest + off) * errors[k - 1] + off * bound)
        bound = (k + 1) * largest * (bound + errors[k - 1])
        errors[k] += 0.0 if errors[k] == 0 and bound < 2.0**52 else 2 * (k + 2) * ROUNDOFF * bound
    for i in range(height):
        minors[256 << i] = 1.0
    for at in range(1, bases[0] + 1):
        _extend(payoffs, height, width, bases[at], minors)
    return errors


@inlined
def _extend(payoffs: Pointer, height: int, width: int, basis: int, minors: Pointer) -> None:
    """The minors with one later row added to the basis, expanded along the last column."""
    col = 0
    while (basis & 255) >> (col + 1):
        col += 1
    for extra in range(height):
        if basis >> (8 + extra) == 0:
            key, value, sign = basis | 256 << extra, 0.0, 1.0
            for i in range(extra, -1, -1):
                if key & 256 << i:
                    value += (
                        sign
                        * (payoffs[i * width + col] - payoffs[col])
                        * minors[key ^ 256 << i ^ 1 << col]
                    )
                    sign = -sign
            minors[key] = value


@kernel
def _vertices(
    payoffs: Pointer,
    height: int,
    width: int,
    errors: Pointer,
    bases: Pointer,
    minors: Pointer,
    vertices: Pointer,
    shares: Pointer,
) -> int:
    """List each vertex once, from the bases with positive weights. Returns their number."""
    count = 0
    for at in range(1, bases[0] + 1):
        mix = advanced(shares, count * (width + 2))
        size, sign, positive, negative, zero = 0, -1.0, 0, 0, 0
        for j in range(width):
            size += bases[at] >> j & 1
        for j in range(width):
            mix[j] = 0.0
            if bases[at] >> j & 1:
                mix[j], sign = sign * minors[bases[at] ^ 1 << j], -sign
                positive += mix[j] > errors[size - 1]
                negative += mix[j] < -errors[size - 1]
                zero += mix[j] == 0 and errors[size - 1] == 0
        if zero or (positive and negative):
            continue
        tight = _best_replies(height, bases[at], minors, errors[size], 1.0 if positive else -1.0)
        if positive + negative < size or tight == IN_DOUBT or count == MAX_VERTICES - 1:
            return IN_DOUBT
        vertices[count], known = (bases[at] & 255) << 8 | tight, 0
        while vertices[known] != vertices[count]:
            known += 1
        if tight and known == count:
            _normalise(payoffs, width, tight, mix, size * errors[size - 1])
            count += 1
    return count


@inlined
def _best_replies(height: int, basis: int, minors: Pointer, error: float, sign: float) -> int:
    """The rows that tie with those of the basis: 0 if one beats them, or IN_DOUBT."""
    tight, doubt, beaten = basis >> 8, False, False
    for i in range(height):
        if basis & 256 << i:
            sign = -sign
        else:
            lead = sign * minors[basis | 256 << i]
            beaten |= lead > error
            tight |= (lead == 0) << i
            doubt |= error != 0 and not lead < -error
    return 0 if beaten else IN_DOUBT if doubt else tight


@inlined
def _normalise(payoffs: Pointer, width: int, tight: int, mix: Pointer, error: float) -> None:
    row = 0
    while not tight >> row & 1:
        row += 1
    total, earned = 0.0, 0.0
    for j in range(width):
        total += mix[j]
        earned += mix[j] * payoffs[row * width + j]
    mix[width] = earned
    for j in range(width + 1):
        mix[j] = mix[j] / total + 0.0  # Adding zero turns -0.0 into 0.0.
    mix[width + 1] = error / abs(total)


@inlined
def _pairs(
    first: Tables,
    second: Tables,
    last: int,
    near: int,
    far: int,
    found: Any,
    values: Any,
    used: int,
) -> int:
    """Write out the pairs of vertices that are best replies to each other."""
    count, height, width = 0, first.payoffs.shape[1], first.payoffs.shape[2]
    for a in range(near):
        for b in range(0 if last else a, far if last else a + 1):
            x, y = first.vertices[a], second.vertices[b]
            if x >> 8 & ~y == 0 and y >> 8 & ~x == 0:
                if count < MAX_EQUILIBRIA:
                    row = used + count
                    found[row, 0], found[row, 1] = x, y
                    for j in range(width + 2):
                        values[row, j] = first.shares[a * (width + 2) + j]
                    for i in range(height + 2):
                        values[row, width + 2 + i] = second.shares[b * (height + 2) + i]
                count += 1
    return count if near > 0 and far > 0 and count <= MAX_EQUILIBRIA else IN_DOUBT
