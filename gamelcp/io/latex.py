r"""Read the cells of LaTeX's tables and matrices.

Only markup that cannot change a number is removed. Anything else stays in its cell, where it is
then refused as not a number. What stands beside a matrix, and could change it, is refused here.

The result is a `Grid`, which is lines of cells as in a CSV file. For example,

    \begin{tabular}{c|cc} & L & R \\ \hline U & $\frac{1}{2}$ & \textbf{3} \end{tabular}

gives the lines ["", "L", "R"] and ["U", "1/2", "3"]. But A = 2\begin{pmatrix}... is refused, since
dropping the 2 would silently change the game.

In the patterns, *+ and ++ match as * and + do but never give characters back, which keeps them
quick. `number` is always a line number, for messages.
"""

import re
from fractions import Fraction

from gamelcp.errors import InputError, quoted
from gamelcp.io.sheets.cells import is_payoff
from gamelcp.io.sheets.grid import Grid, grid_of, trimmed
from gamelcp.reporting.cells import LATEX_SYMBOLS

# This matches an argument in braces, which may hold one more level of them.
_GROUP = r"\{(?:[^{}]|\{[^{}]*+\})*+\}"
# This matches the start of a table, with its column format such as {c|cc}, or of a matrix.
_BEGIN = re.compile(
    rf"\\begin\{{(?:tabular|longtable|array)\}}(?:\[\w\])?{_GROUP}"
    r"|\\begin\{(?:[pbB]|small)?matrix\}"
)
# This matches what only takes up room beside a matrix, such as \, or \quad or \text{and}.
_SPACE = re.compile(
    r"(?<!\\)\\[,;:! ]|\\q?quad\b(?:\s*+\([0-9.]++\))?|~|\\(?:displaystyle|notag|qedhere)\b"
    r"|\\(?:text|mbox)\{[A-Za-z ,.]*+\}|\\hspace\*?\{[^{}]*+\}"
)
# Removing these turns a name such as \mathbf{A} into A.
_FONT = re.compile(r"\\(?:math(?:bf|rm|cal|sf|it)|bm|boldsymbol)\b|[{}]")
# This matches a matrix's name and its "=", with any sign before it and any power after it.
_NAME = re.compile(r"(?P<sign>-\s*+)?(?P<name>\\?\w++)(?P<power>'|\^\S++)?[\s&]*+=\Z")
# This matches an optional \left( or \right], as may stand around an array.
_BRACKET = r"(?:\\(?:left|right)\s*+[][()])?"
# A name, punctuation or a word may stand before a matrix, or after it, without changing it.
_HARMLESS_BEFORE = re.compile(
    r"(?:\A|[=$\[,.:;]|\\\(|\\\\"  # There is nothing, "=", punctuation, or the start of a formula.
    r"|\\(?:begin|end|label)\{[^{}]*\}"
    r"|\s[a-z]{2,})\Z"  # A word has two letters or more, since one could be a factor.
)
_HARMLESS_AFTER = re.compile(
    r"\Z|[$,;&]|\.(?![0-9])|\\[])\\]"  # There is nothing, punctuation, or the end of a formula.
    r"|\\(?:begin|end|label|tag|nonumber|caption|left)\b"
    r"|[A-Za-z](?:[A-Za-z]|\s++[a-z]{2})"  # Prose follows.
    r"|[^\s=+*^'-]{1,20}?[\s&]*+="  # The next matrix's name follows, with its "=".
)
# This matches \frac{1}{2}, \frac12 or 1\frac{1}{2}.
_FRACTION = re.compile(
    r"(?P<whole>[0-9.]++\s*+)?\\[dt]?frac\s*+"
    r"(?P<top>[0-9]|\{[^{},;]*+\})\s*+"
    r"(?P<bottom>[0-9]|\{[^{},;]*+\})"
    r"(?!\s*+(?:[0-9.]|\\[dt]?frac))"  # A number straight after it would run into the denominator.
)
# Each of these is a command after "\text", as in \textless, and the character that it prints.
_SYMBOLS = {
    "asciicircum": "^",
    "asciitilde": "~",
    "backslash": "\\",
    "bar": "|",
    "greater": ">",
    "less": "<",
}
# These lay a table out, and belong to no cell.
_LAYOUT = re.compile(
    r"(?s:\\endfirsthead(?:(?!\\end(?:first)?head).)*+\\endhead)"  # A longtable repeats its header.
    rf"|\\caption{_GROUP}|\\label{_GROUP}|\\[hv]?phantom{_GROUP}"
    r"|\\(?:hline|toprule|midrule|bottomrule|endhead|left|right)\b"
    r"|\\c(?:line|midrule)(?:\(\w*\))?\{[^{}]*+\}"
)
# Each pattern is replaced in turn: fonts, \multirow, a raised star, a compound exponent, thin
# spaces, bare dollar signs and braces, and escaped characters.
_MARKUP = (
    (r"\\(?:text(?:bf|it)?|emph|underline|math(?:bf|rm))\{([^{}]*)\}", r"\1"),
    (rf"\\multirow{_GROUP}{_GROUP}", ""),
    (r"\^\{?(?:\*|\\ast)\}?", "*"),
    (r"\^\{(-?\w+[-+*/][^{}]+)\}", r"^(\1)"),
    (r"\\[,;! ]", " "),
    (r"(?<!\\)[${}]", ""),
    (r"\\([&%$#_{}])", r"\1"),
)


