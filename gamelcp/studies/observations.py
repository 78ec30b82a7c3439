"""This module reads a table as observations of a symmetric game's payoffs.

In a table of replicates, each line is what one strategy earned against another. In a game assay,
each line is what a strategy earned, such as its growth rate, in a population of known shares.

Both become the same thing: a strategy, the mix that it met, and its payoff. With the strategies A
and B at positions 0 and 1, and a column p for the share of A:

    table         line                        own   met                earned
    replicates    own=A, other=B, payoff=2    0     {1: 1}             2
    assay         own=B, p=0.6, payoff=2      1     {0: 3/5, 1: 2/5}   2

The argument `floats` names the rule by which a float is read as a fraction, as 0.6 is as 3/5.
`order` is the order in which to list the strategies, or None for that of first appearance.
"""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from gamelcp.arithmetic.containers import column_values
from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.numbers import Exact, Vector
from gamelcp.errors import InputError, listing, quoted
from gamelcp.games.given_mixes import as_mix
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, position_of
from gamelcp.labelled.origin import Adjustment
from gamelcp.studies.grouping import sorted_labels

# This maps strategies, whose labels may be of any type, to the columns of their starting shares.
FrequenciesLike = Mapping[Any, Hashable]


class Observed(NamedTuple):
    """These are a table's observations, with each strategy as its position in `strategies`.

    For each line, `own` has the strategy that was observed, `met` the shares of those that it met,
    and `earned` its payoff. `adjustments` lists the floats that were changed on being read.
    """

    strategies: Labels
    own: list[int]
    met: list[dict[int, Exact]]
    earned: Vector
    adjustments: list[Adjustment]


def replicates(
    df: pd.DataFrame,
    row: Hashable,
    col: Hashable,
    payoff: Hashable,
    order: Labels | None,
    floats: str,
) -> Observed:
    """Read a table in which each line's strategy met one other."""
    records = long.frame_records(df, row, col, [payoff])
    # `records` has each line's two labels and payoff. `cells_of` checks that every pair was seen.
    labels = sorted_labels(long.cells_of(records, symmetric=True).rows, order)
    position = {label: number for number, label in enumerate(labels)}
    # This matrix has a single row, so a change's column is its line in the table.
    earned = records.values(0, floats)
    adjustments = [
        Adjustment(
            "A", records.rows[change.col], records.cols[change.col], change.given, change.used
        )
        for change in earned.changes
    ]
    own = [position[label] for label in records.rows]
    met: list[dict[int, Exact]] = [{position[label]: 1} for label in records.cols]
    return Observed(labels, own, met, earned[0], adjustments)


def share_columns_of(frequencies: object) -> dict[Hashable, Hashable]:
    """Check `frequencies`, and leave out any strategy whose column is None."""
    if not isinstance(frequencies, Mapping) or not frequencies:
        raise InputError(
            "frequencies must be a dict from strategies to the columns of their starting shares, "
            f"not {quoted(frequencies)}"
        )
    return {label: column for label, column in frequencies.items() if column is not None}


def assay(
    df: pd.DataFrame,
    row: Hashable,
    frequencies: FrequenciesLike,
    payoff: Hashable,
    order: Labels | None,
    floats: str,
) -> Observed:
    """Read a table in which each line's strategy met a mix. One share may be left as the rest."""
    # There is no column for the opponent, so `row` stands in for it.
    records = long.frame_records(df, row, row, [payoff])
    labels = sorted_labels(tuple(dict.fromkeys(records.rows)), order)
    strategies = range(len(labels))
    column_of = {
        position_of(label, labels, "frequencies"): name
        for label, name in share_columns_of(frequencies).items()
    }
    left_out = [strategy for strategy in strategies if strategy not in column_of]
    if len(left_out) > 1:
        left_labels = [labels[strategy] for strategy in left_out]
        raise InputError(
            f"frequencies has no column for {listing(left_labels, quoted)}, but "
            "only one strategy can be left out as the rest"
        )
    # The matrix has a row for each of these columns, and a column for each line of the table.
    names = [payoff, *column_of.values()]
    numbers = as_matrix(
        [column_values(long.frame_column(df, name)) for name in names],
        "the table",
        floats,
        lambda column, line: f"{records.place(line)}, column {quoted(names[column])}",
    )
    earned, *share_rows = numbers
    met: list[dict[int, Exact]] = []
    for line, written in enumerate(zip(*share_rows, strict=True)):
        shares: dict[int, Exact] = dict(zip(column_of, written, strict=True))
        for strategy in left_out:
            # If the written shares pass 1, the rest is 0, and `as_mix` judges their sum.
            shares[strategy] = max(1 - sum(written), 0)
        place = f"{records.place(line)} (frequencies are shares from 0 to 1)"
        mix = as_mix([shares[strategy] for strategy in strategies], labels, place)
        met.append({strategy: mix.shares[strategy] for strategy in mix.support})
    adjustments = [
        Adjustment(
            "the table", records.place(change.col), names[change.row], change.given, change.used
        )
        for change in numbers.changes
    ]
    own = [labels.index(label) for label in records.rows]
    return Observed(labels, own, met, earned, adjustments)
