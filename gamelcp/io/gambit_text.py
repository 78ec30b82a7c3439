"""The tokens and strings that Gambit's .nfg and .efg formats share."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

from gamelcp.arithmetic.numbers import Exact, parse_number
from gamelcp.errors import InputError, quoted


class Tokens:
    """`next` is the token to come, or "" at the end. `string` is the pattern of quoted text."""

    def __init__(self, text: str, string: str) -> None:
        self._text = text
        self._pattern = re.compile(string + r'|[{},"]|[^\s{},"]+', re.DOTALL)
        self._tokens: list[str] = [*self._pattern.findall(text), ""]
        self._numbers: dict[str, Exact] = {}
        self.position = 0
        self.next = self._tokens[0]

    def advance(self) -> str:
        current = self.next
        if current:
            self.position += 1
            self.next = self._tokens[self.position]
        return current

    def error(self, message: str, position: int | None = None) -> InputError:
        """About the next token, or the one at an earlier position."""
        matches = self._pattern.finditer(self._text)
        match = next(islice(matches, self.position if position is None else position, None), None)
        start = match.start() if match else len(self._text.rstrip())
        line = self._text.count("\n", 0, start) + 1
        column = start - self._text.rfind("\n", 0, start)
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
        return self.advance()[1:-1].replace('\\"', '"')

    def number(self, wanted: str = "a payoff") -> Exact:
        if self.next not in self._numbers:
            if not self.next or self.next[0] in '{},"':
                raise self.unexpected(wanted)
            try:
                self._numbers[self.next] = parse_number(self.next)
            except InputError as error:
                raise self.error(f"expected {wanted}, but {error}") from None
        return self._numbers[self.advance()]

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


def gambit_label(text: str) -> str:
    """Printable ASCII with single inner spaces, and no backslash that would escape something."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return re.sub(r'[^ -~]|\\(?=["\\]|$)', "?", " ".join(letters.split()))


def in_quotes(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'


def string_list(texts: list[str]) -> str:
    return "{ " + " ".join(map(in_quotes, texts)) + " }"
