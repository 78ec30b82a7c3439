"""This adds columns of refinements, such as `is_strict`, to the equilibria of many games.

A study solves many games, but keeps only rows of numbers. The tests of refinements need the game,
so each is built and solved again. The new rows line up with the study's rows of equilibria, since
both go game by game, and a game always lists its equilibria in the same order.
"""

from collections.abc import Sequence

import pandas as pd

from gamelcp.budget import Budget, require_finished
from gamelcp.models.game_model import AnyGame, GameModel
from gamelcp.studies.workers import Build, equilibria_of


def refinement_frame(
    cells: pd.DataFrame, build: Build, refine: str | None, budget: Budget
) -> pd.DataFrame:
    """Return a row for each equilibrium. It is blank if its game's search was cut short.

    A continuous trait has no refinements, so its rows are blank too.

    `cells` has a row for each game, and `build` makes the game in a given row. `refine` is the kind
    of equilibrium, if any, to which the study kept. `budget` has the time limit and the progress.
    """
    rows: list[dict[str, object]] = []
    counts = cells["n_equilibria"].fillna(0).tolist()
    for position, (count, complete) in enumerate(zip(counts, cells["complete"], strict=True)):
        budget.done = position / len(cells)
        budget.check()
        game = build(position) if complete else None
        if isinstance(game, GameModel):
            rows += _refinements(game, refine, budget)
        else:
            rows += [{}] * count
    return pd.DataFrame(rows).convert_dtypes()


def _refinements(game: AnyGame, refine: str | None, budget: Budget) -> Sequence[dict[str, object]]:
    """Return the rows for one game's equilibria."""
    equilibria = equilibria_of(game, refine, budget.remaining)
    require_finished(equilibria.stopped)
    columns = equilibria.refinement_columns(budget.remaining)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
