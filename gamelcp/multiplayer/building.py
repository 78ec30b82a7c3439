"""From what users have to the form of a game with many players."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from gamelcp.arithmetic.containers import as_list, as_pandas
from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.errors import InputError, counted, quoted
from gamelcp.games.form import Kept
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, as_labels, player_position
from gamelcp.labelled.origin import Adjustment, NamedMatrix, Origin
from gamelcp.labelled.sizes import check_table
from gamelcp.multiplayer.forms import ManyPlayers, PolymatrixGame, TensorGame


def _names(players: Any, count: int) -> Labels:
    if count < 2:
        raise InputError(f"a game needs two players or more, not {count}")
    return (
        tuple(f"Player {at + 1}" for at in range(count))
        if players is None
        else as_labels(players, "players", count)
    )


def _lists(given: Any, name: str) -> list[Any]:
    if not isinstance(given, Iterable) or isinstance(given, (str, bytes)):
        raise InputError(
            f"{name} must be a list with an entry for each player, not {quoted(given)}"
        )
    return as_list(given.values() if isinstance(given, Mapping) else given, name)


def _labels(strategies: Any, counts: Sequence[int | None]) -> tuple[Labels, ...]:
    each = [None] * len(counts) if strategies is None else _lists(strategies, "strategies")
    if len(each) != len(counts):
        raise InputError(f"strategies has {counted(len(each), 'list')}, but needs {len(counts)}")
    return tuple(as_labels(own, f"strategies[{at}]", counts[at]) for at, own in enumerate(each))


def _tensor_game(
    flat: Sequence[Any], labels: tuple[Labels, ...], players: Labels, floats: str
) -> TensorGame:
    """Each player's payoffs come in one row, in which the last player's strategy varies fastest."""
    shape, tables, adjustments = list(map(len, labels)), [], []

    def profile(position: int) -> Labels:
        return tuple(
            own[at] for own, at in zip(labels, np.unravel_index(position, shape), strict=True)
        )

    for player, (name, cells) in enumerate(zip(players, flat, strict=True)):
        place = partial(lambda who, _, at: f"the payoff to {who} at {quoted(profile(at))}", name)
        row = as_matrix(cells, f"the table of {name}", floats, place)
        adjustments += [
            Adjustment("payoffs", profile(c.col), name, c.given, c.used) for c in row.changes
        ]
        tables.append(
            Matrix(np.moveaxis(row.exact.reshape(shape), player, 0).reshape(shape[player], -1))
        )
    return TensorGame(players, labels, tuple(tables), origin=Origin(stored=tuple(adjustments)))


def from_arrays(payoffs: Any, strategies: Any, players: Any, floats: str) -> TensorGame:
    each = _lists(payoffs, "payoffs")
    names = _names(
        list(payoffs) if players is None and isinstance(payoffs, Mapping) else players, len(each)
    )
    try:
        arrays = [own if isinstance(own, np.ndarray) else np.array(own, object) for own in each]
    except ValueError:
        raise InputError("payoffs must be arrays of one shape, but they are ragged") from None
    for at, array in enumerate(arrays):
        if array.ndim != len(arrays) or array.shape != arrays[0].shape:
            raise InputError(
                f"payoffs[{at}] has the shape {array.shape}, but all {len(arrays)} arrays need "
                "the same one, with an axis for each player"
            )
    check_table(arrays[0].shape)
    return _tensor_game(
        [own.reshape(1, -1) for own in arrays], _labels(strategies, arrays[0].shape), names, floats
    )


def from_function(f: Callable[..., Any], strategies: Any, players: Any, floats: str) -> TensorGame:
    labels = _labels(strategies, [None] * len(_lists(strategies, "strategies")))
    names = _names(
        list(strategies) if players is None and isinstance(strategies, Mapping) else players,
        len(labels),
    )
    check_table(list(map(len, labels)))
    if not callable(f):
        raise InputError(f"f must be a function of the players' strategies, not {quoted(f)}")
    takes_a_tuple, rows = not _accepts(f, len(names)), []
    for profile in product(*labels):
        value = f(profile) if takes_a_tuple else f(*profile)
        if (
            not isinstance(value, Iterable)
            or isinstance(value, (str, Mapping))
            or len(row := list(value)) != len(names)
        ):
            raise InputError(
                f"at {quoted(profile)}, f must return {len(names)} payoffs, not {quoted(value)}"
            )
        rows.append(row)
    return _tensor_game(
        [[[row[at] for row in rows]] for at in range(len(names))], labels, names, floats
    )


def _accepts(f: Callable[..., Any], count: int) -> bool:
    try:
        inspect.signature(f).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # It has no signature to check.
        return True
    return True


def from_frame(
    df: Any, strategies: Any, payoffs: Any, agg: long.Aggregate, players: Any, floats: str
) -> TensorGame:
    df = as_pandas(df)
    columns = list(getattr(df, "columns", ()))
    chosen = columns[: len(columns) // 2] if strategies is None else long.column_names(strategies)
    earned = (
        [own for own in columns if own not in chosen]
        if payoffs is None
        else long.column_names(payoffs)
    )
    if len(chosen) != len(earned):
        raise InputError("strategies= and payoffs= must each name one column for each player")
    names = _names(chosen if players is None else players, len(chosen))
    each = [long.frame_records(df, name, name, earned) for name in chosen]
    return from_records(
        [own.rows for own in each], each[0].payoffs, each[0].place, names, agg, floats
    )


def from_records(
    strategies: Sequence[Sequence[Hashable]],
    payoffs: Sequence[Any],
    place: Callable[[int], str],
    players: Labels,
    agg: long.Aggregate,
    floats: str,
) -> TensorGame:
    """From a column of strategies and one of payoffs for each player.

    They are read as a long table of two, in which the others' profile stands for the column.
    """
    labels = tuple(tuple(dict.fromkeys(column)) for column in strategies)
    check_table(list(map(len, labels)))
    others, rest = list(zip(*strategies[1:], strict=True)), list(product(*labels[1:]))
    if absent := set(rest).difference(others):
        raise InputError(
            f"there is no payoff for {quoted((labels[0][0], *min(absent, key=rest.index)))}"
        )
    tables = long.pivoted(long.Records(strategies[0], others, payoffs, place), False, agg, floats)
    in_one_row = np.arange(len(rest) * len(labels[0]))[np.newaxis]
    flat = [table.in_order(labels[0], rest).reshaped(in_one_row) for table in tables]
    return _tensor_game(flat, labels, players, floats)


def from_pairs(matrices: Any, strategies: Any, players: Any, floats: str) -> PolymatrixGame:
    if (
        not isinstance(matrices, Mapping)
        or not matrices
        or not all(isinstance(k, tuple) and len(k) == 2 for k in matrices)
    ):
        raise InputError(
            f"a polymatrix game needs a dict of matrices by pair of players, not {quoted(matrices)}"
        )
    named = list(dict.fromkeys(player for pair in matrices for player in pair))
    if players is None and set(named) != set(range(len(named))):
        players = sorted(named) if all(isinstance(own, int) for own in named) else named
    names = _names(players, len(named) if players is None else len(as_labels(players, "players")))
    counts: dict[int, int] = {}
    positions = {name: at for known in (range(len(names)), names) for at, name in enumerate(known)}
    links = {}
    for pair, cells in matrices.items():
        i, j = (positions[own] if own in positions else player_position(own, names) for own in pair)
        if i == j or (i, j) in links:
            raise InputError(f"the pair {quoted(pair)} must be of two players, and come once")
        links[i, j] = table = as_matrix(cells, f"the matrix of {quoted(pair)}", floats)
        for player, count in zip((i, j), table.shape, strict=True):
            if counts.setdefault(player, count) != count:
                raise InputError(
                    f"the matrix of {quoted(pair)} gives {names[player]} {count} strategies, but "
                    f"another gives {counts[player]}"
                )
    labels = _labels(strategies, [counts.get(player) for player in range(len(names))])
    sources = (
        NamedMatrix(f"{names[i]} from {names[j]}", own, labels[i], labels[j])
        for (i, j), own in links.items()
    )
    return PolymatrixGame(
        names,
        labels,
        tuple((*pair, links[pair]) for pair in sorted(links)),
        origin=Origin(tuple(sources)),
    )


def restricted(game: ManyPlayers, kept: Kept) -> ManyPlayers:
    labels = tuple(
        tuple(own[at] for at in each) for own, each in zip(game.labels, kept, strict=True)
    )
    if isinstance(game, PolymatrixGame):
        links = tuple((i, j, own.take(kept[i], kept[j])) for i, j, own in game.links)
        return PolymatrixGame(game.players, labels, links)
    tables = (game.table(p).take(own, game.columns_among(p, kept)) for p, own in enumerate(kept))
    return TensorGame(game.players, labels, tuple(tables))
