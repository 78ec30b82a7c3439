"""This lays out a family of matrix games as a table of formulas, which `templates` reads back.

For example, Hawk-Dove becomes these lines:

    ,Hawk,Dove
    Hawk,(V - C)/2,V
    Dove,0,V/2
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from gamelcp.arithmetic.formulas import Formula, as_formula, formula_text
from gamelcp.errors import InputError
from gamelcp.families.cases import Case, CaseSearch, Condition
from gamelcp.io.family_cases import written
from gamelcp.io.family_json import table_of_fields
from gamelcp.io.losses import warn_of_loss
from gamelcp.models.family_tables import CellTable
from gamelcp.models.game_family import GameFamily
from gamelcp.parametric.tracing import Value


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
    table = table_of_fields(games[0], names)
    # The formulas divide by zero in some places, which may be all that the model refuses.
    refused = _refused(cases)
    if refused and refused != _refused(CaseSearch(partial(_build, table), names).cases()):
        warn_of_loss(f"{where} cannot say which values the model refuses. JSON keeps that")
    return table


def _refused(cases: list[Case]) -> list[tuple[Condition, ...]]:
    return [case.conditions for case in cases if case.error]


def _build(table: CellTable, point: Mapping[str, Value]) -> None:
    """Build the table's game, only to see whether that fails."""
    table(**point)


def texts_of(table: Any) -> list[list[list[str]]]:
    """Return a `CellTable`'s formulas as text, by player, row and column."""
    cells = table.formulas
    if table.kind == "zero-sum":
        # One matrix alone would not show that the game is zero-sum.
        cells = [[[gain, _negated(gain)] for (gain,) in row] for row in cells]
    return [
        [[formula_text(cell[player]) for cell in row] for row in cells]
        for player in range(len(cells[0][0]))
    ]


def _negated(formula: Formula) -> Formula:
    return -formula if isinstance(formula, Fraction) else ("-", 0, formula)


def as_read(table: Any) -> list[list[list[Formula]]]:
    """Return a `CellTable`'s formulas as their text parses, since -(2*a) and (-2)*a print alike."""
    return [[list(map(as_formula, row)) for row in matrix] for matrix in texts_of(table)]
