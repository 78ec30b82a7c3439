"""This joins the solvers of `gamelcp.behaviour` to the results, for every call that makes a fit.

A `Sample` is a game in floats with its counts of choices, and a `ModelFit` is one model's fit to
some samples. It has a curve of predictions for each logit branch. `budget` holds the time limit.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_probability
from gamelcp.behaviour.fitting import Fitted, fitted
from gamelcp.behaviour.samples import BRANCHES, MODELS, ModelFit, Sample, require_possible
from gamelcp.budget import Budget
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.extensive.tree import Tree
from gamelcp.games.form import StrategicForm
from gamelcp.results.fits import Explained, Fit, Parameter


def as_level(level: float) -> float:
    coverage = as_probability(level, "level")
    if coverage in (0, 1):
        raise InputError(f"level must be between 0 and 1, not {quoted(level)}")
    return float(coverage)


def model_names(model: str | Sequence[str], branches: str, level0: object) -> list[str]:
    """Check the name of one model or a list of them, along with the options that only some take."""
    # An empty list counts as one name, so that it is refused as any unknown name is.
    names: list[Any] = list(model) if isinstance(model, (list, tuple)) and model else [model]
    for name in names:
        require_choice("model", name, MODELS)
    require_choice("branches", branches, BRANCHES)
    if level0 is not None and set(names) == {"qre"}:
        raise InputError("level0 is for the models 'level-k' and 'cognitive-hierarchy': name one")
    return names


def explained_by(
    fit: ModelFit, best: Fitted, games: Mapping[Hashable, StrategicForm | Tree]
) -> dict[Hashable, Explained]:
    """Split a fit's best point by game."""
    require_possible(best, fit.counts)
    curves = [each.curve for each in fit.likelihoods if each.curve.name == "lambda"]
    by_curve = [fit.by_sample(np.exp(curve.logs)) for curve in curves]
    parts = zip(games.items(), fit.by_sample(fit.counts), fit.by_sample(best.logs), strict=True)
    explained = {}
    for position, ((key, game), counts, logs) in enumerate(parts):
        pairs = zip(curves, by_curve, strict=True)
        branches = [np.column_stack([curve.values, shares[position]]) for curve, shares in pairs]
        explained[key] = Explained(game, counts, np.exp(logs), float(counts @ logs), branches)
    return explained


def fit_alone(
    game: StrategicForm | Tree,
    sample: Sample,
    model: str,
    branches: str,
    level: float,
    budget: Budget,
) -> Fit:
    """Fit one model to one game."""
    fit = ModelFit([sample], model, branches, level, budget)
    best = fitted(fit.likelihoods, level)
    fit.warn_of_other_branches()
    parameter = Parameter(best.value, best.accepted, best.at_boundary)
    return Fit(model, {best.name: parameter}, explained_by(fit, best, {None: game}))