def has_table(top: str) -> bool:
    """Say whether the top of a file begins a LaTeX table or matrix, outside any comment."""
    return "\\begin" in top and _BEGIN.search(_without_comments(top)) is not None


def refuse_a_corner(text: str) -> None:
    """Refuse a table that gamelcp printed only in part, as the note under it shows."""
    if "Only the first" in text:
        raise InputError("it is only the corner of a larger table: save the game with write()")


def latex_grid(text: str, decimal: str | None) -> Grid:
    """Return a grid of the rows of every table and matrix, with a gap after each."""
    refuse_a_corner(text)
    text = _without_comments(text)
    rows: list[tuple[int, list[str]]] = []
    names: list[str] = []
    number, counted_to = 1, 0  # `number` is the line that `text[counted_to]` is on.
    for begin in _BEGIN.finditer(text):
        number += text.count("\n", counted_to, begin.end())
        counted_to = begin.end()
        end = text.find("\\end{", begin.end())
        body = text[begin.end() : end]
        if end < 0 or "\\begin{" in body:
            raise InputError(f"line {number}: this table has no \\end, or has another inside it")
        table = _rows_of(body, number, decimal)
        # These stand in formulas, so the 200 characters on each side are searched for a factor.
        if "matrix" in begin[0] or "array" in begin[0]:
            before, after = text[max(begin.start() - 200, 0) : begin.start()], text[end : end + 200]
            names.append(_name_of(before, after.partition("}")[2], number))
        if "matrix" in begin[0]:
            _refuse_a_lone_word([cells for _, cells in table], number)
        rows += [*table, (number, [])]
    # Names such as B and A, or U_2 and U_1, put the column player first. In the pattern, \1 repeats
    # the shared stem, and [1] is the digit 1, bracketed to keep it apart from the \1.
    if re.fullmatch(r"B A|(\S*)2 \1[1]", " ".join(names)):
        raise InputError(f"{names[0]} comes before {names[1]}: put the row player's matrix first")
    return grid_of(rows, ",")


def _refuse_a_lone_word(matrix: list[list[str]], number: int) -> None:
    """Refuse a first entry that is no number, unless labels stand beside it or under it."""
    first_row, *below = matrix
    corner, *top = first_row
    has_labels = not any(is_payoff(cells[0]) for cells in below) or not all(map(is_payoff, top))
    if corner and not is_payoff(corner) and not has_labels:
        raise InputError(f"line {number}: {quoted(corner)} is not a number: write it as one")


def _without_comments(text: str) -> str:
    return re.sub(r"(?<!\\)%.*", "", text)


