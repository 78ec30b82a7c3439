"""This gives the catalog's small models as families, whose payoffs are formulas in parameters."""

import inspect
from collections.abc import Callable
from typing import cast

from gamelcp.catalog import biology, economics
from gamelcp.errors import require_choice
from gamelcp.models.game import Game
from gamelcp.models.game_family import GameFamily
from gamelcp.models.symmetric_game import SymmetricGame

Builder = Callable[..., Game | SymmetricGame]
_FIGHT = "(V-C)/2"
# A symmetric model has one matrix here, and any other has one for each player.
_FORMULAS: dict[Builder, list[list[list[int | str]]]] = {
    biology.hawk_dove: [[[_FIGHT, "V"], [0, "V/2"]]],
    biology.hawk_dove_retaliator: [
        [[_FIGHT, "V", _FIGHT], [0, "V/2", "V/2 - edge"], [_FIGHT, "V/2 + edge", "V/2"]]
    ],
    biology.hawk_dove_bully: [[[_FIGHT, "V", "V"], [0, "V/2", 0], [0, "V", "V/2"]]],
    biology.hawk_dove_bourgeois: [
        [[_FIGHT, "V", "(3*V-C)/4"], [0, "V/2", "V/4"], ["(V-C)/4", "3*V/4", "V/2"]]
    ],
    biology.rock_paper_scissors: [
        [["draw", "-lose", "win"], ["win", "draw", "-lose"], ["-lose", "win", "draw"]]
    ],
    biology.stag_hunt: [[["stag", 0], ["hare", "hare"]]],
    biology.snowdrift: [[["b - c/2", "b - c"], ["b", 0]]],
    biology.prisoners_dilemma: [[["R", "S"], ["T", "P"]]],
    economics.battle_of_the_sexes: [
        [["preferred", 0], [0, "other"]],
        [["other", 0], [0, "preferred"]],
    ],
    economics.chicken: [[[0, -1], [1, "-crash"]], [[0, 1], [-1, "-crash"]]],
}
MODELS = {model.__name__: model for model in _FORMULAS}


def family(model: str | Builder) -> GameFamily:
    """Return a catalog model with two or three strategies as a family, with the same defaults.

    `model` is the name of the model, or its function.

    >>> gl.catalog.family("snowdrift").regimes(c=(1, 10)).breakpoints
    (Fraction(4, 1),)
    """
    name = getattr(model, "__name__", model)
    require_choice("model", name, MODELS)
    function = MODELS[cast(str, name)]
    game = function()
    defaults = {
        parameter.name: parameter.default
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "retaliator"  # That one adds a strategy, and is in no payoff.
    }
    if isinstance(game, Game):
        return GameFamily(*_FORMULAS[function], rows=game.rows, cols=game.cols, defaults=defaults)
    return GameFamily(
        *_FORMULAS[function], kind="symmetric", strategies=game.strategies, defaults=defaults
    )
