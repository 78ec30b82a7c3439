"""A fit is a model of behaviour, at the parameters that make the observed choices likeliest.

A likelihood-ratio test accepts the values of a parameter whose log-likelihood is within a fixed
distance of the best. The likelihood can have several peaks, so they may form several intervals.
Where subjects were resampled, each parameter instead has one interval, of percentiles.

The fitting is done in `gamelcp.behaviour`, which returns one flat array of all the players'
probabilities, called shares. `choices.py` splits that up and labels it.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.fitting import Interval
from gamelcp.errors import listing
from gamelcp.extensive.tree import Tree
from gamelcp.games.form import StrategicForm
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.choices import choice_table, shares_by_player

if TYPE_CHECKING:
    import pandas as pd


class Parameter(NamedTuple):
    """A parameter has its estimate, and the intervals that are `accepted`, in order."""

    value: float
    accepted: tuple[Interval, ...]
    at_boundary: bool


class Explained(NamedTuple):
    """This has one game's `counts` of choices, and the `shares` that the fit predicts.

    Each of its logit `branches` has a row for each point: lambda, and then the shares.
    """

    game: StrategicForm | Tree
    counts: Array
    shares: Array
    log_likelihood: float
    branches: Sequence[Array]


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Report):
    """A fit is a model of behaviour, at the parameters that make the observed choices likeliest.

    >>> found = gl.catalog.prisoners_dilemma().to_game().fit([[10, 90], [10, 90]])
    >>> round(found.parameters["lambda"], 2), found.at_boundary
    (2.0, False)
    """

    model: str
    _parameters: Mapping[str, Parameter]
    # This goes by the key of each game. A game that was fitted alone has none.
    explained: Mapping[Hashable, Explained]
    _key_names: Sequence[Hashable] = ()
    _notes: Sequence[str] = ()

    @property
    def parameters(self) -> dict[str, float]:
        """The estimates by name: the precision "lambda" or the mean level "tau", and any others."""
        return {name: each.value for name, each in self._parameters.items()}

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The least and the greatest value of each parameter that the data accept."""
        return {name: (sets[0][0], sets[-1][1]) for name, sets in self.confidence_sets.items()}

    @property
    def confidence_sets(self) -> dict[str, tuple[tuple[float, float], ...]]:
        """The values of each parameter that the data accept, as one interval or several.

        An edge at a jump of the likelihood is found to 10^-4.
        """
        return {name: each.accepted for name, each in self._parameters.items()}

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood of the choices in their order, so with no multinomial coefficient."""
        return sum(part.log_likelihood for part in self.explained.values())

    @property
    def aic(self) -> float:
        """Akaike's information criterion, which is lower for a better model."""
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    @property
    def at_boundary(self) -> bool:
        """This is True if an estimate is an end of its range, where `intervals` are only rough."""
        return any(each.at_boundary for each in self._parameters.values())

    @property
    def predicted(self) -> Any:
        """Each player's probabilities, or in a tree their behaviour. Several games give a dict."""
        by_key = {
            key: shares_by_player(part.game, part.shares) for key, part in self.explained.items()
        }
        return by_key if self._key_names else by_key[None]

    @property
    def by_game(self) -> dict[Hashable, "Fit"]:
        """For each game's key, this has the same parameters with just that game's choices."""
        parts = self.explained.items()
        return {key: replace(self, explained={None: part}, _key_names=()) for key, part in parts}

    def to_table(self) -> Table:
        estimates = []
        for name, (value, accepted, _) in self._parameters.items():
            ranges = listing([f"{low:.4g} to {high:.4g}" for low, high in accepted])
            estimates.append(f"{name} = {value:.4g} ({ranges})")
        score = f"log-likelihood {self.log_likelihood:.2f}"
        title = f"A fit of {self.model}: {', '.join([*estimates, score])}"
        notes = [
            f"The best fit is at a boundary of the range of {name}."
            for name, each in self._parameters.items()
            if each.at_boundary
        ]
        has_tree = any(isinstance(part.game, Tree) for part in self.explained.values())
        rows = []
        for key, part in self.explained.items():
            keys = list(key) if isinstance(key, tuple) and len(self._key_names) > 1 else [key]
            for row in choice_table(
                part.game, {"count": part.counts, "predicted": part.shares}, ""
            ).rows:
                player, *rest = row
                # Beside a tree's, a table's choices are at no information set.
                blank = [None] if has_tree and not isinstance(part.game, Tree) else []
                rows.append([*keys[: len(self._key_names)], player, *blank, *rest])
        choice = ["infoset", "action"] if has_tree else ["strategy"]
        columns = [*self._key_names, "player", *choice, "count", "predicted"]
        return Table(columns, rows, title, [*notes, *self._notes])

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each strategy of each game, with its count and predicted probability."""
        return self.to_table().to_frame()


def comparison_frame(fits: Sequence[Fit]) -> "pd.DataFrame":
    """Return a row for each parameter of each fit, in order of AIC, with the best model first."""
    best_aic, rows = min(fit.aic for fit in fits), []
    for fit in sorted(fits, key=lambda fit: fit.aic):
        measures = [fit.log_likelihood, fit.aic, fit.aic - best_aic, fit.at_boundary]
        for name, value in fit.parameters.items():
            interval_count = len(fit.confidence_sets[name])
            rows.append([fit.model, name, value, *fit.intervals[name], *measures, interval_count])
    estimate = ["parameter", "estimate", "low", "high"]
    quality = ["log_likelihood", "aic", "delta_aic", "at_boundary", "n_intervals"]
    return Table(["model", *estimate, *quality], rows).to_frame()
