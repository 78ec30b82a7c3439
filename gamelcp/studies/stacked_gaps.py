"""`deciding_gap` for many games at once, in floats. Near a tie it says so, and decides nothing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array

# On the payoffs' scale, a difference below this may be a tie.
_TIE = 1e-9


class Ties(NamedTuple):
    """For each game, the mix on a support at which its strategies earn the same."""

    mixes: Array
    is_equilibrium: Array
    in_doubt: Array


def tying_mixes(games: Array, support: Sequence[int]) -> Ties:
    """The games have payoffs of about the size 1."""
    block, size = games[:, support][:, :, support], len(support)
    system = np.concatenate([block[:, 1:] - block[:, :1], np.ones((len(games), 1, size))], axis=1)
    is_singular = abs(np.linalg.det(system)) < _TIE
    system[is_singular] = np.identity(size)
    mixes = np.zeros(games.shape[:2])
    mixes[:, support] = np.linalg.inv(system)[..., -1]
    room = np.minimum(mixes[:, support].min(axis=1), _least_loss(games, mixes, support))
    return Ties(mixes, room > 0, is_singular | (abs(room) < _TIE))


def _earned(games: Array, mixes: Array) -> Array:
    return np.asarray(np.einsum("gij,gj->gi", games, mixes))


def _least_loss(games: Array, mixes: Array, support: Sequence[int]) -> Array:
    earned = _earned(games, mixes)
    outsiders = np.delete(earned, support, axis=1)
    return np.asarray(earned[:, support[0]] - outsiders.max(axis=1, initial=-np.inf))


def stacked_gaps(games: Array, support: Sequence[int]) -> tuple[Array, Array]:
    """The gaps, and the games for which they are in doubt."""
    mixes, _, in_doubt = tying_mixes(games, support)
    shares, loss = mixes[:, support], _least_loss(games, mixes, support)
    if len(support) == 1:
        return np.where(np.isinf(loss), 1, loss), in_doubt | np.isinf(loss)
    block, entries = games[:, support][:, :, support], []
    for member in range(len(support)):
        rest = [other for other in range(len(support)) if other != member]
        without = tying_mixes(block, rest)
        entries.append(abs(_least_loss(block, without.mixes, rest)))
        in_doubt |= without.in_doubt
    curvature = _curvature(block, shares)
    gaps = np.select(
        [shares.min(axis=1) < 0, loss < 0, curvature < 0],
        [-(np.column_stack(entries) * (shares < 0)).max(axis=1), loss, curvature],
        np.min([loss, curvature, *entries], axis=0),
    )
    return gaps, in_doubt | ~(abs(gaps) > _TIE)


def _curvature(block: Array, shares: Array) -> Array:
    """As in `ess_test`: the least pivot of -z'Az, or else minus what an invader gains."""
    size = block.shape[1]
    form = -(block + block.swapaxes(1, 2)) / 2
    steps = np.tile(np.identity(size)[1:] - np.identity(size)[0], (len(block), 1, 1))
    least, invading = np.full(len(block), np.inf), np.zeros(shares.shape)
    for k in range(size - 1):
        products = _earned(steps, _earned(form, steps[:, k]))
        is_first = (least > 0) & (products[:, k] < 0)
        invading[is_first] = steps[is_first, k]
        least = np.minimum(least, products[:, k])
        with np.errstate(all="ignore"):
            steps = steps - (products / products[:, [k]])[..., np.newaxis] * steps[:, [k]]
    advantages = block.diagonal(axis1=1, axis2=2) - _earned(block.swapaxes(1, 2), shares)
    is_pure = advantages.max(axis=1) > 0
    invading[is_pure] = (np.identity(size)[advantages.argmax(axis=1)] - shares)[is_pure]
    invading /= abs(invading).max(axis=1, keepdims=True).clip(_TIE)
    return np.where(least > 0, least, (invading * _earned(form, invading)).sum(axis=1))
