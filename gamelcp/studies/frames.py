"""This module lays out the results of a study, which solves many games, as two DataFrames.

`cells` has a row for each game, and `equilibria` has one for each equilibrium. Both begin with the
keys, the columns that identify a game. Hawk-Dove with the prize V and the cost C gives, in part:

    cells                                       equilibria
    V  C  n_equilibria  n_ess  regime           V  C  Hawk  Dove  payoff  verdict
    1  2  1             1      Hawk+Dove        1  2  0.5   0.5   0.25    ess
    3  2  1             1      Hawk             3  2  1.0   0.0   0.50    strict

A regime names a game's outcome by the supports of its evolutionarily stable strategies (ESS), or
with several players of its equilibria. A component is a connected set of equilibria.

The results arrive as `Part`s, in any order. Each has arrays for some games with the same `labels`,
which list the strategies of each side: each player, or the one population of a symmetric game.
A part's `games`, `counts` (of equilibria) and `regimes` have an entry for each game. Its
`components`, `verdicts` and `values` (shares, then payoffs) have a row for each equilibrium.
"""

from collections.abc import Hashable, Sequence
from itertools import chain

import numpy as np
import pandas as pd

from gamelcp.arithmetic.numbers import Array
from gamelcp.batch.equilibria import starts_of
from gamelcp.batch.verdicts import ESS_CODES, VERDICTS
from gamelcp.labelled.labels import Labels
from gamelcp.results.rows import VERDICT_COLUMNS, payoff_columns, share_columns
from gamelcp.studies.parts import Part

# In the integer arrays here, this stands for a missing value. pandas reads it so in a Categorical.
_UNKNOWN = -1

CELL_COLUMNS = ("n_equilibria", "n_components", "n_ess", "regime", "complete", "error")
# Besides its keys and shares, the frame of equilibria may have these columns.
FACT_COLUMNS = (
    "equilibrium",
    "component",
    *payoff_columns(1),
    *payoff_columns(2),
    *VERDICT_COLUMNS,
)


def cells_frame(
    keys: pd.DataFrame, parts: Sequence[Part], errors: dict[int, str], unfinished: str
) -> pd.DataFrame:
    """Return one row for each game. A count is missing where it is not known.

    `unfinished` is the message for a game that was not solved and has no error of its own.
    """
    count = len(keys)
    n_equilibria, n_components, n_ess = np.full((3, count), _UNKNOWN)
    regimes = np.full(count, _UNKNOWN)
    code_of_name: dict[str, int] = {}
    for part in parts:
        game_of_row = np.repeat(np.arange(len(part.games)), part.counts)
        components = np.zeros(len(part.games), np.int64)
        # A game's components are numbered from 0, so their count is the highest number plus 1.
        np.maximum.at(components, game_of_row, part.components + 1)
        n_equilibria[part.games] = part.counts
        n_components[part.games] = components
        if len(part.labels) == 1:
            is_ess = np.isin(part.verdicts, ESS_CODES)
            n_ess[part.games] = np.bincount(game_of_row[is_ess], minlength=len(part.games))
        # Each part numbers its own regimes, so they are renumbered. An unknown regime is -1, which
        # as an index picks the extra last entry, and so stays unknown.
        codes = [code_of_name.setdefault(name, len(code_of_name)) for name in part.names]
        regimes[part.games] = np.array([*codes, _UNKNOWN])[part.regimes]
    is_complete = regimes >= 0
    n_components[~is_complete] = _UNKNOWN
    messages = np.full(count, None)
    messages[~is_complete] = unfinished
    messages[list(errors)] = list(errors.values())
    # The categories go in alphabetical order.
    names, places = sorted(code_of_name), np.full(len(code_of_name) + 1, _UNKNOWN)
    places[[code_of_name[name] for name in names]] = range(len(names))
    columns = [
        *map(_with_missing, (n_equilibria, n_components, n_ess)),
        pd.Categorical.from_codes(places[regimes], pd.Index(names)),
        is_complete,
        pd.Series(messages, dtype=object),
    ]
    return pd.concat([keys, pd.DataFrame(dict(zip(CELL_COLUMNS, columns, strict=True)))], axis=1)


def attractors_column(count: int, parts: Sequence[Part]) -> pd.Categorical:
    """Return the name of the sinks of each game's dynamics, or a missing value if unknown."""
    names = np.full(count, None)
    for part in parts:
        names[part.games] = part.attractors
    return pd.Categorical(names)


def _with_missing(counts: Array) -> "Array | pd.arrays.IntegerArray":
    """Turn unknown counts into missing values. With none, the column stays plain integers."""
    return pd.arrays.IntegerArray(counts, counts < 0) if (counts < 0).any() else counts


