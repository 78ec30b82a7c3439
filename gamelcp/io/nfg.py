"""Gambit's .nfg format for games in strategic form, with either body."""

from gamelcp.arithmetic.numbers import Exact, exact_text
from gamelcp.errors import counted, quoted
from gamelcp.io.gambit_text import Tokens, gambit_label, string_list
from gamelcp.io.losses import is_default, storable
from gamelcp.io.models import MatrixKind, two_player_form
from gamelcp.labelled.labels import distinct_texts
from gamelcp.labelled.sizes import check_size
from gamelcp.models.game import Game

_STRING = r'"(?:[^"\\]|\\.)*+"'
_NAME = "an .nfg file"


def read_nfg(text: str) -> Game:
    tokens = Tokens(text, _STRING)
    tokens.expect("NFG")
    tokens.expect("1")
    tokens.expect("R", "D")
    tokens.string()
    players = [tokens.string() for _ in tokens.braces()]
    if len(players) != 2:
        raise tokens.error(
            f"the game has {counted(len(players), 'player')}, but gamelcp solves games of two "
            "players only"
        )
    sides = [_strategies(tokens) for _ in tokens.braces()]
    if len(sides) != 2:
        raise tokens.error(f"expected strategies for 2 players, but found them for {len(sides)}")
    (height, rows), (width, cols) = sides
    check_size(height, width)
    if tokens.at_string:
        tokens.string()
    cells = (_outcome_body if tokens.next == "{" else _payoff_body)(tokens, height * width)
    if tokens.next:
        raise tokens.error(
            f"too many entries for a {height}x{width} game: {quoted(tokens.next)} is extra"
        )
    first, second = (
        [[cell[player] for cell in cells[row::height]] for row in range(height)]
        for player in (0, 1)
    )
    return Game(first, second, rows=rows, cols=cols, players=distinct_texts(players))


def _strategies(tokens: Tokens) -> tuple[int, list[str] | None]:
    if tokens.next != "{":
        return tokens.whole("a number of strategies", 1, 10**30), None
    labels = [tokens.string() for _ in tokens.braces()]
    if not labels:
        raise tokens.error("a player has no strategies")
    return len(labels), distinct_texts(labels)


def _payoff_body(tokens: Tokens, count: int) -> list[tuple[Exact, Exact]]:
    wanted = f"{2 * count:,} payoffs"
    return [(tokens.number(wanted), tokens.number(wanted)) for _ in range(count)]


def _outcome_body(tokens: Tokens, count: int) -> list[tuple[Exact, Exact]]:
    outcomes: list[tuple[Exact, Exact]] = [(0, 0), *(_outcome(tokens) for _ in tokens.braces())]
    wanted = f"{count:,} outcome numbers from 0 to {len(outcomes) - 1}"
    return [outcomes[tokens.whole(wanted, 0, len(outcomes) - 1)] for _ in range(count)]


def _outcome(tokens: Tokens) -> tuple[Exact, Exact]:
    tokens.expect("{")
    tokens.string()
    first = tokens.number()
    tokens.skip(",")
    second = tokens.number()
    tokens.skip(",")
    tokens.expect("}")
    return first, second


def nfg_text(model: MatrixKind) -> str:
    game = two_player_form(model, _NAME)
    players = string_list(storable(game.players, gambit_label, _NAME))
    if (
        is_default(game.rows)
        and is_default(game.cols)
        and isinstance(game.rows[0], int)
        and isinstance(game.cols[0], int)
    ):
        strategies = f"{len(game.rows)} {len(game.cols)}"
    else:
        strategies = " ".join(
            string_list(storable(labels, gambit_label, _NAME)) for labels in game.form.labels
        )
    columns = zip(game.A.T, game.B.T, strict=True)
    body = (
        "  ".join(f"{exact_text(a)} {exact_text(b)}" for a, b in zip(*pair, strict=True))
        for pair in columns
    )
    return "\n".join([f'NFG 1 R "" {players} {{ {strategies} }}', "", *body, ""])
