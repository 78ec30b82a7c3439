"""This joins the chunks that workers have solved into one `Study`.

A chunk is a run of consecutive games. It holds arrays of equilibria, the singular points of any
continuous traits, the values of the user's measure, and an error for each game that failed.
"""

import warnings
from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd

from gamelcp.budget import Stop
from gamelcp.results.singular_points import POINT_COLUMNS
from gamelcp.studies import frames, trait_rows
from gamelcp.studies.measures import Record, measures_frame
from gamelcp.studies.parts import Chunk
from gamelcp.studies.sources import Source
from gamelcp.studies.study import Study, StudyWarning
from gamelcp.studies.workers import Settings


def assembled(
    source: Source,
    keys: pd.DataFrame,
    chunks: list[Chunk],
    stopped: Stop | None,
    settings: Settings,
) -> Study:
    """Join the chunks into a `Study`, and warn if any game was not solved in full."""
    parts = [part for chunk in chunks for part in chunk.parts]
    errors = {number: text for chunk in chunks for number, text in chunk.errors.items()}
    traits = {number: rows for chunk in chunks for number, rows in chunk.traits.items()}
    if traits:
        keys = keys.rename(columns={name: f"key:{name}" for name in (*POINT_COLUMNS, "is_exact")})
    cells = frames.cells_frame(keys, parts, errors, (stopped or Stop.INTERRUPTED).phrase)
    if settings.attractors:
        cells["attractors"] = frames.attractors_column(len(cells), parts)
    equilibria, shares = frames.equilibria_frame(keys, parts)
    if traits:
        points = trait_rows.traits_frame(keys, traits, settings.exact)
        equilibria = _in_order_of_game(equilibria, points, cells)
        cells = trait_rows.with_traits(cells, traits, errors)
    records = {number: record for chunk in chunks for number, record in chunk.measures.items()}
    cells, measures = _with_measures(cells, records)
    _warn_of_errors(cells, list(keys.columns))
    checksums = {number: crc for chunk in chunks for number, crc in chunk.checksums.items()}
    return Study(equilibria, cells, stopped, source, shares, checksums, settings.refine, measures)


def _warn_of_errors(cells: pd.DataFrame, keys: list[Hashable]) -> None:
    """Count the games that have an error, and name the first by its keys."""
    failed = cells[cells["error"].notna()]
    if failed.empty:
        return
    what = "could not be measured" if failed["complete"].all() else "were not solved in full"
    values = ", ".join(f"{key}={failed[key].iloc[0]}" for key in keys)
    warnings.warn(
        f"{len(failed):,} of {len(cells):,} games {what}, such as row {failed.index[0]} of cells "
        f"({values}): {failed['error'].iloc[0]}",
        StudyWarning,
        stacklevel=5,
    )


def _in_order_of_game(
    equilibria: pd.DataFrame, points: pd.DataFrame, cells: pd.DataFrame
) -> pd.DataFrame:
    """Merge singular points, indexed by game, with the equilibria that `cells` counts so far."""
    if len(equilibria):  # The model gave games of both sorts.
        owners = np.repeat(cells.index, cells["n_equilibria"].fillna(0).astype(int))
        points = pd.concat([equilibria.set_axis(owners), points]).sort_index(kind="stable")
    return points.reset_index(drop=True)


def _with_measures(
    cells: pd.DataFrame, records: Mapping[int, Record | str]
) -> tuple[pd.DataFrame, list[Hashable]]:
    """Add a measure's columns to `cells`, and its errors. Also return those columns' names."""
    values = {}
    for number, record in records.items():
        if not isinstance(record, str):
            values[number] = record
        elif cells.loc[number, "error"] is None:
            cells.loc[number, "error"] = record
    if not values:
        return cells, []
    columns = measures_frame(values, len(cells), taken=list(cells.columns))
    return pd.concat([cells, columns], axis=1), list(columns.columns)
