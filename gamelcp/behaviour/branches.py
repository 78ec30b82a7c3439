"""This finds the branches of logit equilibria that may fit some observed choices.

The first branch starts from uniform play, as in `logit.py`. If the choices are near any logit
equilibrium, they are near the logit response to themselves. The lambda that brings them nearest is
the estimate of P. Bajari and A. Hortaçsu, "Are structural estimates of auction models reasonable?",
Journal of Political Economy 113, 2005. It needs no equilibrium, and serves here in two ways.

- A long branch is left once it is well past that lambda, and both it and that response fit very
  badly. The traveller's dilemma has thousands of turns there. That can miss a later, better fit.
- Newton's method, started from the choices and that lambda, seeks another branch that fits.

For example, let Stag earn 45 against itself and 0 against Hare, and let Hare earn 42 and 12. The
first branch leads to Hare. But if 90% choose Stag, it earns 1.5 more than Hare. So those choices
are the logit equilibrium at lambda = log(9) / 1.5, on another branch.

A wider search also starts from random profiles. Nothing here proves that no branch is missed, and
the constants are rules of thumb. A point has the log-probabilities, and then lambda for payoffs
that are divided by the game's `scale`. A score is a log-likelihood. `budget` holds the time limit.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import LogitGame
from gamelcp.behaviour.logit import LogitPath

# A branch may be left after so many points, this far below its best score, and past this multiple
# of the lambda at which the choices best explain themselves.
_FEW_POINTS, _HOPELESS, _WELL_PAST = 150, 50, 3
# Another branch may be a closed loop, so it is followed for at most this many points each way.
_MOST_POINTS = 600
# A wider search starts from this many random profiles, at each of these lambdas.
_RANDOM_STARTS, _START_PRECISIONS = 8, (5, 15, 50, 150, 500, 5000)
# Two equilibria count as one if no probability differs by more than this.
_SAME = 1e-4
# A strategy whose logarithm is below minus this is dying out, in proportion to lambda.
_DYING = 30


class Branch(NamedTuple):
    """A branch has some `points` along a `path`. The last stands for lambda = `limit`.

    One that `is_left` goes on beyond that.
    """

    path: LogitPath
    points: Array
    limit: float
    is_left: bool

    @property
    def precisions(self) -> Array:
        """These are its lambdas, in the units of the game's own payoffs."""
        return np.asarray(self.points[:, -1] / self.path.game.scale)

    def logs_at(self, precision: float) -> Iterator[Array]:
        """Yield the log-probabilities at each point with this lambda, or at an earlier end."""
        points, wanted = self.points, precision * self.path.game.scale
        excess = points[:, -1] - wanted
        for step in np.flatnonzero(np.sign(excess[:-1]) * np.sign(excess[1:]) <= 0).tolist():
            yield self.path.at_precision(points[step], points[step + 1], wanted)[:-1]
        if excess.max() < 0 and (self.limit == math.inf or not points[0, -1]):
            logs = points[-1, :-1]
            yield np.where(logs < -_DYING, logs * (wanted / points[-1, -1]), logs)


class SelfResponse:
    """This is the logit response to one game's choices. Unobserved players play as in `filler`."""

    def __init__(self, game: LogitGame, counts: Array, filler: Array) -> None:
        self._game, self.counts = game, counts
        # Half a choice is added to each player's, so that no logarithm is infinite.
        smoothed = counts + filler / 2
        self.logs = np.log((smoothed / game.by_player(np.add, smoothed)).clip(1e-12))
        earned, _ = game.slopes_by_logs(self.logs)
        self._losses = (game.by_player(np.maximum, earned) - earned) * game.scale

    def scores(self, precisions: Array) -> Array:
        """Return the choices' score under the response at each of these lambdas."""
        exponents = -np.outer(precisions, self._losses)
        logs = exponents - np.log(self._game.by_player(np.add, np.exp(exponents)))
        return np.asarray(logs @ self.counts)

    @property
    def trial_precisions(self) -> Array:
        """These run from where no loss matters to where the least does."""
        losses = self._losses[self._losses > 1e-12 * self._losses.max()]
        return (
            np.geomspace(0.01 / losses.max(), 100 / losses.min(), 200)
            if len(losses)
            else np.ones(1)
        )


def self_precision(responses: Sequence[SelfResponse]) -> float:
    """Return the lambda at which some games' choices best explain themselves."""
    trials = np.unique(np.concatenate([response.trial_precisions for response in responses]))
    return float(trials[np.argmax(sum(response.scores(trials) for response in responses))])


def first_branch(
    path: LogitPath, response: SelfResponse, likely_precision: float, may_leave: bool
) -> Branch:
    """Follow the branch from uniform play to its end, or for as long as it is likely to fit."""
    if may_leave:
        points, is_left = _while_hopeful(path.points(), path.game.scale, response, likely_precision)
    else:
        points, is_left = np.array(list(path.points())), False
    if not is_left:
        path.warn_if_cut_short(points[-1])
    return _as_branch(path, points, is_left)


def _while_hopeful(
    points: Iterable[Array], scale: float, response: SelfResponse, likely_precision: float
) -> tuple[Array, bool]:
    """Return the points that are worth following, and whether the branch was left early."""
    kept, best, best_precision = [], -math.inf, 0.0
    for point in points:
        kept.append(point)
        score, precision = float(response.counts @ point[:-1]), point[-1] / scale
        if score > best:
            best, best_precision = score, precision
        is_past = precision > _WELL_PAST * max(likely_precision, best_precision)
        if len(kept) > _FEW_POINTS and is_past:
            (self_score,) = response.scores(np.array([precision]))
            if max(score, self_score) < best - _HOPELESS:
                return np.array(kept), True
    return np.array(kept), False


def _as_branch(path: LogitPath, points: Array, is_left: bool) -> Branch:
    """Once even the least loss has had its effect, a branch's last point stands for infinity."""
    is_endless = not is_left and path.resolved(points[-1]).all()
    return Branch(
        path, points, math.inf if is_endless else points[-1, -1] / path.game.scale, is_left
    )


def other_branches(
    first: Branch, response: SelfResponse, guesses: Iterable[Array], likely_precision: float
) -> list[Branch]:
    """Return the further branches that some guesses lead to, each as two halves from that point."""
    path, found = first.path, list[Branch]()
    for guess in guesses:
        start = path.nearest(guess)
        if start is None or any(_holds(branch, start) for branch in [first, *found]):
            continue
        for side in (1, -1):
            onwards = islice(path.away_from(start, side), _MOST_POINTS)
            points, is_left = _while_hopeful(onwards, path.game.scale, response, likely_precision)
            if len(points) > 1:
                found.append(_as_branch(path, points, is_left or len(points) == _MOST_POINTS))
    return found


def _holds(branch: Branch, point: Array) -> bool:
    candidates = branch.logs_at(point[-1] / branch.path.game.scale)
    return any(abs(np.exp(logs) - np.exp(point[:-1])).max() < _SAME for logs in candidates)


def random_guesses(game: LogitGame) -> Iterator[Array]:
    """Yield seeded profiles, from nearly uniform to nearly pure, each with a lambda."""
    random = np.random.default_rng(0)
    for precision in _START_PRECISIONS:
        for spread in np.linspace(0.5, 5, _RANDOM_STARTS):
            logs = spread * random.normal(size=len(game.owners))
            yield np.append(logs - np.log(game.by_player(np.add, np.exp(logs))), precision)
