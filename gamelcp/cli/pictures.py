"""Which picture `--plot` draws for each kind of game."""

from typing import Any

from gamelcp.errors import InputError
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game import Game
from gamelcp.models.group_game import GroupGame
from gamelcp.models.multiplayer_game import MultiplayerGame


def of_population(plot: Any, game: Any) -> Any:
    """Its dynamics, or for four or more strategies who invades whom."""
    draw = {2: plot.phase_line, 3: plot.simplex}.get(len(game.strategies), plot.invasion_graph)
    return draw(game)


def of_solution(plot: Any, game: Any, first: Any) -> Any:
    """`first` is the first equilibrium that was printed, or None."""
    if isinstance(game, ExtensiveGame):
        return plot.tree(game, first)
    if isinstance(game, Game) and (game.shape == (2, 2) or first is None or first.is_pure):
        return plot.best_replies(game)
    is_large_group = isinstance(game, GroupGame) and len(game.strategies) > 3
    if not isinstance(game, (Game, MultiplayerGame)) and not is_large_group:
        return of_population(plot, game)
    if first is None:
        raise InputError("no equilibrium was proved, so there is none to draw")
    return plot.distribution(first)
