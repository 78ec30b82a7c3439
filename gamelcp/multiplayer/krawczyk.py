"""Krawczyk's test proves that a support's equations have exactly one root in a box.

A support says which strategies each player uses. A strategy's gain is what it earns over its
player's first strategy in the support. At an equilibrium the gains within the support are 0, and
those are the equations. A box has the points within some radius of a centre in each coordinate.

R. Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken", Computing 4,
1969. Let F(x) = 0 be the equations, and Y be near the inverse of their Jacobian. If the map
K(x) = x - Y F(x) halves distances on a box, and takes the box into itself, then by Banach's theorem
it has exactly one fixed point there. Its slopes I - Y F' then have a norm under 1, so Y is
invertible. Thus K(x) = x just when F(x) = 0, and the fixed point is the one root.

    the method      here
    x               `point`, which has each player's probabilities but the first
    F               the gains in the rows `Support.equations`
    Y               `Box.inverse`

F is linear in each player's mix, so its Taylor series at the centre is finite. The sizes of the
terms, with an allowance for round-off, bound the slope of K on a box of radius h. `proved_box` asks
for a slope under 1/2, and for the centre to move by under h/4. Then every point lands within 3h/4
of the centre. `refined` repeats K in fractions to close in on the root. `judged` then checks that
its probabilities are positive, and that no strategy outside the support earns more.

For example, let three players each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer.
If they volunteer with probabilities p, q and r, the first one's equation is (1 - q)(1 - r) = 1/2,
and the others' are alike. From (1/2, 1/2, 1/2), Newton's method leads to 0.292893 for each, and a
box of radius 1/16 is proved. Its root, 1 - 1/sqrt(2), is irrational, so it is given to 20 decimals.
"""

from collections.abc import Sequence
from enum import Enum, auto
from fractions import Fraction
from functools import reduce
from math import prod
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import Array, Vector
from gamelcp.arithmetic.rounding import ROUNDOFF, SAFETY
from gamelcp.budget import Budget
from gamelcp.multiplayer.supports import Enclosed, Support

# Newton's method only suggests a centre, which is then tested. So its limits are rules of thumb.
_NEWTON_STEPS = 25
# Centres are multiples of this, so that their first probabilities are exact too.
_GRID = 2.0**-48
# These radii are tried, from the largest down.
_RADII = 2.0 ** -np.arange(2, 23)
# A root is refined to this many bits. That reveals any denominators of up to 57 digits.
_BITS = 400
# An irrational probability is given to this many decimals.
_DECIMALS = 20


class NotProved(Enum):
    """This says why a root is not returned as an equilibrium with the given support."""

    REFUTED = auto()  # It is proved not to be one.
    UNDECIDED = auto()  # Its error is too large to tell.


class Box(NamedTuple):
    """A box holds exactly one root within `radius` of `centre`. Its `inverse` is Y."""

    centre: list[Array]
    radius: float
    inverse: Array


def _taylor(support: Support, centre: Sequence[Array]) -> Array:
    """Return a row for each equation, with the coefficients of its Taylor series at the centre.

    A term takes from each player either the constant, at index 0, or the change in one coordinate.
    The last player's index varies fastest along the row.
    """
    terms = support.floats[support.equations]
    for mix in centre:
        # Row 0 averages over the mix. Row k moves probability from strategy 0 to strategy k.
        steps = np.identity(len(mix))
        steps[:, 0], steps[0] = -1, mix
        terms = np.tensordot(terms, steps, (1, 1))
    return terms.reshape(len(terms), -1)


def _orders(support: Support) -> tuple[Array, list[int]]:
    """Return the degree of each term of `_taylor`, and the positions of the linear terms."""
    orders = reduce(np.add.outer, (np.arange(size) > 0 for size in support.sizes), np.zeros(1, int))
    strides = [prod(support.sizes[player + 1 :]) for player in range(len(support.sizes))]
    linear: list[int] = []
    for stride, size in zip(strides, support.sizes, strict=True):
        linear += [strategy * stride for strategy in range(1, size)]
    return orders.ravel(), linear


def _mixes(support: Support, coordinates: Array) -> list[Array]:
    """Split the coordinates by player, and put back each player's first probability."""
    parts = np.split(coordinates, np.cumsum([size - 1 for size in support.sizes])[:-1])
    return [np.concatenate([[1 - part.sum()], part]) for part in parts]


