"""Every game in strategic form answers these questions about boundedly rational play.

In a logit equilibrium, each player plays a strategy with a probability in proportion to exp(lambda
* payoff). For example, if defecting always pays 1 more than cooperating and lambda is 2, they are
played in the ratio exp(2) to 1. These equilibria form a path, which starts from uniform play at
lambda = 0. In the level-k and cognitive-hierarchy models, players instead reply to others who think
fewer steps ahead, and tau is the mean number of steps.

The path is traced with the payoffs divided by `game.scale`, so lambda is multiplied by that on the
way in. `self.form` is the game's plain data, as the solvers take it. A `Budget` carries the time
limit. Inside `all_or_nothing`, reaching it raises TimeoutError.
"""

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, overload

import numpy as np

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import SAFE_SIZE
from gamelcp.behaviour.float_game import FloatGame
from gamelcp.behaviour.levels import LARGEST_TAU, Levels
from gamelcp.behaviour.logit import LogitPath
from gamelcp.behaviour.samples import Sample
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError, quoted
from gamelcp.games.form import StrategicForm
from gamelcp.games.given_counts import CountsLike, as_counts
from gamelcp.games.given_mixes import as_profile
from gamelcp.hints import NumberLike
from gamelcp.models.fits import as_level, fit_alone, model_names
from gamelcp.models.strategic_model import Strategic, StrategicModel
from gamelcp.results.behaviour_models import LevelPlay, QuantalResponse, branch_frame
from gamelcp.results.fits import Fit, comparison_frame

if TYPE_CHECKING:
    import pandas as pd


