"""Decide which model a file's matrices make.

A *model* is a game or an LCP (a linear complementarity problem, given by a matrix M and a vector
q). Its `form` is its bare data. A `Reading` has the one or two labelled matrices that a file held.

Two matrices are a game of two players. One could be a symmetric game, a zero-sum game or an LCP.
The user's `kind` settles that, or else the labels must. With no kind:

    rows Hawk, Dove and columns Hawk, Dove     make a symmetric game
    rows Hawk, Dove and columns H, D           make one too, with H and D taken as short forms
    two rows, and columns z1, z2, q            make an LCP
    rows U, D and columns L, R, or no labels   are refused, with a request for the kind

A guess at a game's kind adds a note, which `with_origin` attaches to the model for the user to see.

The steps that other formats share are here too, since each turns one sort of model into another or
arrays into a model: `game_of` builds a game, `as_kind` checks it against the user's `kind`, and
`two_player_form` spells out a symmetric game for a writer.
"""

from collections.abc import Sequence
from typing import Any

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, quoted
from gamelcp.games.form import Form
from gamelcp.hints import LabelsLike
from gamelcp.io.losses import warn_of_loss
from gamelcp.io.sheets.reading import Reading, has_same_labels
from gamelcp.labelled.labels import Labels, difference, positions_in
from gamelcp.labelled.sizes import check_size, check_table
from gamelcp.labelled.wide import Labelled
from gamelcp.lcp.data import LCPData
from gamelcp.models.game import Game
from gamelcp.models.lcp import LCP
from gamelcp.models.model import Model, with_origin
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.models.symmetric_game import SymmetricGame

# These are the models that fit in one matrix or two.
MatrixKind = Game | SymmetricGame | LCP
AnyModel = Model[Form | LCPData]


def model_of(reading: Reading, kind: str | None) -> AnyModel:
    """Build the model of the one or two matrices that were read, as the `kind` if there is one."""
    first, notes = reading.tables[0], list(reading.notes)
    if kind == "symmetric" and first.cols == tuple(f"V{j + 1}" for j in range(len(first.matrix))):
        first = first._replace(cols=None)  # R gives these names to columns that have none.
    if kind in (None, "symmetric") and len(reading.tables) == 1 and _is_abbreviated(first):
        first = first._replace(cols=first.rows)
        notes.append("Read the column labels as short for the row labels.")
    if kind is None and len(reading.tables) == 1 and _has_only_a_header(first):
        kind = "symmetric"
        notes.append("Read as a symmetric game: the column labels name the rows too.")
    model: AnyModel
    if len(reading.tables) == 2:
        model = Game(first, _facing(first, reading.tables[1]))
    elif kind == "lcp" or (kind is None and first.cols == lcp_columns(len(first.matrix))):
        model = _lcp_of(first)
    elif kind == "zero-sum":
        model, kind = Game.zero_sum(first), None  # There is nothing left to check.
    elif kind == "symmetric" or has_same_labels(first):
        model = SymmetricGame(first)
        if kind != "symmetric":
            notes.append(
                "Read as a symmetric game: one payoff in each cell, and the same labels on both "
                "sides."
            )
    elif kind == "bimatrix":
        raise InputError(
            "a bimatrix game needs two payoffs in each cell, or two matrices, but there is one"
        )
    else:
        labels = ""
        if first.rows and first.cols:
            labels = f" (row and column labels: {difference(first.rows, first.cols)})"
        raise InputError(
            f"one matrix could be a symmetric game or a zero-sum one{labels}: "
            "give kind='symmetric' or kind='zero-sum' (--kind)"
        )
    return as_kind(model, kind, notes)


def check_shape(counts: Sequence[int]) -> None:
    """Refuse a game with these numbers of strategies if it is past the limits."""
    if len(counts) == 2:
        check_size(*counts)
    else:
        check_table(counts)


def game_of(
    payoffs: Array, labels: Any = None, players: LabelsLike | None = None, floats: str = "snap"
) -> Game | MultiplayerGame:
    """Build a game from an array for each player, each with an axis for every player."""
    if len(payoffs) > 2:
        return MultiplayerGame(payoffs, labels, players, floats=floats)
    rows, cols = labels or (None, None)
    return Game(*payoffs, rows=rows, cols=cols, players=players, floats=floats)


def _is_abbreviated(table: Labelled) -> bool:
    """Tell whether each column label begins its row's, as H and D do for Hawk and Dove."""
    rows = [str(label).casefold() for label in table.rows or ()]
    cols = [str(label).casefold() for label in table.cols or ()]
    if len(rows) < 2 or len(rows) != len(cols) or set(rows) == set(cols):
        return False
    return all(col.isalpha() and row.startswith(col) for row, col in zip(rows, cols, strict=True))


