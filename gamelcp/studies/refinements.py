"""The refinements of a study's equilibria, for which each game is solved again on its own."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from gamelcp.budget import Budget, require_finished
from gamelcp.errors import InputError
from gamelcp.results.equilibrium_sets import EquilibriumSet


def refinement_frame(cells: pd.DataFrame, game_at: Callable[[int], Any], budget: Budget) -> Any:
    """A row for each equilibrium of the study. It is empty where the game was not complete."""
    rows: list[dict[Any, Any]] = []
    counts = cells["n_equilibria"].fillna(0).tolist()
    for position, (count, complete) in enumerate(zip(counts, cells["complete"], strict=True)):
        budget.done = position / len(cells)
        budget.check()
        rows += _refinements(game_at(position), budget) if complete else [{}] * count
    return pd.DataFrame(rows).convert_dtypes()


def _refinements(game: Any, budget: Budget) -> Sequence[dict[Any, Any]]:
    found = game.equilibria(time_limit=budget.remaining, progress=False)
    require_finished(found.stopped)
    if not isinstance(found, EquilibriumSet):
        raise InputError(
            "refinements=True is for studies of Game or SymmetricGame. For trees, give sweep "
            "refine="
        )
    columns = found.refinement_columns(budget.remaining)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
