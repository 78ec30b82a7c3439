"""Read tables as people paste them: in Markdown, or as the matrices of Python and MATLAB.

Pasted code is matched against patterns, and is never run. It can take three forms:

    records        ('Hawk', 'Dove', 2), with a line for each pair of strategies
    a literal      [[1, 2], [3, 4]], or np.array([[1, 2], [3, 4]]), or [1 2; 3 4]
    named parts    A = [1 2; 3 4] and then B = -A, or an LCP's M = ... and q = ...

For example, A = [1 2; 3 4] and then B = -A' give B = [[-1, -3], [-2, -4]]. Every form is rewritten
as a `Grid`, which is lines of cells as in a CSV file. `read_grid` then makes a `Reading` of it: one
or two labelled matrices, with notes. An LCP is a linear complementarity problem, given by a matrix
M and a vector q.
"""

import html
import re
from dataclasses import replace
from itertools import pairwise

from gamelcp.arithmetic.numbers import is_number_text
from gamelcp.errors import InputError, quoted
from gamelcp.io.latex import plain_fractions, refuse_a_corner
from gamelcp.io.models import lcp_columns
from gamelcp.io.sheets.grid import Grid, grid_of, trimmed
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.reading import Reading, joined, read_grid

# Each row has its line number and its cells.
Rows = list[tuple[int, list[str]]]

# This matches the line under a Markdown header, such as |---|:-:|.
_MARKDOWN_RULE = re.compile(r"(?m)^(?=.*\|)[ \t|:]*-[-|: \t]*\r?$")
# This matches "A =" at the start of a line, and captures the name.
_NAMED = re.compile(r"(?m)^[ \t]*([A-Za-z]\w*)[ \t]*=")
# This matches an optional "np.array(" or "Matrix(".
_CALL = r"\s*+(?:(?:\w++\.)?(?:array|[mM]atrix)\(\s*+)?"
# This captures the outer brackets, and allows a dtype, a ")" and a ";" after them.
_LITERAL = re.compile(_CALL + r"(\[.*\])(?:,\s*+dtype=[\w.]++)?\s*+\)?;?\s*+", re.DOTALL)
# Nested brackets open a matrix. Single ones do too, unless they hold the first of many pairs.
_OPENS_A_LITERAL = re.compile(_CALL + r"\[(?:\s*+\[|[^][]*+\][^[]*+\Z)")
# This matches a record. Each label gives two groups: its quotation mark, and the text up to the
# next such mark that has no backslash before it.
_TUPLE = re.compile(
    r"""\((['"])((?:\\.|(?!\1).)*+)\1, *"""  # This is the row's label.
    r"""(['"])((?:\\.|(?!\3).)*+)\3,"""  # This is the column's label.
    r"([^()]*)\),?"  # These are the payoffs.
)
# A comment's mark needs a space after it and a separator before it, so 50% is no comment.
_COMMENT = re.compile(r"(?<=[\s;,])[#%] .*")
# An entry is a pair in round brackets, or else runs to the next space, comma or quotation mark.
_ENTRY = re.compile(r"\([^()]*\)|[^\s,'\"]+")


def has_markdown(top: str) -> bool:
    """Say whether the top of a file has a rule such as |---|---|, as a Markdown table does."""
    return _MARKDOWN_RULE.search(top) is not None


def is_python(text: str) -> bool:
    """Say whether the text is records, a literal or named parts, in Python or MATLAB."""
    if _TUPLE.match(text.lstrip()):
        return all(_TUPLE.fullmatch(line) for line in map(trimmed, text.splitlines()) if line)
    if _NAMED.match(text.lstrip()):
        return _parts_of(text) is not None
    # A literal has a bracket near its start, so a large CSV file need not be searched.
    text = _COMMENT.sub("", text) if "[" in text[:99] else ""
    return bool(_OPENS_A_LITERAL.match(text) and _LITERAL.fullmatch(text))


