"""This module splits a long table into many games, one for each group of its lines.

A line holds a row strategy, a column strategy, and one payoff or two. The lines of a group share
their keys, the values in the `by` columns. Several lines for one cell of a game are replicates.

`agg`, such as "mean", says how replicates combine into one payoff. Ties are cells that the user
declares to have equal payoffs. For example, with by="site", three lines of a table are stored so:

    site  own  other  w          owners  rows  cols  payoffs  places
    b     H    D       2         0       0     1      2       0
    a     H    H      -1         0       1     0      0       2
    b     D    H       0         1       0     0     -1       1

The arrays on the right are those of a `Groups`, and are sorted by game. A line's owner is the
number of its game, here 0 for site b. `rows` and `cols` are positions in the labels (H, D), or -1
where a label is missing. `places` has the lines' index in the table, for error messages.
"""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import as_pandas, column_values
from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.floats import RULES
from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, LossWarning, counted, listing, quoted, require_choice
from gamelcp.hints import LabelsLike
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, as_labels, position_of
from gamelcp.studies.sources import Groups

# This is the name of one column, or a list of names.
ColumnsLike = Hashable | Sequence[Hashable]
# This lists groups of cells whose payoffs are equal. A cell is a pair of labels, (row, col).
TiesLike = Iterable[Iterable[Sequence[Hashable]]]


def payoff_names(payoff: ColumnsLike, payoffs: ColumnsLike) -> list[Hashable]:
    """Return the names of the payoff columns, from whichever of the two spellings was used."""
    if (payoff is None) == (payoffs is None):
        raise InputError("name the payoff column with payoff= or with payoffs=, and not with both")
    return long.column_names(payoffs if payoff is None else payoff)


def keys_of(df: pd.DataFrame, by: ColumnsLike) -> tuple[pd.DataFrame, Array]:
    """Return each line's keys, and its owner: its group's number, in order of first appearance."""
    names = as_labels(long.column_names(by), "by")
    keys = pd.DataFrame(
        {name: long.frame_column(df, name).reset_index(drop=True) for name in names}
    )
    owners = np.zeros(len(keys), np.int64)
    for name in names:
        codes, distinct = pd.factorize(keys[name], use_na_sentinel=False)
        # Split the groups so far by this column, and number them afresh.
        owners, _ = pd.factorize(owners * len(distinct) + codes)
    return keys, owners


def grouped(
    df: object,
    by: ColumnsLike,
    row: Hashable,
    col: Hashable,
    payoffs: ColumnsLike,
    agg: long.Aggregate,
    floats: str,
    place_name: str = "the table's row",
    kind: str | None = None,
) -> tuple[Groups, pd.DataFrame]:
    """Return the table's games, and a row of keys for each. Errors call a line `place_name`."""
    require_choice("floats", floats, RULES)
    long.aggregator(agg)  # Refuse a bad `agg` now, and not once for each game.
    table = as_pandas(df)
    columns = long.column_names(payoffs)
    if not long.column_names(by) or len(columns) not in (1, 2):
        raise InputError("by must name at least one column, and payoffs one or two")
    is_symmetric = long.kind_of(kind, len(columns)) == "symmetric"
    keys, owners = keys_of(table, by)
    warn_of_blank_keys(keys)
    order = np.argsort(owners, kind="stable")
    row_labels = long.frame_column(table, row).to_numpy(object)
    col_labels = long.frame_column(table, col).to_numpy(object)
    if is_symmetric:
        # The games are symmetric, so both sides share one list of strategies.
        codes, strategies = pd.factorize(np.concatenate([row_labels, col_labels]))
        rows, cols = np.split(codes, 2)
        sides = [strategies]
    else:
        rows, row_strategies = pd.factorize(row_labels)
        cols, col_strategies = pd.factorize(col_labels)
        sides = [row_strategies, col_strategies]
    values = [column_values(long.frame_column(table, name)) for name in columns]
    if kind == "zero-sum":
        values.append(_negated(values[0], floats))
    # A game's first line is where the sorted owners step up.
    first_lines = order[np.flatnonzero(np.diff(owners[order], prepend=-1))]
    source = Groups(
        numbers=range(len(first_lines)),
        owners=owners[order],
        rows=rows[order],
        cols=cols[order],
        payoffs=tuple(column[order] for column in values),
        places=table.index.to_numpy()[order],
        labels=tuple(tuple(side.tolist()) for side in sides),
        place_name=place_name,
        agg=agg,
        floats=floats,
    )
    return source, keys.take(first_lines).reset_index(drop=True)


