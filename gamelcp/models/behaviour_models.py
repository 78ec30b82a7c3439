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

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from gamelcp.arithmetic.convert import as_number, as_probability
from gamelcp.arithmetic.rounding import SAFE_SIZE
from gamelcp.behaviour.fitting import MODELS, curve_of, fitted
from gamelcp.behaviour.float_game import FloatGame
from gamelcp.behaviour.logit import LogitPath
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.games.given_counts import CountsLike, as_counts
from gamelcp.hints import NumberLike
from gamelcp.models.strategic_model import Strategic, StrategicModel
from gamelcp.results.behaviour_models import (
    Fit,
    QuantalResponse,
    branch_frame,
    comparison_frame,
)

if TYPE_CHECKING:
    import pandas as pd


class BehaviourModels(StrategicModel[Strategic]):
    """The players of such a game may make mistakes, or think only a few steps ahead."""

    @abstractmethod
    def _in_floats(self, budget: Budget) -> FloatGame:
        """Return the game with its payoffs as floats, which is what these models work on."""

    def qre(self, precision: NumberLike, *, time_limit: float | None = None) -> QuantalResponse:
        """Find the logit quantal response equilibrium, approximately.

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
        time_limit: float | None = ...,
    ) -> Fit: ...
    @overload
    def fit(
        self,
        counts: CountsLike,
        model: list[str] | tuple[str, ...],
        *,
        level: float = ...,
        time_limit: float | None = ...,
    ) -> "pd.DataFrame": ...
    def fit(
        self,
        counts: CountsLike,
        model: str | Sequence[str] = "qre",
        *,
        level: float = 0.95,
        time_limit: float | None = None,
    ) -> "Fit | pd.DataFrame":
        """Fit a model of behaviour to observed choices, by maximum likelihood.

        Args:
            counts: For each player, a vector or a dict of how often each strategy was chosen. Or a
                DataFrame with a column of choices for each player, or with the columns "player",
                "choice" and perhaps "count".
            model: "qre", "level-k" or "cognitive-hierarchy", or a list of them.
            level: The coverage of the likelihood intervals.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `Fit`. For a list of models, a DataFrame that compares them by AIC, the best first.

        Reference:
            Camerer, Ho and Chong, A cognitive hierarchy model of games, 2004.

        >>> game = gl.catalog.prisoners_dilemma().to_game()
        >>> round(game.fit([[10, 90], [10, 90]], "level-k").parameters["tau"], 3)
        1.609
        """
        # An empty list counts as one name, so that it is refused as any unknown name is.
        names: list[Any] = list(model) if isinstance(model, (list, tuple)) and model else [model]
        for name in names:
            require_choice("model", name, MODELS)
        coverage, observed = as_level(level), as_counts(counts, self.form)
        with all_or_nothing(time_limit, None) as budget:
            game = self._in_floats(budget)
            fits = []
            for name in names:
                estimate = fitted(curve_of(game, name, budget), observed, coverage)
                fits.append(Fit(name, estimate, self.form, observed))
        return fits[0] if isinstance(model, str) else comparison_frame(fits)


def as_precision(precision: NumberLike) -> float:
    number = as_number(precision, "precision")
    # The bound keeps the floats in which the path is traced from overflowing.
    if not 0 <= number <= SAFE_SIZE:
        raise InputError(f"precision must be from 0 to {SAFE_SIZE:g}, not {quoted(precision)}")
    return float(number)


def as_level(level: float) -> float:
    coverage = as_probability(level, "level")
    if coverage in (0, 1):
        raise InputError(f"level must be between 0 and 1, not {quoted(level)}")
    return float(coverage)
