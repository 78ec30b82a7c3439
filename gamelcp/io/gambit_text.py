"""Read and write the tokens that Gambit's .nfg and .efg formats share with GameTracer's .gam.

For example, { "Ann Lee" 1/2, 3 } has six tokens: a brace, the string "Ann Lee", the word 1/2, a
comma, the word 3 and a brace. A reader steps through them with `Tokens`, and says at each step what
it expects, so that an error can give the line, the column and what was wanted.
"""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice
from typing import Any

from gamelcp.arithmetic.floats import number_in_file
from gamelcp.errors import InputError, quoted

# A quotation mark after a backslash is part of the string. Gambit also writes a string's last
# backslash twice, so after a pair of them a mark closes the string if nothing follows on.
_STRING = (
    r'"(?:[^"\\]++'  # A string has ordinary characters,
    r'|\\\\(?:"(?![\s}]|\Z))?'  # or two backslashes, with any mark that does not close it,
    r'|\\.)*+"'  # or a backslash and the character after it.
)
# A lone quotation mark is a token too, so that an unclosed string can be reported.
_TOKEN = re.compile(_STRING + r'|[{},"]|[^\s{},"]+', re.DOTALL)
# Only this many tokens are split at first, so that a huge game is refused from its header. They
# cover the labels of two players with 10,000 strategies each, which is the limit.
_HEADER_TOKENS = 25_000


class Tokens:
    """Step through a file's tokens: quoted strings, braces, commas, and words such as numbers.

    `next` is the token to come, or "" at the end, and `position` is its index. `floats` names the
    rule for decimals: "decimal" takes them as written, and "snap" lets round-off be removed later.
    The keys of `unread` name the kinds of text that were skipped, such as "a title", in order.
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
        """Return the next token, and move past it."""
        current = self.next
        if current:
            self.position += 1
            # The first tokens are used up, so split the rest. The final "" is never passed.
            if self.position == len(self._tokens):
                self._tokens += [*_TOKEN.findall(self._text, self._rest_starts), ""]
            self.next = self._tokens[self.position]
        return current

    def error(self, message: str, position: int | None = None) -> InputError:
        """Return an error with the line and column of the next token, or of an earlier one."""
        matches = _TOKEN.finditer(self._text)
        match = next(islice(matches, self.position if position is None else position, None), None)
        start = match.start() if match else len(self._text.rstrip())
        line = self._text.count("\n", 0, start) + 1
        column = start - self._text.rfind("\n", 0, start)
        return InputError(f"line {line}, column {column}: {message}")

    def unexpected(self, wanted: str) -> InputError:
        """Return the error for a next token that is not what was wanted."""
        if self.next == "":
            problem = "the file ends"
        elif self.next == '"':
            problem = "a quotation mark is never closed"
        else:
            problem = f"found {quoted(self.next)}"
        return self.error(f"expected {wanted}, but {problem}")

    def expect(self, *choices: str) -> None:
        """Move past the next token, which must be one of these."""
        if self.next not in choices:
            raise self.unexpected(" or ".join(map(repr, choices)))
        self.advance()

    def skip(self, token: str) -> None:
        """Move past the next token if it is this one."""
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
        """Move past a string. Unless it is empty, record in `unread` that `what` was dropped."""
        if self.string():
            self.unread[what] = None

    def number(self, wanted: str = "a payoff") -> Any:
        """Read a number, which is exact under the rule "decimal" and may otherwise be a float."""
        # Payoffs often repeat, so each distinct text is parsed only once.
        if self.next not in self._numbers:
            if not self.next or self.next[0] in '{},"':
                raise self.unexpected(wanted)
            try:
                self._numbers[self.next] = number_in_file(self.next, self._floats)
            except InputError as error:
                raise self.error(f"expected {wanted}, but {error}") from None
        return self._numbers[self.advance()]

    def whole(self, wanted: str, lowest: int, highest: int) -> int:
        """Read a whole number from `lowest` to `highest`. `wanted` describes it in an error."""
        if not (
            self.next.isascii()
            and self.next.isdigit()
            and len(self.next) < 30  # This keeps a huge run of digits away from `int`.
            and lowest <= int(self.next) <= highest
        ):
            raise self.unexpected(wanted)
        return int(self.advance())

    def braces(self) -> Iterator[None]:
        """Open a brace, and yield until it closes. The caller reads one item at each turn."""
        self.expect("{")
        while self.next != "}":
            yield
        self.advance()


def gambit_label(text: str) -> str:
    """Return the text with single inner spaces, and "?" for what Gambit would misread.

    That is any control character or surrogate, and any backslash that would act as an escape.
    """
    spaced = " ".join(text.split())
    letters = "".join(
        "?" if unicodedata.category(char) in ("Cc", "Cs") else char for char in spaced
    )
    return re.sub(r'\\(?=["\\]|$)', "?", letters)


def in_quotes(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'


def string_list(texts: list[str]) -> str:
    return "{ " + " ".join(map(in_quotes, texts)) + " }"