def _negated(column: Array, floats: str) -> Array:
    """A value that is no number stays as it is, so that only its own game fails."""
    if column.dtype.kind == "f":
        return -column

    def negated(value: object) -> object:
        try:
            return -as_vector([value], "the payoff", 1, floats)[0]
        except InputError:
            return value

    values = column.tolist()
    return np.array([-value if type(value) is int else negated(value) for value in values], object)


def declared_order(df: pd.DataFrame, *names: Hashable) -> Labels | None:
    """Return the categories of the first of these columns that is an ordered Categorical."""
    for name in names:
        dtype = long.frame_column(df, name).dtype
        if isinstance(dtype, pd.CategoricalDtype) and dtype.ordered:
            return tuple(dtype.categories.tolist())
    return None


def sorted_labels(labels: Labels, order: Labels | None) -> Labels:
    """Sort a table's labels into an order, which must list them all and may list more."""
    if order is None:
        return labels
    if unknown := [label for label in labels if label not in order]:
        raise InputError(
            f"the table has {listing(unknown, quoted)}, which strategies= does not list"
        )
    return tuple(sorted(labels, key=order.index))


def orders_for(
    df: pd.DataFrame,
    row: Hashable,
    col: Hashable,
    strategies: LabelsLike | Sequence[LabelsLike] | None,
    is_symmetric: bool,
) -> list[Labels | None]:
    """Return each side's order, from `strategies` or an ordered Categorical."""
    if strategies is None and is_symmetric:
        return [declared_order(df, row, col)]
    if strategies is None:
        return [declared_order(df, row), declared_order(df, col)]
    if is_symmetric:
        return [as_labels(strategies, "strategies")]
    if (
        isinstance(strategies, (list, tuple))
        and len(strategies) == 2
        and not isinstance(strategies[0], str)
    ):
        # The user gave a pair of orders, one for each player, and not one order of two names.
        return [as_labels(side, "strategies") for side in strategies]
    return [as_labels(strategies, "strategies")] * 2


def in_order(
    source: Groups,
    df: object,
    row: Hashable,
    col: Hashable,
    strategies: LabelsLike | Sequence[LabelsLike] | None,
) -> Groups:
    """Put the labels in the order of `strategies`, or else of an ordered Categorical."""
    orders = orders_for(as_pandas(df), row, col, strategies, len(source.labels) == 1)
    labels = tuple(map(sorted_labels, source.labels, orders))
    if labels == source.labels:
        return source
    # These map each old position to the new one. A missing label is -1, which as an index
    # picks the extra last entry, and so stays -1.
    moves = [
        np.array([*map(new.index, old), -1]) for old, new in zip(source.labels, labels, strict=True)
    ]
    # A symmetric game has one list of labels, which is then both the first and the last.
    return replace(source, rows=moves[0][source.rows], cols=moves[-1][source.cols], labels=labels)


def without_missing(source: Groups) -> Groups:
    """Drop a missing replicate if its cell has another. An empty cell stays an error."""
    is_missing = np.any(list(map(_are_missing, source.payoffs)), axis=0)
    if source.agg is None or not is_missing.any():
        return source
    is_labelled = source.is_labelled
    # `source.cells` gives each line one number for its game, row and column together.
    filled_cells = source.cells[is_labelled & ~is_missing]
    is_spare = is_missing & is_labelled & np.isin(source.cells, filled_cells)
    warn_of_missing(int(is_spare.sum()))
    return source.with_lines(~is_spare)


