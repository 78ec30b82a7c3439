"""This lays out a family of matrix games as a table of formulas, which `templates` reads back.

For example, Hawk-Dove becomes these lines:

    ,Hawk,Dove
    Hawk,(V - C)/2,V
    Dove,0,V/2
"""

from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.formulas import formula_text
from gamelcp.errors import InputError
from gamelcp.io.family_cases import written
from gamelcp.io.family_json import table_of_fields
from gamelcp.io.losses import warn_of_loss
from gamelcp.models.family_tables import CellTable
from gamelcp.models.game_family import GameFamily


def one_table(family: GameFamily, where: str) -> CellTable:
    """Return a family as one table of formulas. `where` names the file in messages."""
    names, cases = written(family)
    games: list[Any] = [case.result for case in cases if not case.error]
    if "A" not in games[0] or any(game != games[0] for game in games):
        raise InputError(
            f"{where} holds only a matrix with one formula in each cell: write this family as JSON"
        )
    if family.defaults.keys() & set(names):
        warn_of_loss(f"{where} cannot hold the parameters' defaults. JSON keeps them")
    if any(case.error and "divides by zero" not in case.error for case in cases):
        warn_of_loss(f"{where} cannot say which values the model refuses. JSON keeps that")
    return table_of_fields(games[0], names)


def texts_of(table: Any) -> list[list[list[str]]]:
    """Return a `CellTable`'s formulas as text, by player, row and column."""
    cells = table.formulas
    if table.kind == "zero-sum":
        # One matrix alone would not show that the game is zero-sum.
        cells = [
            [[own, -own if isinstance(own, Fraction) else ("-", 0, own)] for (own,) in row]
            for row in cells
        ]
    return [
        [[formula_text(cell[player]) for cell in row] for row in cells]
        for player in range(len(cells[0][0]))
    ]
