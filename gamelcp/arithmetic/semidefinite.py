"""Whether a symmetric matrix is positive semidefinite. Floats suggest; integers prove."""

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
    """Rows that span all the rest and on which the form is positive definite, or None.

    A symmetric matrix is positive semidefinite exactly when it has such rows.
    """
    diagonal = form.diagonal()
    if (diagonal < 0).any() or form[diagonal == 0].any():
        return None
    used = np.flatnonzero(diagonal)
    if len(used) > _SMALL_ORDER:
        lowest = np.linalg.eigvalsh(_balanced(form[np.ix_(used, used)])[0])[0]
        if lowest < -_CLEAR:
            return None
    if 0 < len(used) <= _SMALL_ORDER or (len(used) and lowest < _CLEAR):
        used = used[independent_columns(form[np.ix_(used, used)].tolist())]
    block = form[np.ix_(used, used)]
    is_definite = _has_cholesky_proof(block) or _has_positive_minors(block.tolist(), budget)
    return used.tolist() if is_definite else None


def _balanced(form: Array) -> tuple[Array, Array]:
    """The floats of D form D, with a diagonal between 1/4 and 1, and the powers of two 1 / D."""
    scales = np.array(
        [1 << (entry.bit_length() + 1) // 2 for entry in form.diagonal().tolist()], object
    )
    limits = np.outer(scales, scales)
    # An entry past its limit already rules the form out, and could overflow a float.
    clipped = np.minimum(np.maximum(form, -2 * limits), 2 * limits)
    return (clipped / limits).astype(np.float64), scales


def _has_cholesky_proof(form: Array) -> bool:
    """Whether the form is L L' plus a strictly diagonally dominant matrix, so definite.

    L is a float factor of the form with a little taken off its diagonal. The test is exact.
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
    rest = (form * np.outer(weights, weights) << 2 * _BITS) - squares * largest**2
    return bool((2 * rest.diagonal() > np.abs(rest).sum(axis=1)).all())


def _has_positive_minors(rows: list[list[int]], budget: Budget) -> bool:
    """Sylvester's criterion, by fraction-free elimination."""
    minor = 1
    while rows:
        budget.check()
        (pivot, *top), *rest = rows
        if pivot <= 0:
            return False
        rows = [
            [
                (entry * pivot - first * above) // minor
                for entry, above in zip(row, top, strict=True)
            ]
            for first, *row in rest
        ]
        minor = pivot
    return True
