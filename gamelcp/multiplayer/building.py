"""These functions check a user's game of many players, and build the form that solvers take.

The payoffs may come as arrays, as a function, as a long table with a line for each profile, or as a
matrix for each pair of players. The arguments are those of `MultiplayerGame`'s constructors, and
`floats` names the rule by which a float becomes an exact number.

The form is the object that holds the exact payoffs. It gives each player a table, with a row for
each own strategy and a column for each pure profile of the others. A frame is a pandas DataFrame.
For example, `from_frame` takes the first half of these columns as strategies:

    Ann  Bob  to_Ann  to_Bob
    C    C    3       3
    C    D    0       5
    D    C    4       1
    D    D    2       2

Each player's payoffs are first laid out in one row, in the order of these lines: [3, 0, 4, 2] and
[3, 5, 1, 2]. `_tensor_game` then folds those into Ann's table [[3, 0], [4, 2]] and Bob's
[[3, 1], [5, 2]]. If a profile has several lines, `agg` says how to combine them.
"""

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
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, as_labels, player_position
from gamelcp.labelled.origin import Adjustment, NamedMatrix, Origin
from gamelcp.labelled.sizes import check_table
from gamelcp.multiplayer.forms import PolymatrixGame, TensorGame


def _names(players: object, count: int) -> Labels:
    """Check the players' names, or make some up if there are none."""
    if count < 2:
        raise InputError(f"a game needs two players or more, not {count}")
    if players is None:
        return tuple(f"Player {player + 1}" for player in range(count))
    return as_labels(players, "players", count)


def _by_player(given: object, name: str) -> list[Any]:
    """Return an entry for each player, from a list or a dict. `name` is for the errors."""
    if not isinstance(given, Iterable) or isinstance(given, (str, bytes)):
        raise InputError(
            f"{name} must be a list with an entry for each player, not {quoted(given)}"
        )
    return as_list(given.values() if isinstance(given, Mapping) else given, name)


def _labels(strategies: object, counts: Sequence[int | None]) -> tuple[Labels, ...]:
    """Check each player's labels against their number of strategies, where that is known."""
    lists = [None] * len(counts) if strategies is None else _by_player(strategies, "strategies")
    if len(lists) != len(counts):
        raise InputError(f"strategies has {counted(len(lists), 'list')}, but needs {len(counts)}")
    return tuple(
        as_labels(labels, f"strategies[{player}]", counts[player])
        for player, labels in enumerate(lists)
    )


def _tensor_game(
    flat: Sequence[object], labels: tuple[Labels, ...], players: Labels, floats: str
) -> TensorGame:
    """Make the payoffs exact, and record any that this changes.

    `flat` has a one-row matrix for each player, in which the last player's strategy varies fastest.
    """
    shape = list(map(len, labels))

    def profile(position: int) -> Labels:
        choices = np.unravel_index(position, shape)
        return tuple(options[choice] for options, choice in zip(labels, choices, strict=True))

    def place(name: Hashable, _row: int, position: int) -> str:
        return f"the payoff to {name} at {quoted(profile(position))}"

    tables, adjustments = [], []
    for player, (name, cells) in enumerate(zip(players, flat, strict=True)):
        row = as_matrix(cells, f"the table of {name}", floats, partial(place, name))
        adjustments += [
            Adjustment("payoffs", profile(change.col), name, change.given, change.used)
            for change in row.changes
        ]
        own_axis_first = np.moveaxis(row.exact.reshape(shape), player, 0)
        tables.append(Matrix(own_axis_first.reshape(shape[player], -1)))
    return TensorGame(players, labels, tuple(tables), origin=Origin(stored=tuple(adjustments)))


def from_arrays(payoffs: object, strategies: object, players: object, floats: str) -> TensorGame:
    """Build a game from each player's array of payoffs, which has an axis for every player."""
    tables = _by_player(payoffs, "payoffs")
    if players is None and isinstance(payoffs, Mapping):
        players = list(payoffs)
    names = _names(players, len(tables))
    try:
        arrays = [
            table if isinstance(table, np.ndarray) else np.array(table, object) for table in tables
        ]
    except ValueError:
        raise InputError("payoffs must be arrays of one shape, but they are ragged") from None
    for player, array in enumerate(arrays):
        if array.ndim != len(arrays) or array.shape != arrays[0].shape:
            raise InputError(
                f"payoffs[{player}] has the shape {array.shape}, but all {len(arrays)} arrays need "
                "the same one, with an axis for each player"
            )
    shape = arrays[0].shape
    check_table(shape)
    flat = [array.reshape(1, -1) for array in arrays]
    return _tensor_game(flat, _labels(strategies, shape), names, floats)


