"""Krawczyk's test proves that some equations have exactly one root in a box.

R. Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken", Computing 4,
1969. Let F(x) = 0 be the equations, and Y be near the inverse of their Jacobian. If the map
K(x) = x - Y F(x) halves distances on a box, and takes the box into itself, then by Banach's theorem
it has exactly one fixed point there. Its slopes I - Y F' then have a norm under 1, so Y is
invertible. Thus K(x) = x just when F(x) = 0, and the fixed point is the one root.

    the method      here
    x               `point`, with an entry for each variable of the polynomials
    F               `equations`, of which there are as many
    Y               `Box.inverse`

A box has the points within some radius h of a centre in each coordinate. The Taylor series of K at
the centre is finite, and the sizes of its terms bound its slopes on the box. `proved_box` asks for
a slope under 1/2, and for the centre to move by under h/4, which puts the root within h/2 of it.
`refined` repeats K to close in on the root. Floats only suggest the centre and Y. The test is exact
whatever those are.

For example, take qr = pr = pq = 1/2. From (1/2, 1/2, 1/2), Newton's method leads to 0.707107 for
each, and a box of radius 1/16 is proved. `budget` holds the time limit.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import Vector
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.semialgebraic.polynomials import (
    Rational,
    as_float,
    as_fraction,
    as_rational,
    evaluated,
)
from gamelcp.semialgebraic.substitution import substituted

# Newton's method only suggests a centre, which is then tested. So its limits are rules of thumb.
_NEWTON_STEPS = 25
# Centres are multiples of 1 over this, which keeps the exact numbers short.
_GRID = 1 << 34
# These radii are tried, from the largest down.
_RADII = [Fraction(1, 1 << bits) for bits in range(2, 23)]
# A root is refined to this many bits. That reveals any denominators of up to 57 digits.
_BITS = 400


class Box(NamedTuple):
    """A box holds exactly one root within `radius` of `centre`. Its `inverse` is Y."""

    centre: list[Rational]
    radius: Fraction
    inverse: list[list[Rational]]


def proved_box(
    equations: Sequence[Polynomial], guess: Sequence[float], budget: Budget
) -> Box | None:
    """Return a box around the root that Newton's method finds from a guess in the unit cube.

    Return None if it finds no root, or if no box can be proved, as when the Jacobian is singular.
    """
    found = _by_newton(equations, guess, budget)
    if found is None:
        return None
    centre, inverse = found
    symbols = equations[0].context().gens()
    shifted = [middle + symbol for middle, symbol in zip(centre, symbols, strict=True)]
    local = [substituted(equation, shifted, budget) for equation in equations]
    # Each of these is one coordinate of K, less the centre's, in the steps from the centre.
    maps = (symbol - dot(row, local) for symbol, row in zip(symbols, inverse, strict=True))
    sizes = [_sizes_by_degree(polynomial) for polynomial in budget.over(maps)]
    for radius in budget.over(_RADII):
        h = as_rational(radius)
        # On the box, the slopes of a term of degree k add up to at most k h^(k - 1) times its size.
        slope = max(sum(k * size * h ** (k - 1) for k, size in row.items()) for row in sizes)
        shift = max(row.get(0, 0) for row in sizes)
        if 2 * slope < 1 and 4 * shift < h:
            return Box(centre, radius, inverse)
    return None


def _sizes_by_degree(polynomial: Polynomial) -> dict[int, Rational]:
    """Return the sum of the coefficients' sizes, for the terms of each degree."""
    sizes: dict[int, Rational] = {}
    for powers, coefficient in polynomial.terms():
        degree = int(sum(powers))
        sizes[degree] = sizes.get(degree, 0) + abs(coefficient)
    return sizes


def _by_newton(
    equations: Sequence[Polynomial], guess: Sequence[float], budget: Budget
) -> tuple[list[Rational], list[list[Rational]]] | None:
    """Return a point near a root, and the inverse of the Jacobian there, both rounded."""
    slopes = [[equation.derivative(at) for at in range(len(guess))] for equation in equations]
    point = np.array(guess)
    for _ in budget.over(range(_NEWTON_STEPS)):
        centre = [as_rational(Fraction(round(value * _GRID), _GRID)) for value in point.tolist()]
        rows = [[evaluated(slope, centre) for slope in row] for row in budget.over(slopes)]
        # Each equation is divided by about its largest slope, so that floats can hold it.
        units = [_power_of_two(max(map(abs, row))) for row in rows]
        scaled = [
            [as_float(entry / unit) for entry in row] for row, unit in zip(rows, units, strict=True)
        ]
        values = [
            evaluated(equation, centre) / unit
            for equation, unit in zip(equations, units, strict=True)
        ]
        if max(map(abs, values)) > 4 * len(guess) or np.linalg.matrix_rank(scaled) < len(guess):
            return None
        inverse = np.linalg.inv(scaled)
        step = inverse @ list(map(as_float, values))
        point = np.array(list(map(as_float, centre))) - step
        if abs(point).max() > 2:
            return None
        if abs(step).max() < 1 / _GRID:
            break
    exact = [[as_rational(Fraction(entry)) for entry in row] for row in inverse.tolist()]
    return centre, [[entry / unit for entry, unit in zip(row, units, strict=True)] for row in exact]


def _power_of_two(size: Rational) -> Rational:
    """Return one that is within a factor of 2 of a positive number."""
    return as_rational(2) ** (size.p.bit_length() - size.q.bit_length())


def refined(equations: Sequence[Polynomial], box: Box, budget: Budget) -> tuple[Vector, Fraction]:
    """Return the box's root, and a bound on the error of each coordinate.

    The bound is 0 if the root is made of short fractions, which are then given exactly.
    """
    # Each iterate is rounded to a multiple of 1 / unit, which keeps the fractions short.
    point, unit = box.centre, 1 << (_BITS + 20)
    while True:
        values = [evaluated(equation, point) for equation in budget.over(equations)]
        steps = [dot(row, values) for row in box.inverse]
        # Each later step is at most half the one before, so the root is within twice this one.
        if max(map(abs, steps)) * (1 << _BITS) < 1:
            break
        moved = (value - step for value, step in zip(point, steps, strict=True))
        point = [(value * unit).floor() * as_rational(Fraction(1, unit)) for value in moved]
    near, error = tuple(map(as_fraction, point)), Fraction(2, 1 << _BITS)
    # Fractions with such denominators are far further apart than the error, so at most one fits.
    simple = tuple(value.limit_denominator(1 << (_BITS // 2 - 10)) for value in near)
    # A root that is this near lies in the box, so it is the box's one root.
    is_near = all(abs(first - second) <= error for first, second in zip(simple, near, strict=True))
    exact = list(map(as_rational, simple))
    if is_near and not any(evaluated(equation, exact) for equation in budget.over(equations)):
        return simple, Fraction(0)
    return near, error
