"""A study's solved parts as two tidy frames."""

from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.numbers import Array
from gamelcp.batch.equilibria import starts_of
from gamelcp.batch.verdicts import ESS_CODES, VERDICTS
from gamelcp.labelled.labels import Labels
from gamelcp.results.rows import VERDICT_COLUMNS, payoff_columns, share_columns
from gamelcp.studies.parts import Part

CELL_COLUMNS = ("n_equilibria", "n_components", "n_ess", "regime", "complete", "error")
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
    """One row for each game. A count is missing where it is not known."""
    count = len(keys)
    numbers = np.full((3, count), -1)
    regimes, codes = np.full(count, -1), dict[str, int]()
    for part in parts:
        owner = np.repeat(np.arange(len(part.games)), part.counts)
        components = np.zeros(len(part.games), np.int64)
        np.maximum.at(components, owner, part.components + 1)
        numbers[:2, part.games] = part.counts, components
        if len(part.labels) == 1:
            numbers[2, part.games] = np.bincount(
                owner[np.isin(part.verdicts, ESS_CODES)], minlength=len(part.games)
            )
        regimes[part.games] = np.array(
            [*(codes.setdefault(name, len(codes)) for name in part.names), -1]
        )[part.regimes]
    numbers[1, regimes < 0] = -1
    messages = np.full(count, None)
    messages[regimes < 0] = unfinished
    messages[list(errors)] = list(errors.values())
    regime = pd.Categorical.from_codes(regimes, pd.Index(list(codes))).reorder_categories(
        pd.Index(sorted(codes))
    )
    columns = [
        *map(_with_missing, numbers),
        regime,
        regimes >= 0,
        pd.Series(messages, dtype=object),
    ]
    return pd.concat([keys, pd.DataFrame(dict(zip(CELL_COLUMNS, columns, strict=True)))], axis=1)


def attractors_column(count: int, parts: Sequence[Part]) -> Any:
    names = np.full(count, None)
    for part in parts:
        names[part.games] = part.attractors
    return pd.Categorical(names)


def _with_missing(counts: Array) -> Any:
    return pd.arrays.IntegerArray(counts, counts < 0) if (counts < 0).any() else counts


def equilibria_frame(
    keys: pd.DataFrame, parts: Sequence[Part]
) -> tuple[pd.DataFrame, dict[Hashable, str]]:
    """One row for each equilibrium, and the names of the share columns' strategies.

    A share is missing where a game lacks that strategy.
    """
    parts = sorted((part for part in parts if len(part.games)), key=lambda part: int(part.games[0]))
    shares, payoffs, places = _columns(parts, list(keys.columns))
    games = _joined([np.repeat(part.games, part.counts) for part in parts])
    order = np.argsort(games, kind="stable")
    values = np.full(
        (len(games), len(shares) + len(payoffs)), np.nan, parts[0].values.dtype if parts else float
    )
    start = 0
    for part in parts:
        values[start : start + len(part.values), places[part.labels]] = part.values
        start += len(part.values)
    numbers = _joined(
        [
            np.arange(part.counts.sum()) - np.repeat(starts_of(part.counts), part.counts)
            for part in parts
        ]
    )
    # A game that has no regime was not solved in full, so its components are not known.
    components = [
        np.where(np.repeat(part.regimes < 0, part.counts), -1, part.components) for part in parts
    ]
    columns: dict[Hashable, Any] = {
        "equilibrium": numbers[order],
        "component": _with_missing(_joined(components)[order]),
    }
    columns |= {name: values[order, at] for at, name in enumerate([*shares, *payoffs])}
    if "payoff" in payoffs:
        codes = _joined(
            [part.verdicts if len(part.labels) == 1 else part.verdicts - 1 for part in parts]
        )[order]
        columns["verdict"] = pd.Categorical.from_codes(
            codes, pd.Index([verdict.value for verdict in VERDICTS])
        )
        columns["is_ess"] = np.isin(codes, ESS_CODES)
    frame = pd.DataFrame(dict(enumerate(columns.values())), copy=False).set_axis(
        pd.Index(list(columns), tupleize_cols=False), axis=1
    )
    return pd.concat([keys.take(games[order]).reset_index(drop=True), frame], axis=1), shares


def _joined(arrays: list[Array]) -> Array:
    return np.concatenate(arrays) if arrays else np.empty(0, np.int64)


def _columns(
    parts: Sequence[Part], keys: list[Hashable]
) -> tuple[dict[Hashable, str], list[str], dict[tuple[Labels, ...], list[int]]]:
    """The share and payoff columns, and where in them each set of labels has its values."""
    distinct = list(dict.fromkeys(part.labels for part in parts))
    shares: dict[Hashable, str] = {}
    payoffs: list[str] = []
    names: dict[tuple[Labels, ...], list[Hashable]] = {}
    for sides in sorted(set(map(len, distinct))):
        own_payoffs = payoff_columns(sides)
        group = [labels for labels in distinct if len(labels) == sides]
        merged = [tuple(dict.fromkeys(chain(*side))) for side in zip(*group, strict=True)]
        strategies = [(side, label) for side, labels in enumerate(merged) for label in labels]
        column = dict(zip(strategies, share_columns(merged, keys), strict=True))
        shares |= {name: str(label if sides == 1 else name) for (_, label), name in column.items()}
        payoffs += own_payoffs
        for labels in group:
            names[labels] = [
                *(column[side, label] for side, own in enumerate(labels) for label in own),
                *own_payoffs,
            ]
    position = {name: at for at, name in enumerate([*shares, *payoffs])}
    return (
        shares,
        payoffs,
        {labels: [position[name] for name in own] for labels, own in names.items()},
    )
