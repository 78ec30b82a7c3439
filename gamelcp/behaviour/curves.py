"""A curve traces what a model of behaviour predicts in some games, as its parameter varies.

The models are logit quantal response ("qre"), whose parameter lambda says how sharply players
prefer better strategies, and two models of limited reasoning, whose parameter tau is the mean
number of steps that players think ahead. A prediction is one vector of log-probabilities, for every
strategy of every game in turn.

One game's logit branches are curves as they stand. Several games must share one lambda, so their
curve goes by lambda itself. A game can have several logit equilibria there, since a branch can turn
back, and then the one that best fits its choices is taken.

For example, let defecting earn 1 more than cooperating in one game, and 2 more in another. At
lambda = log 2, the curve gives defection the probabilities 2/3 and 4/5. `budget` holds the time
limit.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.branches import Branch
from gamelcp.behaviour.levels import LARGEST_TAU, Levels
from gamelcp.budget import Budget

# In a curve of several games, each value of lambda is at least this many times the one before.
_SPACING = 1.15
# A choice that a model rules out is given this probability, so that its logarithm is finite.
IMPOSSIBLE = 1e-300


class Curve(NamedTuple):
    """A curve traces a model's predictions as its parameter, which is called `name`, varies.

    `at(position)` returns the parameter and the log-probabilities at any position from 0 up.
    `values` and `logs` hold them for the whole positions, which lie close enough to show every
    peak. The last position stands for the parameter `limit`. `jumps` are the whole positions just
    before a jump, which is already as closely bracketed as it need be.
    """

    name: str
    values: Array
    logs: Array
    at: Callable[[float], tuple[float, Array]]
    limit: float
    jumps: frozenset[int] = frozenset()

    @property
    def starts_at_zero(self) -> bool:
        """Only then is the first position an end of the model's range."""
        return bool(self.values[0] == 0)


def levels_curve(games: Sequence[Levels]) -> Curve:
    """Return the curve of a model of limited reasoning."""
    grids = [game.on_a_grid() for game in games]
    if len(games) > 1:
        every_tau = np.unique(np.concatenate([grid.taus for grid in grids]))
        grids = [game.at(every_tau) for game in games]
    taus = grids[0].taus
    for game in games:
        game.warn_of_doubtful_ties()

    def at(position: float) -> tuple[float, Array]:
        tau = np.interp([position], np.arange(len(taus)), taus)
        return float(tau[0]), _logs([game.at(tau).shares for game in games])[0]

    # A pattern is a checksum of all the levels' best replies, so play can jump where it changes.
    jumps = frozenset(np.flatnonzero(np.diff(sum(grid.patterns for grid in grids))).tolist())
    return Curve("tau", taus, _logs([grid.shares for grid in grids]), at, LARGEST_TAU, jumps)


def _logs(shares: Sequence[Array]) -> Array:
    return np.asarray(np.log(np.hstack(shares).clip(IMPOSSIBLE)))


def branch_curve(branch: Branch) -> Curve:
    """Return one branch as a curve, with lambda in the units of its game's payoffs."""
    path, points = branch.path, branch.points

    def at(position: float) -> tuple[float, Array]:
        whole = min(int(position), len(points) - 2)
        point = path.between(points[whole], points[whole + 1], position - whole)
        return point[-1] / path.game.scale, point[:-1]

    return Curve("lambda", branch.precisions, points[:, :-1], at, branch.limit)


def pooled_curve(
    games: Sequence[Sequence[Branch]], counts: Sequence[Array], budget: Budget
) -> Curve:
    """Return the logit curve of several games, given the branches and the choices of each."""
    known = np.unique(np.concatenate([branch.precisions for each in games for branch in each]))
    precisions = [0.0]
    for precision in known.tolist():
        if precision > _SPACING * precisions[-1] or precision == known[-1]:
            precisions.append(precision)

    def at(position: float) -> tuple[float, Array]:
        precision, logs = float(np.interp(position, np.arange(len(precisions)), precisions)), []
        for branches, observed in zip(games, counts, strict=True):
            candidates = [each for branch in branches for each in branch.logs_at(precision)]
            logs.append(max(candidates, key=observed.dot))
        return precision, np.concatenate(logs)

    on_grid = np.array([at(position)[1] for position in budget.over(range(len(precisions)))])
    is_endless = all(first.limit == np.inf for first, *_ in games)
    return Curve(
        "lambda", np.array(precisions), on_grid, at, np.inf if is_endless else precisions[-1]
    )
