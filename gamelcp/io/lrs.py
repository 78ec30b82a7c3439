"""Read and write the input of the program lrsnash.

It is the numbers of rows and columns, then the row player's matrix A, and then the column player's
matrix B. Whitespace separates the numbers, and "#" begins a comment.

This is the game with A = [[3, 0]] and B = [[2, 1]]:

    1 2

    3 0

    2 1

Such a file has no mark of its own, and could also be a plain matrix of two columns.
`looks_like_lrs` tells them apart, mainly by whether the first line m n is followed by exactly 2mn
numbers, as two m by n matrices need. A table has that count only by chance.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice

from gamelcp.arithmetic.numbers import Exact, exact_text, parse_number
from gamelcp.errors import InputError
from gamelcp.io.losses import is_default, warn_of_loss
from gamelcp.io.models import two_player_form
from gamelcp.labelled.sizes import check_size
from gamelcp.models.game import Game
from gamelcp.models.symmetric_game import SymmetricGame

_WORD = re.compile(r"#[^\r\n]*|[^\s#]+")
# This skips blank lines and comments, and then captures a line of exactly two whole numbers.
_HEADER = re.compile(
    r"(?:\s|#[^\r\n]*+)*+([0-9]{1,30})[ \t]+([0-9]{1,30})[ \t]*(?:#[^\r\n]*)?[\r\n]"
)
_NAME = "lrsnash text"


def _words(text: str) -> Iterator[re.Match[str]]:
    """Yield the words that are outside comments."""
    return (word for word in _WORD.finditer(text) if word[0][0] != "#")


def looks_like_lrs(text: str, single: bool) -> bool:
    """Say whether the first line is two sizes, and not the start of a table of two columns.

    `single` says that one matrix is wanted, so two columns are a game only if B follows from A.
    """
    header = _HEADER.match(text)
    # If one matrix is wanted, "1 1" over two more numbers is taken for a 2x2 table.
    if not header or (single and header.groups() == ("1", "1")):
        return False
    # Only the top of the file is sampled. Commas or semicolons there show a delimited table, and a
    # line that is not two wide rules out a table of two columns.
    lines = [line.partition("#")[0] for line in text[: 1 << 16].splitlines()]
    if any(mark in line for line in lines for mark in ",;"):
        return False
    if any(len(line.split()) not in (0, 2) for line in lines[:50]):
        return True
    # Every line seen has two numbers, so only the gaps and the count of numbers can decide.
    if _is_two_halves(text):
        if header.groups() != ("1", "1"):
            return False
        raise InputError(
            "it could be a 1x1 game in lrsnash text, or two 1x2 matrices: give format='lrs', or "
            "delimiter=' ' (--delimiter space)"
        )
    expected = 2 + 2 * int(header[1]) * int(header[2])
    # So many numbers would take long to count, so it is enough that the text has room for them.
    if expected > 10**7:
        return len(text) >= expected
    has_its_count = sum(1 for _ in islice(_words(text), expected + 1)) == expected
    return has_its_count and (not single or _has_one_matrix(read_lrs(text)))


def _has_one_matrix(game: Game) -> bool:
    """Say whether the game is zero-sum or symmetric, so that B follows from A."""
    return game.B in (-game.A, game.A.T)


def _is_two_halves(text: str) -> bool:
    """Say whether the only gap splits the lines evenly, as it does between two bare matrices.

    In lrsnash text, a gap between A and B has one more line above it than below: that of the sizes.
    A gap just under the sizes splits the lines evenly only if all the payoffs fit on one line.
    """
    parts = re.split(r"\n\s*\n", re.sub(r"(?m)^[ \t]*#.*\n", "", text).strip())
    return len(parts) == 2 and parts[0].count("\n") == parts[1].count("\n")


def read_lrs(text: str) -> Game:
    words = _words(text)
    sizes = [word[0] for word in islice(words, 2)]
    if len(sizes) < 2 or not all(re.fullmatch("0*[1-9][0-9]{0,29}", size) for size in sizes):
        raise InputError("lrsnash text must begin with the numbers of rows and columns")
    height, width = map(int, sizes)
    check_size(height, width)
    count = 2 * height * width
    values = [_number(text, word) for word in islice(words, count)]
    # lrsnash allows notes after the matrices, so only a further number is a fault.
    following = next(words, None)
    has_more = following is not None and re.fullmatch(r"[-+./0-9]*[0-9]", following[0])
    if has_more or len(values) < count:
        actual = "more" if has_more else f"{len(values):,}"
        raise InputError(
            f"a {height}x{width} game in lrsnash text needs {count:,} payoffs, but there are "
            f"{actual}"
        )
    rows = [values[start : start + width] for start in range(0, count, width)]
    return Game(rows[:height], rows[height:])


def _number(text: str, word: re.Match[str]) -> Exact:
    try:
        return parse_number(word[0])
    except InputError as error:
        line = text.count("\n", 0, word.start()) + 1
        raise InputError(f"line {line}: {error}") from None


def lrs_text(model: Game | SymmetricGame) -> str:
    game = two_player_form(model, _NAME)
    if not all(map(is_default, (game.rows, game.cols, game.players))):
        warn_of_loss(f"{_NAME} cannot hold labels. JSON keeps them")
    if max(game.shape) > 200:
        warn_of_loss("the game is written whole, but lrsnash itself takes at most 200 strategies")
    payoffs = chain(*game.A, *game.B)
    if any(max(abs(payoff.numerator), payoff.denominator) >= 2**63 for payoff in payoffs):
        warn_of_loss(
            "the payoffs are written exactly, but lrsnash itself misreads integers past 64 bits"
        )
    paragraphs = [f"{len(game.rows)} {len(game.cols)}"]
    for matrix in (game.A, game.B):
        paragraphs.append("\n".join(" ".join(map(exact_text, row)) for row in matrix))
    return "\n\n".join(paragraphs) + "\n"
