"""A table of replicates, or a game assay, as observations of a symmetric game's payoffs."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from gamelcp.arithmetic.containers import column_values
from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.numbers import Exact, Vector
from gamelcp.errors import InputError, listing, quoted
from gamelcp.games.given_mixes import as_mix
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, position_of
from gamelcp.labelled.origin import Adjustment
from gamelcp.studies.grouping import sorted_labels


class Observed(NamedTuple):
    """For each line: one's own strategy, the shares of those that it met, and what it earned."""

    strategies: Labels
    own: list[int]
    met: list[dict[int, Exact]]
    earned: Vector
    adjustments: list[Adjustment]


def replicates(
    df: Any, row: Hashable, col: Hashable, payoff: Hashable, order: Labels | None, floats: str
) -> Observed:
    records = long.frame_records(df, row, col, [payoff])
    labels = sorted_labels(long.cells_of(records, symmetric=True).rows, order)
    position, values = {label: at for at, label in enumerate(labels)}, records.values(0, floats)
    changes = [
        Adjustment("A", records.rows[c.col], records.cols[c.col], c.given, c.used)
        for c in values.changes
    ]
    met: list[dict[int, Exact]] = [{position[label]: 1} for label in records.cols]
    return Observed(labels, [position[label] for label in records.rows], met, values[0], changes)


def share_columns_of(frequencies: Any) -> dict[Hashable, Hashable]:
    if not isinstance(frequencies, Mapping) or not frequencies:
        raise InputError(
            "frequencies must be a dict from strategies to the columns of their starting shares, "
            f"not {quoted(frequencies)}"
        )
    return {label: column for label, column in frequencies.items() if column is not None}


def assay(
    df: Any, row: Hashable, frequencies: Any, payoff: Hashable, order: Labels | None, floats: str
) -> Observed:
    records = long.frame_records(df, row, row, [payoff])
    labels, columns = sorted_labels(tuple(dict.fromkeys(records.rows)), order), {}
    for label, name in share_columns_of(frequencies).items():
        columns[position_of(label, labels, "frequencies")] = name
    rest = [at for at in range(len(labels)) if at not in columns]
    if len(rest) > 1:
        raise InputError(
            f"frequencies has no column for {listing([labels[at] for at in rest], quoted)}, but "
            "only one strategy can be left out as the rest"
        )
    names = [payoff, *columns.values()]
    table = as_matrix(
        [column_values(long.frame_column(df, name)) for name in names],
        "the table",
        floats,
        lambda name, line: f"{records.place(line)}, column {quoted(names[name])}",
    )
    met: list[dict[int, Exact]] = []
    for line, given in enumerate(zip(*table[1:], strict=True)):
        shares: dict[int, Exact] = dict(zip(columns, given, strict=True))
        shares |= {at: max(1 - sum(given), 0) for at in rest}
        place = f"{records.place(line)} (frequencies are shares from 0 to 1)"
        mix = as_mix([shares[at] for at in range(len(labels))], labels, place)
        met.append({at: mix.shares[at] for at in mix.support})
    changes = [
        Adjustment("the table", records.place(c.col), names[c.row], c.given, c.used)
        for c in table.changes
    ]
    return Observed(labels, [labels.index(label) for label in records.rows], met, table[0], changes)
