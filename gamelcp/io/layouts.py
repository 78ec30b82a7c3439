"""Lay out a model as rows of cells, for CSV, TSV and workbooks.

A game has three layouts. Here they are for A = [[3, 0]] and B = [[2, 1]]:

    wide                     matrices           long
    ,L,R                     ,L,R     ,L,R      row,col,row_payoff,col_payoff
    U,"(3, 2)","(0, 1)"      U,3,0    U,2,1     U,L,3,2
                                                U,R,0,1

A `SymmetricGame` is stored as one *population* whose members meet each other, so `is_population` is
true of it. It has one matrix and one list of labels, and its first two layouts are the same.

An LCP (linear complementarity problem) asks for z >= 0 with w = Mz + q >= 0 and z.w = 0. It has one
layout: M, with q as a last column. For M = [[2, 1], [0, 3]] and q = [-1, 4] that is

    ,z1,z2,q
    w1,2,1,-1
    w2,0,3,4
"""

import re
from collections.abc import Sequence
from typing import Any

from gamelcp.errors import InputError
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.io.losses import is_default, storable, warn_of_loss
from gamelcp.io.models import MatrixKind, lcp_columns
from gamelcp.io.sheets.grid import trimmed
from gamelcp.models.lcp import LCP
from gamelcp.reporting.table import tuple_of

LAYOUTS = ("wide", "matrices", "long")

Rows = list[list[Any]]
# These are one player's payoffs, by row and column.
Cells = Sequence[Sequence[Any]]

# These characters would not survive in a cell: most control codes, and those that are not text.
_UNSTORABLE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def tables_of(model: MatrixKind, layout: str, where: str) -> list[Rows]:
    """Return one table, or one for each player. `where` names the file in warnings of loss."""
    if isinstance(model, LCP):
        if layout == "long":
            raise InputError("an LCP has no long layout")
        return [_lcp_table(model)]
    game = model.form  # This is the bare data: a table of payoffs and labels for each player.
    matrices = [game.table(0)]
    if not game.is_population:
        # The game keeps each player's own strategies as the rows. A file has the row player's as
        # the rows of both matrices, so the second is transposed.
        matrices.append(game.table(1).T)
    return laid_out(game, matrices, layout, where)


def laid_out(game: MatrixGame, matrices: Sequence[Cells], layout: str, where: str) -> list[Rows]:
    """Lay out these payoffs, which may be formulas, with the game's labels."""
    if not game.is_population and not is_default(game.players):
        warn_of_loss(f"{where} cannot hold the players' names. JSON keeps them")
    labels = [storable(side, _cell_text, where) for side in game.labels]
    # A population has only one list of labels, which then serves for both sides.
    rows, cols = labels[0], labels[-1]
    if layout == "long":
        return [_long(matrices, rows, cols)]
    if layout == "wide" and len(matrices) == 2:
        pairs = [
            [tuple_of(pair) for pair in zip(row_of_A, row_of_B, strict=True)]
            for row_of_A, row_of_B in zip(*matrices, strict=True)
        ]
        return [_wide(pairs, rows, cols)]
    return [_wide(matrix, rows, cols) for matrix in matrices]


def _lcp_table(problem: LCP) -> Rows:
    """Lay out w = Mz + q, with a row for each w and with q as the last column."""
    table: Rows = [["", *lcp_columns(len(problem.M))]]
    for number, (row, constant) in enumerate(zip(problem.M, problem.q, strict=True), start=1):
        table.append([f"w{number}", *row, constant])
    return table


def _cell_text(text: str) -> str:
    """Return a label as it would read back from a cell."""
    return trimmed(_UNSTORABLE.sub("?", text))


def _wide(cells: Sequence[Sequence[object]], rows: list[str], cols: list[str]) -> Rows:
    """Put the labels above and beside the cells, with an empty top left corner."""
    return [["", *cols], *([label, *line] for label, line in zip(rows, cells, strict=True))]


def _long(matrices: Sequence[Cells], rows: list[str], cols: list[str]) -> Rows:
    """Return a header, and a line for each pair of strategies."""
    names = ["row_payoff", "col_payoff"] if len(matrices) == 2 else ["payoff"]
    body = (
        [row, col, *(matrix[i][j] for matrix in matrices)]
        for i, row in enumerate(rows)
        for j, col in enumerate(cols)
    )
    return [["row", "col", *names], *body]