def _are_missing(payoffs: Array) -> Array:
    """Mark the missing values, which in a file are empty cells."""
    is_missing = np.array(pd.isna(payoffs))
    if payoffs.dtype == object:
        is_missing[~is_missing] = payoffs[~is_missing] == ""
    return is_missing


def warn_of_blank_keys(keys: pd.DataFrame) -> None:
    """pandas would drop the lines that lack a key, so say that here they are kept."""
    for name, column in keys.items():
        if count := int(column.isna().sum()):
            warnings.warn(
                f"{quoted(name)} is missing in {counted(count, 'line')}, and such lines make a "
                "game of their own: fill it in, or drop them",
                stacklevel=4,
            )


def warn_of_missing(count: int) -> None:
    if count:
        warnings.warn(
            f"dropped {counted(count, 'replicate')} with a missing value", LossWarning, stacklevel=4
        )


def pools_of(ties: TiesLike | None, rows: Labels, cols: Labels) -> Array:
    """Number each cell by its pool, the set of cells that are tied with it.

    Groups that share a cell merge. In a game of strategies A and B, tying ("A", "A") with
    ("B", "A") gives [[0, 1], [0, 2]].
    """
    pools = np.arange(len(rows) * len(cols)).reshape(len(rows), -1)
    try:
        groups = [] if ties is None else [list(map(_as_cell, group)) for group in ties]
    except (TypeError, ValueError):
        raise InputError(
            "ties must be a list of groups of cells, such as [[('A', 'A'), ('B', 'A')]], not "
            f"{quoted(ties)}"
        ) from None
    for group in groups:
        merged = [
            pools[position_of(row, rows, "ties"), position_of(col, cols, "ties")]
            for row, col in group
        ]
        pools[np.isin(pools, merged)] = min(merged, default=0)
    _, renumbered = np.unique(pools, return_inverse=True)
    return renumbered.reshape(pools.shape)


def _as_cell(cell: Sequence[Hashable]) -> tuple[Hashable, Hashable]:
    """Unpack a pair of labels. Text is refused, or else "AB" would pass for ("A", "B")."""
    if isinstance(cell, str):
        raise TypeError(cell)
    row, col = cell
    return row, col


def with_ties(source: Groups, ties: TiesLike | None) -> Groups:
    """Copy each line of a tied cell to every other cell of its pool that its game has.

    Those cells then have the same replicates, so they aggregate to the same payoff.
    """
    if ties is None:
        return source
    pools = pools_of(ties, source.labels[0], source.labels[-1])
    width = len(source.labels[-1])
    # Cells are numbered row by row. A line with a missing label gets -1, and is never copied.
    cell_of_line = np.where(source.is_labelled, source.rows * width + source.cols, -1)
    # Each of `lines` is to go to the matching cell of `targets`. First each goes to its own.
    lines, targets = [np.arange(len(cell_of_line))], [cell_of_line]
    for pool in np.flatnonzero(np.bincount(pools.ravel()) > 1).tolist():
        for origin, target in permutations(np.flatnonzero(pools == pool).tolist(), 2):
            game_has_target = np.isin(source.owners, source.owners[cell_of_line == target])
            copied = np.flatnonzero((cell_of_line == origin) & game_has_target)
            lines.append(copied)
            targets.append(np.full(len(copied), target))
    # Keeping each copy beside its original keeps the lines sorted by game.
    order = np.argsort(np.concatenate(lines), kind="stable")
    pooled = source.with_lines(np.concatenate(lines)[order])
    cells = np.concatenate(targets)[order]
    # Turn each cell back into a row and a column. A line with a missing label keeps what it had.
    rows, cols = np.where(cells >= 0, np.divmod(cells, width), [pooled.rows, pooled.cols])
    return replace(pooled, rows=rows, cols=cols)
