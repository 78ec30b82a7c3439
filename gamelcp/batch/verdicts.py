"""The test of `gamelcp.evolution.ess` for many small games at once, with error bounds."""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import EXACT_LIMIT, ROUNDOFF, SAFETY, UNDERFLOW
from gamelcp.evolution.ess import Verdict

# A verdict's code is its position here.
VERDICTS = tuple(Verdict)
ESS_CODES = [code for code, verdict in enumerate(VERDICTS) if verdict.is_ess]
IN_DOUBT = -1


def verdict_codes(payoffs: Array, roundings: Array, supports: Array, replies: Array) -> Array:
    """Each equilibrium comes with its game, an error bound, and its two sets as masks."""
    codes = np.full(len(supports), VERDICTS.index(Verdict.STRICT), np.int8)
    # Clearing the lowest bit leaves another only if there are several best replies.
    tied = np.flatnonzero(replies & (replies - 1))
    if len(tied):
        bits = 1 << np.arange(payoffs.shape[1])
        # 0 for the support, 1 for the other best replies, and 2 for the rest.
        roles = (supports[tied, None] & bits == 0).astype(int) + (replies[tied, None] & bits == 0)
        order = np.argsort(roles, axis=1, kind="stable")
        sorted_payoffs = payoffs[tied[:, None, None], order[:, :, None], order[:, None, :]]
        roles = np.take_along_axis(roles, order, axis=1)[:, 1:]
        with np.errstate(all="ignore"):
            codes[tied] = _by_elimination(
                *_form(sorted_payoffs, roundings[tied], roles), roles == 0
            )
    return codes


def _form(payoffs: Array, roundings: Array, roles: Array) -> tuple[Array, Array]:
    """-(u'Av + v'Au) on the steps from the first strategy, and the identity where it is unused."""
    steps = payoffs[:, 1:, 1:] - payoffs[:, 1:, :1] - payoffs[:, :1, 1:] + payoffs[:, :1, :1]
    used = (roles[:, :, None] < 2) & (roles[:, None, :] < 2)
    form = np.where(used, -(steps + steps.transpose(0, 2, 1)), np.identity(roles.shape[1]))
    return form, used * entry_margins(payoffs, roundings)[:, None, None]


def entry_margins(payoffs: Array, roundings: Array) -> Array:
    """An entry of the form sums eight payoffs, which is exact for whole numbers."""
    sums = np.where(roundings > 0, 64 * ROUNDOFF * np.abs(payoffs).max(axis=(1, 2)), 0)
    margins: Array = 8 * roundings + sums
    return margins


def _by_elimination(form: Array, errors: Array, free: Array) -> Array:
    """Take the coordinates in turn, as `gamelcp.lcp.copositivity` does before it has to search."""
    codes = np.full(len(form), VERDICTS.index(Verdict.ESS), np.int8)
    settled = np.zeros(len(form), bool)
    for k in range(free.shape[1]):
        row, error = form[:, 0], errors[:, 0]
        doubt = ~((np.abs(row) > error) | (error == 0)).all(axis=1)
        lowers, raises = (row[:, 1:] < 0).any(axis=1), (row[:, 1:] > 0).any(axis=1)
        helpful = lowers | (free[:, k] & raises)
        negative = (row[:, 0] < -error[:, 0]) | (~doubt & (row[:, 0] == 0) & helpful)
        doubt |= ~free[:, k] & lowers & raises
        codes[~settled & (row[:, 0] == 0)] = VERDICTS.index(Verdict.NEUTRAL)
        codes[~settled & doubt] = IN_DOUBT
        codes[~settled & negative] = VERDICTS.index(Verdict.INVADABLE)
        settled |= doubt | negative
        reduced, reduced_errors = _schur(form, errors)
        form = np.where(helpful[:, None, None], reduced, form[:, 1:, 1:])
        errors = np.where(helpful[:, None, None], reduced_errors, errors[:, 1:, 1:])
    return codes


def _schur(form: Array, errors: Array) -> tuple[Array, Array]:
    """The complement of the first coordinate, times its pivot."""
    left, left_error = _product(
        form[:, 1:, 1:], errors[:, 1:, 1:], form[:, :1, :1], errors[:, :1, :1]
    )
    right, right_error = _product(
        form[:, 1:, :1], errors[:, 1:, :1], form[:, :1, 1:], errors[:, :1, 1:]
    )
    error, size = left_error + right_error, np.abs(left) + np.abs(right)
    is_exact = (error == 0) & (size < EXACT_LIMIT)
    return left - right, np.where(is_exact, 0, SAFETY * error + difference_margins(size))


def difference_margins(size: Array) -> Array:
    """The round-off in a difference of two products whose sizes total `size`."""
    return 4 * ROUNDOFF * size + UNDERFLOW


def _product(a: Array, a_error: Array, b: Array, b_error: Array) -> tuple[Array, Array]:
    error = np.abs(a) * b_error + np.abs(b) * a_error + a_error * b_error
    is_zero = ((a == 0) & (a_error == 0)) | ((b == 0) & (b_error == 0))
    return a * b, error + UNDERFLOW * (((a_error > 0) | (b_error > 0)) & ~is_zero)
