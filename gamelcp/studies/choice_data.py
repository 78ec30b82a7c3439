"""This reads an experiment's long table of choices, by game and by subject.

For example, with by="treatment" and subject="id", this table gives the game "low" the counts
(1, 1) and the game "high" the counts (0, 1). Subject 1 has a part in both.

    treatment  id  choice
    low        1   Stag
    low        2   Hare
    high       1   Hare

Each game's lines may have any layout that its own `fit` takes. A subject's stratum is the set of
games that they played, along with the players whose part they took.
"""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import as_pandas, is_frame
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.errors import InputError, listing, quoted
from gamelcp.extensive.given_counts import action_counts
from gamelcp.extensive.tree import Tree
from gamelcp.games.form import StrategicForm
from gamelcp.games.given_counts import NoChoices, as_counts
from gamelcp.labelled import long
from gamelcp.results.by_infoset import action_labels
from gamelcp.studies.grouping import ColumnsLike, keys_of

Games = Mapping[Hashable, StrategicForm | Tree]


@contextmanager
def naming(key: Hashable) -> Iterator[None]:
    """Name the game in any error, unless it is the only one and so has no key."""
    try:
        yield
    except InputError as error:
        if key is None:
            raise
        raise InputError(f"the game {quoted(key)}: {error}") from None


def counts_in(observed: Any, game: StrategicForm | Tree) -> Array:
    return action_counts(observed, game) if isinstance(game, Tree) else as_counts(observed, game)


def _keyed(table: pd.DataFrame, columns: ColumnsLike) -> list[Hashable]:
    """Return each line's key, which is a tuple if there are several columns."""
    keys, _ = keys_of(table, columns)
    for name, column in keys.items():
        if column.isna().any():
            label = table.index[column.isna().to_numpy()].tolist()[0]
            raise InputError(
                f"the table's row {quoted(label)} is blank in column {quoted(name)}: fill it in, "
                "or remove the line"
            )
    values = [column.tolist() for _, column in keys.items()]
    return values[0] if len(values) == 1 else list(zip(*values, strict=True))


def by_game(data: Any, games: Games, by: ColumnsLike) -> dict[Hashable, Any]:
    """Return the choices in each game that has some, in the order of the games."""
    observed = as_pandas(data)
    if list(games) == [None]:
        if by is not None:
            raise InputError("by= needs a dict of games, with a key for each value of that column")
        return {None: observed}
    if is_frame(observed):
        if by is None:
            raise InputError("a dict of games needs by=, the column that says which was played")
        lines: dict[Hashable, list[int]] = {}
        for line, key in enumerate(_keyed(observed, by)):
            lines.setdefault(key, []).append(line)
        observed = {key: observed.iloc[positions] for key, positions in lines.items()}
    if not isinstance(observed, Mapping) or not observed:
        raise InputError(
            f"data must be a table of choices, or a dict of each game's counts, not {quoted(data)}"
        )
    if unknown := [key for key in observed if key not in games]:
        raise InputError(
            f"the data have {listing(unknown, quoted)}, but the games are "
            f"{listing(list(games), quoted)}: add a game for each, or remove those lines"
        )
    return {key: observed[key] for key in games if key in observed}


def by_subject(
    tables: Mapping[Hashable, Any], games: Games, subject: ColumnsLike, budget: Budget
) -> tuple[Array, Array]:
    """Return a row for each subject, with their counts in every game in turn, and their strata."""
    if not all(map(is_frame, tables.values())):
        raise InputError("subject= needs a table of choices, with that column")
    labels = {key: choices_of(games[key]) for key in tables}
    sizes = [len(strategies) for key in tables for strategies in labels[key]]
    rows: dict[Hashable, Array] = {}
    start = 0
    for key, table in tables.items():
        width = sum(map(len, labels[key]))
        codes, people = pd.factorize(pd.Series(_keyed(table, subject), dtype=object))
        for code, lines in budget.over(table.groupby(codes)):
            with suppress(NoChoices):
                counts = counts_in(lines, games[key])
                rows.setdefault(people[code], np.zeros(sum(sizes)))[start : start + width] = counts
        start += width
    # Sorting keeps the draws from depending on the order of the lines.
    counts = np.array(sorted(rows.values(), key=np.ndarray.tolist))
    if len(counts) < 2:
        names = listing(long.column_names(subject), quoted)
        raise InputError(
            f"resampling needs two subjects or more, but {names} has one: leave out subject="
        )
    parts = np.add.reduceat(counts, np.cumsum([0, *sizes[:-1]]), axis=1) > 0
    _, strata, members = np.unique(parts, axis=0, return_inverse=True, return_counts=True)
    # Someone who is alone in a stratum would be in every draw, so all such share one.
    strata = np.where(members[strata.ravel()] > 1, strata.ravel(), -1)
    return counts, strata if (strata == -1).sum() != 1 else np.zeros(len(counts), int)


def choices_of(game: StrategicForm | Tree) -> tuple[tuple[Hashable, ...], ...]:
    """Return the choices of each player who has any."""
    labels = action_labels(game) if isinstance(game, Tree) else game.labels
    return tuple(filter(None, labels))
