"""A family of matrix games may be given cell by cell, as formulas or by a function.

It keeps a blank game, which has the right labels and players but meaningless payoffs, and a
function that gives the payoffs in any cell. That function runs on numbers to make one game, and on
symbols to find the regimes. So the formulas agree with the games.

A game's `form` is its plain data. It has a list of labels for each player, and a symmetric game has
only one, so `labels[-1]` names the columns in either case.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from gamelcp.arithmetic.containers import by_rows, is_frame
from gamelcp.arithmetic.convert import as_matrix, rows_of
from gamelcp.arithmetic.formulas import DividesByZero, Formula, as_formula, evaluate, names_in
from gamelcp.errors import InputError, NeedsSweep, quoted, require_choice
from gamelcp.hints import LabelsLike, MatrixLike
from gamelcp.labelled.labels import Labels, as_labels
from gamelcp.labelled.sizes import check_size
from gamelcp.labelled.wide import Labelled
from gamelcp.models.game import Game
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.parametric.tracing import Symbolic, Value

# Such a function takes a row, a column and the parameters. It returns the payoffs in that cell:
# one for each player, or just one if the game is symmetric or zero-sum.
Cells = Callable[[int, int, Mapping[str, Value]], list[Value]]


@dataclass(frozen=True)
class CellTable:
    """Call this with the parameters for a game. It has `formulas` if it was given as those."""

    kind: str
    blank: Game | SymmetricGame
    cells: Cells
    formulas: list[list[list[Formula]]] | None = None

    def __call__(self, /, **point: Value) -> Game | SymmetricGame:
        rows, cols = self.blank.form.labels[0], self.blank.form.labels[-1]
        cells = [[self._payoffs(i, j, point) for j in range(len(cols))] for i in range(len(rows))]
        A = [[cell[0] for cell in row] for row in cells]
        if self.kind == "symmetric":
            return SymmetricGame(A, strategies=rows)
        B = [[-cell[0] if self.kind == "zero-sum" else cell[1] for cell in row] for row in cells]
        return Game(A, B, rows=rows, cols=cols, players=self.blank.form.players)

    def _payoffs(self, i: int, j: int, point: Mapping[str, Value]) -> list[Value]:
        try:
            return self.cells(i, j, point)
        except (InputError, ZeroDivisionError) as error:
            labels = self.blank.form.labels
            place = f"row {quoted(labels[0][i])}, column {quoted(labels[-1][j])}"
            if isinstance(error, (DividesByZero, ZeroDivisionError)):
                raise DividesByZero(f"{place}: it divides by zero") from None
            kind = NeedsSweep if isinstance(error, NeedsSweep) else InputError
            raise kind(f"{place}: {error}") from None


def table_of_formulas(
    A: MatrixLike,
    B: MatrixLike | None,
    kind: str | None,
    rows: LabelsLike | None,
    cols: LabelsLike | None,
    strategies: LabelsLike | None,
    players: LabelsLike | None,
) -> tuple[CellTable, tuple[str, ...]]:
    """Return the table, and its parameters in order of appearance."""
    if B is None and kind is None:
        raise InputError("one matrix could be either: give kind='symmetric' or kind='zero-sum'")
    kind = kind or "bimatrix"
    require_choice("kind", kind, ("symmetric", "zero-sum") if B is None else ("bimatrix",))
    # `Game` lines up labelled tables. So list the formulas, and give it their positions in that
    # list as payoffs. Then see where each position has gone.
    listed: list[Formula] = []
    tables = []
    for table, name in ((A, "A"), (B, "B")):
        if table is not None:
            tables.append(_numbered(table, name, listed))
    blank = _blank_game(tables, kind, rows, cols, strategies, players)
    positions = [blank.A.exact]
    if B is not None:
        # The column player's table is stored with their strategies in rows, so turn it back.
        positions.append(blank.form.tables[-1].T.exact)
    formulas = []
    for row in np.stack(positions, axis=-1).tolist():
        formulas.append([[listed[position] for position in cell] for cell in row])
    names = tuple(dict.fromkeys(name for formula in listed for name in names_in(formula)))
    return table_with(kind, blank, formulas), names


def table_with(
    kind: str, blank: Game | SymmetricGame, formulas: list[list[list[Formula]]]
) -> CellTable:
    """Return the table that has these formulas, by row, column and player."""
    return CellTable(kind, blank, partial(_evaluated, formulas), formulas)


def table_of_function(
    f: Callable[..., object],
    kind: str | None,
    rows: LabelsLike | None,
    cols: LabelsLike | None,
    players: LabelsLike | None,
) -> CellTable:
    kind = kind or ("symmetric" if cols is None else "bimatrix")
    require_choice("kind", kind, ("bimatrix", "symmetric", "zero-sum"))
    row_labels = as_labels(rows, "rows")
    col_labels = row_labels if cols is None else as_labels(cols, "cols")
    shape = len(row_labels), len(col_labels)
    check_size(*shape)
    zeros = as_matrix(np.zeros(shape, int), "the list of strategies")
    payoff_count = 2 if kind == "bimatrix" else 1
    tables = [Labelled(zeros, row_labels, col_labels)] * payoff_count
    blank = _blank_game(tables, kind, None, None, None, players)
    return CellTable(kind, blank, partial(_called, f, blank.form.labels, payoff_count))


def _numbered(table: Any, name: str, listed: list[Formula]) -> Labelled:
    """Add the table's formulas to `listed`, and return a matrix of their positions there."""
    if not isinstance(table, Iterable) and not hasattr(table, "tolist"):
        raise InputError(f"{name} must be a matrix (a list of rows), not {quoted(table)}")
    lines = rows_of(table.tolist() if hasattr(table, "tolist") else by_rows(table, name), name)
    rows = cols = None
    if is_frame(table):
        rows, cols = (as_labels(axis, f"{name}'s labels") for axis in table.axes)
    start = len(listed)
    for i, line in enumerate(lines):
        for j, cell in enumerate(line):
            try:
                listed.append(as_formula(cell))
            except InputError as error:
                raise InputError(f"{name}[{i}][{j}]: {error}") from None
    width = len(lines[0]) if lines else 0
    positions = np.arange(start, len(listed)).reshape(len(lines), width)
    return Labelled(as_matrix(positions, name), rows, cols)


