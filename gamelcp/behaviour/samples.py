"""A sample is a game with the choices that were seen in it. This fits a model to some samples.

The logit model is fitted on each game's first branch, which starts from uniform play, unless all
branches are asked for. In that case any other branch that is found counts too. Otherwise a quick
search looks for one that would fit much better, so that the user can be told.

For example, if 90 of 100 subjects hunt stag in a game whose first branch leads to hare, that branch
can do no better than random play. A score is a log-likelihood. `budget` holds the time limit.
"""

import warnings
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.branches import (
    Branch,
    SelfResponse,
    first_branch,
    other_branches,
    random_guesses,
    self_precision,
)
from gamelcp.behaviour.curves import IMPOSSIBLE, branch_curve, levels_curve, pooled_curve
from gamelcp.behaviour.fitting import Fitted, Likelihood, fitted
from gamelcp.behaviour.float_game import FloatGame, LogitGame
from gamelcp.behaviour.levels import Levels
from gamelcp.behaviour.logit import LogitPath
from gamelcp.budget import Budget
from gamelcp.errors import InputError

MODELS = ("qre", "level-k", "cognitive-hierarchy")
BRANCHES = ("first", "all")

# Another branch is worth a warning if its score is higher by this.
_MUCH_BETTER = 1.0
# The first branch of a lone game with no more strategies than this is followed to its end.
_ALWAYS_WHOLE = 100
# Chance alone leaves a true model short of the best possible score by under this much, for each
# strategy that was chosen.
_NOISE = 1.5
# With so few strategies in all, a fit that falls short by 1 for each gets the wider search too.
_FEW_STRATEGIES = 10
# In a game with more strategies than this, even the quick search takes seconds.
_MOST_TO_SEARCH = 500


class Sample(NamedTuple):
    """`counts` and `level0` have an entry for each strategy. By default level 0 is uniform."""

    game: LogitGame
    counts: Array
    level0: Array | None = None


class ModelFit:
    """This is one model's fit to some samples. It has a `Likelihood` for each of its curves."""

    def __init__(
        self, samples: Sequence[Sample], model: str, branches: str, level: float, budget: Budget
    ) -> None:
        self._samples, self._level, self._budget = samples, level, budget
        self.counts = np.concatenate([sample.counts for sample in samples])
        self._firsts: list[Branch] = []
        self._has_searched = branches == "all"
        if model != "qre":
            curve = levels_curve([_levels_of(sample, model, budget) for sample in samples])
            self.likelihoods = [Likelihood(curve, self.counts, level)]
            return
        responses = [SelfResponse(game, counts, game.uniform()) for game, counts, _ in samples]
        self._likely = self_precision(responses)
        may_leave = branches != "all" and (len(samples) > 1 or len(self.counts) > _ALWAYS_WHOLE)
        for sample, response in zip(samples, responses, strict=True):
            path = LogitPath(sample.game, budget)
            self._firsts.append(first_branch(path, response, self._likely, may_leave))
        self.likelihoods = self._along([[first] for first in self._firsts])
        if branches == "all":
            self.likelihoods = self._along(self._searched(is_wide=True))

    @property
    def top(self) -> float:
        return max(likelihood.top for likelihood in self.likelihoods)

    def _along(self, games: list[list[Branch]]) -> list[Likelihood]:
        if len(games) == 1:
            curves = list(map(branch_curve, games[0]))
        else:
            curves = [pooled_curve(games, [each.counts for each in self._samples], self._budget)]
        return [Likelihood(curve, self.counts, self._level) for curve in curves]

    def by_sample(self, shares: Array) -> list[Array]:
        """Split a vector, or each row of a table, into a part for each sample."""
        ends = np.cumsum([len(sample.counts) for sample in self._samples])
        return np.split(shares, ends[:-1], axis=-1)

    def _searched(self, is_wide: bool) -> list[list[Branch]]:
        """Return each game's first branch, and then any others that are found."""
        games, fillers = [], self.by_sample(np.exp(fitted(self.likelihoods, self._level).logs))
        for first, (game, counts, _), filler in zip(
            self._firsts, self._samples, fillers, strict=True
        ):
            response = SelfResponse(game, counts, filler)
            precisions = dict.fromkeys([self_precision([response]), self._likely])
            guesses = [np.append(response.logs, each * game.scale) for each in precisions]
            every = chain(guesses, random_guesses(game) if is_wide else ())
            games.append([first, *other_branches(first, response, every, self._likely)])
        return games

    def warn_of_other_branches(self) -> None:
        """Warn if a branch that was not asked for fits much better, or if the rest of one might."""
        if self._has_searched or not self._firsts:
            return
        shortfall = sum(map(_best_possible, self._samples)) - self.top
        ends = [first.limit for first in self._firsts if first.is_left]
        if ends and shortfall > _NOISE * np.count_nonzero(self.counts):
            warnings.warn(
                f"the logit branch is very long, so it was left at lambda = {min(ends):.3g}. The "
                "choices do not fit it well so far, and a later point may fit better. Give "
                "branches='all' to follow it to its end, which can take many minutes",
                stacklevel=4,
            )
        is_large = any(len(sample.counts) > _MOST_TO_SEARCH for sample in self._samples)
        if ends or is_large or shortfall < _MUCH_BETTER:
            return
        games = self._searched(is_wide=len(self.counts) <= min(_FEW_STRATEGIES, shortfall))
        if max(map(len, games)) == 1:
            return
        better = fitted(self._along(games), self._level)
        if better.log_likelihood > self.top + _MUCH_BETTER:
            warnings.warn(
                f"another branch of logit equilibria fits better: at lambda = {better.value:.4g} "
                f"its log-likelihood is {better.log_likelihood:.2f}, against {self.top:.2f} on the "
                "branch from uniform play. Give branches='all' to fit it",
                stacklevel=4,
            )


def _levels_of(sample: Sample, model: str, budget: Budget) -> Levels:
    if not isinstance(sample.game, FloatGame):
        raise InputError(f"a tree has only the model 'qre', not {model!r}: fit its to_game()")
    return Levels(sample.game, model == "cognitive-hierarchy", budget, sample.level0)


def _best_possible(sample: Sample) -> float:
    """Return the score of a model that predicts just the frequencies that were seen."""
    counts = sample.counts
    totals = sample.game.by_player(np.add, counts)[counts > 0]
    return float(counts[counts > 0] @ np.log(counts[counts > 0] / totals))


def require_possible(best: Fitted, counts: Array) -> None:
    """Refuse a fit of levels that gives some choice no chance at all."""
    if best.name == "tau" and (best.logs[counts > 0] < np.log(2 * IMPOSSIBLE)).any():
        raise InputError(
            "some choices are made by no level, so the model cannot fit them: give level0 some "
            "probability of every strategy"
        )
