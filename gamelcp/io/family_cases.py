"""This turns a family of games into plain data: the JSON fields of a game, with formulas in them.

A family that was given as formulas has those at hand. Any other is code, which is run on symbols.
It has a `Case` for each course that it can take: see `families/cases`. Some parameters of a model
cannot be symbols, such as the size of a group. They are held at their defaults, with a warning.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from gamelcp.arithmetic.formulas import formula_text
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import exact_text
from gamelcp.errors import InputError, NeedsSweep, listing, quoted
from gamelcp.families.cases import Case, CaseSearch
from gamelcp.io.json_values import Fields, numbers_json
from gamelcp.io.kinds import KINDS
from gamelcp.io.losses import warn_of_loss
from gamelcp.models.family_models import as_parameter, game_at, is_numeric, trait_form
from gamelcp.models.family_tables import CellTable
from gamelcp.models.game_family import GameFamily
from gamelcp.models.trait_game import TraitGame
from gamelcp.parametric.tracing import NOT_RATIONAL, Value


class Written(NamedTuple):
    """These are the parameters that stay free, and the cases, whose results are a game's fields."""

    parameters: tuple[str, ...]
    cases: list[Case]


def written(family: GameFamily) -> Written:
    """Return a family as formulas, or say why it has none."""
    if odd := [name for name in family.parameters if not name.isidentifier()]:
        raise InputError(
            f"a file cannot hold the parameter {quoted(odd[0])}: name it with letters, digits and _"
        )
    table = family.model
    if isinstance(table, CellTable) and table.formulas is not None:
        return Written(family.parameters, [Case((), _table_fields(table))])
    try:
        required = [name for name in family.parameters if name not in family.defaults]
        free = tuple(
            name
            for name in family.parameters
            if name in required or _can_vary(family, name, required)
        )
        if not free:
            raise InputError("none of its parameters can vary in a formula")
        cases = _cases(family, free)
        if all(case.error for case in cases):
            raise InputError(str(cases[0].error))
    except InputError as error:
        reason = str(error).removesuffix(": use sweep")
        if NOT_RATIONAL in reason:
            reason = "it is no ratio of polynomials in them"
        raise InputError(
            f"the model cannot be written as formulas in {listing(family.parameters, quoted)}, "
            f"since {reason}: hold some parameters fixed inside it, or pickle the family"
        ) from None
    if held := [name for name in family.parameters if name not in free]:
        values = ", ".join(f"{name} = {quoted(family.defaults[name])}" for name in held)
        warn_of_loss(f"these parameters cannot vary in a formula, so the file has {values}")
    return Written(free, cases)


def _table_fields(table: CellTable) -> Fields:
    """Put the formulas in place of the payoffs of the table's blank game."""
    assert table.formulas is not None
    fields = KINDS[table.blank.form.kind].to_json(table.blank)
    fields.pop("B", None)
    for player, name in enumerate("AB" if table.kind == "bimatrix" else "A"):
        fields[name] = [[formula_text(cell[player]) for cell in row] for row in table.formulas]
    return {"kind": table.kind, **fields}


def _can_vary(family: GameFamily, name: str, required: list[str]) -> bool:
    """Say whether the model gives some game with a symbol for this parameter."""
    if not is_numeric(family.defaults[name]):
        return False
    try:
        return not all(case.error for case in _cases(family, (*required, name)))
    except NeedsSweep:
        return False


def _cases(family: GameFamily, free: tuple[str, ...]) -> list[Case]:
    held = {name: as_parameter(value, name) for name, value in family.defaults.items()}
    return CaseSearch(partial(_game_fields, family, held), free).cases()


def _game_fields(family: GameFamily, held: Mapping[str, Any], free: Mapping[str, Value]) -> Fields:
    """Return the fields of the game in which the `free` parameters are symbols."""
    game = game_at(family.model, {**held, **free})
    if isinstance(game, TraitGame):
        fitness, low, high = trait_form(game)
        ends = {"low": exact_text(low), "high": exact_text(high)}
        return {"kind": "trait", "fitness": str(fitness), **ends}
    fields = {"kind": game.form.kind, **KINDS[game.form.kind].to_json(game)}
    return {
        name: numbers_json(value.exact) if isinstance(value, Matrix) else value
        for name, value in fields.items()
    }
