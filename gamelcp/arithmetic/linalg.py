"""These functions do exact linear algebra on rows of integers, mostly through FLINT.

FLINT is a C library for exact arithmetic. Results stay in whole numbers, as numerators with one
denominator, or as a vector that matters only up to a factor. For example:

    solve([[2, 1], [1, 3]], [1, 0])     ([3, -1], 5), which means x = (3/5, -1/5)
    null_space([[1, 2, 3]], 3)          {1: [-2, 1, 0], 2: [-3, 0, 1]}
    tying_weights([[2, 0], [0, 1]])     [1, 2], since the mix (1/3, 2/3) makes both rows pay 2/3
    eigenvalues([[0, 1], [-1, 0]], 1)   i and -i, each with the sign 0 for its real part

`primitive` divides a vector by its greatest common factor. Lifting (see lifting.py) solves a system
in floats, refines the solution, and proves the result exact. The thresholds below only choose
between exact methods, so they affect only the speed.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from operator import mul, sub
from typing import Any

import numpy as np

from gamelcp.arithmetic.lifting import solve_by_lifting
from gamelcp.arithmetic.numbers import Array, Exact, over_common_denominator, primitive
from gamelcp.arithmetic.precision import FLOAT_BITS, flint_precision

Rows = Sequence[Sequence[int]]
# FLINT ships no types. These stand for its fmpz_mat, its fmpz_poly, and its acb, which is a box in
# the complex plane that is proved to hold a number.
FlintMatrix = Any
Polynomial = Any
ComplexBall = Any

# Entries this long come from a whole matrix's common denominator, most of which one row can lose.
_LONG = 1 << 256
# From this order up, and with entries below the second number, lifting in floats beats FLINT.
_WORTH_LIFTING, _SHORT = 40, 1 << 24
# Any large prime serves, since a rank modulo a prime is only ever used as a lower bound. It is one
# because a determinant that is not zero modulo a prime is not zero.
_PRIME = (1 << 61) - 1


def dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    return sum(map(mul, left, right))


def _flint_matrix(rows: Rows) -> FlintMatrix:
    return _flint().fmpz_mat(rows)


@cache
def _flint() -> Any:
    """Import FLINT on first use, so that importing gamelcp does not wait for it."""
    import flint

    return flint


def determinant(rows: Rows) -> int:
    return int(_flint_matrix(rows).det()) if rows else 1


def null_space(rows: Rows, width: int) -> dict[int, list[int]]:
    """Return a basis of the solutions of rows @ x = 0, keyed by free column.

    A column is free if the echelon form has no pivot in it. Each vector is positive at its own key,
    and zero at the other keys.
    """
    echelon: FlintMatrix
    # FLINT's reduced echelon form is in integers, with every pivot equal to `scale`.
    echelon, scale, rank = _flint_matrix(rows).rref() if rows else (None, 1, 0)
    pivots = _pivot_columns(echelon, rank)
    sign = 1 if scale > 0 else -1
    basis = {}
    for free in (col for col in range(width) if col not in pivots):
        vector = [0] * width
        vector[free] = sign * int(scale)
        for row, pivot in enumerate(pivots):
            vector[pivot] = -sign * int(echelon[row, free])
        basis[free] = primitive(vector)
    return basis


def independent_columns(rows: Rows) -> list[int]:
    """Return the columns that are independent of those before them. They span all the rest."""
    echelon, _, rank = _flint_matrix(rows).rref()
    return _pivot_columns(echelon, rank)


def rank_at_least(rows: Rows) -> int:
    """Return the rank modulo a prime, which is quick, never too high, and nearly always right."""
    if not rows or not rows[0]:
        return 0
    return int(_flint().nmod_mat(_flint_matrix(rows), _PRIME).rank())


def matrix_product(left: Rows, right: Rows) -> list[list[int]]:
    product = _flint_matrix(left) * _flint_matrix(right)
    return [list(map(int, row)) for row in product.tolist()]


def gram_matrix(rows: Rows) -> list[list[int]]:
    """Return the matrix times its transpose."""
    matrix = _flint_matrix(rows)
    return [list(map(int, row)) for row in (matrix * matrix.transpose()).tolist()]


def _pivot_columns(echelon: FlintMatrix, rank: int) -> list[int]:
    """Return the column of the first nonzero entry in each nonzero row of an echelon form."""
    # Pivots move right from row to row, so if the last is on the diagonal then all of them are.
    if rank == 0 or echelon[rank - 1, rank - 1]:
        return list(range(rank))
    pivots, column = [], 0
    for row in range(rank):
        while not echelon[row, column]:
            column += 1
        pivots.append(column)
        column += 1
    return pivots


def solve(rows: Rows | Array, right: Sequence[int]) -> tuple[list[int], int] | None:
    """Solve rows @ x = right, for a square matrix.

    Return x as numerators and a positive denominator, or None if the matrix is singular.
    """
    if isinstance(rows, np.ndarray):
        # If the matrix is singular or does not suit floats, lifting gives None and FLINT decides.
        if len(rows) >= _WORTH_LIFTING and max(np.abs(rows).max(), *map(abs, right)) < _SHORT:
            lifted = solve_by_lifting(rows.astype(np.int64), np.array(right, np.int64))
            if lifted is not None:
                return lifted
        return solve(rows.tolist(), right)
    # One entry serves as a sample. Dividing an equation by its common factor keeps its solutions.
    if abs(rows[0][0]) > _LONG:
        equations = [primitive([*row, value]) for row, value in zip(rows, right, strict=True)]
        rows, right = [row[:-1] for row in equations], [row[-1] for row in equations]
    try:
        solution = _flint_matrix(rows).solve(_flint_matrix([[value] for value in right]))
    except ZeroDivisionError:
        return None
    numerators, denominator = solution.numer_denom()
    return [int(value) for value in numerators.entries()], int(denominator)


def eigenvalues(rows: Rows, denominator: int) -> list[tuple[complex, int]]:
    """Return each eigenvalue of rows / denominator, with the exact sign of its real part."""
    if not rows:
        return []
    spectrum = []
    with flint_precision():
        for root, multiplicity in _separated_roots(_flint_matrix(rows).charpoly()):
            value = complex(root / denominator)
            if root.real > 0:
                sign = 1
            elif root.real < 0:
                sign = -1
            else:
                sign, value = 0, complex(0, value.imag)
            spectrum += [(value, sign)] * multiplicity
    return spectrum


def _separated_roots(polynomial: Polynomial) -> list[tuple[ComplexBall, int]]:
    """Return each root and its multiplicity, in a box that shows the sign of its real part.

    No precision could show that a real part is exactly zero. So the roots on the imaginary axis
    are counted by algebra, and the precision is doubled until only that many boxes touch the axis.
    """

    def count_touching() -> int:
        # A comparison of a box is true only if it holds for every point in the box.
        return sum(not (root.real > 0 or root.real < 0) for root, _ in roots)

    roots: list[tuple[ComplexBall, int]] = polynomial.complex_roots()
    if count_touching() == 0:
        return roots
    _, factors = polynomial.factor()
    on_axis = sum(_roots_on_axis(factor) for factor, _ in factors)
    bits = FLOAT_BITS
    while count_touching() > on_axis:
        bits *= 2
        with flint_precision(bits):
            roots = polynomial.complex_roots()
    return roots


def _roots_on_axis(irreducible: Polynomial) -> int:
    """Count the roots of an irreducible polynomial that lie on the imaginary axis.

    With the root iy, p(x) also has the conjugate -iy, and so shares a root with p(-x). Irreducible
    polynomials that share a root are proportional, so p has only odd powers or only even ones. It
    is therefore either x itself, or g(x^2) for a polynomial g with the root -y^2. For example,
    x^2 + 4 has g(u) = u + 4, whose one negative root gives 2i and -2i.
    """
    terms = irreducible.coeffs()
    has_odd_powers = any(terms[1::2])
    if has_odd_powers:
        return 1 if terms[0] == 0 else 0
    squares = type(irreducible)(terms[::2]).complex_roots()
    # FLINT gives a real root an imaginary part of exactly 0, and a relative error below 1.
    return 2 * sum(root.imag.is_zero() and root.real < 0 for root, _ in squares)


def inverse(rows: Sequence[Sequence[Exact]]) -> list[list[Fraction]]:
    """Return the inverse of a nonsingular matrix of exact numbers."""
    entries, scale = over_common_denominator(entry for row in rows for entry in row)
    integers = [entries[start : start + len(rows)] for start in range(0, len(entries), len(rows))]
    numerators, denominator = _flint_matrix(integers).inv().numer_denom()
    return [
        [Fraction(int(entry) * scale, int(denominator)) for entry in row]
        for row in numerators.tolist()
    ]


def tying_weights(rows: Rows | Array) -> list[int] | None:
    """Return weights on the columns of a square matrix that give every row the same total.

    For payoffs, this is the opponent's mix that makes a player indifferent, though a weight may be
    negative. The weights are whole and have a positive sum. Return None if there is no such mix, or
    more than one.
    """
    count = len(rows)
    if count == 2:  # This is the commonest case, and is done before FLINT could be called.
        (a, b), (c, d) = (map(int, row) for row in rows)
        weights = [d - b, a - c] if d - b > c - a else [b - d, c - a]
        return weights if sum(weights) else None
    if isinstance(rows, np.ndarray):
        ties: Rows | Array = np.vstack([rows[1:] - rows[0], np.ones(count, np.int64)])
    else:
        ties = [*(list(map(sub, row, rows[0])) for row in rows[1:]), [1] * count]
    # Each later row less the first gives 0, and the shares sum to 1.
    solution = solve(ties, [0] * (count - 1) + [1])
    if solution is None:
        return None
    numerators, _ = solution
    return numerators
