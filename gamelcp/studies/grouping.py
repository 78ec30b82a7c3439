"""A long table as the games of a study, one for each group."""

import warnings
from collections.abc import Hashable
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import as_pandas, column_values
from gamelcp.arithmetic.floats import RULES
from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, LossWarning, counted, listing, quoted, require_choice
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, as_labels, position_of
from gamelcp.studies.sources import Groups


def payoff_names(payoff: Any, payoffs: Any) -> list[Hashable]:
    """The two spellings mean the same."""
    if (payoff is None) == (payoffs is None):
        raise InputError("name the payoff column with payoff= or with payoffs=, and not with both")
    return long.column_names(payoffs if payoff is None else payoff)


def keys_of(df: pd.DataFrame, by: Any) -> tuple[pd.DataFrame, Array]:
    """Each line's keys, and its group, numbered in order of first appearance."""
    names = as_labels(long.column_names(by), "by")
    keys = pd.DataFrame(
        {name: long.frame_column(df, name).reset_index(drop=True) for name in names}
    )
    owners = np.zeros(len(keys), np.int64)
    for name in names:
        codes, distinct = pd.factorize(keys[name], use_na_sentinel=False)
        owners = pd.factorize(owners * len(distinct) + codes)[0]
    return keys, owners


def grouped(
    df: Any,
    by: Any,
    row: Hashable,
    col: Hashable,
    payoffs: Any,
    agg: long.Aggregate,
    floats: str,
    place_name: str = "the table's row",
) -> tuple[Groups, pd.DataFrame]:
    require_choice("floats", floats, RULES)
    long.aggregator(agg)
    df = as_pandas(df)
    columns = long.column_names(payoffs)
    if not long.column_names(by) or len(columns) not in (1, 2):
        raise InputError("by must name at least one column, and payoffs one or two")
    keys, owners = keys_of(df, by)
    order = np.argsort(owners, kind="stable")
    sides = [long.frame_column(df, name).to_numpy(object) for name in (row, col)]
    if len(columns) == 1:
        both, names = pd.factorize(np.concatenate(sides))
        positions, labels = np.split(both, 2), [names]
    else:
        positions, labels = map(list, zip(*map(pd.factorize, sides), strict=True))
    values = tuple(column_values(long.frame_column(df, name))[order] for name in columns)
    firsts = order[np.flatnonzero(np.diff(owners[order], prepend=-1))]
    records = (
        owners[order],
        positions[0][order],
        positions[1][order],
        values,
        df.index.to_numpy()[order],
    )
    source = Groups(
        range(len(firsts)),
        *records,
        tuple(tuple(names.tolist()) for names in labels),
        place_name,
        agg,
        floats,
    )
    return source, keys.take(firsts).reset_index(drop=True)


def declared_order(df: Any, *names: Hashable) -> Labels | None:
    """The categories of the first of these columns that is an ordered Categorical."""
    kinds = (long.frame_column(df, name).dtype for name in names)
    ordered = (own for own in kinds if isinstance(own, pd.CategoricalDtype) and own.ordered)
    return next((tuple(own.categories.tolist()) for own in ordered), None)


def sorted_labels(found: Labels, order: Labels | None) -> Labels:
    """Those that were found, in the given order, which may have more."""
    if order is None:
        return found
    if unknown := [label for label in found if label not in order]:
        raise InputError(
            f"the table has {listing(unknown, quoted)}, which strategies= does not list"
        )
    return tuple(sorted(found, key=order.index))


