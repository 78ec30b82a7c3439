"""A digest is a game's contents as bytes, which show whether two games are the same.

When many games are solved in one run, the results can be saved in a folder, called a checkpoint,
with hashes of these bytes. So the bytes for a kind of game must never change, or old folders would
be refused. For example, the symmetric game [[-1, 2], [0, 1]] of the strategies H and D gives

    b"[[['H', 'D']], [['-1', '2', '0', '1']]]"
"""

import warnings
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from gamelcp.arithmetic.formula_text import terms_of
from gamelcp.arithmetic.numbers import exact_text
from gamelcp.extensive.tree import Tree
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.io.native import model_json
from gamelcp.models.game_model import AnyGame
from gamelcp.models.trait_game import TraitGame
from gamelcp.traits.floating import value_of


def game_digest(game: AnyGame | TraitGame | str | None) -> bytes:
    """Return the bytes for a game. Text or None stands for a game that could not be built."""
    if game is None or isinstance(game, str):
        return b"failed"
    if isinstance(game, TraitGame):
        return repr(_trait_contents(game)).encode()
    # A game's `form` is its bare data, such as its matrices or its tree.
    if game.form.kind in _SHORT_FORMS:
        return repr(_SHORT_FORMS[game.form.kind](game.form)).encode()
    with warnings.catch_warnings(action="ignore"):
        return model_json(game).encode()


def _trait_contents(game: TraitGame) -> list[object]:
    """A function with no formula is known by its rounded values on a small grid."""
    ends = [exact_text(game.low), exact_text(game.high)]
    if game.formula is not None:
        return [ends, sorted(terms_of(game.formula.top)), sorted(terms_of(game.formula.bottom))]
    traits = np.linspace(float(game.low), float(game.high), 9)[1:-1].tolist()
    with np.errstate(all="ignore"):
        values = [value_of(game.fitness, *pair) for pair in product(traits, traits)]
    return [ends, [f"{value:.10g}" for value in values]]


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