def read_python(text: str, options: Options) -> Reading:
    if _TUPLE.match(text.lstrip()):
        return read_grid(_tuples(text), options)
    if parts := _parts_of(text):
        return _named_parts(parts, options)
    text = _COMMENT.sub("", text)
    if literal := _LITERAL.fullmatch(text):
        first_line = 1 + text.count("\n", 0, literal.start(1))
        return _bare(_rows_of(literal[1], first_line), options)
    raise InputError("expected a matrix such as [[1, 2], [3, 4]], or parts such as A = and B =")


def markdown_grid(text: str) -> Grid:
    refuse_a_corner(text)
    rows, lines = [], list(map(trimmed, text.splitlines()))
    for number, (line, below) in enumerate(pairwise([*lines, ""]), start=1):
        # A line that looks like a rule but has one under it is a header whose labels are dashes.
        if not _MARKDOWN_RULE.fullmatch(line) or _MARKDOWN_RULE.fullmatch(below):
            cells = re.split(r"(?<!\\)\|", line.removeprefix("|"))
            rows.append((number, list(map(_markdown_cell, cells))))
    return grid_of(rows, ",")


def _markdown_cell(cell: str) -> str:
    """Strip a cell of its marks for bold, code and mathematics, and undo its escapes."""
    plain = re.sub(r"(?<!\\)(\*\*|`|\$)(.+?)\1", r"\2", trimmed(cell))
    return html.unescape(re.sub(r"\\([^\w\s]|_)", r"\1", plain_fractions(plain)))


def _tuples(text: str) -> Grid:
    """Make a long table from records as Python prints them, such as ('Hawk', 'Dove', 2)."""
    records: Rows = []
    for number, line in enumerate(text.splitlines(), start=1):
        if record := _TUPLE.fullmatch(trimmed(line)):
            _, row, _, col, payoffs = record.groups()  # The other groups are quotation marks.
            records.append((number, [row, col, *map(trimmed, payoffs.split(","))]))
        elif trimmed(line):
            raise InputError(f"line {number}: expected a record such as ('Hawk', 'Dove', 2)")
    # The records have no header, so one is made up, as line 0.
    header = ["row", "col", "payoff", "payoff 2"][: len(_first_row(records))]
    return grid_of([(0, header), *records], ",")


def _first_row(rows: Rows) -> list[str]:
    _, cells = rows[0]
    return cells


def _rows_of(text: str, number: int) -> Rows:
    """Split a matrix that starts on line `number` into rows.

    Rows end at brackets in Python and NumPy, and at semicolons or line ends in MATLAB.
    """
    if re.search(r"\[\s*\[\s*\[", text):
        raise InputError("it has three levels of brackets: write A = [[...]] and B = [[...]]")
    rows = []
    row_end = r"(\])" if re.search(r"\[\s*\[", text) else r"([;\n])"
    for row in re.split(row_end, text):
        number += row.count("\n")
        if entries := _ENTRY.findall(re.sub(r"[][;]", " ", row)):
            rows.append((number, entries))
    return rows


def _bare(rows: Rows, options: Options, one_of_two: bool = False) -> Reading:
    """Read rows of equal length as a matrix that has no labels."""
    for number, cells in rows:
        width = len(_first_row(rows))
        if len(cells) != width:
            raise InputError(
                f"line {number}: a row has {len(cells)} entries, not {width} as the first"
            )
    return read_grid(grid_of(rows, ","), replace(options, labels="none"), one_of_two)


