"""Decide a file's format, once, from its suffix and how it begins.

A format's own opening comes first, since files get renamed. Next come pasted code and tables in
Markdown or LaTeX, which are known by their shape, and then the suffix. For example:

    game.csv, which begins NFG 1 R       is "nfg", the format of the program Gambit
    game.csv, which is [[1, 2], [3, 4]]  is "python"
    game.txt, which is 1 2 / 3 0 / 2 1   is "lrs": a line of sizes, and then two 1x2 matrices
    game.txt, which is 1,2 / 3,4         is "csv", since it looks like nothing else

Here "/" ends a line. Markup in a comment or a quoted label is ignored, so that it cannot change how
a file is read.
"""

import io
import re
import zipfile
from contextlib import suppress

from gamelcp.errors import InputError
from gamelcp.io import latex, lrs, pasted
from gamelcp.io.sheets.cells import is_payoff
from gamelcp.io.sheets.options import Options

WRITTEN_FORMATS = ("csv", "tsv", "xlsx", "nfg", "lrs", "json", "efg")
READ_FORMATS = (*WRITTEN_FORMATS, "npy", "gam", "gamut", "markdown", "latex", "python")
SUFFIXES = {
    **{f".{name}": name for name in (*WRITTEN_FORMATS, "gam")},
    ".tab": "tsv",
    ".xlsm": "xlsx",
    ".game": "lrs",
    ".lrsnash": "lrs",
}

# The first lines are looked for in this many characters, which is a rule of thumb.
_TOP = 1 << 18
# A file of each of these formats begins with text that matches the pattern.
_OPENINGS = {
    "efg": r"\s*+EFG\s+\d",
    "nfg": r"\s*+NFG\s+\d",
    "json": r'\s*+\{\s*+["}]',
    # After any comments, this has a list of actions and a colon, as in "[1 1] :".
    "gamut": r"(?:\s|#[^\r\n]*+)*+\[[ \t0-9]++\]\s*+:",
}
# This matches a line that begins with "#", or a cell in quotation marks.
_COMMENT_OR_QUOTED = re.compile(r'(?m)^#.*|(?:^|[,;\t])"[^"]*+"')
# These formats are known by their first bytes only so that the error can name them.
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    b"#AGG": "an action-graph game (.agg)",
    b"#BAGG": "a Bayesian action-graph game (.bagg)",
    b"PAR1": "a Parquet file",
    b"ARROW1": "an Arrow file",
    b"MATLAB 5": "a MATLAB file",
    b"\x89HDF": "an HDF5 file",
    b"%PDF": "a PDF file",
    b"\x1f\x8b": "a compressed file",
    b"\x80\x04\x95": "a pickle",
    b"\x80\x05\x95": "a pickle",
}


def not_read(what: str) -> InputError:
    """Return the error for a format that is recognised but has no reader."""
    return InputError(
        f"it is {what}, which is not read: save it as one of {', '.join(READ_FORMATS)}"
    )


def binary_format(data: bytes) -> str | None:
    """Return "npy" or "xlsx", or None for what should be text. Refuse other known formats."""
    for opening, what in _NOT_READ.items():
        # A comment in a table may begin as an action-graph file does, but goes on.
        if data.startswith(opening) and not re.match(rb"#B?AGG[^\r\n]", data):
            raise not_read(what)
    if data.startswith(b"\x93NUMPY"):
        return "npy"
    if not data.startswith(b"PK\x03\x04"):
        return None
    # It is a zip archive, as a workbook is.
    names = []
    # The workbook's reader says what is wrong with a damaged archive.
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
    if "content.xml" in names:
        raise not_read("an OpenDocument file")
    if names and not any(name.startswith("xl/") for name in names):
        is_numpy = names[0].endswith(".npy")
        raise not_read("an archive of arrays (.npz)" if is_numpy else "a zip archive")
    return "xlsx"


def text_format(text: str, suffix: str, options: Options) -> str:
    """Name the format of a text file. Whatever looks like nothing else is read as CSV."""
    top = text[:_TOP]
    for name, opening in _OPENINGS.items():
        if re.match(opening, top):
            return name
    # Two tags in a row are needed, since a label may begin with "<".
    if re.match(r"\s*+<[?!a-zA-Z][^<>]*+>\s*+<", top):
        raise not_read("XML or HTML")
    named = SUFFIXES.get(suffix)
    # A user who gives a delimiter has delimited cells, so nothing is guessed from their shape.
    if options.delimiter:
        return named or "csv"
    if pasted.is_python(text):
        return "python"
    if markup := _markup(top, suffix):
        return markup
    if named is None and lrs.looks_like_lrs(text, options.single):
        return "lrs"
    return named or "csv"


def _markup(top: str, suffix: str) -> str | None:
    """Return "markdown" or "latex" if the game is a table in that markup, and otherwise None.

    A *plain row* ends in two numbers and has no markup, as a row of a CSV game does. Among such
    rows, markup within a line is only a note. But a table of markup that stands on its own lines
    could be the game too, so a file with both is refused.
    """
    has_markup_suffix = suffix in (".md", ".tex")
    if "|" not in top and "\\" not in top:  # Each kind of markup needs one of these.
        return None
    bare = top if has_markup_suffix else _COMMENT_OR_QUOTED.sub("", top)
    if pasted.has_markdown(bare):
        name = "markdown"
    elif latex.has_table(bare):
        name = "latex"
    else:
        return None
    plain_rows = 0 if has_markup_suffix else sum(map(_is_plain_row, top.splitlines()))
    stands_alone = name == "markdown" or re.search(r"(?m)^[ \t]*+\\begin", bare)
    if stands_alone and plain_rows > 1:
        raise InputError(
            f"it has both plain rows of numbers and a table in {name}: delete the one that is not "
            f"the game, or give format='{name}' or format='csv'"
        )
    # One line that ends in numbers may be a title. But if the suffix names a format and the markup
    # is only within a line, even one plain row is taken for the game.
    allowed_rows = 1 if stands_alone or suffix not in SUFFIXES else 0
    return name if plain_rows <= allowed_rows else None


def _is_plain_row(line: str) -> bool:
    """Tell whether a line ends in two numbers, and has no markup."""
    cells = re.split(r"[\s,;]+", re.sub(r'["()\[\]]', "", line).strip(" \t,;"))
    return len(cells) > 1 and all(map(is_payoff, cells[-2:])) and not re.search(r"^%|[&|\\]", line)
