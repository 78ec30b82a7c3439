"""This gives the catalog's models as families. The small ones are written out as formulas."""

import inspect
from collections.abc import Callable
from typing import cast

from gamelcp.catalog import (
    biology,
    economics,
    groups,
    poker,
    private_information,
    repeated,
    traits,
    trees,
)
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
_WITH_PARAMETERS: dict[str, Builder] = {
    name: function
    for module in (biology, economics, groups, poker, private_information, repeated, traits, trees)
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if function.__module__ == module.__name__
    and not name.startswith("_")
    and inspect.signature(function).parameters
}


def family(model: str | Callable[..., object]) -> GameFamily:
    """Return a catalog model as a family, with the same parameters and defaults.

    `model` is the name of the model, or its function.

    >>> gl.catalog.family("snowdrift").regimes(c=(1, 10)).breakpoints
    (Fraction(4, 1),)
    """
    name = getattr(model, "__name__", model)
    require_choice("model", name, _WITH_PARAMETERS)
    function = _WITH_PARAMETERS[cast(str, name)]
    if function not in _FORMULAS:
        return GameFamily.from_model(function)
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
