"""The text that lrsnash reads: "m n", then A, then B."""

import re
from collections.abc import Iterator
from itertools import islice

from gamelcp.arithmetic.numbers import Exact, exact_text, parse_number
from gamelcp.errors import InputError
from gamelcp.io.losses import is_default, warn_of_loss
from gamelcp.io.models import MatrixKind, two_player_form
from gamelcp.labelled.sizes import check_size
from gamelcp.models.game import Game

_WORD = re.compile(r"#[^\r\n]*|[^\s#]+")
_HEADER = re.compile(
    r"(?:\s|#[^\r\n]*+)*+([0-9]{1,30})[ \t]+([0-9]{1,30})[ \t]*(?:#[^\r\n]*)?[\r\n]"
)
_NAME = "lrsnash text"


def _words(text: str) -> Iterator[re.Match[str]]:
    return (word for word in _WORD.finditer(text) if word[0][0] != "#")


def looks_like_lrs(text: str, single: bool) -> bool:
    """Two whole numbers alone on the first line, unless that begins a table of two columns.

    `single` says that one matrix is wanted, so two columns are a game only if B follows from A.
    """
    header = _HEADER.match(text)
    if not header or (single and header.groups() == ("1", "1")):
        return False
    lines = [line.partition("#")[0] for line in text[: 1 << 16].splitlines()]
    if any(mark in line for line in lines for mark in ",;"):
        return False
    if any(len(line.split()) not in (0, 2) for line in lines[:50]):
        return True
    if _is_two_halves(text):
        if header.groups() != ("1", "1"):
            return False
        raise InputError(
            "it could be a 1x1 game in lrsnash text, or two 1x2 matrices: give format='lrs', or "
            "delimiter=' ' (--delimiter space)"
        )
    expected = 2 + 2 * int(header[1]) * int(header[2])
    if expected > 10**7:
        return True
    has_its_count = sum(1 for _ in islice(_words(text), expected + 1)) == expected
    return has_its_count and (not single or _has_one_matrix(read_lrs(text)))


def _has_one_matrix(game: Game) -> bool:
    return game.B in (-game.A, game.A.T)


def _is_two_halves(text: str) -> bool:
    """Whether one gap splits the lines evenly, which the line of sizes would have prevented."""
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
    # lrsnash allows notes after the matrices.
    values += [0 for word in islice(words, 1) if re.fullmatch(r"[-+./0-9]*[0-9]", word[0])]
    if len(values) != count:
        found = "more" if len(values) > count else f"{len(values):,}"
        raise InputError(
            f"a {height}x{width} game in lrsnash text needs {count:,} payoffs, but there are "
            f"{found}"
        )
    rows = [values[at : at + width] for at in range(0, count, width)]
    return Game(rows[:height], rows[height:])


def _number(text: str, word: re.Match[str]) -> Exact:
    try:
        return parse_number(word[0])
    except InputError as error:
        line = text.count("\n", 0, word.start()) + 1
        raise InputError(f"line {line}: {error}") from None


def lrs_text(model: MatrixKind) -> str:
    game = two_player_form(model, _NAME)
    if not all(map(is_default, (game.rows, game.cols, game.players))):
        warn_of_loss(f"{_NAME} cannot hold labels. JSON keeps them")
    if max(game.shape) > 200:
        warn_of_loss("the game is written whole, but lrsnash itself takes at most 200 strategies")
    if any(
        max(abs(v.numerator), v.denominator) >= 2**63
        for table in (game.A, game.B)
        for row in table
        for v in row
    ):
        warn_of_loss(
            "the payoffs are written exactly, but lrsnash itself misreads integers past 64 bits"
        )
    matrices = (
        "\n".join(" ".join(map(exact_text, row)) for row in table) for table in (game.A, game.B)
    )
    return "\n\n".join([f"{len(game.rows)} {len(game.cols)}", *matrices]) + "\n"
