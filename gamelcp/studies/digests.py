"""A digest is a game's contents as bytes, which show whether two games are the same.

When many games are solved in one run, the results can be saved in a folder, called a checkpoint,
with hashes of these bytes. So the bytes for a kind of game must never change, or old folders would
be refused. For example, the symmetric game [[-1, 2], [0, 1]] of the strategies H and D gives

    b"[[['H', 'D']], [['-1', '2', '0', '1']]]"
"""

import warnings
from collections.abc import Callable
from typing import Any

from gamelcp.arithmetic.numbers import exact_text
from gamelcp.extensive.tree import Tree
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.io.native import model_json
from gamelcp.models.game_model import AnyGame


def game_digest(game: AnyGame | str | None) -> bytes:
    """Return the bytes for a game. Text or None stands for a game that could not be built."""
    if game is None or isinstance(game, str):
        return b"failed"
    # A game's `form` is its bare data, such as its matrices or its tree.
    if game.form.kind in _SHORT_FORMS:
        return repr(_SHORT_FORMS[game.form.kind](game.form)).encode()
    with warnings.catch_warnings(action="ignore"):
        return model_json(game).encode()


def _matrix_contents(game: MatrixGame) -> list[object]:
    texts = [list(map(str, labels)) for labels in game.labels]
    tables = [list(map(exact_text, table.exact.ravel().tolist())) for table in game.tables]
    return [texts, tables]


def _tree_contents(tree: Tree) -> list[object]:
    infosets = [
        [str(player), str(name), str(actions), *map(exact_text, chances)]
        for player, name, actions, chances in tree.infosets
    ]
    # `tree.at` says which information set each node is in.
    return [infosets, tree.at, [list(map(exact_text, payoffs)) for payoffs in tree.payoffs]]


# Any other kind of game is known by its JSON.
_SHORT_FORMS: dict[str, Callable[[Any], list[object]]] = {
    "bimatrix": _matrix_contents,
    "symmetric": _matrix_contents,
    "tree": _tree_contents,
}