def _rows_of(body: str, number: int, decimal: str | None) -> list[tuple[int, list[str]]]:
    """Split a table's body, which starts on line `number`, into rows with their line numbers."""
    # Line breaks are kept, so that the line numbers stay right.
    body = _LAYOUT.sub(lambda match: "\n" * match[0].count("\n"), body)
    rows = []
    # A row ends at \\, perhaps with a spacing such as [2pt].
    for line in re.split(r"\\\\(?:\[-?[0-9.]+[a-z]{2}\])?", body):
        number += line.count("\n")
        spans = (_span(cell, decimal) for cell in re.split(r"(?<!\\)&", line))
        rows.append((number, [cell for span in spans for cell in span]))
    return rows


def _name_of(before: str, after: str, number: int) -> str:
    """Return what a matrix is called, or "". Refuse an operation on it or on its name."""
    before = re.sub(rf"{_BRACKET}\Z", "", _SPACE.sub(" ", before).rstrip()).rstrip()
    after = re.sub(rf"\A{_BRACKET}", "", _SPACE.sub(" ", after).lstrip()).lstrip()
    named = _NAME.search(_FONT.sub("", before))
    is_changed = named and (named["sign"] or named["power"] in ("'", "^T", r"^\top", r"^\prime"))
    if is_changed or not _HARMLESS_BEFORE.search(before) or not _HARMLESS_AFTER.match(after):
        raise InputError(
            f"line {number}: a sign, factor or transpose stands outside the matrix: apply it to "
            "the entries"
        )
    return named["name"] if named else ""


def _span(cell: str, decimal: str | None) -> list[str]:
    """Return a cell as plain text, and an empty cell for each further column that it spans."""
    # In \multicolumn{2}{c}{text}, group 1 is the number of columns and group 2 the text.
    span = re.fullmatch(rf"(?s)\s*+\\multicolumn\{{(\d{{1,4}})\}}{_GROUP}\{{(.*)\}}\s*+", cell)
    cell = plain_fractions(_without_braced_commas(span[2] if span else cell, decimal))
    if "ensuremath" in cell:
        for symbol, command in LATEX_SYMBOLS.items():
            cell = cell.replace(command, symbol)
    for pattern, plain in _MARKUP:
        cell = re.sub(pattern, plain, cell)
    cell = re.sub(rf"\\text({'|'.join(_SYMBOLS)})", lambda match: _SYMBOLS[match[1]], cell)
    columns = int(span[1]) if span else 1
    return [trimmed(cell)] + [""] * (columns - 1)


def plain_fractions(cell: str) -> str:
    """Write each \\frac with a slash. One that touches other digits is left, to be refused."""
    return _FRACTION.sub(_plain_fraction, cell) if "frac" in cell else cell


def _plain_fraction(match: re.Match[str]) -> str:
    r"""Rewrite \frac{V-C}{2} as (V-C)/2, and a mixed number such as 1\frac{1}{2} as 3/2."""
    whole, top, bottom = ((part or "").strip("{} ") for part in match.groups())
    if not whole:
        parts = (part if re.fullmatch(r"-?[\w.]+", part) else f"({part})" for part in (top, bottom))
        fraction = "/".join(parts)
        before, after = match.string[: match.start()][-9:], match.string[match.end() :][:9]
        # Next to a slash or a power, a bare a/b would bind in the wrong way: 1/(2/3) is not 1/2/3.
        # Nine characters on each side are inspected, which leaves room for some spaces.
        needs_brackets = before.rstrip().endswith(("/", "^")) or after.lstrip().startswith("^")
        return f"({fraction})" if needs_brackets else fraction
    if all(re.fullmatch("[0-9]{1,9}", part) for part in (whole, top, bottom)) and int(bottom):
        return str(int(whole) + Fraction(int(top), int(bottom)))
    return match[0]


def _without_braced_commas(cell: str, decimal: str | None) -> str:
    """Read the comma in 1{,}5 as a decimal mark, or as thousands if `decimal` is a point."""
    if decimal is None and re.search(r"[0-9]\{,\}[0-9]{3}(?![0-9])", cell):
        raise InputError(
            f"the comma in {quoted(trimmed(cell))} could be a decimal mark or a thousands "
            "separator. Give decimal=',' or decimal='.' (--decimal)"
        )
    return re.sub(r"(?<=[0-9])\{,\}(?=[0-9])", "" if decimal == "." else ".", cell)
