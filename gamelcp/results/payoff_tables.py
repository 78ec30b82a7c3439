"""This lays out the payoffs of a game in strategic form, for people to read.

A large matrix is shown only in part, so `rows` and `cols` are ranges that start at 0. A best
reply's payoff is `Marked`, which plain text shows by a star. A cell with two stars is a pure
equilibrium:

       L       R
    T  3*, 2*  0, 0
    B  0, 0    2*, 3*

A polymatrix game is one in which a player's payoff is a sum over meetings in pairs.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

import numpy as np

from gamelcp.budget import Budget
from gamelcp.errors import counted, label_texts
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import best_cells, best_replies
from gamelcp.games.mixes import Mix
from gamelcp.multiplayer.forms import ManyPlayers, PolymatrixGame
from gamelcp.reporting.table import Marked, Phrase, Table, tuple_of


def bimatrix_table(game: MatrixGame, rows: range, cols: range) -> Table:
    """Show both payoffs in each cell of the top left corner, and mark the best replies."""
    # Each player's table has a row for each of their own strategies, so the second is transposed.
    (height, width), (row_table, col_table) = game.shape, game.tables
    best_rows = [best_replies(row_table, Mix.pure(col, width)) for col in cols]
    best_cols = [best_replies(col_table, Mix.pure(row, height)) for row in rows]
    row_payoffs, col_payoffs = row_table.take(rows, cols), col_table.take(cols, rows)

    def cell(row: int, col: int) -> Phrase:
        first, second = row_payoffs[row, col], col_payoffs[col, row]
        pair: list[Fraction | Marked] = [
            Marked(first) if row in best_rows[col] else first,
            Marked(second) if col in best_cols[row] else second,
        ]
        return tuple_of(pair, brackets="")

    row_texts, col_texts = map(label_texts, game.labels)
    lines = ([row_texts[row], *(cell(row, col) for col in cols)] for row in rows)
    title = (
        f"A {height}x{width} game, {game.players[0]} (rows) against {game.players[1]}, with "
        "best replies marked"
    )
    return Table(["", *(col_texts[col] for col in cols)], lines, title)


def symmetric_table(game: MatrixGame, rows: range, cols: range) -> Table:
    """Show what each row earns against each column, in the top left corner."""
    (labels,) = game.labels
    block, texts = game.table(0).take(rows, cols), label_texts(labels)
    lines = ([texts[row], *block[row]] for row in rows)
    size = counted(len(labels), "strategy", "strategies")
    title = f"A symmetric game with {size}: the payoff to each row"
    return Table(["", *(texts[col] for col in cols)], lines, title)


def many_player_table(game: ManyPlayers) -> Table:
    """Show a line for each pure profile. Three players and polymatrix games have their own ways."""
    if isinstance(game, PolymatrixGame):
        return _polymatrix_table(game)
    title = f"A {'x'.join(map(str, game.shape))} game of {', '.join(map(str, game.players))}"
    if len(game.players) == 3:
        return _three_player_table(game, title)
    by_player = [game.tensor(player).ravel().tolist() for player in range(len(game.players))]
    profiles = product(*map(label_texts, game.labels))
    rows = (
        [*labels, tuple_of(map(Fraction, payoffs))]
        for labels, *payoffs in zip(profiles, *by_player, strict=True)
    )
    return Table([*game.players, "payoffs"], rows, title, game.origin.notes())


def _three_player_table(game: ManyPlayers, title: str) -> Table:
    """Show a block of rows and columns for each strategy of the third player, under its heading."""
    row_texts, col_texts, block_texts = map(label_texts, game.labels)
    payoffs, is_best = [], []
    for player in range(3):
        payoffs.append(game.tensor(player))
        shape = np.moveaxis(payoffs[-1], player, 0).shape
        is_best.append(
            np.moveaxis(best_cells(game.table(player), Budget()).reshape(shape), 0, player)
        )

    def heading(block: int) -> list[str]:
        return [f"{game.players[2]}: {block_texts[block]}", *col_texts]

    def cell(*profile: int) -> Phrase:
        numbers = (Fraction(table.item(profile)) for table in payoffs)
        pairs = zip(numbers, is_best, strict=True)
        return tuple_of(
            [Marked(number) if best[profile] else number for number, best in pairs], brackets=""
        )

    def lines() -> Iterator[Sequence[object]]:
        for block in range(len(block_texts)):
            if block > 0:
                yield [None] * (1 + len(col_texts))
                yield heading(block)
            for row, text in enumerate(row_texts):
                yield [text, *(cell(row, col, block) for col in range(len(col_texts)))]

    first, second, third = game.players
    note = f"{first} picks a row, {second} a column and {third} a table. Best replies are marked."
    return Table(heading(0), lines(), title, [note, *game.origin.notes()])


def _polymatrix_table(game: PolymatrixGame) -> Table:
    rows = (
        [str(game.players[player]), str(game.players[other]), "x".join(map(str, matrix.shape))]
        for player, other, matrix in game.links
    )
    title = f"A polymatrix game of {len(game.players):,} players"
    return Table(["player", "earns from", "matrix"], rows, title, game.origin.notes())
