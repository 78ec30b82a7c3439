"""`fit` explains an experiment's choices in several games by one set of parameters.

`choice_data` reads the table. For each trial of any further parameters, the user's function builds
the games, and a `ModelFit` finds the model's own parameter. A place says where a trial lies, with a
coordinate from 0 to 1 across each further parameter's range.

For example, three treatments with different stakes can share one lambda, and one risk aversion r.
A `Budget` carries the time limit.
"""

import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.fitting import fitted
from gamelcp.behaviour.further_parameters import MOST_PARAMETERS, Place, Profile
from gamelcp.behaviour.samples import ModelFit, Sample
from gamelcp.behaviour.subjects import drawn_counts, resampled_intervals, widened_tails
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError, counted, listing, quoted, require_integer
from gamelcp.extensive.tree import Tree
from gamelcp.hints import NumberLike
from gamelcp.labelled import long
from gamelcp.models.agent_models import AgentModels
from gamelcp.models.behaviour_models import BehaviourModels, as_level0
from gamelcp.models.fits import as_level, explained_by, model_names
from gamelcp.results.fits import Fit, Parameter, comparison_frame
from gamelcp.studies import choice_data
from gamelcp.studies.grouping import ColumnsLike

_Game = BehaviourModels[Any] | AgentModels
GamesLike = _Game | Mapping[Any, _Game] | Callable[..., Any]
RangesLike = Mapping[str, Sequence[NumberLike]]

_MOST_DRAWS = 100_000
# A place this near to 0 or to 1 is at the boundary of its range.
_AT_THE_EDGE = 1e-3


def fit(
    games: GamesLike,
    data: Any,
    model: str | Sequence[str] = "qre",
    *,
    by: ColumnsLike = None,
    subject: ColumnsLike = None,
    parameters: RangesLike | None = None,
    branches: str = "first",
    level0: object = None,
    level: float = 0.95,
    draws: int = 1000,
    seed: int = 0,
    time_limit: float | None = None,
) -> Any:
    """Fit one model of behaviour to the choices in several games, by maximum likelihood.

    Args:
        games: A dict of games, or just one. They may be tables, groups or trees.
        data: A long DataFrame of choices, in any layout that a game's own `fit` takes. Or a dict
            with what that takes for each game.
        model, branches, level, time_limit: As in `Game.fit`.
        by: The column, or columns, that hold the games' keys.
        subject: The column, or columns, that say who chose. The intervals then resample people. One
            name in two games is one person.
        parameters: Up to three further ones, each with its range, as in {"r": (0, 1)}. Then `games`
            is a function of those, by name.
        level0: As in `Game.level_k`, or a dict of that for each game.
        draws, seed: How many times to resample the subjects, and the seed for that.

    Returns:
        A `Fit`, whose `predicted` and `by_game` go by the games' keys. For a list of models, a
        DataFrame that compares them.

    Reference:
        Goeree, Holt and Palfrey, Risk averse behavior in generalized matching pennies games, 2003.

    >>> games = {gain: gl.SymmetricGame([[0, 0], [gain, gain]]) for gain in (1, 2)}
    >>> round(gl.fit(games, {1: [10, 20], 2: [10, 40]}).parameters["lambda"], 3)
    0.693
    """
    names, coverage = model_names(model, branches, level0), as_level(level)
    count, seed = require_integer("draws", draws, 1, _MOST_DRAWS), require_integer("seed", seed, 0)
    with all_or_nothing(time_limit, None) as budget:
        experiment = _Experiment(games, _as_ranges(parameters, games), data, by, level0, budget)
        resampling = None
        if subject is not None:
            rows, strata = choice_data.by_subject(
                experiment.tables, experiment.forms, subject, budget
            )
            note = f"The intervals resample {counted(len(rows), 'subject')}."
            resampling = _Resampling(
                drawn_counts(rows, strata, count, seed), widened_tails(coverage, strata), note
            )
        fits = []
        for name in names:
            fits.append(experiment.fit(name, branches, coverage, resampling))
    return fits[0] if isinstance(model, str) else comparison_frame(fits)


@dataclass(frozen=True)
class _Resampling:
    """This has a row of `counts` for each draw, and the quantiles that end an interval."""

    counts: Array
    tails: list[float]
    note: str


def _as_ranges(parameters: RangesLike | None, games: GamesLike) -> dict[str, tuple[float, float]]:
    if parameters is not None and not isinstance(parameters, Mapping):
        raise InputError(
            f"parameters must be a dict such as {{'r': (0, 1)}}, not {quoted(parameters)}"
        )
    if bool(parameters) != callable(games):
        raise InputError(
            "give parameters= and a function of them that returns the games, or neither"
        )
    ranges = {}
    for name, ends in (parameters or {}).items():
        low, high = map(float, as_vector(ends, f"the range of {quoted(name)}", 2))
        if not isinstance(name, str) or name in ("lambda", "tau") or low >= high:
            raise InputError(
                f"parameters, {quoted(name)}: each needs a name other than lambda and tau, and a "
                "range from low to high"
            )
        ranges[name] = low, high
    if len(ranges) > MOST_PARAMETERS:
        raise InputError(
            f"at most {MOST_PARAMETERS} further parameters can be fitted: fix the rest"
        )
    return ranges


