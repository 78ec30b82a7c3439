"""Basins of attraction, estimated by following orbits from seeded random starts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow
from gamelcp.games.mixes import Profile

# What becomes of an orbit that reaches no equilibrium.
CYCLE, BOUNDARY, UNSETTLED = "cycle", "approaches the boundary", "not settled"

# An orbit is at an equilibrium if its shares, and its regret on the unit scale, are within this.
_NEAR = 0.01
# A growth rate below this may be the integrator's error.
_NOISE = 1e-6
# A strategy that comes back from exp(-_DEEP) is on a path along the boundary.
_DEEP = 30
# The moments, as shares of the horizon, at which an orbit's trend is read.
_EARLY, _LATE = np.linspace(0.25, 0.5, 100), np.linspace(0.75, 1, 100)
# So many shares are integrated together with one step size, so a stiff orbit slows only those.
_BATCH = 8000
# Large groups take many numbers for each orbit, and a batch has room for about this many.
_BATCH_NUMBERS = 50_000
# The starts of all orbits together have at most this many shares.
MAX_SHARES = 20_000_000

# A connected set of equilibria: its maximal convex sets, each by its extreme points.
ConvexSets = Sequence[Sequence[Profile]]


class Ends(NamedTuple):
    """Each orbit's last shares and growth rates, as columns, and its fate unless it has settled."""

    shares: Array
    rates: Array
    fates: Array

    def near_best_replies(self) -> Array:
        """The distinct sets of them, as rows of flags, among the orbits that are about at rest."""
        is_resting = (self.fates == UNSETTLED) & (self.rates.max(axis=0) < _NEAR)
        return np.unique(self.rates.T[is_resting] > -_NEAR, axis=0)


def random_starts(sizes: Sequence[int], samples: int, seed: int) -> Array:
    random = np.random.default_rng(seed)
    return np.vstack([random.dirichlet(np.ones(size), samples).T for size in sizes])


def ends_of(flow: Flow, starts: Array, horizon: float, budget: Budget) -> Ends:
    parts = zip(*_batches(flow, starts, horizon, budget), strict=True)
    return Ends(*(np.concatenate(own, axis=-1) for own in parts))


def _batches(flow: Flow, starts: Array, horizon: float, budget: Budget) -> Iterator[Ends]:
    step = 1 + min(_BATCH // len(starts), _BATCH_NUMBERS // flow.width)
    times = horizon * np.concatenate([_EARLY, _LATE])
    for at in range(0, starts.shape[1], step):
        paths = flow.orbits(np.log(starts[:, at : at + step]), times, budget)
        fates = _trends(flow, paths)
        logs = paths[..., -1]
        if (is_outward := fates == BOUNDARY).any():
            # A long detour along the boundary may still end at an equilibrium.
            paths = flow.orbits(logs[:, is_outward], 4 * times, budget)
            is_back = _trends(flow, paths) != BOUNDARY
            is_back &= flow.growth(np.exp(paths[..., -1])).max(axis=0) < _NEAR
            fates[is_outward], logs[:, is_outward] = (
                np.where(is_back, UNSETTLED, BOUNDARY),
                paths[..., -1],
            )
        logs = _after_nudges(flow, logs, fates == UNSETTLED, horizon, budget)
        budget.done = at / starts.shape[1]
        yield Ends(np.exp(logs), flow.growth(np.exp(logs)), fates)


def _trends(flow: Flow, paths: Array) -> Array:
    """A cycle swings as widely late as early. Near the boundary the dips grow ever deeper."""
    rates = flow.growth(np.exp(paths).reshape(len(paths), -1)).reshape(paths.shape)
    early, late = map(_swings, np.split(paths, 2, axis=2), np.split(rates, 2, axis=2))
    comes_back = (rates > _NOISE).any(axis=2)
    shallow, deep = (
        (-own.min(axis=2) * comes_back).max(axis=0) for own in np.split(paths, 2, axis=2)
    )
    is_cycle = (late > _NEAR / 10) & (abs(late - early) < early / 10) & (deep < 1.1 * shallow)
    is_sinking = (late > early) & (deep > 1.3 * shallow) & (deep > _DEEP / 4)
    is_waiting = (np.maximum(shallow, deep) > _DEEP) & (rates[..., -1] > _NEAR).any(axis=0)
    return np.where(is_cycle, CYCLE, np.where(is_sinking | is_waiting, BOUNDARY, UNSETTLED))


def _swings(paths: Array, rates: Array) -> Array:
    """For each orbit, the widest range of a strategy that turns at least twice."""
    signs = np.sign(rates) * (abs(rates) > _NOISE)
    turns = (signs[..., 1:] * signs[..., :-1] < 0).sum(axis=2)
    return np.asarray((np.ptp(paths, axis=2) * (turns > 1)).max(axis=0))


def _after_nudges(flow: Flow, logs: Array, chosen: Array, horizon: float, budget: Budget) -> Array:
    """Give a start to each rare strategy that is not being selected out, and follow on.

    One that gains only when it meets its own kind would otherwise take far longer than any horizon.
    """
    is_rare = logs < np.log(_NEAR / 2)
    is_waiting = is_rare & (flow.growth(np.exp(logs)) > -_NOISE) & chosen
    if (moved := is_waiting.any(axis=0)).any():
        start = np.log(_NEAR / 2 / is_waiting.sum(axis=0).clip(1))
        nudged = np.where(is_waiting, np.maximum(logs, start), logs)[:, moved]
        logs[:, moved] = flow.orbits(nudged, np.array([2 * horizon]), budget)[..., 0]
    return logs


def destinations(ends: Ends, components: Sequence[ConvexSets]) -> Array:
    """For each orbit, the position of the component at which it stays, or -1."""
    found = np.full(len(ends.fates), -1)
    for at, convex_sets in enumerate(components):
        stays = np.any([_stays_near(ends, own) for own in convex_sets], axis=0)
        found[(found < 0) & (ends.fates == UNSETTLED) & stays] = at
    return found


def _stays_near(ends: Ends, extremes: Sequence[Profile]) -> Array:
    """It is near, its strategies are about best, and no other strategy is gaining."""
    points = np.array([np.concatenate([mix.floats for mix in profile]) for profile in extremes])
    low, high = points.min(axis=0)[:, np.newaxis], points.max(axis=0)[:, np.newaxis]
    is_near = ((low - _NEAR < ends.shares) & (ends.shares < high + _NEAR)).all(axis=0)
    is_played = points.any(axis=0)
    is_level = (abs(ends.rates[is_played]) < _NEAR).all(axis=0)
    stays: Array = is_near & is_level & (ends.rates[~is_played] < _NOISE).all(axis=0)
    return stays
