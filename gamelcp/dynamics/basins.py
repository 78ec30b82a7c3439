"""Basins of attraction, estimated by seeded sampling."""

from collections.abc import Sequence

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import orbits, unit_payoffs
from gamelcp.games.mixes import Mix

# An orbit has settled if its shares, and its regret on the unit scale, are within this.
_NEAR = 0.01
# Orbits are integrated together with one step size, so a stiff one slows only this many.
_BATCH = 2000
# The error allowed in the logarithm of a share, which is far below what `_NEAR` could notice.
_TOLERANCE = 1e-7

# A connected set of equilibria: its maximal convex sets, each by its extreme points.
ConvexSets = Sequence[Sequence[Mix]]


def settled_counts(
    payoffs: Matrix,
    components: Sequence[ConvexSets],
    samples: int,
    seed: int,
    horizon: float,
    budget: Budget,
) -> list[int]:
    """How many uniformly random starts settle on each component of equilibria.

    An orbit from inside the simplex can settle nowhere else.
    """
    (table,), _ = unit_payoffs([payoffs])
    starts = np.random.default_rng(seed).dirichlet(np.ones(len(table)), samples).T
    batches = (starts[:, at : at + _BATCH] for at in range(0, samples, _BATCH))
    ends = np.hstack(
        [orbits(table, b, np.array([horizon]), _TOLERANCE, budget)[..., 0] for b in batches]
    )
    unsettled, counts = np.ones(samples, dtype=bool), []
    for convex_sets in components:
        arrived = unsettled & np.any([_is_near(table, ends, own) for own in convex_sets], axis=0)
        unsettled &= ~arrived
        counts.append(int(arrived.sum()))
    return counts


def _is_near(table: Array, ends: Array, extremes: Sequence[Mix]) -> Array:
    points = np.array([mix.floats for mix in extremes])
    low, high = points.min(axis=0)[:, np.newaxis], points.max(axis=0)[:, np.newaxis]
    fitness = table @ ends
    regret = fitness.max(axis=0) - fitness[points.any(axis=0)].min(axis=0)
    near: Array = ((low - _NEAR < ends) & (ends < high + _NEAR)).all(axis=0) & (regret < _NEAR)
    return near
