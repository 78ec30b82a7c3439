"""This module gives the tree two more cuts when it seeks only evolutionarily stable strategies.

The tree is the search for equilibria of a symmetric game with payoffs A. At each node, some
strategies must be played (`played`), and some weights or slacks are held at zero (`upper` is 0
there, with the weights first). A cut drops a branch that is proved to hold no evolutionarily stable
strategy (ESS). The form is the quadratic function -2 z'Az, and `order` is the number of strategies.

The first is that an ESS has z'Az < 0 for every z != 0 on its support that sums to zero. To see why,
let x be the ESS and e be small. The mutant x + ez ties with x against x. Against itself it earns
e^2 z'Az more than x does, and stability needs that to be negative. So a set of strategies with some
z'Az >= 0 rules out all its supersets. As the tree requires more strategies to be played, a Cholesky
factorisation of -2 z'Az grows by a row for each. Its next pivot is the least value of the form when
the new strategy's entry of z is 1. So a pivot near or below zero suggests such a z, and the cut is
made only once that z is proved.

The second is that no other equilibrium has its support among an ESS's best replies. It would tie
against the ESS and do no worse against itself, so it could invade. An ESS plays only best replies,
so a support that contains that of a known equilibrium holds no new ESS.

For example, the coordination game [[1, 0], [0, 1]] has z'Az = 2 at z = (-1, 1). So once either
strategy must be played, the other is excluded, in this game and in any larger one that contains it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.rounding import ROUNDOFF
from gamelcp.kernels.compiler import inlined, kernel
from gamelcp.kernels.lanes import Buffer, Pointer, address
from gamelcp.kernels.proofs import GREATEST_WEIGHT, round_to_integers

# Every node scans the known supports, so only the first few short ones are worth keeping.
KNOWN_SUPPORTS = 128
KNOWN_LENGTH = 8

# A float pivot below this may really be zero or negative, so a proof is worth trying.
_SUSPECT = 1e-9


class Curvature(NamedTuple):
    """This holds the form -2 z'Az and its factors. `order` is 0 when all equilibria are wanted.

    `distances[i, j]` is A[i][j] + A[j][i] - A[i][i] - A[j][j], scaled into [-1, 1]. `members`
    are the strategies required to be played. Row k of `factors` and of `residuals` holds the
    elimination of members[k], and `witness` is room for a z. A row of `known` is an equilibrium's
    support, ended by -1. Integer vectors whose sizes sum to at most `exact_weight` are evaluated
    without rounding.
    """

    distances: Buffer
    members: Buffer
    factors: Buffer
    residuals: Buffer
    witness: Buffer
    known: Buffer
    order: int
    exact_weight: float


def curvature_of(distances: Sequence[Sequence[int]]) -> Curvature:
    """Allocate a `Curvature` for these exact distances. With none, it makes no cuts."""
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
        # Entries are multiples of 2^-bits and at most 3. With W^2 <= 2^(50 - bits), the form is
        # under 2^52 such units, which a float holds exactly.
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
    """Return whether every strategy of some known equilibrium must be played at this node."""
    for start in range(0, KNOWN_SUPPORTS * KNOWN_LENGTH, KNOWN_LENGTH):
        slot = start
        while known[slot] >= 0 and played[known[slot]]:
            slot += 1
        if known[slot] < 0:
            # Either the whole support is played, or the row is empty and the list has ended.
            return slot > start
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
    """Return an undecided strategy that provably cannot join the first `count` members, or -1."""
    excluded = -1
    for strategy in range(form.order if count else 0):
        suspect = (
            form.residuals[(count - 1) * form.order + strategy] < _SUSPECT and not played[strategy]
        )
        # A strategy is undecided while neither it nor its slack is held at zero.
        if (
            suspect
            and upper[strategy] * upper[form.order + strategy]
            and _proves_not_definite(form, count, strategy)
        ):
            excluded = strategy
            break
    return excluded


@kernel
def _entry(form: Curvature, i: int, j: int) -> float:
    """Return -(u'Av + v'Au), for u and v the steps from the first member to i and to j."""
    first = form.members[0] * form.order
    entry: float = (
        form.distances[first + i] + form.distances[first + j] - form.distances[i * form.order + j]
    )
    return entry


@kernel
def _proves_not_definite(form: Curvature, count: int, strategy: int) -> bool:
    """Try to prove that some z != 0 on the members and this strategy has z'Az >= 0.

    If the float value is within its margin of zero, z is rounded to integers small enough for the
    value to be exact.
    """
    z, members, order = form.witness, form.members, form.order
    members[count], z[0], z[count] = strategy, 0.0, 1.0
    # Back-substitution finds the z with the least form, among those with z[count] = 1.
    for level in range(count - 1, 0, -1):
        pull = 0.0
        for later in range(level + 1, count + 1):
            pull -= form.factors[level * order + members[later]] * z[later]
        z[level] = pull / form.factors[level * order + members[level]]
    # The first pass tries z as it is, and the second tries it rounded to integers.
    for rounded in range(2):
        value, weight = 0.0, 0.0
        for i in range(1, count + 1):
            weight += abs(z[i])
            for j in range(1, count + 1):
                value += z[i] * z[j] * _entry(form, members[i], members[j])
        if rounded:
            return value <= 0 and 0 < weight <= form.exact_weight
        if weight < GREATEST_WEIGHT and value < -form_margin(count, weight):
            return True
        round_to_integers(z, count + 1)
    return False


@kernel
def form_margin(count: int, weight: float) -> float:
    """Return more than twice the rounding error of the form at a z with sum(|z|) = W.

    With u the unit round-off, entries are at most 3 and off by at most 8u. The value sums count^2
    terms, so it is off by less than (3 count^2 + 16) u W^2.
    """
    return 8 * (count * count + 8) * ROUNDOFF * weight * weight