class BehaviourModels(StrategicModel[Strategic]):
    """The players of such a game may make mistakes, or think only a few steps ahead."""

    @abstractmethod
    def _in_floats(self, budget: Budget) -> FloatGame:
        """Return the game with its payoffs as floats, which is what these models work on."""

    def qre(self, precision: NumberLike, *, time_limit: float | None = None) -> QuantalResponse:
        """Find the logit quantal response equilibrium, approximately.

        A penalty that players can avoid has no effect, however large. One that they cannot avoid
        drowns the other payoffs from about 10^13 times their size. Then `qre` refuses, and
        `qre_branch` and `fit` warn.

        Args:
            precision: The lambda for which each probability is in proportion to
                exp(lambda * payoff). At 0 play is uniform.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            The first `QuantalResponse` with this precision on the branch from the uniform profile.

        Reference:
            McKelvey and Palfrey, Quantal response equilibria for normal form games, 1995.

        >>> [round(share, 3) for share in gl.catalog.prisoners_dilemma().to_game().qre(2).mixes[0]]
        [0.1, 0.9]
        """
        wanted = as_precision(precision)
        with all_or_nothing(time_limit, None) as budget:
            game = self._in_floats(budget)
            *_, point = LogitPath(game, budget).up_to(wanted * game.scale)
        # A point on the path has the logarithm of each probability, and then lambda.
        return QuantalResponse(wanted, self.form, np.exp(point[:-1]))

    def qre_branch(
        self, precision: NumberLike | None = None, *, time_limit: float | None = None
    ) -> "pd.DataFrame":
        """Follow the branch of logit equilibria from the uniform profile, approximately.

        Args:
            precision: Where to stop. By default it goes on to near a Nash equilibrium.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame of "lambda" and the probabilities, along the curve. Lambda may turn back.

        Reference:
            Turocy, A dynamic homotopy interpretation of the logistic quantal response equilibrium
            correspondence, 2005.

        >>> game = gl.catalog.stag_hunt().to_game()
        >>> game.qre_branch()["row:Hare"].round(3).iloc[[0, -1]].tolist()
        [0.5, 1.0]
        """
        wanted = None if precision is None else as_precision(precision)
        with all_or_nothing(time_limit, None) as budget:
            game = self._in_floats(budget)
            points = LogitPath(game, budget).branch(wanted)
        return branch_frame(self.form.labels, points, game.scale)

    @overload
    def fit(
        self,
        counts: CountsLike,
        model: str = ...,
        *,
        level: float = ...,
        branches: str = ...,
        level0: object = ...,
        time_limit: float | None = ...,
    ) -> Fit: ...
    @overload
    def fit(
        self,
        counts: CountsLike,
        model: list[str] | tuple[str, ...],
        *,
        level: float = ...,
        branches: str = ...,
        level0: object = ...,
        time_limit: float | None = ...,
    ) -> "pd.DataFrame": ...
    def fit(
        self,
        counts: CountsLike,
        model: str | Sequence[str] = "qre",
        *,
        level: float = 0.95,
        branches: str = "first",
        level0: object = None,
        time_limit: float | None = None,
    ) -> "Fit | pd.DataFrame":
        """Fit a model of behaviour to observed choices, by maximum likelihood.

        With over 100 strategies in all, a long branch is left once it fits very badly. If the fit
        is then poor, a warning says that a later point may be better.

        Args:
            counts: For each player, a vector or a dict of how often each strategy was chosen. Or a
                DataFrame with a column of choices for each player, or with the columns "player",
                "choice" and perhaps "count".
            model: "qre", "level-k" or "cognitive-hierarchy", or a list of them.
            level: The coverage of the likelihood intervals.
            branches: "first" fits the logit branch from uniform play, and warns if another is seen
                to fit much better. "all" searches for the others, and fits them too.
            level0: The play of level 0, as in `level_k`.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `Fit`. For a list of models, a DataFrame that compares them by AIC, the best first.

        Reference:
            Camerer, Ho and Chong, A cognitive hierarchy model of games, 2004.

        >>> game = gl.catalog.prisoners_dilemma().to_game()
        >>> round(game.fit([[10, 90], [10, 90]], "level-k").parameters["tau"], 3)
        1.609
        """
        names = model_names(model, branches, level0)
        coverage, observed = as_level(level), as_counts(counts, self.form)
        with all_or_nothing(time_limit, None) as budget:
            sample = Sample(self._in_floats(budget), observed, as_level0(level0, self.form))
            fits = []
            for name in names:
                fits.append(fit_alone(self.form, sample, name, branches, coverage, budget))
        return fits[0] if isinstance(model, str) else comparison_frame(fits)

    def level_k(
        self, tau: NumberLike, level0: object = None, *, time_limit: float | None = None
    ) -> LevelPlay:
        """Predict play if each level of reasoning best-replies to the one below, approximately.

        Args:
            tau: The mean of the levels, which are Poisson. It is at most 10.
            level0: The play of level 0, as a label or a mix for each player. One label or mix may
                serve for all. By default it is uniform.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `LevelPlay`, whose `mixes` are those of all the levels together.

        >>> play = gl.catalog.travellers_dilemma(2, 5).level_k(1, level0=[5, 5])
        >>> [round(share, 2) for share in play.mixes[0]]
        [0.08, 0.18, 0.37, 0.37]
        """
        return self._level_play("level-k", tau, level0, time_limit)

    def cognitive_hierarchy(
        self, tau: NumberLike, level0: object = None, *, time_limit: float | None = None
    ) -> LevelPlay:
        """Predict play if each level of reasoning best-replies to all those below, approximately.

        Args:
            tau, level0, time_limit: As in `level_k`.

        Returns:
            A `LevelPlay`.

        >>> round(gl.SymmetricGame([[0, 3], [1, 0]]).cognitive_hierarchy(0.99).mixes[0][0], 2)
        0.75
        """
        return self._level_play("cognitive-hierarchy", tau, level0, time_limit)

    def _level_play(
        self, model: str, tau: NumberLike, level0: object, time_limit: float | None
    ) -> LevelPlay:
        mean = as_number(tau, "tau")
        if not 0 <= mean <= LARGEST_TAU:
            raise InputError(f"tau must be from 0 to {LARGEST_TAU:g}, not {quoted(tau)}")
        with all_or_nothing(time_limit, None) as budget:
            start = as_level0(level0, self.form)
            levels = Levels(self._in_floats(budget), model != "level-k", budget, start)
            (shares,) = levels.at(np.array([float(mean)])).shares
        levels.warn_of_doubtful_ties()
        return LevelPlay(model, float(mean), self.form, shares)


def as_precision(precision: NumberLike) -> float:
    number = as_number(precision, "precision")
    # The bound keeps the floats in which the path is traced from overflowing.
    if not 0 <= number <= SAFE_SIZE:
        raise InputError(f"precision must be from 0 to {SAFE_SIZE:g}, not {quoted(precision)}")
    return float(number)


def as_level0(given: object, game: StrategicForm) -> Array | None:
    """Read a mix for each player, by position or by name, or else one that serves for all."""
    if given is None:
        return None
    count = len(game.players)
    mixes = [given] * count
    if isinstance(given, Mapping) and set(given) == set(game.players):
        mixes = [given[player] for player in game.players]
    elif isinstance(given, (list, tuple)) and len(given) == count:
        # A list of numbers that sum to 1 is one mix, and any other list has one for each player.
        is_one_mix = all(isinstance(each, Real) for each in given) and math.isclose(sum(given), 1)
        mixes = mixes if is_one_mix and len(game.labels[0]) == count else list(given)
    return np.concatenate([mix.floats for mix in as_profile(mixes, game.labels, "level0")])
