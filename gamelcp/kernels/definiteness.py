"""The extra cuts of the search for evolutionarily stable strategies.

An ESS's payoffs are negative definite on its support, so a set that fails rules out all its
supersets. And no other equilibrium has its support among an ESS's best replies.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.rounding import ROUNDOFF
from gamelcp.kernels.compiler import inlined, kernel
from gamelcp.kernels.lanes import Pointer, address
from gamelcp.kernels.proofs import GREATEST_WEIGHT, round_to_integers

# Every node scans the known supports, so only the first few short ones are worth keeping.
KNOWN_SUPPORTS = 128
KNOWN_LENGTH = 8

# A float pivot below this may really be zero or negative, so a proof is worth trying.
_SUSPECT = 1e-9


class Curvature(NamedTuple):
    """Arrays outside kernels, pointers inside. `order` is 0 when all equilibria are wanted.

    `distances[i, j]` is A[i][j] + A[j][i] - A[i][i] - A[j][j], scaled into [-1, 1]. `members`
    are the strategies required to be played. Row k of `factors` and of `residuals` holds the
    elimination of members[k]. A row of `known` is an equilibrium's support, ended by -1.
    Integer vectors whose sizes sum to at most `exact_weight` are evaluated without rounding.
    """

    distances: Any
    members: Any
    factors: Any
    residuals: Any
    witness: Any
    known: Any
    order: int
    exact_weight: float


def curvature_of(distances: Sequence[Sequence[int]]) -> Curvature:
    """From exact distances, or from none."""
    order = len(distances)
    bits = max((max(max(row), -min(row)) for row in distances), default=0).bit_length()
    return Curvature(
        distances=np.array([entry / (1 << bits) for row in distances for entry in row], np.float64),
        members=np.zeros(order + 1, np.int64),
        factors=np.empty(order * order),
        residuals=np.empty(order * order),
        witness=np.empty(order + 1),
        known=np.full((KNOWN_SUPPORTS, KNOWN_LENGTH), -1, np.int64),
        order=order,
        exact_weight=2.0 ** ((50 - bits) // 2) if bits <= 50 else 0.0,
    )


@inlined
def curvature_pointers(arrays: Curvature) -> Curvature:
    return Curvature(
        address(arrays.distances),
        address(arrays.members),
        address(arrays.factors),
        address(arrays.residuals),
        address(arrays.witness),
        address(arrays.known),
        arrays.order,
        arrays.exact_weight,
    )


@kernel
def contains_known_support(known: Pointer, played: Pointer) -> bool:
    for start in range(0, KNOWN_SUPPORTS * KNOWN_LENGTH, KNOWN_LENGTH):
        at = start
        while known[at] >= 0 and played[known[at]]:
            at += 1
        if known[at] < 0:
            return at > start
    return False


@kernel
def add_member(form: Curvature, level: int, strategy: int) -> None:
    """Eliminate one more member. A residual is then the pivot that a strategy would have next."""
    order, start = form.order, level * form.order
    form.members[level] = strategy
    for j in range(order):
        if level == 0:
            form.residuals[j] = _entry(form, j, j)
            continue
        entry = _entry(form, strategy, j)
        for earlier in range(order, start, order):
            entry -= form.factors[earlier + strategy] * form.factors[earlier + j]
        scaled = entry / form.residuals[start - order + strategy] ** 0.5
        form.factors[start + j] = scaled
        form.residuals[start + j] = form.residuals[start - order + j] - scaled * scaled


@inlined
def excluded_strategy(form: Curvature, count: int, upper: Pointer, played: Pointer) -> int:
    """An undecided strategy that provably cannot join the first `count` members, or -1."""
    found = -1
    for j in range(form.order if count else 0):
        suspect = form.residuals[(count - 1) * form.order + j] < _SUSPECT and not played[j]
        if suspect and upper[j] * upper[form.order + j] and _proves_not_definite(form, count, j):
            found = j
            break
    return found


@kernel
def _entry(form: Curvature, i: int, j: int) -> float:
    """-(u'Av + v'Au), for u and v the steps from the first member to i and to j."""
    first = form.members[0] * form.order
    entry: float = (
        form.distances[first + i] + form.distances[first + j] - form.distances[i * form.order + j]
    )
    return entry


@kernel
def _proves_not_definite(form: Curvature, count: int, strategy: int) -> bool:
    """Whether some z != 0 on the members and this strategy has z'Az >= 0.

    If the float value is within its margin of zero, z is rounded to integers small enough for the
    value to be exact.
    """
    z, members, order = form.witness, form.members, form.order
    members[count], z[0], z[count] = strategy, 0.0, 1.0
    for k in range(count - 1, 0, -1):
        pull = 0.0
        for later in range(k + 1, count + 1):
            pull -= form.factors[k * order + members[later]] * z[later]
        z[k] = pull / form.factors[k * order + members[k]]
    for rounded in range(2):
        value, weight = 0.0, 0.0
        for a in range(1, count + 1):
            weight += abs(z[a])
            for b in range(1, count + 1):
                value += z[a] * z[b] * _entry(form, members[a], members[b])
        if rounded:
            return value <= 0 and 0 < weight <= form.exact_weight
        if weight < GREATEST_WEIGHT and value < -form_margin(count, weight):
            return True
        round_to_integers(z, count + 1)
    return False


@kernel
def form_margin(count: int, weight: float) -> float:
    """More than twice the rounding error of the form at a z with sum(|z|) = W.

    With u the unit round-off, entries are at most 3 and off by at most 8u. The value sums count^2
    terms, so it is off by less than (3 count^2 + 16) u W^2.
    """
    return 8 * (count * count + 8) * ROUNDOFF * weight * weight
