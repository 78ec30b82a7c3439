"""This module finds a support's gap in many games at once, in floats.

The gap says how firmly a support of a symmetric game holds an evolutionarily stable strategy. The
only candidate is the tying mix, at which the support's strategies all earn the same. It needs

1. a positive share for each member, whose margin is its gain on invading the rest of the support,
2. a loss for each strategy outside the support, and
3. that mutants which tie against it lose against themselves.

If all three hold, the gap is the least of their margins, in payoff. Otherwise it is minus the
margin of the first that fails. `gaps` finds it exactly for one game.

Here the first axis of every array runs over the games, whose payoffs must be of about the size 1.
A game that is near a tie is only marked as in doubt, for the caller to decide exactly. So the only
mutants that tie are the mixes y = x + z of the support itself, where x is the tying mix and z sums
to zero. All members earn the same against x, so z'Ax = 0, and y loses against itself by
x'Ay - y'Ay = -z'Az. Condition 3 thus asks that -z'Az be positive for every such z != 0.

For example, take Hawk-Dove with A = [[-1, 2], [0, 1]] and the full support. The tying mix solves
x1 - x2 = 0 and x1 + x2 = 1. Each strategy invades the other with a gain of 1, there is no outsider,
and z = (-1, 1) has -z'Az = 2. The gap is the least of these, which is 1.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array

# On the payoffs' scale, a difference below this may be a tie. It is a rule of thumb, far above
# the round-off of one operation.
_TIE = 1e-9


class TyingMixes(NamedTuple):
    """This holds, for each game, the mix on a support at which its strategies earn the same.

    A share may be negative. Where `in_doubt` is true, the other two fields cannot be trusted.
    """

    mixes: Array
    is_equilibrium: Array
    in_doubt: Array


def tying_mixes(games: Array, support: Sequence[int]) -> TyingMixes:
    """Solve for each game's tying mix on the support, and say whether it is an equilibrium."""
    block, size = games[:, support][:, :, support], len(support)
    # Each member earns what the first does, and the shares sum to 1. The right-hand side is
    # (0, ..., 0, 1), so the solution is the last column of the inverse.
    system = np.concatenate([block[:, 1:] - block[:, :1], np.ones((len(games), 1, size))], axis=1)
    is_singular = abs(np.linalg.det(system)) < _TIE
    system[is_singular] = np.identity(size)  # One singular matrix would fail the whole stack.
    mixes = np.zeros(games.shape[:2])
    mixes[:, support] = np.linalg.inv(system)[..., -1]
    margin = np.minimum(mixes[:, support].min(axis=1), _least_loss(games, mixes, support))
    return TyingMixes(mixes, margin > 0, is_singular | (abs(margin) < _TIE))


def _times(matrices: Array, vectors: Array) -> Array:
    """Multiply each game's matrix by that game's vector."""
    return np.asarray(np.einsum("gij,gj->gi", matrices, vectors))


def _least_loss(games: Array, mixes: Array, support: Sequence[int]) -> Array:
    """Return how much less the best outsider earns than the support does, or inf if none exists."""
    earned = _times(games, mixes)
    outsiders = np.delete(earned, support, axis=1)
    return np.asarray(earned[:, support[0]] - outsiders.max(axis=1, initial=-np.inf))


def stacked_gaps(games: Array, support: Sequence[int]) -> tuple[Array, Array]:
    """Return each game's gap, and a mask of the games for which it is in doubt."""
    mixes, _, in_doubt = tying_mixes(games, support)
    shares, loss = mixes[:, support], _least_loss(games, mixes, support)
    if len(support) == 1:
        # Only condition 2 applies. A game with no outsider has no margin, so the caller decides.
        return np.where(np.isinf(loss), 1, loss), in_doubt | np.isinf(loss)
    block = games[:, support][:, :, support]
    # Each member's margin is the size of its invasion fitness against the rest of the support.
    margins = []
    for member in range(len(support)):
        rest = [other for other in range(len(support)) if other != member]
        without = tying_mixes(block, rest)
        margins.append(abs(_least_loss(block, without.mixes, rest)))
        in_doubt |= without.in_doubt
    curvature = _curvature(block, shares)
    worst_share = -(np.column_stack(margins) * (shares < 0)).max(axis=1)
    # The first condition that fails gives the gap. If none does, the least margin gives it.
    gaps = np.select(
        [shares.min(axis=1) < 0, loss < 0, curvature < 0],
        [worst_share, loss, curvature],
        np.min([loss, curvature, *margins], axis=0),
    )
    # A gap that is not a number fails this comparison, and so is in doubt too.
    is_clear = abs(gaps) > _TIE
    return gaps, in_doubt | ~is_clear


def _curvature(block: Array, shares: Array) -> Array:
    """Measure condition 3 as the exact test does. `block` has the payoffs within the support.

    The steps from the first strategy to each other one span the z that sum to zero. Gram-Schmidt
    makes them orthogonal under the form -z'Az, and the form's value at each is a pivot. If every
    pivot is positive, so is the form, which in that basis is a sum of squares weighted by them. The
    least is then returned. Otherwise some z leads to an invader, and the result is -z'Az with z
    scaled so that its largest entry has the size 1.
    """
    size = block.shape[1]
    identity = np.identity(size)
    form = -(block + block.swapaxes(1, 2)) / 2
    steps = np.tile(identity[1:] - identity[0], (len(block), 1, 1))
    least_pivot = np.full(len(block), np.inf)
    to_invader = np.zeros(shares.shape)
    for step in range(size - 1):
        products = _times(steps, _times(form, steps[:, step]))
        pivot = products[:, step]
        is_first_failure = (least_pivot > 0) & (pivot < 0)
        to_invader[is_first_failure] = steps[is_first_failure, step]
        least_pivot = np.minimum(least_pivot, pivot)
        with np.errstate(all="ignore"):
            multiples = products / pivot[:, np.newaxis]
            steps = steps - multiples[..., np.newaxis] * steps[:, [step]]
    # A pure invader is preferred: one that does better against itself than the resident does.
    advantages = block.diagonal(axis1=1, axis2=2) - _times(block.swapaxes(1, 2), shares)
    has_pure = advantages.max(axis=1) > 0
    to_invader[has_pure] = (identity[advantages.argmax(axis=1)] - shares)[has_pure]
    to_invader /= abs(to_invader).max(axis=1, keepdims=True).clip(_TIE)
    at_invader = (to_invader * _times(form, to_invader)).sum(axis=1)
    return np.where(least_pivot > 0, least_pivot, at_invader)