class _Experiment:
    """This holds the games and their choices. `forms` has the games in the middle of the ranges."""

    def __init__(
        self,
        games: Any,
        ranges: dict[str, tuple[float, float]],
        data: Any,
        by: ColumnsLike,
        level0: object,
        budget: Budget,
    ) -> None:
        self._games, self._ranges, self._budget = games, ranges, budget
        middle = {key: game.form for key, game in self._games_at((0.5,) * len(ranges)).items()}
        self.tables = choice_data.by_game(data, middle, by)
        self.forms = {key: middle[key] for key in self.tables}
        if unplayed := [key for key in middle if key not in self.tables]:
            message = (
                f"the data have no choices in {listing(unplayed, quoted)}: left out of the fit"
            )
            warnings.warn(message, stacklevel=3)
        self._key_names = (
            [] if list(middle) == [None] else long.column_names("game" if by is None else by)
        )
        is_by_game = isinstance(level0, Mapping) and bool(level0) and set(level0) <= set(middle)
        self._counts, self._level0 = {}, dict[Hashable, Array | None]()
        for key, form in self.forms.items():
            with choice_data.naming(key):
                self._counts[key] = choice_data.counts_in(self.tables[key], form)
                start = level0.get(key) if isinstance(level0, Mapping) and is_by_game else level0
                self._level0[key] = None if isinstance(form, Tree) else as_level0(start, form)

    def _values_at(self, place: Place | Array) -> dict[str, float]:
        pairs = zip(self._ranges.items(), place, strict=True)
        return {name: float(low + share * (high - low)) for (name, (low, high)), share in pairs}

    def _games_at(self, place: Place) -> Mapping[Hashable, Any]:
        built, values = self._games, self._values_at(place)
        if values:
            try:
                built = built(**values)
            except (ArithmeticError, InputError, TypeError) as error:
                raise InputError(
                    f"the games could not be built at {quoted(values)}: {error}. Mend the "
                    "function, or narrow the ranges"
                ) from error
        games = built if isinstance(built, Mapping) else {None: built}
        if not games or not all(
            isinstance(each, BehaviourModels | AgentModels) for each in games.values()
        ):
            raise InputError(f"games must be a game or a dict of games, not {quoted(built)}")
        return games

    def _samples_at(self, place: Place) -> list[Sample]:
        games, samples = self._games_at(place), []
        for key, counts in self._counts.items():
            with choice_data.naming(key):
                if key not in games or choice_data.choices_of(
                    games[key].form
                ) != choice_data.choices_of(self.forms[key]):
                    raise InputError(
                        "its strategies must be the same at every value of the parameters"
                    )
                floats = games[key]._in_floats(self._budget)  # noqa: SLF001
            samples.append(Sample(floats, counts, self._level0[key]))
        return samples

    def fit(self, model: str, branches: str, level: float, resampling: _Resampling | None) -> Fit:
        """Fit one model."""
        budget, notes = self._budget, []

        def fit_at(place: Place) -> ModelFit:
            budget.found += 1
            return ModelFit(self._samples_at(place), model, branches, level, budget)

        profile = Profile(fit_at, len(self._ranges))
        with warnings.catch_warnings():
            # Only the best of many trials is worth a warning, so it is made again below.
            if self._ranges:
                warnings.simplefilter("ignore", UserWarning)
            profile.climb()
            if resampling:
                ends = resampled_intervals(profile, resampling.counts, resampling.tails, budget)
                notes.append(resampling.note)
            else:
                ends = profile.intervals(level) if self._ranges else np.zeros((0, 2))
        place = profile.best
        winner = fit_at(place) if self._ranges else profile.trials[place]
        winner.warn_of_other_branches()
        others = (trial for trial in profile.trials.values() if trial is not winner)
        likelihoods = [each for trial in [winner, *others] for each in trial.likelihoods]
        best = fitted(likelihoods, level)
        accepted = best.accepted
        if resampling:
            (low, high), ends = ends[0], ends[1:]
            accepted = ((min(float(low), best.value), max(float(high), best.value)),)
        elif self._ranges:
            # The trials are scattered, so the gaps between their intervals mean nothing.
            accepted = ((accepted[0][0], accepted[-1][1]),)
        parameters = {best.name: Parameter(best.value, accepted, best.at_boundary)}
        lows, highs = map(self._values_at, ends.T)
        for (name, value), share in zip(self._values_at(place).items(), place, strict=True):
            interval = min(lows[name], value), max(highs[name], value)
            parameters[name] = Parameter(value, (interval,), min(share, 1 - share) < _AT_THE_EDGE)
        explained = explained_by(winner, best, self.forms)
        return Fit(model, parameters, explained, self._key_names, notes)
