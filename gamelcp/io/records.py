"""A long table of many games, from a file to a DataFrame whose index is the line numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.errors import InputError
from gamelcp.io import disk
from gamelcp.io.files import grids_in
from gamelcp.io.sheets import cells
from gamelcp.io.sheets.grid import label_text
from gamelcp.io.sheets.long_layout import case_merged, named_columns
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.reading import hints_for
from gamelcp.labelled.labels import as_labels


def read_records(path: Any, by: Sequence[str], options: Options) -> tuple[pd.DataFrame, list[str]]:
    """Keys and labels are text. A faulty payoff stays as it is, to fail its own game alone."""
    names = as_labels([*by, options.row, options.col, *options.payoffs], "the columns")
    with disk.naming(path):
        grids = grids_in(path, options)
        if len(grids) > 1:
            raise InputError("it has several sheets of numbers: choose one with --sheet")
        lines, columns = named_columns(grids[0], names)
        raw = [[line.at(col) for line in lines] for col in columns]
        texts = [[label_text(cell) for cell in column] for column in raw[: len(by) + 2]]
        distinct = dict.fromkeys(cell for column in raw[len(texts) :] for cell in column)
        try:
            comma = cells.comma_reading(distinct, hints_for(grids[0], options, pairs=False))
        except cells.Ambiguous as error:
            line = next(line for line in lines if error.text in line.cells)
            raise InputError(f"{grids[0].place(line)}: {error}") from None
    values = {cell: _payoff(cell, comma, options) for cell in distinct}
    labels = [[text or None for text in side] for side in case_merged(*texts[-2:])]
    data = [
        *texts[:-2],
        *labels,
        *(_narrowed([values[cell] for cell in column]) for column in raw[len(texts) :]),
    ]
    frame = pd.DataFrame(dict(zip(names, data, strict=True)), index=[line.number for line in lines])
    return frame, cells.comma_notes(comma, options.decimal)


def _payoff(cell: Any, comma: cells.Comma, options: Options) -> Any:
    try:
        (value,) = cells.payoffs_in(cell, comma, options.floats, options.dates)
    except ValueError:
        return cell
    return value


def _narrowed(values: list[Any]) -> Any:
    """Floats where they lose nothing, so that the games can be stacked."""
    plain = all(
        type(value) is float or (type(value) is int and abs(value) < 2**52) for value in values
    )
    return np.array(values, float if plain else object)
