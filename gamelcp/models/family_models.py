"""A model is a user's function from parameters to a game. This calls one for a sweep or a family.

For a family's regimes some of the parameters are symbols, and the game then has formulas for its
numbers. Its form is its plain data, as the solvers take it.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.formulas import DividesByZero
from gamelcp.arithmetic.numbers import is_float, to_float
from gamelcp.errors import InputError, NeedsSweep
from gamelcp.families.question import TraitForm, Undefined
from gamelcp.games.form import Form
from gamelcp.models.family_tables import CellTable
from gamelcp.models.game_model import AnyGame, GameModel
from gamelcp.models.trait_game import TraitGame
from gamelcp.parametric.tracing import Value


def is_numeric(value: object) -> bool:
    """Tell whether a value is one number, which may be written as text such as "1/3"."""
    try:
        as_number(value, "the value")
    except InputError:
        return False
    return not isinstance(value, bool)


def as_parameter(value: object, name: str) -> Value:
    """Return a value as a model gets it. A float or a number in text becomes a Fraction."""
    if (is_float(value) or isinstance(value, str)) and is_numeric(value):
        return as_number(value, name)
    return value.item() if isinstance(value, (np.integer, np.bool_)) else value


def called(model: Callable[..., object], point: Mapping[str, Value]) -> AnyGame | TraitGame:
    """Return the model's game. If it cannot take Fractions, it is called again with floats."""
    try:
        game = model(**point)
    except (TypeError, AttributeError, ValueError) as error:
        # NumPy and SciPy functions refuse Fractions. Equal parameters stay equal as floats.
        floats = {
            name: to_float(value) for name, value in point.items() if isinstance(value, Fraction)
        }
        if isinstance(error, InputError) or not floats:
            raise
        game = model(**{**point, **floats})
    if not isinstance(game, (GameModel, TraitGame)):
        raise InputError(
            "the model must return a Game or a SymmetricGame, or another kind of game, not "
            f"{type(game).__name__}"
        )
    return game


def game_at(model: Callable[..., object], point: Mapping[str, Value]) -> AnyGame | TraitGame:
    """Do as `called` does, but mark the errors that may hold only at some points."""
    try:
        return called(model, point)
    except ZeroDivisionError:
        raise DividesByZero("the model divides by zero") from None
    except (NeedsSweep, DividesByZero):
        raise
    except (ValueError, AssertionError) as error:
        if isinstance(model, CellTable):
            raise
        # A symbol prints as its name, so an ending such as ", not cost" would say nothing.
        message = str(error) or "the model refuses these values"
        for name in point:
            message = message.removesuffix(f", not {name}")
        raise Undefined(message) from None


def form_of(
    model: Callable[..., Any], fixed: Mapping[str, Value], free: Mapping[str, Value]
) -> Form | TraitForm:
    """Return the plain data of the game in which the `free` parameters are symbols."""
    game = game_at(model, {**fixed, **free})
    return trait_form(game) if isinstance(game, TraitGame) else game.form


def trait_form(game: TraitGame) -> TraitForm:
    """Return the plain data of a trait that was built while a family's code ran on symbols."""
    if game.formula is None or len(game.formula.parameters) == 2:
        raise NeedsSweep("the model must build its TraitGame anew each time that it is called")
    return TraitForm(game.formula, game.low, game.high)
