"""This decides whether a symmetric integer matrix, called the form, is positive semidefinite.

Take independent rows that span all the rest. By symmetry the same columns span too, so any x is a
vector y that is zero elsewhere, plus one that the form F takes to 0. Then x'Fx = y'Fy, which
depends only on the block on those rows and columns. That block is not singular, so the form is
positive semidefinite exactly when the block is positive definite.

There are two exact proofs of that. The quick one checks a Cholesky factor that floats suggest: a
triangular L with L L' near the block. The sure one is Sylvester's criterion, that every leading
principal minor (the determinant of a top left square) is positive. Floats alone only ever reject a
form, and only for an eigenvalue that is negative by far more than its round-off.

For example, the first two rows of [[2, 2, 1], [2, 2, 1], [1, 1, 3]] are equal, so rows 0 and 2 span
the rest. Their block [[2, 1], [1, 3]] has the minors 2 and 5. So the form is semidefinite, and
`definite_part` returns [0, 2].

A `budget` is the time limit.
"""

import numpy as np

from gamelcp.arithmetic.linalg import gram_matrix, independent_columns
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

# With a unit diagonal, round-off moves no eigenvalue this far.
_CLEAR = 1e-9
# Up to this order, exact elimination is quicker than any use of floats.
_SMALL_ORDER = 12
# A Cholesky factor is rounded to this many bits, which loses far less than `_CLEAR`.
_BITS = 50


def definite_part(form: Array, budget: Budget) -> list[int] | None:
    """Return rows that span all the rest and on which the form is positive definite.

    Return None if there are none, which is when the form is not positive semidefinite.
    """
    # A semidefinite form has no negative diagonal entry, and only zeros in the row of a zero one.
    diagonal = form.diagonal()
    if (diagonal < 0).any() or form[diagonal == 0].any():
        return None
    used = np.flatnonzero(diagonal)
    may_be_singular = len(used) > 0
    if len(used) > _SMALL_ORDER:
        balanced, _ = _balanced(form[np.ix_(used, used)])
        # The eigenvalues come in rising order. If the least is clearly positive, all the rows are
        # tried as they are. A wrong guess could not pass the exact proofs below.
        lowest = np.linalg.eigvalsh(balanced)[0]
        if lowest < -_CLEAR:
            return None
        may_be_singular = lowest < _CLEAR
    if may_be_singular:
        used = used[independent_columns(form[np.ix_(used, used)].tolist())]
    block = form[np.ix_(used, used)]
    is_definite = _has_cholesky_proof(block) or _has_positive_minors(block.tolist(), budget)
    return used.tolist() if is_definite else None


def _balanced(form: Array) -> tuple[Array, Array]:
    """Return form[i, j] / (scales[i] * scales[j]) as floats, and the scales.

    The scales are powers of two that bring the diagonal between 1/4 and 1. Scaling the rows and the
    columns alike changes the sign of no eigenvalue.
    """
    scales = np.array(
        [1 << ((entry.bit_length() + 1) // 2) for entry in form.diagonal().tolist()], object
    )
    limits = np.outer(scales, scales)
    # An entry past its limit already rules the form out, and could overflow a float.
    clipped = np.minimum(np.maximum(form, -2 * limits), 2 * limits)
    return (clipped / limits).astype(np.float64), scales


def _has_cholesky_proof(form: Array) -> bool:
    """Tell whether the balanced form is L L' plus a strictly diagonally dominant matrix.

    Dominant means that each diagonal entry exceeds the sum of the sizes of the others in its row.
    Adding to the diagonal keeps such a matrix dominant, and so not singular, which rules out any
    eigenvalue of 0 or less. L L' is semidefinite for any L, so the sum is definite.

    L is a float factor of the form with a little taken off its diagonal, which leaves that little
    in the rest. The test itself is exact.
    """
    if len(form) <= _SMALL_ORDER:
        return False
    balanced, scales = _balanced(form)
    try:
        factor = np.linalg.cholesky(balanced - _CLEAR / 2 * np.identity(len(form)))
    except np.linalg.LinAlgError:
        return False
    squares = np.array(gram_matrix(np.ldexp(factor, _BITS).astype(np.int64).tolist()), object)
    largest = max(scales)
    weights = largest // scales
    # This is the balanced form less L L', times (largest * 2^_BITS)^2 to make it whole.
    rest = ((form * np.outer(weights, weights)) << (2 * _BITS)) - squares * largest**2
    # Each row's sum includes its diagonal entry, so this says that the entry exceeds all the rest.
    return bool((2 * rest.diagonal() > np.abs(rest).sum(axis=1)).all())


def _has_positive_minors(rows: list[list[int]], budget: Budget) -> bool:
    """Test Sylvester's criterion by fraction-free elimination.

    Each pivot is the next leading principal minor, and the division by the one before is exact. For
    after k steps, each entry is the determinant of the top left k by k square, bordered by that
    entry's own row and column (Bareiss's method).
    """
    minor = 1
    while rows:
        budget.check()
        pivot, *pivot_row = rows[0]
        if pivot <= 0:
            return False
        rows = [
            [
                (entry * pivot - first * above) // minor
                for entry, above in zip(row, pivot_row, strict=True)
            ]
            for first, *row in rows[1:]
        ]
        minor = pivot
    return True