def from_function(
    f: Callable[..., object], strategies: object, players: object, floats: str
) -> TensorGame:
    """Build a game by calling `f` for all the players' payoffs at each pure profile."""
    labels = _labels(strategies, [None] * len(_by_player(strategies, "strategies")))
    if players is None and isinstance(strategies, Mapping):
        players = list(strategies)
    names = _names(players, len(labels))
    check_table(list(map(len, labels)))
    if not callable(f):
        raise InputError(f"f must be a function of the players' strategies, not {quoted(f)}")
    # Both f(a, b, c) and f((a, b, c)) are allowed, and the signature shows which is meant.
    takes_a_tuple = not _accepts(f, len(names))
    rows = []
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
    flat = []
    for player in range(len(names)):
        own_payoffs = [row[player] for row in rows]
        flat.append([own_payoffs])
    return _tensor_game(flat, labels, names, floats)


def _accepts(f: Callable[..., object], count: int) -> bool:
    """Tell whether the function can be called with this many arguments."""
    try:
        inspect.signature(f).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # It has no signature to check.
        return True
    return True


def from_frame(
    df: object,
    strategies: object,
    payoffs: object,
    agg: long.Aggregate,
    players: object,
    floats: str,
) -> TensorGame:
    """Build a game from a long table, given the names of its columns of strategies and payoffs."""
    frame = as_pandas(df)
    columns = list(getattr(frame, "columns", ()))
    if strategies is None:
        strategy_columns = columns[: len(columns) // 2]
    else:
        strategy_columns = long.column_names(strategies)
    if payoffs is None:
        payoff_columns = [column for column in columns if column not in strategy_columns]
    else:
        payoff_columns = long.column_names(payoffs)
    if len(strategy_columns) != len(payoff_columns):
        raise InputError("strategies= and payoffs= must each name one column for each player")
    names = _names(strategy_columns if players is None else players, len(strategy_columns))
    # `frame_records` reads a column of row labels and one of column labels. Giving it the same name
    # twice checks and reads that one column, as `rows`. Every call reads the same payoffs.
    by_player = [long.frame_records(frame, name, name, payoff_columns) for name in strategy_columns]
    choices, first = [records.rows for records in by_player], by_player[0]
    return from_records(choices, first.payoffs, first.place, names, agg, floats)


def from_records(
    strategies: Sequence[Sequence[Hashable]],
    payoffs: Sequence[object],
    place: Callable[[int], str],
    players: Labels,
    agg: long.Aggregate,
    floats: str,
) -> TensorGame:
    """Build a game from a column of strategies and a column of payoffs for each player.

    They are read as a long table for two players, in which the first player picks the row, and the
    profile of all the others stands for the column. `place` says in words where a record came from.
    """
    labels = tuple(tuple(dict.fromkeys(column)) for column in strategies)
    check_table(list(map(len, labels)))
    recorded = list(zip(*strategies[1:], strict=True))
    needed = list(product(*labels[1:]))
    if absent := set(needed).difference(recorded):
        # No strategy of the first player has a payoff there, so the error names the first.
        example = (labels[0][0], *min(absent, key=needed.index))
        raise InputError(f"there is no payoff for {quoted(example)}")
    records = long.Records(strategies[0], recorded, payoffs, place)
    tables = long.pivoted(records, symmetric=False, agg=agg, floats=floats)
    # `reshaped` takes the flat position of each entry to put in the new matrix.
    in_one_row = np.arange(len(needed) * len(labels[0]))[np.newaxis]
    flat = [table.in_order(labels[0], needed).reshaped(in_one_row) for table in tables]
    return _tensor_game(flat, labels, players, floats)


def from_pairs(
    matrices: object, strategies: object, players: object, floats: str
) -> PolymatrixGame:
    """Build a polymatrix game from a dict that gives, for each pair (i, j), what i earns from j."""
    if (
        not isinstance(matrices, Mapping)
        or not matrices
        or not all(isinstance(pair, tuple) and len(pair) == 2 for pair in matrices)
    ):
        raise InputError(
            f"a polymatrix game needs a dict of matrices by pair of players, not {quoted(matrices)}"
        )
    named = list(dict.fromkeys(player for pair in matrices for player in pair))
    # The keys are positions if they run from 0 up. Otherwise they serve as the names.
    if players is None and set(named) != set(range(len(named))):
        players = sorted(named) if all(isinstance(player, int) for player in named) else named
    names = _names(players, len(named) if players is None else len(as_labels(players, "players")))
    # A name that is also a number counts as the name.
    positions: dict[Hashable, int] = {position: position for position in range(len(names))}
    positions |= {name: position for position, name in enumerate(names)}
    # A matrix's shape shows how many strategies its two players have, and all must agree on that.
    counts: dict[int, int] = {}
    links = {}
    for pair, cells in matrices.items():
        i, j = (positions[who] if who in positions else player_position(who, names) for who in pair)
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
        NamedMatrix(f"{names[i]} from {names[j]}", table, labels[i], labels[j])
        for (i, j), table in links.items()
    )
    return PolymatrixGame(
        names,
        labels,
        tuple((*pair, links[pair]) for pair in sorted(links)),
        origin=Origin(tuple(sources)),
    )
