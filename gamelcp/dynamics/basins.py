"""Basins of attraction are estimated by following orbits from seeded random starts.

An orbit is a path of the replicator equation, under which each share grows at its payoff less the
mean. A basin is the set of starts whose orbits end at one place. The starts are uniform, so the
fraction that end there estimates its volume. On the unit scale, payoffs are divided by the widest
loss against a best reply, and time is rescaled to match. A rate is a share's growth over the share.
Every threshold and factor in this file is a rule of thumb.

This is a numerical estimate, and proves nothing. Payoffs and times are on the unit scale. Each
orbit is followed as far as a time called the horizon, and judged in four steps.

1. `_trends` compares the second quarter of that time with the last. An orbit that swings as widely
   in both is a cycle. One whose rare strategies dip ever lower approaches the boundary.
2. An orbit that seems to approach the boundary gets four more horizons in which to come to rest.
3. `_after_nudges` hurries on the rare strategies that are not losing ground.
4. `destinations` matches the orbits that are still UNSETTLED with exact sets of equilibria.

For example, in the stag hunt [[4, 0], [3, 2]], Stag earns more when its share is above 2/3. So its
basin is a third of the line. Of 1,000 starts from seed 0, 329 end there.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow
from gamelcp.games.mixes import Profile

# These are the fates of an orbit that reaches no equilibrium. UNSETTLED means that it shows neither
# of the first two trends, so only such an orbit can be matched with an equilibrium.
CYCLE, BOUNDARY, UNSETTLED = "cycle", "approaches the boundary", "not settled"

# An orbit is at an equilibrium if its shares, and its regret on the unit scale, are within this.
_NEAR = 0.01
# A growth rate below this may be the integrator's error.
_NOISE = 1e-6
# A strategy that comes back from exp(-_DEEP) is on a path along the boundary.
_DEEP = 30
# An orbit's trend is read at these moments, which are shares of the horizon.
_EARLY, _LATE = np.linspace(0.25, 0.5, 100), np.linspace(0.75, 1, 100)
# So many shares are integrated together with one step size, so a stiff orbit slows only those.
_BATCH = 8000
# Large groups take many numbers for each orbit, and a batch has room for about this many.
_BATCH_NUMBERS = 50_000
# The starts of all orbits together have at most this many shares.
MAX_SHARES = 20_000_000

# A connected set of equilibria is given by the extreme points of each maximal convex set in it.
ConvexSets = Sequence[Sequence[Profile]]


class Ends(NamedTuple):
    """These are the orbits' last shares and growth rates, with a column for each orbit.

    `fates` says what becomes of each orbit if it turns out to be at no equilibrium.
    """

    shares: Array
    rates: Array
    fates: Array

    def near_best_replies(self) -> Array:
        """Return the distinct sets of nearly best replies where orbits rest, as rows of flags."""
        is_resting = (self.fates == UNSETTLED) & (self.rates.max(axis=0) < _NEAR)
        return np.unique(self.rates.T[is_resting] > -_NEAR, axis=0)


def random_starts(sizes: Sequence[int], samples: int, seed: int) -> Array:
    """Draw uniform mixes for populations with these numbers of strategies, a column per start."""
    random = np.random.default_rng(seed)
    return np.vstack([random.dirichlet(np.ones(size), samples).T for size in sizes])


def ends_of(flow: Flow, starts: Array, horizon: float, budget: Budget) -> Ends:
    """Follow an orbit from each column of `starts`, and return where they all end."""
    fields = zip(*_batches(flow, starts, horizon, budget), strict=True)
    return Ends(*(np.concatenate(batches, axis=-1) for batches in fields))


def _batches(flow: Flow, starts: Array, horizon: float, budget: Budget) -> Iterator[Ends]:
    """Yield the ends of the orbits, for one batch of starts at a time."""
    batch_size = 1 + min(_BATCH // len(starts), _BATCH_NUMBERS // flow.width)
    times = horizon * np.concatenate([_EARLY, _LATE])
    for first in range(0, starts.shape[1], batch_size):
        paths = flow.orbits(np.log(starts[:, first : first + batch_size]), times, budget)
        fates = _trends(flow, paths)
        logs = paths[..., -1]
        if (is_outward := fates == BOUNDARY).any():
            # A long detour along the boundary may still end at an equilibrium.
            paths = flow.orbits(logs[:, is_outward], 4 * times, budget)
            # It has come back if it no longer heads outwards, and no strategy grows fast.
            is_back = _trends(flow, paths) != BOUNDARY
            is_back &= flow.growth(np.exp(paths[..., -1])).max(axis=0) < _NEAR
            fates[is_outward] = np.where(is_back, UNSETTLED, BOUNDARY)
            logs[:, is_outward] = paths[..., -1]
        logs = _after_nudges(flow, logs, fates == UNSETTLED, horizon, budget)
        budget.done = first / starts.shape[1]
        yield Ends(np.exp(logs), flow.growth(np.exp(logs)), fates)


def _trends(flow: Flow, paths: Array) -> Array:
    """Return each orbit's fate, from the logarithms of its shares by strategy, orbit and moment.

    A cycle swings as widely late as early. Near the boundary the dips grow ever deeper.
    """
    rates = flow.growth(np.exp(paths).reshape(len(paths), -1)).reshape(paths.shape)
    halves = np.split(paths, 2, axis=2)
    early_swing, late_swing = map(_swings, halves, np.split(rates, 2, axis=2))
    # A dip is how far a logarithm falls below 0. It counts only if the strategy grows at some time.
    comes_back = (rates > _NOISE).any(axis=2)
    early_dip, late_dip = ((-half.min(axis=2) * comes_back).max(axis=0) for half in halves)
    is_steady = abs(late_swing - early_swing) < early_swing / 10
    # A cycle has a visible swing that changes by under a tenth, and dips that are hardly deeper.
    is_cycle = (late_swing > _NEAR / 10) & is_steady & (late_dip < 1.1 * early_dip)
    # An orbit that spirals outwards swings more widely, and its dips are deep and deepening.
    is_sinking = (late_swing > early_swing) & (late_dip > 1.3 * early_dip) & (late_dip > _DEEP / 4)
    # An orbit may also be waiting at the boundary while a very rare strategy climbs back.
    is_growing = (rates[..., -1] > _NEAR).any(axis=0)
    is_waiting = (np.maximum(early_dip, late_dip) > _DEEP) & is_growing
    return np.where(is_cycle, CYCLE, np.where(is_sinking | is_waiting, BOUNDARY, UNSETTLED))


def _swings(paths: Array, rates: Array) -> Array:
    """Return, for each orbit, the widest range of a log share that turns at least twice."""
    signs = np.sign(rates) * (abs(rates) > _NOISE)
    turns = (signs[..., 1:] * signs[..., :-1] < 0).sum(axis=2)
    return np.asarray((np.ptp(paths, axis=2) * (turns > 1)).max(axis=0))


def _after_nudges(flow: Flow, logs: Array, chosen: Array, horizon: float, budget: Budget) -> Array:
    """In the chosen orbits, raise each rare strategy that is not being selected out, and go on.

    One that gains only when it meets its own kind would otherwise take far longer than any horizon.
    """
    is_rare = logs < np.log(_NEAR / 2)
    is_waiting = is_rare & (flow.growth(np.exp(logs)) > -_NOISE) & chosen
    if (moved := is_waiting.any(axis=0)).any():
        # The raised strategies share half of _NEAR, so the nudge itself stays within that.
        start = np.log(_NEAR / 2 / is_waiting.sum(axis=0).clip(1))
        nudged = np.where(is_waiting, np.maximum(logs, start), logs)[:, moved]
        logs[:, moved] = flow.orbits(nudged, np.array([2 * horizon]), budget)[..., 0]
    return logs


def destinations(ends: Ends, components: Sequence[ConvexSets]) -> Array:
    """Return, for each orbit, the position of the component at which it stays, or -1 if none.

    A component is a connected set of equilibria. An orbit that is near several goes to the first.
    """
    reached = np.full(len(ends.fates), -1)
    for position, convex_sets in enumerate(components):
        stays = np.any([_stays_near(ends, extremes) for extremes in convex_sets], axis=0)
        reached[(reached < 0) & (ends.fates == UNSETTLED) & stays] = position
    return reached


def _stays_near(ends: Ends, extremes: Sequence[Profile]) -> Array:
    """Flag the orbits that stay at the convex set with these extreme points.

    Such an orbit ends near the smallest box around the set. The set's strategies are about best
    there, and no other strategy is gaining.
    """
    points = np.array([np.concatenate([mix.floats for mix in profile]) for profile in extremes])
    low, high = points.min(axis=0)[:, np.newaxis], points.max(axis=0)[:, np.newaxis]
    is_near = ((low - _NEAR < ends.shares) & (ends.shares < high + _NEAR)).all(axis=0)
    is_played = points.any(axis=0)
    is_level = (abs(ends.rates[is_played]) < _NEAR).all(axis=0)
    stays: Array = is_near & is_level & (ends.rates[~is_played] < _NOISE).all(axis=0)
    return stays
