"""This kernel lists the vertices of small faces in machine integers, by double description.

`lcp.double_description` explains the method. A face is the part of the polyhedron x >= 0, Cx <= b
on which some variables, x or slacks, are held at zero. With b multiplied by a new variable, the
scale, it becomes a cone. Each extreme ray of that is a row of `rays`, which holds x, the slacks and
the scale. Its `support` is a bit mask of its positive entries, among those constrained so far.

The cone starts as the orthant of the free x and the scale, and each row of C cuts it in turn. A new
ray is the sum of two adjacent ones on opposite sides of the cut, weighted so that the slack
cancels. Two rays are adjacent if no third has its support within theirs. A row that is held tight
keeps only the rays on the cut, and any other also keeps those on its positive side.

For example, take x1 + x2 <= 2 with its slack held at zero. The rays (x1, x2, slack, scale) start as
(1, 0, -1, 0), (0, 1, -1, 0) and (0, 0, 2, 1). The cut leaves (2, 0, 0, 1) and (0, 2, 0, 1).

Nothing is rounded. If an entry grows too large, or the rays too many, the face is left to the
caller.
"""

from typing import NamedTuple

from gamelcp.arithmetic.numbers import Array
from gamelcp.kernels.compiler import entry_point, kernel

# A sum of two products of entries below this cannot overflow.
LARGEST_ENTRY = 1 << 31
# A support has a bit for each variable and one for the scale, and must fit a signed 64-bit integer.
MOST_VARIABLES = 62
TOO_LARGE = -1


class Cone(NamedTuple):
    """This is the working memory, which limits the number of rays. It ends as the answer."""

    rays: Array
    supports: Array


@entry_point
def list_rays(table: Array, zeros: int, cone: Cone) -> int:
    """Fill the cone with the rays of the face whose zero variables are in the bit mask `zeros`.

    `table` is [C | b]. Return the number of rays, or TOO_LARGE.
    """
    height, width = table.shape[0], table.shape[1] - 1
    count = _start(table, zeros, cone)
    # The tight rows go first, since they leave fewer rays for the others to cut.
    for is_tight in (1, 0):
        for slack in range(width, width + height):
            if count > 0 and (zeros >> slack) & 1 == is_tight:
                count = _cut(cone, count, slack, is_tight == 1)
    return count


@kernel
def _start(table: Array, zeros: int, cone: Cone) -> int:
    """Write a ray for each free x and one for the scale, and return how many there are."""
    height, width = table.shape[0], table.shape[1] - 1
    count = 0
    for col in range(width + 1):
        is_scale = col == width
        if is_scale or not (zeros >> col) & 1:
            position = width + height if is_scale else col
            for entry in range(width + height + 1):
                cone.rays[count, entry] = 0
            cone.rays[count, position] = 1
            for row in range(height):
                cone.rays[count, width + row] = table[row, col] if is_scale else -table[row, col]
            cone.supports[count] = 1 << position
            count += 1
    return count


@kernel
def _cut(cone: Cone, count: int, slack: int, is_tight: bool) -> int:
    """Make one slack nonnegative, or zero. Return the new number of rays, or TOO_LARGE."""
    rays, supports = cone.rays, cone.supports
    total = count
    for high in range(count):
        if rays[high, slack] <= 0:
            continue
        for low in range(count):
            if rays[low, slack] < 0 and _are_adjacent(supports, count, high, low):
                if total == len(supports) or not _cancel(rays, high, low, slack, total):
                    return TOO_LARGE
                supports[total] = supports[high] | supports[low]
                total += 1
    kept = 0
    for ray in range(total):
        value = rays[ray, slack]
        if value == 0 or (value > 0 and not is_tight):
            supports[kept] = supports[ray] | (1 << slack) if value else supports[ray]
            for entry in range(rays.shape[1]):
                rays[kept, entry] = rays[ray, entry]
            kept += 1
    return kept


@kernel
def _are_adjacent(supports: Array, count: int, first: int, second: int) -> bool:
    outside = ~(supports[first] | supports[second])
    for other in range(count):  # noqa: SIM110 (a kernel cannot use a generator)
        if not supports[other] & outside and other != first and other != second:
            return False
    return True


@kernel
def _cancel(rays: Array, high: int, low: int, slack: int, target: int) -> bool:
    """Write the sum of two rays in which the slack cancels, in least integers. Say if it fits."""
    divisor = 0
    for entry in range(rays.shape[1]):
        value = rays[high, slack] * rays[low, entry] - rays[low, slack] * rays[high, entry]
        rays[target, entry] = value
        # This is Euclid's algorithm, for the greatest common divisor so far.
        remainder = abs(value)
        while remainder and divisor != 1:
            divisor, remainder = remainder, divisor % remainder
    fits = True
    for entry in range(rays.shape[1]):
        if divisor > 1:
            rays[target, entry] //= divisor
        if abs(rays[target, entry]) >= LARGEST_ENTRY:
            fits = False
    return fits
