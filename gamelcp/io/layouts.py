"""A model as rows of cells, for CSV, TSV and workbooks."""

import re
from collections.abc import Sequence
from typing import Any

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.errors import InputError
from gamelcp.io.losses import is_default, storable, warn_of_loss
from gamelcp.io.models import MatrixKind, lcp_columns
from gamelcp.io.sheets.grid import trimmed
from gamelcp.models.lcp import LCP
from gamelcp.reporting.table import tuple_of

LAYOUTS = ("wide", "matrices", "long")

Rows = list[list[Any]]

_UNSTORABLE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def tables_of(model: MatrixKind, layout: str, where: str) -> list[Rows]:
    """One table, or one for each player."""
    if isinstance(model, LCP):
        if layout == "long":
            raise InputError("an LCP has no long layout")
        rows = [
            [f"w{i + 1}", *row, q] for i, (row, q) in enumerate(zip(model.M, model.q, strict=True))
        ]
        return [[["", *lcp_columns(len(rows))], *rows]]
    game = model.form
    matrices = [game.table(0)]
    if not game.is_population:
        matrices.append(game.table(1).T)
        if not is_default(game.players):
            warn_of_loss(f"{where} cannot hold the players' names. JSON keeps them")
    labels = [storable(side, _cell_text, where) for side in game.labels]
    if layout == "long":
        return [_long(matrices, labels[0], labels[-1])]
    if layout == "wide" and len(matrices) == 2:
        pairs = [
            [tuple_of(pair) for pair in zip(*rows, strict=True)]
            for rows in zip(*matrices, strict=True)
        ]
        return [_wide(pairs, labels[0], labels[-1])]
    return [_wide(matrix, labels[0], labels[-1]) for matrix in matrices]


def _cell_text(text: str) -> str:
    return trimmed(_UNSTORABLE.sub("?", text))


def _wide(cells: Sequence[Sequence[Any]], rows: list[str], cols: list[str]) -> Rows:
    return [["", *cols], *([label, *line] for label, line in zip(rows, cells, strict=True))]


def _long(matrices: list[Matrix], rows: list[str], cols: list[str]) -> Rows:
    names = ["row_payoff", "col_payoff"] if len(matrices) == 2 else ["payoff"]
    body = (
        [row, col, *(m[i][j] for m in matrices)]
        for i, row in enumerate(rows)
        for j, col in enumerate(cols)
    )
    return [["row", "col", *names], *body]