def _blank_game(
    tables: list[Labelled],
    kind: str,
    rows: LabelsLike | None,
    cols: LabelsLike | None,
    strategies: LabelsLike | None,
    players: LabelsLike | None,
) -> Game | SymmetricGame:
    """Build a game on stand-in payoffs, which checks the labels and players, and keeps them."""
    if kind == "symmetric":
        if rows is not None or cols is not None:
            raise InputError("a symmetric game is labelled by strategies=, not by rows= and cols=")
        return SymmetricGame(tables[0], strategies=strategies)
    if strategies is not None:
        raise InputError("strategies= is for symmetric games: use rows= and cols=")
    return Game(tables[0], tables[-1], rows=rows, cols=cols, players=players)


def _evaluated(
    formulas: list[list[list[Formula]]], i: int, j: int, point: Mapping[str, Value]
) -> list[Value]:
    """Return the payoffs in row i and column j of a family that was given as formulas."""
    return [evaluate(formula, point) for formula in formulas[i][j]]


def _called(
    f: Callable[..., object],
    labels: tuple[Labels, ...],
    count: int,
    i: int,
    j: int,
    point: Mapping[str, Value],
) -> list[Value]:
    """Return the `count` payoffs in row i and column j of a family that was given as a function."""
    row, col = labels[0][i], labels[-1][j]
    result = f(row, col, **point)
    payoffs = list(result) if isinstance(result, (tuple, list, np.ndarray)) else [result]
    if len(payoffs) != count:
        wanted = "both payoffs" if count == 2 else "one payoff"
        raise InputError(f"f must return {wanted}, not {quoted(result)}")
    return [_value_of(payoff, point) for payoff in payoffs]


def _value_of(payoff: object, point: Mapping[str, Value]) -> Value:
    """Return the value of one payoff from the user's function, which may itself be a formula."""
    if isinstance(payoff, (Symbolic, float)):
        return payoff
    formula = as_formula(payoff)
    if unknown := [name for name in names_in(formula) if name not in point]:
        raise InputError(f"{quoted(unknown[0])} is not one of the parameters of f")
    value: Value = evaluate(formula, point)
    return value
