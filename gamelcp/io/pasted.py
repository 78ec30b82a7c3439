"""Tables as people paste them: Markdown, and the matrices of programming languages."""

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

Rows = list[tuple[int, list[str]]]

_MARKDOWN_RULE = re.compile(r"(?m)^(?=.*\|)[ \t|:]*-[-|: \t]*\r?$")
_NAMED = re.compile(r"(?m)^[ \t]*([A-Za-z]\w*)[ \t]*=")
_CALL = r"\s*+(?:(?:\w++\.)?(?:array|[mM]atrix)\(\s*+)?"
_LITERAL = re.compile(_CALL + r"(\[.*\])(?:,\s*+dtype=[\w.]++)?\s*+\)?;?\s*+", re.DOTALL)
# Nested brackets open a matrix. Single ones do too, unless they hold the first of many pairs.
_OPENS_A_LITERAL = re.compile(_CALL + r"\[(?:\s*+\[|[^][]*+\][^[]*+\Z)")
_TUPLE = re.compile(r"""\((['"])((?:\\.|(?!\1).)*+)\1, *(['"])((?:\\.|(?!\3).)*+)\3,([^()]*)\),?""")
_COMMENT = re.compile(r"(?<=[\s;,])[#%] .*")
_ENTRY = re.compile(r"\([^()]*\)|[^\s,'\"]+")


def has_markdown(top: str) -> bool:
    return _MARKDOWN_RULE.search(top) is not None


def is_python(text: str) -> bool:
    """Whether it begins as records, a literal or named parts do, in Python or MATLAB."""
    if _TUPLE.match(text.lstrip()):
        return all(_TUPLE.fullmatch(line) for line in map(trimmed, text.splitlines()) if line)
    if _NAMED.match(text.lstrip()):
        return _parts_of(text) is not None
    text = _COMMENT.sub("", text) if "[" in text[:99] else ""
    return bool(_OPENS_A_LITERAL.match(text) and _LITERAL.fullmatch(text))


def read_python(text: str, options: Options) -> Reading:
    if _TUPLE.match(text.lstrip()):
        return read_grid(_tuples(text), options)
    if parts := _parts_of(text):
        return _named_parts(parts, options)
    if literal := _LITERAL.fullmatch(text := _COMMENT.sub("", text)):
        return _bare(_rows_of(literal[1], 1 + text.count("\n", 0, literal.start(1))), options)
    raise InputError("expected a matrix such as [[1, 2], [3, 4]], or parts such as A = and B =")


def markdown_grid(text: str) -> Grid:
    refuse_a_corner(text)
    rows, lines = [], list(map(trimmed, text.splitlines()))
    for number, (line, below) in enumerate(pairwise([*lines, ""]), start=1):
        if not _MARKDOWN_RULE.fullmatch(line) or _MARKDOWN_RULE.fullmatch(below):
            cells = re.split(r"(?<!\\)\|", line.removeprefix("|"))
            rows.append((number, list(map(_markdown_cell, cells))))
    return grid_of(rows, ",")


def _markdown_cell(cell: str) -> str:
    plain = re.sub(r"(?<!\\)(\*\*|`|\$)(.+?)\1", r"\2", trimmed(cell))
    return html.unescape(re.sub(r"\\([^\w\s]|_)", r"\1", plain_fractions(plain)))


def _tuples(text: str) -> Grid:
    """A long table as Python prints its records, such as ('Hawk', 'Dove', 2)."""
    rows = [(0, ["row", "col", "payoff", "payoff 2"])]
    for number, line in enumerate(text.splitlines(), start=1):
        if found := _TUPLE.fullmatch(trimmed(line)):
            rows.append((number, [found[2], found[4], *map(trimmed, found[5].split(","))]))
        elif trimmed(line):
            raise InputError(f"line {number}: expected a record such as ('Hawk', 'Dove', 2)")
    del rows[0][1][len(rows[1][1]) :]
    return grid_of(rows, ",")


def _rows_of(text: str, number: int) -> Rows:
    """Rows end at brackets in Python and NumPy, and at semicolons or line ends in MATLAB."""
    if re.search(r"\[\s*\[\s*\[", text):
        raise InputError("it has three levels of brackets: write A = [[...]] and B = [[...]]")
    rows = []
    for row in re.split(r"(\])" if re.search(r"\[\s*\[", text) else r"([;\n])", text):
        number += row.count("\n")
        if entries := _ENTRY.findall(re.sub(r"[][;]", " ", row)):
            rows.append((number, entries))
    return rows


def _bare(rows: Rows, options: Options, one_of_two: bool = False) -> Reading:
    for number, cells in rows:
        if len(cells) != len(rows[0][1]):
            raise InputError(
                f"line {number}: a row has {len(cells)} entries, not {len(rows[0][1])} as the first"
            )
    return read_grid(grid_of(rows, ","), replace(options, labels="none"), one_of_two)


def _parts_of(text: str) -> dict[str, Rows] | None:
    """A = ... with or without B = ..., or M = ... and q = ...; m and n may give the sizes."""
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
    if any(re.search(r"[^\W\deE]", cell) for rows in parts.values() for cell in rows[0][1]):
        return None  # Words, so a title or a table with labels.
    return parts


def _named_parts(parts: dict[str, Rows], options: Options) -> Reading:
    _check_sizes(parts, parts.get("A") or parts["M"])
    if "A" not in parts:
        return _lcp(parts, options)
    if "B" not in parts:
        return _bare(parts["A"], options)
    return joined([_bare(parts[name], options, one_of_two=True) for name in "AB"])


def _value_of(body: str, earlier: dict[str, Rows], number: int) -> Rows:
    """Bare numbers, or a literal or an earlier name, with any minus sign and transpose."""
    body = _COMMENT.sub("", body)
    signed = body.strip().removesuffix(";")
    sign, unsigned = signed.startswith("-"), signed.removeprefix("-").lstrip()
    operand = re.sub(r"(?:\.?'|\.T)\Z", "", unsigned)
    transpose = operand != unsigned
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
    if (sign or transpose) and not all(is_number_text(c) for _, cells in rows for c in cells):
        raise InputError(f"line {number}: only a matrix of numbers can be negated or transposed")
    if transpose and len({len(cells) for _, cells in rows}) == 1:
        rows = [
            (number, list(column)) for column in zip(*(cells for _, cells in rows), strict=True)
        ]
    return [(at, list(map(_negated, cells))) for at, cells in rows] if sign else rows


def _negated(entry: str) -> str:
    return entry[1:] if entry[0] in "-−" else "-" + entry.removeprefix("+")


def _check_sizes(parts: dict[str, Rows], rows: Rows) -> None:
    for name, size in (("m", len(rows)), ("n", len(rows[0][1]))):
        if name in parts and (given := " ".join(parts[name][0][1])) != str(size):
            raise InputError(
                f"{name} is {quoted(given)}, but the matrix is {len(rows)}x{len(rows[0][1])}"
            )


def _lcp(parts: dict[str, Rows], options: Options) -> Reading:
    q = [entry for _, cells in parts.get("q", []) for entry in cells]
    if len(q) != len(parts["M"]):
        raise InputError(f"M has {len(parts['M'])} rows, but q has {len(q)} entries")
    rows = [(number, [*cells, own]) for (number, cells), own in zip(parts["M"], q, strict=True)]
    (table,) = _bare(rows, replace(options, kind="lcp"), one_of_two=True).tables
    notes = ["Skipped d, the covering vector."] * ("d" in parts)
    return Reading([table._replace(cols=lcp_columns(len(q)))], notes)
