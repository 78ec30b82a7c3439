"""Gambit's .nfg format for games in strategic form, with either body."""

import re
import unicodedata
from collections.abc import Iterator

from gamelcp.arithmetic.numbers import Exact, exact_text, parse_number
from gamelcp.errors import InputError, counted, quoted
from gamelcp.io.models import AnyModel, is_default, storable, two_player_form
from gamelcp.labelled.labels import distinct_texts
from gamelcp.labelled.sizes import check_size
from gamelcp.models.game import Game

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[{},"]|[^\s{},"]+', re.DOTALL)
_NAME = "an .nfg file"


class _Tokens:
    def __init__(self, text: str) -> None:
        self._text = text
        self._matches = _TOKEN.finditer(text)
        self._start = 0
        self.next = ""
        self.advance()

    def advance(self) -> str:
        current, match = self.next, next(self._matches, None)
        self.next, self._start = (
            (match[0], match.start()) if match else ("", len(self._text.rstrip()))
        )
        return current

    def error(self, message: str) -> InputError:
        line = self._text.count("\n", 0, self._start) + 1
        column = self._start - self._text.rfind("\n", 0, self._start)
        return InputError(f"line {line}, column {column}: {message}")

    def unexpected(self, wanted: str) -> InputError:
        found = {"": "the file ends", '"': "a quotation mark is never closed"}.get(self.next)
        return self.error(f"expected {wanted}, but {found or 'found ' + quoted(self.next)}")

    def expect(self, *choices: str) -> None:
        if self.next not in choices:
            raise self.unexpected(" or ".join(map(repr, choices)))
        self.advance()

    def skip(self, token: str) -> None:
        if self.next == token:
            self.advance()

    @property
    def at_string(self) -> bool:
        return len(self.next) > 1 and self.next[0] == '"'

    def string(self) -> str:
        if not self.at_string:
            raise self.unexpected("text in quotation marks")
        return re.sub(
            r"\\(.)", lambda m: '"' if m[1] == '"' else m[0], self.advance()[1:-1], flags=re.DOTALL
        )

    def number(self, wanted: str = "a payoff") -> Exact:
        if not self.next or self.next[0] in '{},"':
            raise self.unexpected(wanted)
        try:
            value = parse_number(self.next)
        except InputError as error:
            raise self.error(str(error)) from None
        self.advance()
        return value

    def whole(self, wanted: str, lowest: int, highest: int) -> int:
        if not (
            self.next.isascii()
            and self.next.isdigit()
            and len(self.next) < 30
            and lowest <= int(self.next) <= highest
        ):
            raise self.unexpected(wanted)
        return int(self.advance())

    def braces(self) -> Iterator[None]:
        """Yields once for each item up to the closing brace."""
        self.expect("{")
        while self.next != "}":
            yield
        self.advance()


def read_nfg(text: str) -> Game:
    tokens = _Tokens(text)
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


def _strategies(tokens: _Tokens) -> tuple[int, list[str] | None]:
    if tokens.next != "{":
        return tokens.whole("a number of strategies", 1, 10**30), None
    labels = [tokens.string() for _ in tokens.braces()]
    if not labels:
        raise tokens.error("a player has no strategies")
    return len(labels), distinct_texts(labels)


def _payoff_body(tokens: _Tokens, count: int) -> list[tuple[Exact, Exact]]:
    wanted = f"{2 * count:,} payoffs"
    return [(tokens.number(wanted), tokens.number(wanted)) for _ in range(count)]


def _outcome_body(tokens: _Tokens, count: int) -> list[tuple[Exact, Exact]]:
    outcomes: list[tuple[Exact, Exact]] = [(0, 0), *(_outcome(tokens) for _ in tokens.braces())]
    wanted = f"{count:,} outcome numbers from 0 to {len(outcomes) - 1}"
    return [outcomes[tokens.whole(wanted, 0, len(outcomes) - 1)] for _ in range(count)]


def _outcome(tokens: _Tokens) -> tuple[Exact, Exact]:
    tokens.expect("{")
    tokens.string()
    first = tokens.number()
    tokens.skip(",")
    second = tokens.number()
    tokens.skip(",")
    tokens.expect("}")
    return first, second


def nfg_text(model: AnyModel) -> str:
    game = two_player_form(model, _NAME)
    players = _string_list(storable(game.players, _gambit_label, _NAME))
    if (
        is_default(game.rows)
        and is_default(game.cols)
        and isinstance(game.rows[0], int)
        and isinstance(game.cols[0], int)
    ):
        strategies = f"{len(game.rows)} {len(game.cols)}"
    else:
        strategies = " ".join(
            _string_list(storable(labels, _gambit_label, _NAME)) for labels in game.form.labels
        )
    columns = zip(game.A.T, game.B.T, strict=True)
    body = (
        "  ".join(f"{exact_text(a)} {exact_text(b)}" for a, b in zip(*pair, strict=True))
        for pair in columns
    )
    return "\n".join([f'NFG 1 R "" {players} {{ {strategies} }}', "", *body, ""])


def _gambit_label(text: str) -> str:
    """Printable ASCII with single inner spaces, and no backslash that would escape something."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return re.sub(r'[^ -~]|\\(?=["\\]|$)', "?", " ".join(letters.split()))


def _string_list(texts: list[str]) -> str:
    return "{ " + " ".join('"' + text.replace('"', '\\"') + '"' for text in texts) + " }"
