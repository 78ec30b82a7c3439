"""Tables as people paste them: Markdown, LaTeX, and the matrices of programming languages.

Each recogniser returns None unless the text is plainly in its format.
"""

import html
import re
from dataclasses import replace
from itertools import pairwise

from gamelcp.arithmetic.numbers import is_number_text
from gamelcp.errors import InputError, quoted
from gamelcp.io.latex import latex_grid
from gamelcp.io.models import lcp_columns
from gamelcp.io.sheets.grid import Grid, grid_of, trimmed
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.reading import Reading, joined, read_grid

Rows = list[tuple[int, list[str]]]

_MARKDOWN_RULE = re.compile(r"(?m)^(?=.*\|)[ \t|:]*-[-|: \t]*\r?$")
_NAMED = re.compile(r"(?m)^[ \t]*([A-Za-z]\w*)[ \t]*=")
_LITERAL = re.compile(
    r"\s*(?:(?:\w+\.)?(?:array|[mM]atrix)\(\s*)?(\[.*\])(?:,\s*dtype=[\w.]+)?\s*\)?;?\s*", re.DOTALL
)
_TUPLE = re.compile(r"""\((['"])(.*?)\1, *(['"])(.*?)\3,([^()]*)\),?""")
_OPERAND = re.compile(r"\s*+(-?)\s*+(.*?)(\.?'|\.T|);?\s*+", re.DOTALL)
_COMMENT = re.compile(r"(?<=[\s;,])[#%] .*")
_ENTRY = re.compile(r"\([^()]*\)|[^\s,'\"]+")


def read_pasted(text: str, options: Options) -> Reading | None:
    if grid := _markdown(text) or latex_grid(text, options.decimal) or _tuples(text):
        if "Only the first" in text:
            raise InputError("it is only the corner of a larger table: save the game with write()")
        return read_grid(grid, options)
    return _named_parts(text, options) or _literal(text, options)


def _markdown(text: str) -> Grid | None:
    if not _MARKDOWN_RULE.search(text[: 1 << 20]):
        return None
    rows, lines = [], list(map(trimmed, text.splitlines()))
    for number, (line, below) in enumerate(pairwise([*lines, ""]), start=1):
        if not _MARKDOWN_RULE.fullmatch(line) or _MARKDOWN_RULE.fullmatch(below):
            cells = re.split(r"(?<!\\)\|", line.removeprefix("|"))
            rows.append((number, list(map(_markdown_cell, cells))))
    return grid_of(rows, ",")


def _markdown_cell(cell: str) -> str:
    plain = re.sub(r"(?<!\\)(\*\*|`|\$)(.+?)\1", r"\2", trimmed(cell))
    plain = re.sub(r"(?<![0-9])\\frac\{(\w+)\}\{(\w+)\}", r"\1/\2", plain)
    return html.unescape(re.sub(r"\\([^\w\s]|_)", r"\1", plain))


def _tuples(text: str) -> Grid | None:
    """A long table as Python prints its records, such as ('Hawk', 'Dove', 2)."""
    if not _TUPLE.match(text.lstrip()):
        return None
    rows = [(0, ["row", "col", "payoff", "payoff 2"])]
    for number, line in enumerate(text.splitlines(), start=1):
        if found := _TUPLE.fullmatch(trimmed(line)):
            rows.append((number, [found[2], found[4], *map(trimmed, found[5].split(","))]))
        elif trimmed(line):
            return None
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


def _literal(text: str, options: Options) -> Reading | None:
    """Such as [[1, 2], [3, 4]] or [1 2; 3 4], but not a table of pairs in brackets."""
    found = _LITERAL.fullmatch(text := _COMMENT.sub("", text) if "[" in text[:99] else "")
    if not found or not (re.match(r"\[\s*\[", found[1]) or found[1].count("[") == 1):
        return None
    return _bare(_rows_of(found[1], 1 + text.count("\n", 0, found.start(1))), options)


def _named_parts(text: str, options: Options) -> Reading | None:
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
    is_lcp = "A" not in parts
    known = ("M", "q", "n", "d") if is_lcp else ("A", "B", "m", "n")
    if set(parts) - set(known) or not all(parts.values()):
        return None
    if any(re.search(r"[^\W\deE]", cell) for rows in parts.values() for cell in rows[0][1]):
        return None  # Words, so a title or a table with labels.
    _check_sizes(parts, parts[known[0]])
    if is_lcp:
        return _lcp(parts, options)
    if "B" not in parts:
        return _bare(parts["A"], options)
    return joined([_bare(parts[name], options, one_of_two=True) for name in "AB"])


def _value_of(body: str, earlier: dict[str, Rows], number: int) -> Rows:
    """Bare numbers, or a literal or an earlier name, with any minus sign and transpose."""
    whole = _OPERAND.fullmatch(body := _COMMENT.sub("", body))
    sign, operand, transpose = whole.groups() if whole else ("", "", "")
    if literal := _LITERAL.fullmatch(operand):
        rows = _rows_of(literal[1], number)
    elif operand in earlier:
        rows = earlier[operand]
    elif "[" in body:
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
