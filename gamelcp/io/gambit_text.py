"""The tokens and strings that Gambit's .nfg and .efg formats share, and .gam too."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice
from typing import Any

from gamelcp.arithmetic.floats import number_in_file
from gamelcp.errors import InputError, quoted

# A quotation mark after a backslash is part of the string. Gambit also writes a string's last
# backslash twice, so after a pair of them a mark closes the string if nothing follows on.
_STRING = r'"(?:[^"\\]++|\\\\(?:"(?![\s}]|\Z))?|\\.)*+"'
_TOKEN = re.compile(_STRING + r'|[{},"]|[^\s{},"]+', re.DOTALL)
# This many tokens are enough to find a game's size, and refuse it before the rest are split.
_HEADER_TOKENS = 25_000


class Tokens:
    """`next` is the token to come, or "" at the end. Decimals are read by the rule `floats`.

    `unread` names the kinds of text that were skipped.
    """

    def __init__(self, text: str, floats: str = "decimal") -> None:
        self._text, self._floats = text, floats
        header = list(islice(_TOKEN.finditer(text), _HEADER_TOKENS))
        self._tokens = [match[0] for match in header] or [""]
        self._rest_starts = header[-1].end() if header else 0
        self._numbers: dict[str, Any] = {}
        self.unread: dict[str, None] = {}
        self.position = 0
        self.next = self._tokens[0]

    def advance(self) -> str:
        current = self.next
        if current:
            self.position += 1
            if self.position == len(self._tokens):
                self._tokens += [*_TOKEN.findall(self._text, self._rest_starts), ""]
            self.next = self._tokens[self.position]
        return current

    def error(self, message: str, position: int | None = None) -> InputError:
        """About the next token, or the one at an earlier position."""
        matches = _TOKEN.finditer(self._text)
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

    def skip_string(self, what: str) -> None:
        if self.string():
            self.unread[what] = None

    def number(self, wanted: str = "a payoff") -> Any:
        if self.next not in self._numbers:
            if not self.next or self.next[0] in '{},"':
                raise self.unexpected(wanted)
            try:
                self._numbers[self.next] = number_in_file(self.next, self._floats)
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
    """With single inner spaces, no control character, and no backslash that would escape."""
    spaced = " ".join(text.split())
    letters = "".join("?" if unicodedata.category(c) in ("Cc", "Cs") else c for c in spaced)
    return re.sub(r'\\(?=["\\]|$)', "?", letters)


def in_quotes(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'


def string_list(texts: list[str]) -> str:
    return "{ " + " ".join(map(in_quotes, texts)) + " }"
