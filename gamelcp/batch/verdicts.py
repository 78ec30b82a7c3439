"""This module runs the ESS test of `evolution.ess` on many small games at once, in floats.

An ESS is an evolutionarily stable strategy of a symmetric game with payoffs A. A mutant that is a
best reply and differs from it by z does worse against itself than the resident does exactly if z'Az
< 0. So the test is on the sign of a quadratic function of z, called the form.

An equilibrium with one best reply is strict. Otherwise it is an ESS if the form -2 z'Az is positive
for every z != 0 that points towards a mix of its best replies. Such a z is a sum of steps from the
first played strategy. A step to another played one is free to have either sign, and a step to an
unplayed best reply cannot be negative.

The steps are taken in turn, the free ones first. With t of this step and amounts w of the later
ones, the form is p t^2 + 2 t (r . w) plus a form in w alone. Here p is the step's diagonal entry,
the pivot, and r has its other entries. The mutant chooses t to make this least.

- If p < 0, this step alone makes the form negative, so a mutant invades.
- If t (r . w) can be negative, the best t is -(r . w) / p, and putting that in eliminates the step.
  That t is allowed if the step is free, or if r <= 0, since w >= 0 once the free steps are done.
  Should p be 0, the form has no least value, so a mutant invades.
- If it cannot, the best t is 0, and the step is dropped. With p = 0 the step alone makes the form
  zero. That leaves at best neutral stability, where no mutant gains but some do not lose.
- A step that cannot be negative, with other entries of both signs, would need a search. That is
  left in doubt, as is any sign that is within its error bound.

For example, Hawk-Dove with A = [[-1, 2], [0, 1]] has one free step at its even mix. The form is
[[4]], so that is an ESS. Plain rock-paper-scissors has a form of zeros, so its even mix is neutral.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import EXACT_LIMIT, ROUNDOFF, SAFETY, UNDERFLOW
from gamelcp.evolution.ess import Verdict

# A verdict's code is its position here.
VERDICTS = tuple(Verdict)
ESS_CODES = [code for code, verdict in enumerate(VERDICTS) if verdict.is_ess]
IN_DOUBT = -1

# A strategy's role is to be played, to be an unplayed best reply, or to be a worse reply.
_PLAYED, _UNPLAYED_REPLY, _WORSE = range(3)


def verdict_codes(payoffs: Array, roundings: Array, supports: Array, replies: Array) -> Array:
    """Return each equilibrium's position in `VERDICTS`, or IN_DOUBT.

    Each has a row in every argument: its game, the bound on that game's error, and its support and
    best replies as bit masks.
    """
    codes = np.full(len(supports), VERDICTS.index(Verdict.STRICT), np.int8)
    # Clearing the lowest bit leaves another only if there are several best replies.
    tied = np.flatnonzero(replies & (replies - 1))
    if len(tied):
        bits = 1 << np.arange(payoffs.shape[1])
        is_unplayed = supports[tied, None] & bits == 0
        is_worse = replies[tied, None] & bits == 0
        # A worse reply is unplayed too, so this sum is _PLAYED, _UNPLAYED_REPLY or _WORSE.
        roles = is_unplayed.astype(int) + is_worse
        order = np.argsort(roles, axis=1, kind="stable")
        sorted_payoffs = payoffs[tied[:, None, None], order[:, :, None], order[:, None, :]]
        # Steps start from the first played strategy, so there is one for each of the others.
        roles = np.take_along_axis(roles, order, axis=1)[:, 1:]
        with np.errstate(all="ignore"):
            form, errors = _form(sorted_payoffs, roundings[tied], roles)
            codes[tied] = _by_elimination(form, errors, free=roles == _PLAYED)
    return codes


def _form(payoffs: Array, roundings: Array, roles: Array) -> tuple[Array, Array]:
    """Return the form's entries -(u'Av + v'Au) for steps u and v, and bounds on their errors.

    Steps to worse replies get rows of the identity, which cannot change the verdict.
    """
    steps = payoffs[:, 1:, 1:] - payoffs[:, 1:, :1] - payoffs[:, :1, 1:] + payoffs[:, :1, :1]
    used = (roles[:, :, None] < _WORSE) & (roles[:, None, :] < _WORSE)
    form = np.where(used, -(steps + steps.transpose(0, 2, 1)), np.identity(roles.shape[1]))
    return form, used * entry_margins(payoffs, roundings)[:, None, None]


def entry_margins(payoffs: Array, roundings: Array) -> Array:
    """Bound the error in an entry of the form. It sums eight payoffs, exactly if they are whole."""
    # There are at most eight roundings, each of a sum of at most eight payoffs.
    sums = np.where(roundings > 0, 64 * ROUNDOFF * np.abs(payoffs).max(axis=(1, 2)), 0)
    margins: Array = 8 * roundings + sums
    return margins


def _by_elimination(form: Array, errors: Array, free: Array) -> Array:
    """Take the steps in turn, as `lcp.copositivity` does before it has to search."""
    codes = np.full(len(form), VERDICTS.index(Verdict.ESS), np.int8)
    settled = np.zeros(len(form), bool)
    for step in range(free.shape[1]):
        row, error = form[:, 0], errors[:, 0]
        pivot = row[:, 0]
        # A sign is known if the entry exceeds its error, or is exact. An inexact NaN is neither.
        doubt = ~((np.abs(row) > error) | (error == 0)).all(axis=1)
        lowers, raises = (row[:, 1:] < 0).any(axis=1), (row[:, 1:] > 0).any(axis=1)
        helps_mutant = lowers | (free[:, step] & raises)
        negative = (pivot < -error[:, 0]) | (~doubt & (pivot == 0) & helps_mutant)
        doubt |= ~free[:, step] & lowers & raises
        # Each of these overrides the one before. Only doubt or invasion is final.
        codes[~settled & (pivot == 0)] = VERDICTS.index(Verdict.NEUTRAL)
        codes[~settled & doubt] = IN_DOUBT
        codes[~settled & negative] = VERDICTS.index(Verdict.INVADABLE)
        settled |= doubt | negative
        reduced, reduced_errors = _schur(form, errors)
        form = np.where(helps_mutant[:, None, None], reduced, form[:, 1:, 1:])
        errors = np.where(helps_mutant[:, None, None], reduced_errors, errors[:, 1:, 1:])
    return codes


def _schur(form: Array, errors: Array) -> tuple[Array, Array]:
    """Eliminate the first step. Return the Schur complement times the pivot, and error bounds.

    Multiplying by a positive pivot changes no sign, and with no division whole numbers stay exact.
    """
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
    """Bound the round-off in a difference of two products whose sizes total `size`."""
    return 4 * ROUNDOFF * size + UNDERFLOW


def _product(a: Array, a_error: Array, b: Array, b_error: Array) -> tuple[Array, Array]:
    """Return a * b, and a bound on the error that it inherits from its factors."""
    error = np.abs(a) * b_error + np.abs(b) * a_error + a_error * b_error
    is_zero = ((a == 0) & (a_error == 0)) | ((b == 0) & (b_error == 0))
    may_underflow = ((a_error > 0) | (b_error > 0)) & ~is_zero
    return a * b, error + UNDERFLOW * may_underflow