def _has_only_a_header(table: Labelled) -> bool:
    """Tell whether a square matrix has words over its columns, and no row labels.

    Names that a program made up, such as X1 and X2, say nothing about the game.
    """
    labels = list(map(str, table.cols or ()))
    is_made_up = all(label[-1:].isdigit() for label in labels)
    return not table.rows and 1 < len(labels) == len(table.matrix) and not is_made_up


def lcp_columns(order: int) -> Labels:
    """Return the column labels of an LCP's table, which also mark a file as one."""
    return (*(f"z{j + 1}" for j in range(order)), "q")


def _lcp_of(table: Labelled) -> LCP:
    height, width = table.matrix.shape
    if width != height + 1:
        raise InputError(
            "an LCP's table is M with q as its last column, so n by n+1, but this is "
            f"{height}x{width}"
        )
    matrix, q = table.matrix.split_last_column()
    return LCP(matrix, q)


def _facing(first: Labelled, second: Labelled) -> Labelled:
    """Transpose the second player's table if its labels show their own strategies down the side.

    `positions_in` gives None unless two lists have the same labels. If they fit both ways round, as
    in a symmetric game, the table is left as it is.
    """
    if not (first.rows and first.cols and second.rows and second.cols):
        return second
    if positions_in(second.rows, first.rows) and positions_in(second.cols, first.cols):
        return second
    if positions_in(second.rows, first.cols) and positions_in(second.cols, first.rows):
        return Labelled(second.matrix.T, second.cols, second.rows)
    return second


def as_kind(model: AnyModel, kind: str | None, notes: Sequence[str] = ()) -> AnyModel:
    """Return the model as the kind that was asked for, if it really is one."""
    held = model.form.kind
    # A group game, in which one population meets in groups, already counts as symmetric.
    if kind not in (None, held) and (held, kind) != ("group", "symmetric"):
        model = _converted(model, str(kind))
    return with_origin(model, reading=tuple(notes))


def _converted(model: AnyModel, kind: str) -> Game | SymmetricGame:
    """Convert a model to another kind, by way of the game of two players, or refuse to."""
    if "lcp" in (kind, model.form.kind):
        raise InputError(
            f"it holds {'a game' if kind == 'lcp' else 'an LCP'}, not kind {kind!r}. An LCP's "
            "table is M with q as its last column"
        )
    game = model.to_game() if hasattr(model, "to_game") else model
    if not isinstance(game, Game):
        raise InputError(
            f"it holds a {game.form.kind} game, not kind {kind!r}: read it with no kind, as "
            "gamelcp solve does"
        )
    if kind == "zero-sum":
        _require_equal(game, -game.A, "zero-sum")
    return _symmetric_form(game) if kind == "symmetric" else game


def _symmetric_form(game: Game) -> SymmetricGame:
    """Return the game as a symmetric one. B must be the transpose of A, once labels line up.

    Then B[i][j] = A[j][i], so playing j against i pays the same on either side, and A is enough.
    """
    if game.shape[0] != game.shape[1]:
        raise InputError(f"a symmetric game is square, but this is {game.shape[0]}x{game.shape[1]}")
    if positions_in(game.cols, game.rows):
        # Both sides have the same labels, so put the columns in the order of the rows.
        A, B = Labelled(game.A, game.rows, game.cols), Labelled(game.B, game.rows, game.cols)
        game = Game(A, B, cols=game.rows)
    _require_equal(game, game.A.T, "symmetric")
    return SymmetricGame(game.A, strategies=game.rows)


def _require_equal(game: Game, expected: Matrix, kind: str) -> None:
    """Refuse a game whose B is not the `expected` one, and name the first cell that differs."""
    differs = game.B.exact != expected.exact
    if differs.any():
        # `argmax` finds the first True, counting along the rows.
        row, col = divmod(int(differs.argmax()), game.shape[1])
        raise InputError(
            f"the game is not {kind}: see the column player's payoff for "
            f"{quoted(game.rows[row])} against {quoted(game.cols[col])}"
        )


def two_player_form(model: Game | SymmetricGame, where: str) -> Game:
    """Return the game for a format that needs a matrix for each player. `where` names the format.

    A symmetric game is written out with B as the transpose of A, and a warning.
    """
    if isinstance(model, SymmetricGame):
        warn_of_loss(
            f"{where} cannot say that a game is symmetric: read it back with kind='symmetric'"
        )
        return model.to_game()
    return model
