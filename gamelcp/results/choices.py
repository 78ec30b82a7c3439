"""Models of behaviour give one flat array, with a number for each choice. This file labels it.

In a table the choices are the strategies, player by player. In a tree they are the actions, player
by player and then set by set. For example, in a 2x2 game [0.1, 0.9, 0.3, 0.7] means that the row
player mixes (0.1, 0.9) and the column player (0.3, 0.7).
"""

from collections.abc import Sequence
from itertools import chain, islice
from typing import Any

from gamelcp.arithmetic.numbers import Array
from gamelcp.extensive.tree import Tree
from gamelcp.games.form import StrategicForm
from gamelcp.reporting.table import Table
from gamelcp.results.by_infoset import by_action, named_infosets
from gamelcp.results.by_player import ByPlayer


def shares_by_player(game: StrategicForm | Tree, shares: Array) -> ByPlayer[Any]:
    """Give each player a tuple, or in a tree a dict by information set and then by action."""
    remaining = iter(shares.tolist())
    if isinstance(game, Tree):
        mixes = {
            infoset: tuple(islice(remaining, len(game.infosets[infoset].actions)))
            for infoset in chain(*game.players_infosets())
        }
        return by_action(game, mixes)
    return ByPlayer.of(game.players, [tuple(islice(remaining, len(row))) for row in game.labels])


def choice_table(
    game: StrategicForm | Tree, columns: dict[str, Array], title: str, notes: Sequence[str] = ()
) -> Table:
    """Return a table with a row for each choice, and these columns beside it."""
    if isinstance(game, Tree):
        headings = ["player", "infoset", "action"]
        names = [
            [player, label, action]
            for player, infoset, label in named_infosets(game)
            for action in game.infosets[infoset].actions
        ]
    else:
        headings = ["player", "strategy"]
        pairs = zip(game.players, game.labels, strict=True)
        names = [[player, label] for player, labels in pairs for label in labels]
    values = [column.tolist() for column in columns.values()]
    rows = ([*name, *cells] for name, *cells in zip(names, *values, strict=True))
    return Table([*headings, *columns], rows, title, notes)
