"""This proves, in floats, the sign of each minor of a table on most tiles of the parameters' box.

The table's entries are polynomials. Each parameter is first rescaled, exactly, to run from -1 to 1.
The minors of `minors.py` are then expanded as arrays of coefficients, all of one size at once.

On a tile, a polynomial differs from the linear interpolation between its corners by at most
h^2 / 8 times its greatest second derivative along each side, where h is that side's length. So it
has one sign if its values at all the corners pass that bound, and the bound on rounding too.

For rounding, each minor also has a mass: the same expansion, with every sign made positive and each
entry replaced by the sum of its coefficients' sizes. No number in the working is larger, and each
passes through far fewer than a million roundings. So a billionth of the mass covers the error.

For example, t^2 - 1/2 has the second derivative 2. On the tile from 0 to 1/2 it is -1/2 and -1/4 at
the ends, and the bound is 1/16. So it is negative all over that tile.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import comb
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.formula_text import terms_of
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.families.minors import Bases, Table
from gamelcp.parametric.tiles import Box, Tiling

# This share of a minor's mass bounds its rounding error. The floor covers any underflow.
_MARGIN, _FLOOR = 1e-9, 1e-200
# About this many values are worked out at a time, which fit in the processor's cache.
_BLOCK = 1 << 16


class TileSigns(NamedTuple):
    """Each has a row for each minor, with a bit for each tile on which it has that sign."""

    positive: Array
    negative: Array


def tile_signs(table: Table, bases: Bases, tiling: Tiling, budget: Budget) -> TileSigns:
    """Return where each minor's sign is proved."""
    positive, negative = [], []
    for coefficients, masses in _minors(_rescaled(table, tiling.box, budget), bases, budget):
        step = 1 + _BLOCK // int(np.prod(tiling.shape))
        for start in budget.over(range(0, len(masses), step)):
            block = slice(start, start + step)
            above, below = _signs(coefficients[block], masses[block], tiling.count)
            positive.append(np.packbits(above.reshape(len(above), -1), axis=1))
            negative.append(np.packbits(below.reshape(len(below), -1), axis=1))
    return TileSigns(np.concatenate(positive), np.concatenate(negative))


def _rescaled(table: Table, box: Box, budget: Budget) -> Array:
    """Return the coefficients by row, column and rescaled powers, scaled to at most 1 in size.

    The first row is taken from every row. That changes no minor, and spares much cancellation.
    """
    entries = [[entry - first for entry, first in zip(row, table[0], strict=True)] for row in table]
    degrees = np.max([entry.degrees() for row in entries for entry in row], axis=0).astype(int)
    exact = np.zeros((len(table), len(table[0]), *(degrees.clip(0) + 1)), object)
    for row, line in enumerate(entries):
        for col, entry in enumerate(line):
            for powers, coefficient in terms_of(entry):
                exact[row, col, *powers] = coefficient
    for low, high in budget.over(box):
        # This takes the first axis of powers, and puts the new one last. So each has its turn.
        exact = np.tensordot(
            exact, _substitution((low + high) / 2, (high - low) / 2, exact.shape[2]), (2, 0)
        )
    return np.asarray((exact / Fraction(abs(exact).max() or 1)).astype(float))


def _substitution(middle: Fraction, radius: Fraction, count: int) -> Array:
    """Return the coefficients in u of (middle + radius u)^j, with a row for each power j."""
    matrix = np.zeros((count, count), object)
    for power in range(count):
        for kept in range(power + 1):
            matrix[power, kept] = comb(power, kept) * middle ** (power - kept) * radius**kept
    return matrix


def _minors(entries: Array, bases: Bases, budget: Budget) -> Iterator[tuple[Array, Array]]:
    """Yield the coefficients and the masses of the minors with 0 columns, then 1, and so on."""
    entry_shape = entries.shape[2:]
    entry_masses = abs(entries).sum(axis=tuple(range(2, entries.ndim)))
    monomials = [at for at in np.ndindex(entry_shape) if entries[:, :, *at].any()]
    # These go by the minor's rows and its columns, and then by the powers.
    minors, masses = np.ones((bases.height, 1, *[1] * len(entry_shape))), np.ones((bases.height, 1))
    for size in range(1, min(bases.height - 1, bases.width) + 1):
        yield minors.reshape(-1, *minors.shape[2:]), masses.ravel()
        rows, last_cols = bases.rows.members(size + 1), bases.cols.members(size)[:, -1]
        other_rows, other_cols = (
            bases.rows.without_each(size + 1),
            bases.cols.without_each(size)[:, -1],
        )
        old_shape = minors.shape[2:]
        new_shape = np.add(old_shape, entry_shape) - 1
        larger, larger_masses = np.zeros((len(rows), len(last_cols), *new_shape)), 0.0
        # This is Laplace's expansion along the last column.
        for place in range(size + 1):
            cell, rest = np.ix_(rows[:, place], last_cols), np.ix_(other_rows[:, place], other_cols)
            cofactors = minors[rest] * (-1) ** (size - place)
            larger_masses = larger_masses + entry_masses[cell] * masses[rest]
            for powers in budget.over(monomials):
                shifted = [
                    slice(at, at + length) for at, length in zip(powers, old_shape, strict=True)
                ]
                factors = entries[:, :, *powers][cell]
                larger[:, :, *shifted] += (
                    np.expand_dims(factors, tuple(range(2, entries.ndim))) * cofactors
                )
        minors, masses = larger, np.asarray(larger_masses)
    yield minors.reshape(-1, *minors.shape[2:]), masses.ravel()


def _signs(coefficients: Array, masses: Array, count: int) -> tuple[Array, Array]:
    """Mark the tiles on which each of these polynomials is surely positive, and surely negative."""
    walls = np.linspace(-1, 1, count + 1)
    furthest = np.maximum(abs(walls[:-1]), abs(walls[1:]))
    powers = [np.arange(length)[:, np.newaxis] for length in coefficients.shape[1:]]
    least = most = _on_grid(coefficients, [walls**power for power in powers])
    bound = (_MARGIN * masses + _FLOOR).reshape(-1, *[1] * len(powers))
    for axis, power in enumerate(powers):
        starts = (slice(None),) * (axis + 1) + (slice(None, -1),)
        ends = (slice(None),) * (axis + 1) + (slice(1, None),)
        least, most = np.minimum(least[starts], least[ends]), np.maximum(most[starts], most[ends])
        # Every term of the second derivative is largest at the corner that is furthest from 0.
        sizes = [furthest**each for each in powers]
        sizes[axis] = power * (power - 1) * furthest ** (power - 2).clip(0) * (2 / count) ** 2 / 8
        bound = bound + _on_grid(abs(coefficients), sizes)
    return least > bound, most < -bound


def _on_grid(coefficients: Array, monomials: list[Array]) -> Array:
    """Evaluate polynomials on a grid. For each parameter, `monomials` goes by power and place."""
    for table in monomials:
        coefficients = np.tensordot(coefficients, table, (1, 0))
    return coefficients
