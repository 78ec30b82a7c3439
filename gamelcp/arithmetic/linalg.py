"""Exact linear algebra on integer rows, by FLINT."""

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

# Entries this long come from a whole matrix's common denominator, most of which one row can lose.
_LONG = 1 << 256
# From this order up, and with entries below the second number, lifting in floats beats FLINT.
_WORTH_LIFTING, _SHORT = 40, 1 << 24
# Any large prime serves, since a rank modulo a prime is only ever used as a lower bound.
_PRIME = (1 << 61) - 1


def dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    return sum(map(mul, left, right))


def _flint_matrix(rows: Rows) -> Any:
    return _flint().fmpz_mat(rows)


@cache
def _flint() -> Any:
    import flint

    return flint


def determinant(rows: Rows) -> int:
    return int(_flint_matrix(rows).det()) if rows else 1


def null_space(rows: Rows, width: int) -> dict[int, list[int]]:
    """A basis, keyed by free column: each vector is positive there and zero at the other keys."""
    echelon: Any
    echelon, scale, rank = _flint_matrix(rows).rref() if rows else (None, 1, 0)
    pivots, sign = _pivot_columns(echelon, rank), 1 if scale > 0 else -1
    basis = {}
    for free in (col for col in range(width) if col not in pivots):
        vector = [0] * width
        vector[free] = sign * int(scale)
        for row, pivot in enumerate(pivots):
            vector[pivot] = -sign * int(echelon[row, free])
        basis[free] = primitive(vector)
    return basis


def independent_columns(rows: Rows) -> list[int]:
    """The first columns that span all the rest."""
    echelon, _, rank = _flint_matrix(rows).rref()
    return _pivot_columns(echelon, rank)


def rank_at_least(rows: Rows) -> int:
    """The rank modulo a prime, which is quick, never too high, and nearly always the true rank."""
    return int(_flint().nmod_mat(_flint_matrix(rows), _PRIME).rank()) if rows and rows[0] else 0


def gram_matrix(rows: Rows) -> list[list[int]]:
    """The matrix times its transpose."""
    matrix = _flint_matrix(rows)
    return [list(map(int, row)) for row in (matrix * matrix.transpose()).tolist()]


def _pivot_columns(echelon: Any, rank: int) -> list[int]:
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
    """The solution as numerators and a positive denominator, or None if the matrix is singular."""
    if isinstance(rows, np.ndarray):
        if len(rows) >= _WORTH_LIFTING and max(np.abs(rows).max(), *map(abs, right)) < _SHORT:
            lifted = solve_by_lifting(rows.astype(np.int64), np.array(right, np.int64))
            if lifted is not None:
                return lifted
        return solve(rows.tolist(), right)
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
    """Those of rows / denominator, each with the exact sign of its real part."""
    found = []
    with flint_precision():
        for root, multiplicity in _separated_roots(_flint_matrix(rows).charpoly()) if rows else []:
            sign = 1 if root.real > 0 else -1 if root.real < 0 else 0
            value = complex(root / denominator)
            found += [(value if sign else complex(0, value.imag), sign)] * multiplicity
    return found


def _separated_roots(polynomial: Any) -> list[tuple[Any, int]]:
    """Enclosures so tight that only those of roots on the imaginary axis touch it."""

    def touching() -> int:
        return sum(not (root.real > 0 or root.real < 0) for root, _ in roots)

    roots: list[tuple[Any, int]] = polynomial.complex_roots()
    on_axis = touching() and sum(_roots_on_axis(factor) for factor, _ in polynomial.factor()[1])
    bits = FLOAT_BITS
    while touching() > on_axis:
        bits *= 2
        with flint_precision(bits):
            roots = polynomial.complex_roots()
    return roots


def _roots_on_axis(irreducible: Any) -> int:
    """With the root iy it has -iy, so it is x, or g(x^2) where -y^2 is a root of g."""
    terms = irreducible.coeffs()
    if any(terms[1::2]):
        return int(terms[0] == 0)
    squares = type(irreducible)(terms[::2]).complex_roots()
    # FLINT gives a real root an imaginary part of exactly 0, and a relative error below 1.
    return 2 * sum(root.imag.is_zero() and root.real < 0 for root, _ in squares)


def inverse(rows: Sequence[Sequence[Exact]]) -> list[list[Fraction]]:
    """Of a nonsingular matrix of exact numbers."""
    entries, scale = over_common_denominator(entry for row in rows for entry in row)
    integers = [entries[at : at + len(rows)] for at in range(0, len(entries), len(rows))]
    numerators, denominator = _flint_matrix(integers).inv().numer_denom()
    return [
        [Fraction(int(entry) * scale, int(denominator)) for entry in row]
        for row in numerators.tolist()
    ]


def tying_weights(rows: Rows | Array) -> list[int] | None:
    """Weights of positive sum on which a square matrix's rows agree, if they are unique."""
    count = len(rows)
    if isinstance(rows, np.ndarray):
        ties: Rows | Array = np.vstack([rows[1:] - rows[0], np.ones(count, np.int64)])
    else:
        ties = [*(list(map(sub, row, rows[0])) for row in rows[1:]), [1] * count]
    solution = solve(ties, [*[0] * (count - 1), 1])
    return None if solution is None else solution[0]
