"""In a sweep of `TraitGame`s, the singular points take the place of the equilibria.

A game's regime lists their kinds from the lowest trait up, such as "low end | repeller | css".
For example, a sweep of the width of competition for a resource gives, in part:

    cells                                   equilibria
    width  n_ess  regime                    width  trait  kind             is_ess
    0.5    0      branching point           0.5    0.0    branching point  False
    2.0    1      css                       2.0    0.0    css              True
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from gamelcp.models.trait_game import TraitGame
from gamelcp.results.regime_names import traits_name
from gamelcp.results.singular_points import (
    POINT_COLUMNS,
    SingularPoints,
    point_cells,
    points_frame,
)
from gamelcp.traits.verdicts import trait_name


class TraitRows(NamedTuple):
    """These are one game's results. Each of the `rows` goes under `POINT_COLUMNS`.

    `regime` and `attractors` are None if the search was cut short.
    """

    rows: list[list[object]]
    regime: str | None
    attractors: str | None
    is_exact: bool


def rows_of(game: TraitGame, points: SingularPoints, exact: bool) -> TraitRows:
    """Keep what a study shows of one game's points. Unless `exact`, traits become floats."""
    rows = [point_cells(point) for point in points]
    if not exact:
        rows = [[float(point.trait), *row[1:]] for point, row in zip(points, rows, strict=True)]
    if points.stopped:
        return TraitRows(rows, None, None, points.is_exact)
    middle = (game.low + game.high) / 2
    names = [trait_name(point.kind, point.is_end, point.trait < middle) for point in points]
    attracting = [
        name for name, point in zip(names, points, strict=True) if point.is_convergence_stable
    ]
    return TraitRows(rows, traits_name(names), traits_name(attracting), points.is_exact)


def with_traits(
    cells: pd.DataFrame, games: Mapping[int, TraitRows], errors: Mapping[int, str]
) -> pd.DataFrame:
    """Fill in the rows of `cells` for these games, and add the column `is_exact`.

    A list in floats is never `complete`, but that is no error.
    """
    cells, numbers = cells.copy(), list(games)
    is_ess = POINT_COLUMNS.index("is_ess")

    def fill(column: str, values: list[object], dtype: object) -> None:
        filled = cells[column].astype(object).to_numpy(copy=True)
        filled[numbers] = values
        cells[column] = pd.Series(filled, dtype=object).astype(dtype)

    counts = [len(game.rows) for game in games.values()]
    fill("n_equilibria", [*counts], "Int64")
    fill(
        "n_components",
        [len(game.rows) if game.regime else None for game in games.values()],
        "Int64",
    )
    verdicts = [[row[is_ess] for row in game.rows] for game in games.values()]
    are_known = [
        game.regime and None not in each
        for game, each in zip(games.values(), verdicts, strict=True)
    ]
    fill(
        "n_ess",
        [
            each.count(True) if is_known else None
            for each, is_known in zip(verdicts, are_known, strict=True)
        ],
        "Int64",
    )
    fill("regime", [game.regime for game in games.values()], "category")
    fill("complete", [game.is_exact and game.regime is not None for game in games.values()], bool)
    fill("error", [errors.get(number) for number in numbers], object)
    if "attractors" in cells:
        fill("attractors", [game.attractors for game in games.values()], "category")
    cells["is_exact"] = True
    fill("is_exact", [game.is_exact for game in games.values()], bool)
    return cells


def traits_frame(keys: pd.DataFrame, games: Mapping[int, TraitRows], exact: bool) -> pd.DataFrame:
    """Return a row for each singular point, indexed by the number of its game."""
    numbers = sorted(games)
    rows = [[place, *row] for number in numbers for place, row in enumerate(games[number].rows)]
    points = points_frame(pd.DataFrame(rows, columns=["equilibrium", *POINT_COLUMNS]), exact)
    owners = np.repeat(numbers, [len(games[number].rows) for number in numbers])
    return pd.concat([keys.take(owners).reset_index(drop=True), points], axis=1).set_axis(owners)
