"""These are the commands for many games: study and sweep.

A study reads a long table, which has a line for each pair of strategies. With `--by site`, the
lines of each site make one game. A sweep reads a matrix of formulas, and makes a game at each point
of a grid. For example, `--grid V=1:2:3 --grid C=4,5` gives V = 1, 3/2 and 2, and so six games.

Both give a `Study`. Its `keys` are the columns that say which game is which, such as site, or V and
C. Its frame `cells` has a row for each game, and `equilibria` has one for each equilibrium. An
`Answer` offers those as tables for people, as data for CSV and as fields for JSON.
"""

import re
from argparse import Namespace
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import pandas as pd

from gamelcp.arithmetic.numbers import parse_number, to_float
from gamelcp.cli.games import column_list, reading_options
from gamelcp.cli.output import Answer, emit, note, save_picture
from gamelcp.errors import InputError, quoted
from gamelcp.games.pairwise import check_refinement
from gamelcp.io.reading import read_template
from gamelcp.io.records import read_records
from gamelcp.io.sheets.options import Options
from gamelcp.labelled.long import kind_of
from gamelcp.reporting.table import Table
from gamelcp.studies import entry
from gamelcp.studies.checkpoints import ForeignCheckpoint
from gamelcp.studies.grids import check_points
from gamelcp.studies.grouping import grouped, without_missing
from gamelcp.studies.runner import run_study
from gamelcp.studies.study import Study


def study(arguments: Namespace) -> int:
    """Run `gamelcp study`, which solves one game for each group of a long table."""
    options = Options(**reading_options(arguments))
    by = column_list(arguments.by) or []
    kind_of(options.kind, len(options.payoffs))  # This refuses a wrong kind before a long read.
    check_refinement(arguments.refinement)
    frame, notes = read_records(arguments.file, by, options)
    note(*notes)
    source, keys = grouped(
        frame,
        by,
        options.row,
        options.col,
        options.payoffs,
        options.agg,
        options.floats,
        place_name="line",
        kind=options.kind,
    )
    run = partial(
        run_study,
        keys=keys,
        n_jobs=arguments.jobs,
        exact=arguments.exact,
        time_limit=arguments.time_limit,
        checkpoint=arguments.checkpoint,
        progress=None,
        refine=arguments.refinement,
        attractors=arguments.attractors,
    )
    try:
        result = run(without_missing(source))
    except ForeignCheckpoint:  # A folder from version 0.2.0 kept its blank replicates.
        result = run(source)
    return emit(_answer(result, arguments), arguments)


def sweep(arguments: Namespace) -> int:
    """Run `gamelcp sweep`, which solves a table of formulas at each point of a grid."""
    grid = _grid(arguments.grid)
    varied = sum(len(values) > 1 for values in grid.values())
    if arguments.plot and varied not in (1, 2):
        raise InputError(f"--plot needs one or two parameters that vary, but {varied} do")
    model = read_template(arguments.file, list(grid), Options(**reading_options(arguments)))
    result = entry.sweep(
        model,
        grid,
        refine=arguments.refinement,
        attractors=arguments.attractors,
        exact=arguments.exact,
        n_jobs=arguments.jobs,
        time_limit=arguments.time_limit,
        checkpoint=arguments.checkpoint,
    )
    code = emit(_answer(result, arguments), arguments)
    if arguments.plot and not result.stopped:
        save_picture(
            lambda plot: plot.branches(result) if varied == 1 else plot.phase_diagram(result),
            arguments.plot,
        )
    return code


def _grid(axes: list[str]) -> dict[str, list[Fraction]]:
    """Read the words of --grid as each parameter's values."""
    check_points(list(map(_length_of, axes)))
    grid: dict[str, list[Fraction]] = {}
    for axis in axes:
        name, _, values = (part.strip() for part in axis.partition("="))
        try:
            if not name.isidentifier() or not values or name in grid:
                raise InputError(
                    "expected a new name and its values, such as V=0.1:5:50 or V=1,2,5"
                )
            grid[name] = _values(values)
        except InputError as error:
            raise InputError(f"--grid {quoted(axis)}: {error}") from None
    return grid


def _length_of(axis: str) -> int:
    """Count an axis's values without making them, so that a huge grid is refused at once."""
    # A range ends in its count. Up to 18 digits are read, far more than any allowed grid needs.
    count = re.search(r":\s*([0-9]{1,18})\s*$", axis)
    return int(count[1]) if count else axis.count(",") + 1


def _values(text: str) -> list[Fraction]:
    """Read a list such as "1,2,5", or evenly spaced values as start:stop:count."""
    if ":" not in text:
        return [Fraction(parse_number(value)) for value in text.split(",")]
    span = re.fullmatch(r"([^:]*):([^:]*):\s*([1-9][0-9]{0,17})", text)
    if not span:
        raise InputError("a range is start:stop:count, with a whole count")
    start, stop, count = Fraction(parse_number(span[1])), parse_number(span[2]), int(span[3])
    # Both ends are included, so there is one gap fewer than values. A count of 1 gives the start.
    return [start + (stop - start) * step / max(count - 1, 1) for step in range(count)]


def _answer(result: Study, arguments: Namespace) -> Answer:
    """Show a row for each game, or for each equilibrium if asked to. JSON always has both."""
    by_equilibrium = arguments.equilibria or arguments.refine
    equilibria = result.to_frame(refinements=True) if arguments.refine else result.equilibria
    shown = equilibria if by_equilibrium else result.cells

    def table(frame: pd.DataFrame) -> Table:
        columns = (_plain(column, arguments.exact) for _, column in frame.items())
        return Table(list(frame.columns), zip(*columns, strict=True))

    def records(frame: pd.DataFrame) -> list[dict[str, object]]:
        return [dict(zip(map(str, frame.columns), row, strict=True)) for row in table(frame).rows]

    def for_people() -> Table:
        names = result.headings() if by_equilibrium else {}
        return replace(
            table(shown),
            columns=[names.get(name, name) for name in shown.columns],
            # A wide table is split into blocks, which each repeat this many columns. Two leave room
            # for the rest.
            keys=min(len(result.keys), 2),
        )

    heading = {"kind": arguments.command, "complete": result.complete, "stopped": result.stopped}
    return Answer(
        tables=lambda: [for_people()],
        data=lambda: table(shown),
        fields=lambda: {
            **heading,
            "cells": records(result.cells),
            "equilibria": records(equilibria),
        },
        stopped=result.stopped,
        complete=result.complete,
    )


def _plain(column: "pd.Series[Any]", exact: bool) -> list[Any]:
    """Return a column as Python's values, with None if missing. Only `exact` keeps fractions."""
    values: list[Any] = column.astype(object).where(column.notna(), None).tolist()
    if exact or column.dtype != object:
        return values
    return [to_float(value) if type(value) is Fraction else value for value in values]