def _parts_of(text: str) -> dict[str, Rows] | None:
    """Return the rows of each named part, or None if the text is not made of such parts.

    A game is A = ..., with or without B = ..., and an LCP is M = ... and q = ..., perhaps with a
    vector d for Lemke's algorithm, which is skipped. The sizes may be given too, as m and n for a
    game and as n for an LCP.
    """
    # The pieces are a name, its value, the next name, and so on. Text with no "=" near its start is
    # not worth splitting.
    before, *pieces = _NAMED.split(text) if "=" in text[: 1 << 10] else [text]
    names = pieces[::2]
    if before.strip() or len(set(names)) < len(names) or not {"A", "M"} & set(names):
        return None
    parts: dict[str, Rows] = {}
    number = 1 + before.count("\n")
    for name, body in zip(names, pieces[1::2], strict=True):
        parts[name] = _value_of(body, parts, number)
        number += body.count("\n")
    known = ("A", "B", "m", "n") if "A" in parts else ("M", "q", "n", "d")
    if set(parts) - set(known) or not all(parts.values()):
        return None
    # A letter other than an exponent's e shows that this is a title, or a table with labels.
    if any(re.search(r"[^\W\deE]", cell) for rows in parts.values() for cell in _first_row(rows)):
        return None
    return parts


def _named_parts(parts: dict[str, Rows], options: Options) -> Reading:
    _check_sizes(parts, parts.get("A") or parts["M"])
    if "A" not in parts:
        return _lcp(parts, options)
    if "B" not in parts:
        return _bare(parts["A"], options)
    return joined([_bare(parts[name], options, one_of_two=True) for name in "AB"])


def _value_of(body: str, earlier: dict[str, Rows], number: int) -> Rows:
    """Return the rows that stand after a name's "=".

    They are bare numbers, or else a literal or an earlier name, perhaps negated or transposed.
    """
    body = _COMMENT.sub("", body)
    signed = body.strip().removesuffix(";")
    is_negated, unsigned = signed.startswith("-"), signed.removeprefix("-").lstrip()
    # A transpose is written A' or A.' in MATLAB, and A.T in NumPy.
    operand = re.sub(r"(?:\.?'|\.T)\Z", "", unsigned)
    is_transposed = operand != unsigned
    if literal := _LITERAL.fullmatch(operand):
        rows = _rows_of(literal[1], number)
    elif operand in earlier:
        rows = earlier[operand]
    elif "[" in body and not re.match(r"[A-Za-z ]++[,;\t]*+\r?\n", body):  # Words are a title.
        raise InputError(
            f"line {number}: {quoted(body.strip())} is not a plain matrix: write out its entries"
        )
    else:
        return _rows_of(body, number)
    entries = (entry for _, cells in rows for entry in cells)
    if (is_negated or is_transposed) and not all(map(is_number_text, entries)):
        raise InputError(f"line {number}: only a matrix of numbers can be negated or transposed")
    matrix = [cells for _, cells in rows]
    # Rows of unequal length are left as they are, for `_bare` to refuse.
    if is_transposed and len(set(map(len, matrix))) == 1:
        rows = [(number, list(column)) for column in zip(*matrix, strict=True)]
    if is_negated:
        rows = [(line_number, list(map(_negated, cells))) for line_number, cells in rows]
    return rows


def _negated(entry: str) -> str:
    return entry[1:] if entry[0] in "-−" else "-" + entry.removeprefix("+")


def _check_sizes(parts: dict[str, Rows], rows: Rows) -> None:
    """Refuse an m or an n that is not the matrix's height or width."""
    height, width = len(rows), len(_first_row(rows))
    for name, size in (("m", height), ("n", width)):
        if name in parts and (stated := " ".join(_first_row(parts[name]))) != str(size):
            raise InputError(f"{name} is {quoted(stated)}, but the matrix is {height}x{width}")


def _lcp(parts: dict[str, Rows], options: Options) -> Reading:
    """Read a linear complementarity problem as one table: M, with q as its last column."""
    q = [entry for _, cells in parts.get("q", []) for entry in cells]
    if len(q) != len(parts["M"]):
        raise InputError(f"M has {len(parts['M'])} rows, but q has {len(q)} entries")
    rows = [
        (number, [*cells, q_entry]) for (number, cells), q_entry in zip(parts["M"], q, strict=True)
    ]
    (table,) = _bare(rows, replace(options, kind="lcp"), one_of_two=True).tables
    notes = ["Skipped d, the covering vector."] if "d" in parts else []
    return Reading([table._replace(cols=lcp_columns(len(q)))], notes)
