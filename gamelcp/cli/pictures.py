"""This chooses the picture that `--plot` draws for each kind of game.

Each function takes the plot module, the game, and the first equilibrium that was printed or None.

The module is passed in because matplotlib is slow to import, and is loaded only when needed.

A population's mixes fill a line if it has two strategies, and a triangle if it has three, so only
then can its dynamics be drawn. `game.form.kind` names the kind of game, and a kind that is not in
`_PICTURES`, such as one of many players, gets a chart of its first equilibrium.
"""

from collections.abc import Callable
from types import ModuleType
from typing import Any

from gamelcp.errors import InputError


def of_solution(plot: ModuleType, game: Any, first: Any) -> object:
    """Draw the picture that suits the kind of game, and return its axes."""
    return _PICTURES.get(game.form.kind, _first_mixes)(plot, game, first)


def _first_mixes(plot: ModuleType, game: Any, first: Any) -> object:
    """Draw the shares of the first equilibrium."""
    if first is None:
        raise InputError("no equilibrium was proved, so there is none to draw")
    return plot.distribution(first)


def _two_players(plot: ModuleType, game: Any, first: Any) -> object:
    """Draw the best replies, unless the game is not 2x2 and its first equilibrium is mixed."""
    if game.shape == (2, 2) or first is None or first.is_pure:
        return plot.best_replies(game)
    return _first_mixes(plot, game, first)


def _population(plot: ModuleType, game: Any, first: Any) -> object:
    """Draw its dynamics, or for four or more strategies who invades whom."""
    draw = {2: plot.phase_line, 3: plot.simplex}.get(len(game.strategies), plot.invasion_graph)
    return draw(game)


def _groups(plot: ModuleType, game: Any, first: Any) -> object:
    """Draw a group game's dynamics if it has two or three strategies, and else its first mix."""
    draw = _population if len(game.strategies) in (2, 3) else _first_mixes
    return draw(plot, game, first)


def _tree(plot: ModuleType, game: Any, first: Any) -> object:
    return plot.tree(game, first)


_PICTURES: dict[str, Callable[[ModuleType, Any, Any], object]] = {
    "bimatrix": _two_players,
    "symmetric": _population,
    "group": _groups,
    "tree": _tree,
}
