"""A tree answers these questions about players who make mistakes.

In an agent logit equilibrium, each action's probability is in proportion to exp(lambda * payoff),
where the payoff is what its player expects from that information set on. These equilibria form a
path, which starts from uniform play at lambda = 0.

A point on the path has the logarithm of each probability, and then lambda times `game.scale`. A
`Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError.
"""

from typing import TYPE_CHECKING

import numpy as np

from gamelcp.behaviour.logit import LogitPath
from gamelcp.behaviour.samples import BRANCHES, Sample
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import require_choice
from gamelcp.extensive.agent_logit import AgentFloats
from gamelcp.extensive.given_counts import action_counts
from gamelcp.games.given_counts import CountsLike
from gamelcp.hints import NumberLike
from gamelcp.models.behaviour_models import as_precision
from gamelcp.models.fits import as_level, fit_alone
from gamelcp.models.tree_model import TreeModel
from gamelcp.results.behaviour_models import AgentResponse, branch_frame
from gamelcp.results.by_infoset import action_labels
from gamelcp.results.fits import Fit

if TYPE_CHECKING:
    import pandas as pd


class AgentModels(TreeModel):
    def _in_floats(self, budget: Budget) -> AgentFloats:
        self._require_recall()
        return AgentFloats(self.form, budget)

    def qre(self, precision: NumberLike, *, time_limit: float | None = None) -> AgentResponse:
        """Find the agent logit quantal response equilibrium, approximately.

        Args:
            precision: The lambda for which each action's probability is in proportion to
                exp(lambda * payoff), given that its information set is reached.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            The first `QuantalResponse` with this precision on the branch from uniform play. It has
            `behaviour`, `beliefs` and `outcome`, in floats.

        Reference:
            McKelvey and Palfrey, Quantal response equilibria for extensive form games, 1998.

        >>> round(gl.catalog.entry_deterrence().qre(1).behaviour["Incumbent"]["In"]["Fight"], 4)
        0.0474
        """
        wanted = as_precision(precision)
        with all_or_nothing(time_limit, None) as budget:
            game = self._in_floats(budget)
            logs = LogitPath(game, budget).branch(wanted)[-1, :-1]
        beliefs = game.beliefs(game.reach(logs))
        return AgentResponse(wanted, self.form, np.exp(logs), beliefs, game.leaf_chances(logs))

    def qre_branch(
        self, precision: NumberLike | None = None, *, time_limit: float | None = None
    ) -> "pd.DataFrame":
        """Follow the branch of agent logit equilibria from uniform play, approximately.

        Args:
            precision: Where to stop. By default it goes on to near a sequential equilibrium.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame of "lambda" and each action's probability, along the curve.

        Reference:
            Turocy, Computing sequential equilibria using agent quantal response equilibria, 2010.

        >>> gl.catalog.entry_deterrence().qre_branch()["row:start: In"].round(3).tolist()[-1]
        1.0
        """
        wanted = None if precision is None else as_precision(precision)
        with all_or_nothing(time_limit, None) as budget:
            game = self._in_floats(budget)
            points = LogitPath(game, budget).branch(wanted)
        return branch_frame(action_labels(self.form), points, game.scale)

    def fit(
        self,
        counts: CountsLike,
        model: str = "qre",
        *,
        level: float = 0.95,
        branches: str = "first",
        time_limit: float | None = None,
    ) -> Fit:
        """Fit the agent logit equilibrium to observed play, by maximum likelihood.

        Args:
            counts: How often each action was chosen, shaped like an equilibrium's `behaviour`. Or
                how often play ended at each leaf, as a list in the tree's order or a dict by
                history. Or a DataFrame with "player", "infoset", "action" and perhaps "count".
            model: A tree has only "qre".
            level: The coverage of the likelihood interval.
            branches: "first" or "all", as in `Game.fit`.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `Fit`, whose `predicted` is a behaviour. Its likelihood leaves out chance's moves.

        >>> round(gl.catalog.entry_deterrence().fit([10, 5, 25]).parameters["lambda"], 3)
        0.606
        """
        require_choice("model", model, ["qre"])
        require_choice("branches", branches, BRANCHES)
        with all_or_nothing(time_limit, None) as budget:
            sample = Sample(self._in_floats(budget), action_counts(counts, self.form))
            return fit_alone(self.form, sample, model, branches, as_level(level), budget)