def equilibria_frame(
    keys: pd.DataFrame, parts: Sequence[Part]
) -> tuple[pd.DataFrame, dict[Hashable, str]]:
    """Return one row for each equilibrium, and the name of each share column's strategy.

    A share is missing where a game lacks that strategy.
    """
    parts = [part for part in parts if len(part.games)]
    parts = sorted(parts, key=lambda part: int(part.games[0]))
    shares, payoffs, places = _columns(parts, list(keys.columns))
    # The arrays below go part by part, and `order` puts their rows in order of game.
    games = _joined([np.repeat(part.games, part.counts) for part in parts])
    order = np.argsort(games, kind="stable")
    dtype = parts[0].values.dtype if parts else float
    values = np.full((len(games), len(shares) + len(payoffs)), np.nan, dtype)
    start = 0
    for part in parts:
        values[start : start + len(part.values), places[part.labels]] = part.values
        start += len(part.values)
    columns: dict[Hashable, object] = {
        "equilibrium": _joined(list(map(_numbers_within_games, parts)))[order],
        "component": _with_missing(_joined(list(map(_known_components, parts)))[order]),
    }
    columns |= {name: values[order, place] for place, name in enumerate([*shares, *payoffs])}
    if "payoff" in payoffs:  # Only games of one population have this column.
        codes = _joined(list(map(_known_verdicts, parts)))[order]
        verdict_names = pd.Index([verdict.value for verdict in VERDICTS])
        columns["verdict"] = pd.Categorical.from_codes(codes, verdict_names)
        columns["is_ess"] = np.isin(codes, ESS_CODES)
    # The names are set afterwards, since pandas would take tuples for the levels of an index.
    frame = pd.DataFrame(dict(enumerate(columns.values())), copy=False)
    frame = frame.set_axis(pd.Index(list(columns), tupleize_cols=False), axis=1)
    return pd.concat([keys.take(games[order]).reset_index(drop=True), frame], axis=1), shares


def _numbers_within_games(part: Part) -> Array:
    """Number each game's equilibria from 0."""
    numbers: Array = np.arange(part.counts.sum()) - np.repeat(starts_of(part.counts), part.counts)
    return numbers


def _known_components(part: Part) -> Array:
    """A game that has no regime was not solved in full, so its components are not known."""
    return np.where(np.repeat(part.regimes < 0, part.counts), _UNKNOWN, part.components)


def _known_verdicts(part: Part) -> Array:
    """Only a game of one population has ESS verdicts."""
    return part.verdicts if len(part.labels) == 1 else np.full_like(part.verdicts, _UNKNOWN)


def _joined(arrays: list[Array]) -> Array:
    return np.concatenate(arrays) if arrays else np.empty(0, np.int64)


def _columns(
    parts: Sequence[Part], keys: list[Hashable]
) -> tuple[dict[Hashable, str], list[str], dict[tuple[Labels, ...], list[int]]]:
    """Plan the columns of shares and payoffs, for games that may differ in their strategies.

    Return the share columns with their strategies' names, the payoff columns, and for each set of
    labels the positions among those columns to which a part's `values` go.
    """
    distinct = list(dict.fromkeys(part.labels for part in parts))
    shares: dict[Hashable, str] = {}
    payoffs: list[str] = []
    columns_of: dict[tuple[Labels, ...], list[Hashable]] = {}
    # Games with the same number of sides share their columns. One population is one side.
    for side_count in sorted(set(map(len, distinct))):
        group = [labels for labels in distinct if len(labels) == side_count]
        # Each side gets every strategy that it has in any of these games.
        merged = [tuple(dict.fromkeys(chain(*side))) for side in zip(*group, strict=True)]
        column_of = dict(zip(_strategies(merged), share_columns(merged, keys), strict=True))
        for (_, label), name in column_of.items():
            shares[name] = str(label if side_count == 1 else name)
        group_payoffs = payoff_columns(side_count)
        payoffs += group_payoffs
        for labels in group:
            names = [column_of[strategy] for strategy in _strategies(labels)]
            columns_of[labels] = [*names, *group_payoffs]
    place_of = {name: place for place, name in enumerate([*shares, *payoffs])}
    places = {labels: [place_of[name] for name in names] for labels, names in columns_of.items()}
    return shares, payoffs, places


def _strategies(labels: Sequence[Labels]) -> list[tuple[int, Hashable]]:
    """List every side's strategies, each as the pair of its side and its label."""
    return [(side, label) for side, side_labels in enumerate(labels) for label in side_labels]