def proved_box(support: Support, guess: Sequence[Array], budget: Budget) -> Box | None:
    """Return a box around the root that Newton's method finds from the guess.

    Return None if it finds no root, or if no box can be proved, as when the Jacobian is singular.
    """
    if support.is_plainly_singular:
        return None
    orders, linear = _orders(support)
    point = np.concatenate([mix[1:] for mix in guess])
    for _ in budget.over(range(_NEWTON_STEPS)):
        centre = _mixes(support, point)
        terms = _taylor(support, centre)
        try:
            inverse = np.linalg.inv(terms[:, linear])
        except np.linalg.LinAlgError:
            return None
        step = inverse @ terms[:, 0]
        # Probabilities lie between 0 and 1, so such a step or point has strayed, as has NaN.
        if not abs(step).max() < 2 or abs(point).max() > 2:
            return None
        # Stop once the steps are negligible and the point lies on the grid.
        if abs(step).max() < 1e-11 and not (point % _GRID).any():
            break
        point = np.round((point - step) / _GRID) * _GRID
    # Each coefficient below comes from at most `operations` roundings. Gains are within 1 of
    # zero, so one of degree k is at most 2^k times `size`. Its error is at most ROUNDOFF
    # times their product.
    operations = 2 * (sum(support.sizes) + len(centre) + len(point) + 3)
    size = prod(abs(mix).sum() for mix in centre) * abs(inverse).sum(axis=1).max()
    # These are the terms of Y F(x) less the identity. Their sizes bound those of the map K.
    bounds = inverse @ terms
    bounds[np.arange(len(point)), linear] -= 1
    round_off = operations * ROUNDOFF * size * 2.0**orders
    bounds = SAFETY * (abs(bounds) + round_off)
    for radius in _RADII:
        # On the box, the slopes of a term of degree k add up to at most k h^(k - 1) times its size.
        # The constant terms, in column 0, say how far K moves the centre.
        slope = (bounds @ (orders * radius ** (orders - 1.0))).max()
        if slope < 1 / 2 and bounds[:, 0].max() < radius / 4:
            return Box(centre, radius, inverse)
    return None


def refined(support: Support, box: Box, budget: Budget) -> tuple[list[Vector], Fraction]:
    """Return the mixes at the box's root, and a bound on the error of each probability.

    The bound is 0 if the root is made of short fractions, which are then given exactly.
    """
    inverse = [list(map(Fraction, row)) for row in box.inverse.tolist()]
    point = np.array([Fraction(share) for mix in box.centre for share in mix[1:]], object)
    # Each iterate is rounded to a multiple of 1 / unit, which keeps the fractions short.
    unit = 1 << (_BITS + 20)
    while True:
        budget.check()
        mixes = [tuple(mix) for mix in _mixes(support, point)]
        gains = support.gains_at(mixes)
        values = [
            Fraction(round(gains[row] * unit * unit), unit * unit) for row in support.equations
        ]
        steps = [dot(row, values) for row in inverse]
        # Each later step is at most half the one before, so the root is within twice this one.
        if max(map(abs, steps)) * (1 << _BITS) < 1:
            break
        point = np.array([Fraction(round(share * unit), unit) for share in point - steps], object)
    # Fractions with such denominators are far further apart than the error, so at most one fits.
    largest_denominator = 1 << (_BITS // 2 - 10)
    simple = np.array([share.limit_denominator(largest_denominator) for share in point], object)
    exact = [tuple(mix) for mix in _mixes(support, simple)]
    # A root that is this near lies in the box, so it is the box's one root.
    is_near = max(abs(simple - point)) * (1 << (_BITS - 4)) < 1
    if is_near and not any(np.array(support.gains_at(exact))[support.equations]):
        return exact, Fraction(0)
    # A coordinate is off by about 2 / 2^_BITS at most, and a first probability by the sum of such
    # errors. Another factor of 2 covers the rounding of `values`.
    return mixes, Fraction(4 * len(point), 1 << _BITS)


def judged(support: Support, mixes: list[Vector], error: Fraction) -> Enclosed | NotProved:
    """Return the root as an equilibrium, if it is proved to be one with exactly this support.

    Each probability in `mixes` is within `error` of the root's. The result has its own such bound.
    """
    # `steepest` is a gain's largest size at a pure profile. Moving one probability by `error`
    # changes the gain by at most that times `error`. A slack sums this over all the probabilities,
    # and is doubled since the mixes may lie just outside their simplices.
    slacks = 2 * sum(support.sizes) * error * np.array(support.steepest)[~support.is_played]
    # These are the gains of the strategies outside the support, which must not be positive.
    outsiders = np.array(support.gains_at(mixes))[~support.is_played]
    least = min(map(min, mixes))
    if least <= -error or (outsiders > slacks).any():
        return NotProved.REFUTED
    if not error:
        return Enclosed(support.profile(mixes))
    # Each probability must stay positive once rounded, and each outsider must surely not gain.
    is_undecided = least < Fraction(1, 10 ** (_DECIMALS - 1)) or (outsiders > -slacks).any()
    if is_undecided:
        return NotProved.UNDECIDED
    # Each is off by about half of the last decimal, and a first probability by the sum of those.
    rounded = np.array([round(share, _DECIMALS) for mix in mixes for share in mix[1:]], object)
    return Enclosed(
        support.profile(list(map(tuple, _mixes(support, rounded)))),
        Fraction(max(support.sizes), 10**_DECIMALS),
    )
