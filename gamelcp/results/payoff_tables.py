"""This lays out the payoffs of a game in strategic form, for people to read.

A large matrix is shown only in part, so `rows` and `cols` are ranges that start at 0. A best
reply's payoff is `Marked`, which plain text shows by a star. A cell with two stars is a pure
equilibrium:

       L       R
    T  3*, 2*  0, 0
    B  0, 0    2*, 3*

A polymatrix game is one in which a player's payoff is a sum over meetings in pairs.
"""

from fractions import Fraction
from itertools import product

from gamelcp.errors import counted, label_texts
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import best_replies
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
    """Show a line for each pure profile. A polymatrix game has one for each of its matrices."""
    if isinstance(game, PolymatrixGame):
        return _polymatrix_table(game)
    by_player = [game.tensor(player).ravel().tolist() for player in range(len(game.players))]
    profiles = product(*map(label_texts, game.labels))
    rows = (
        [*labels, tuple_of(map(Fraction, payoffs))]
        for labels, *payoffs in zip(profiles, *by_player, strict=True)
    )
    title = f"A {'x'.join(map(str, game.shape))} game of {', '.join(map(str, game.players))}"
    return Table([*game.players, "payoffs"], rows, title, game.origin.notes())


def _polymatrix_table(game: PolymatrixGame) -> Table:
    rows = (
        [str(game.players[player]), str(game.players[other]), "x".join(map(str, matrix.shape))]
        for player, other, matrix in game.links
    )
    title = f"A polymatrix game of {len(game.players):,} players"
    return Table(["player", "earns from", "matrix"], rows, title, game.origin.notes())