def in_order(source: Groups, df: Any, row: Hashable, col: Hashable, strategies: Any) -> Groups:
    """With the labels in the order of `strategies`, or else of an ordered Categorical."""
    df = as_pandas(df)
    if strategies is None:
        each = [(row, col)] if len(source.labels) == 1 else [(row,), (col,)]
        orders = [declared_order(df, *names) for names in each]
    elif len(source.labels) == 1:
        orders = [as_labels(strategies, "strategies")]
    elif (
        isinstance(strategies, (list, tuple))
        and len(strategies) == 2
        and not isinstance(strategies[0], str)
    ):
        orders = [as_labels(own, "strategies") for own in strategies]
    else:
        orders = [as_labels(strategies, "strategies")] * 2
    labels = tuple(map(sorted_labels, source.labels, orders))
    if labels == source.labels:
        return source
    # The last entry keeps -1, a missing label, as it is.
    codes = [
        np.array([*map(new.index, old), -1]) for old, new in zip(source.labels, labels, strict=True)
    ]
    return replace(source, rows=codes[0][source.rows], cols=codes[-1][source.cols], labels=labels)


def _lines(source: Groups, chosen: Array) -> Groups:
    arrays: dict[str, Any] = {
        name: getattr(source, name)[chosen] for name in ("owners", "rows", "cols", "places")
    }
    return replace(source, payoffs=tuple(own[chosen] for own in source.payoffs), **arrays)


def without_missing(source: Groups) -> Groups:
    """A missing replicate is dropped if its cell has another. An empty cell stays an error."""
    is_missing = np.any([pd.isna(own) for own in source.payoffs], axis=0)
    if source.agg is None or not is_missing.any():
        return source
    is_labelled = (source.rows >= 0) & (source.cols >= 0)
    is_spare = (
        is_missing & is_labelled & np.isin(source.cells, source.cells[is_labelled & ~is_missing])
    )
    warn_of_missing(int(is_spare.sum()))
    return _lines(source, ~is_spare)


def warn_of_missing(count: int) -> None:
    if count:
        warnings.warn(
            f"dropped {counted(count, 'replicate')} with a missing value", LossWarning, stacklevel=4
        )


def pools_of(ties: Any, rows: Labels, cols: Labels) -> Array:
    """For each cell, the number of its pool of tied cells. Groups that share a cell merge."""
    pools = np.arange(len(rows) * len(cols)).reshape(len(rows), -1)
    try:
        groups = [
            [(own, other) for own, other in map(_as_cell, group)]
            for group in (() if ties is None else ties)
        ]
    except (TypeError, ValueError):
        raise InputError(
            "ties must be a list of groups of cells, such as [[('A', 'A'), ('B', 'A')]], not "
            f"{quoted(ties)}"
        ) from None
    for group in groups:
        merged = [
            pools[position_of(own, rows, "ties"), position_of(other, cols, "ties")]
            for own, other in group
        ]
        pools[np.isin(pools, merged)] = min(merged, default=0)
    return np.unique(pools, return_inverse=True)[1].reshape(pools.shape)


def _as_cell(cell: Any) -> Any:
    if isinstance(cell, str):
        raise TypeError(cell)
    return cell


def with_ties(source: Groups, ties: Any) -> Groups:
    """Each line of a tied cell counts for every cell of its pool that its game has."""
    if ties is None:
        return source
    pools, width = pools_of(ties, source.labels[0], source.labels[-1]), len(source.labels[-1])
    cell = np.where((source.rows >= 0) & (source.cols >= 0), source.rows * width + source.cols, -1)
    lines, targets = [np.arange(len(cell))], [cell]
    for pool in np.flatnonzero(np.bincount(pools.ravel()) > 1).tolist():
        for origin, target in permutations(np.flatnonzero(pools == pool).tolist(), 2):
            has_both = np.isin(source.owners, source.owners[cell == target])
            lines.append(np.flatnonzero((cell == origin) & has_both))
            targets.append(np.full(len(lines[-1]), target))
    order = np.argsort(np.concatenate(lines), kind="stable")
    pooled, cell = _lines(source, np.concatenate(lines)[order]), np.concatenate(targets)[order]
    rows, cols = np.where(cell >= 0, np.divmod(cell, width), [pooled.rows, pooled.cols])
    return replace(pooled, rows=rows, cols=cols)
