"""Proving that a support's equations have exactly one root in a box.

R. Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken", Computing 4,
1969. With Y near the inverse Jacobian, the map x - Y F(x) is shown to halve distances on the box,
and to take it into itself. The coordinates are each player's probabilities but the first.
"""

from collections.abc import Sequence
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

_NEWTON_STEPS = 25
# Centres are multiples of this, so that their first probabilities are exact too.
_GRID = 2.0**-48
_RADII = 2.0 ** -np.arange(2, 23)
# A root is refined to this many bits, which shows a rational one with up to 57 digits below the
# line.
_BITS = 400
# An irrational probability is given to this many decimals.
_DECIMALS = 20


class Box(NamedTuple):
    """It holds exactly one root. `inverse` is Y."""

    centre: list[Array]
    radius: float
    inverse: Array


def _taylor(support: Support, centre: Sequence[Array]) -> Array:
    """The equations' coefficients around the centre. On each axis, index 0 is the constant."""
    terms = support.floats[support.equations]
    for mix in centre:
        steps = np.identity(len(mix))
        steps[:, 0], steps[0] = -1, mix
        terms = np.tensordot(terms, steps, (1, 1))
    return terms.reshape(len(terms), -1)


def _orders(support: Support) -> tuple[Array, list[int]]:
    """The degree of each coefficient, and the position of each coordinate's own."""
    orders = reduce(np.add.outer, (np.arange(size) > 0 for size in support.sizes), np.zeros(1, int))
    strides = [prod(support.sizes[player + 1 :]) for player in range(len(support.sizes))]
    return orders.ravel(), [
        k * step for step, size in zip(strides, support.sizes, strict=True) for k in range(1, size)
    ]


def _mixes(support: Support, coordinates: Array) -> list[Array]:
    parts = np.split(coordinates, np.cumsum([size - 1 for size in support.sizes])[:-1])
    return [np.concatenate([[1 - own.sum()], own]) for own in parts]


def proved_box(support: Support, guess: Sequence[Array], budget: Budget) -> Box | None:
    """Around the root that Newton's method finds from the guess, if it finds a regular one."""
    if support.is_plainly_singular:
        return None
    (orders, linear), point = _orders(support), np.concatenate([mix[1:] for mix in guess])
    for _ in budget.over(range(_NEWTON_STEPS)):
        terms = _taylor(support, centre := _mixes(support, point))
        try:
            inverse = np.linalg.inv(terms[:, linear])
        except np.linalg.LinAlgError:
            return None
        step = inverse @ terms[:, 0]
        if not abs(step).max() < 2 or abs(point).max() > 2:
            return None
        if abs(step).max() < 1e-11 and not (point % _GRID).any():
            break
        point = np.round((point - step) / _GRID) * _GRID
    # A coefficient of degree k is at most 2^k times the centre's size, and its error in proportion.
    operations = 2 * (sum(support.sizes) + len(centre) + len(point) + 3)
    size = prod(abs(mix).sum() for mix in centre) * abs(inverse).sum(axis=1).max()
    bounds = inverse @ terms
    bounds[np.arange(len(point)), linear] -= 1
    round_off = operations * ROUNDOFF * size * 2.0**orders
    bounds = SAFETY * (abs(bounds) + round_off)
    for radius in _RADII:
        slope = (bounds @ (orders * radius ** (orders - 1.0))).max()
        if slope < 1 / 2 and bounds[:, 0].max() < radius / 4:
            return Box(centre, radius, inverse)
    return None


def refined(support: Support, box: Box, budget: Budget) -> tuple[list[Vector], Fraction]:
    """The root's mixes, and a bound on each probability's error, or 0 if it is a short fraction."""
    inverse = [list(map(Fraction, row)) for row in box.inverse.tolist()]
    point = np.array([Fraction(own) for mix in box.centre for own in mix[1:]], object)
    unit = 1 << _BITS + 20
    while True:
        budget.check()
        gains = support.gains_at(mixes := [tuple(own) for own in _mixes(support, point)])
        values = [
            Fraction(round(gains[row] * unit * unit), unit * unit) for row in support.equations
        ]
        steps = [dot(row, values) for row in inverse]
        # The map halves distances, so the root is within twice a step.
        if max(map(abs, steps)) * (1 << _BITS) < 1:
            break
        point = np.array([Fraction(round(own * unit), unit) for own in point - steps], object)
    simple = np.array([own.limit_denominator(1 << _BITS // 2 - 10) for own in point], object)
    exact = [tuple(own) for own in _mixes(support, simple)]
    # A root that is this near lies in the box, so it is the box's one root.
    is_near = max(abs(simple - point)) * (1 << _BITS - 4) < 1
    if is_near and not any(np.array(support.gains_at(exact))[support.equations]):
        return exact, Fraction(0)
    return mixes, Fraction(4 * len(point), 1 << _BITS)


def judged(support: Support, mixes: list[Vector], error: Fraction) -> Enclosed | bool:
    """The root as an equilibrium with this support, or else whether it is proved not to be one."""
    # Near the simplices, a gain changes by less than its slack when each probability moves by
    # `error`.
    slacks = 2 * sum(support.sizes) * error * np.array(support.steepest)[~support.is_played]
    outsiders = np.array(support.gains_at(mixes))[~support.is_played]
    least = min(map(min, mixes))
    if least <= -error or (outsiders > slacks).any():
        return True
    if not error:
        return Enclosed(support.profile(mixes))
    is_undecided = least < Fraction(1, 10 ** (_DECIMALS - 1)) or (outsiders > -slacks).any()
    if is_undecided:
        return False
    rounded = np.array([round(own, _DECIMALS) for mix in mixes for own in mix[1:]], object)
    return Enclosed(
        support.profile(list(map(tuple, _mixes(support, rounded)))),
        Fraction(max(support.sizes), 10**_DECIMALS),
    )
