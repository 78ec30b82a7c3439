"""This gives intervals for a fit by resampling its subjects, since one person's choices are alike.

Each draw picks as many subjects as there were, with replacement, and fits their choices again.
Subjects are drawn within strata, such as those of one treatment, so every draw has the experiment's
design. The percentiles are widened for a small sample, as in T. Hesterberg, "What teachers should
know about the bootstrap", The American Statistician 69, 2015.

A score is linear in the counts. So a draw needs no new equilibria, only the best of the predictions
that are known. Those are filled in finely, by interpolation along each curve, and by a grid of any
further parameters over where a first pass of the draws has led.

For example, let 20 subjects each make one choice ten times over. The likelihood takes those for 200
choices, but the draws vary as 20 would. `budget` holds the time limit.
"""

from collections.abc import Iterator

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.curves import Curve
from gamelcp.behaviour.fitting import FLAT
from gamelcp.behaviour.further_parameters import FINE_GRID_SIZES, Profile
from gamelcp.budget import Budget

# A curve is filled in to about this many points, where the draws may peak.
_FINE_POINTS = 400


def drawn_counts(by_subject: Array, strata: Array, draws: int, seed: int) -> Array:
    """Return a row of counts for each draw, given a row and a stratum for each subject."""
    random, counts = np.random.default_rng(seed), np.zeros((draws, by_subject.shape[1]))
    for stratum in np.unique(strata):
        members = by_subject[strata == stratum]
        times = random.multinomial(len(members), np.full(len(members), 1 / len(members)), draws)
        counts += times @ members
    return counts


def widened_tails(level: float, strata: Array) -> list[float]:
    """Return the two quantiles to report. Each stratum costs one degree of freedom."""
    from scipy.special import ndtr, stdtrit

    freedom = len(strata) - len(np.unique(strata))
    tail = ndtr(np.sqrt(len(strata) / freedom) * stdtrit(freedom, (1 - level) / 2))
    return [tail, 1 - tail]


def resampled_intervals(
    profile: Profile, counts: Array, tails: list[float], budget: Budget
) -> Array:
    """Return the ends of an interval for the model's parameter, and then for each further place."""
    if profile.count:
        places, tried = (
            _best_of_each(profile, counts, budget)[:, 1:],
            np.array(list(profile.trials)),
        )
        # The grid reaches to the next value that was tried beyond any that a draw prefers.
        lows = tried.max(axis=0, where=tried < places.min(axis=0), initial=0)
        highs = tried.min(axis=0, where=tried > places.max(axis=0), initial=1)
        if profile.count > 1:  # Those next values may have been tried only far off in the others.
            lows, highs = (
                (lows - (highs - lows) / 2).clip(0),
                (highs + (highs - lows) / 2).clip(max=1),
            )
        profile.cover(lows, highs, np.linspace(0, 1, FINE_GRID_SIZES[profile.count - 1]))
    estimates = _best_of_each(profile, counts, budget)
    return np.asarray(np.quantile(estimates, tails, axis=0, method="inverted_cdf").T)


def _best_of_each(profile: Profile, counts: Array, budget: Budget) -> Array:
    """Return a row for each draw, with its best value of the model's parameter, and its place."""
    tops, estimates = np.full(len(counts), -np.inf), np.zeros((len(counts), 1 + profile.count))
    for place, curve in budget.over(_curves(profile)):
        values, logs = _filled_in(curve, counts)
        scores = counts @ logs.T
        top = scores.max(axis=1)
        # As in a fit, the end of a curve is preferred if it is no worse than the best.
        positions = np.where(scores[:, -1] >= top - FLAT, len(values) - 1, scores.argmax(axis=1))
        positions[scores[:, 0] >= top - FLAT] = 0
        is_better = top > tops + FLAT
        tops[is_better], estimates[is_better, 1:] = top[is_better], place
        estimates[is_better, 0] = values[positions[is_better]]
    return estimates


def _curves(profile: Profile) -> Iterator[tuple[tuple[float, ...], Curve]]:
    for place, fit in profile.trials.items():
        yield from ((place, likelihood.curve) for likelihood in fit.likelihoods)


def _filled_in(curve: Curve, counts: Array) -> tuple[Array, Array]:
    """Return values and log-probabilities along the part of a curve where some draw peaks."""
    from scipy.interpolate import CubicSpline

    last, peaks = len(curve.values) - 1, (counts @ curve.logs.T).argmax(axis=1)
    values, logs = np.append(curve.values[:-1], curve.limit), curve.logs
    if curve.name == "tau":  # That grid is fine already, and its jumps must not be smoothed.
        return values, logs
    start, end = max(peaks.min() - 1, 0), min(peaks.max() + 1, last)
    shares = np.linspace(0, 1, max(4, _FINE_POINTS // (end - start)), endpoint=False)
    points, filled = np.column_stack([logs, values]), []
    # Steps can differ abruptly in length, so each is filled from four points of its own.
    for step in range(start, end):
        known = [curve.at(step + third / 3) for third in range(4)]
        rows = [np.append(its_logs, value) for value, its_logs in known]
        filled.append(CubicSpline(np.linspace(0, 1, 4), rows)(shares))
    whole = np.vstack([*filled, points[end:]])
    return whole[:, -1], whole[:, :-1]
