"""Write one cell of a table in each format. Users' text is escaped, so it never acts as markup.

A cell holds text, a number or a `Phrase`, which is a sequence of those. A `Marked` number is
highlighted, a `Math` is a formula, and a `Hinted` note ends in advice for Python users, which LaTeX
leaves out. For example, a marked 1/3 is "1/3*" in plain text, and "**1/3**" in Markdown. The label
"R&D" is "R&amp;D" in HTML, and has a backslash before the & in LaTeX. Only the innermost pieces of
text are escaped, and markup is put round them afterwards, so nothing is escaped twice. A `Math`
alone goes into LaTeX as it stands.
"""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from gamelcp.errors import Hinted, label_text
from gamelcp.reporting.numbers import Notation, Number, notation_for
from gamelcp.reporting.table import Marked, Math, Phrase, Table

_MARKDOWN_SPECIAL = re.compile(r"([\\`*_\[\]|~$#!])")
# pdflatex stops at these characters, so they go in as commands. Each word here is a character
# and then the name of its command.
_COMMANDS = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi "  # noqa: RUF001
    "πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi "  # noqa: RUF001
    "ΣSigma ΦPhi ΨPsi ΩOmega ≤leq ≥geq ≠neq ≈approx ∞infty ∅emptyset ∈in ′prime"  # noqa: RUF001
)
LATEX_SYMBOLS = {word[0]: rf"\ensuremath{{\{word[1:]}}}" for word in _COMMANDS.split()}
_LATEX = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        **LATEX_SYMBOLS,
        "\N{MICRO SIGN}": LATEX_SYMBOLS["\N{GREEK SMALL LETTER MU}"],
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After a line break, a bare [ or * would be read as an option.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)
_HTML = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


class Style(NamedTuple):
    """A style says how one format writes a cell.

    `notation` turns a number into plain text, such as "1/3" or "~0.333333". With none, each cell
    chooses one for its own numbers. `number` then puts that text into the format, and `text`
    escapes any other text. `marked` is the template for a highlighted number.
    """

    text: Callable[[str], str]
    number: Callable[[str], str]
    marked: str
    is_latex: bool = False
    notation: Notation | None = None

    def cell(self, value: object) -> str:
        if self.notation is None:
            return self._replace(notation=notation_for(numbers_in(value))).cell(value)
        if isinstance(value, Phrase):
            return "".join(map(self.cell, value.parts))
        if isinstance(value, Marked):
            return self.marked.format(self.cell(value.value))
        if isinstance(value, Math) and self.is_latex:
            return f"${value.latex}$"
        if isinstance(value, Hinted) and self.is_latex:
            return self.cell(value.bare)
        # A bool is also an int, so it must be tested first.
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, (int, Fraction, float)):
            return self.number(self.notation(value))
        return "" if value is None else self.text(printable(str(value)))

    def header(self, table: Table) -> list[str]:
        return [self.cell(label_text(column)) for column in table.columns]

    def body(self, table: Table) -> list[list[str]]:
        return [[self.cell(value) for value in row] for row in table.rows]


def numbers_in(value: object) -> Iterator[Number]:
    """Yield every number in a cell, or in nested lists of cells."""
    if isinstance(value, (int, Fraction, float)):
        yield value
    elif isinstance(value, Marked):
        yield value.value
    elif isinstance(value, (Phrase, list, tuple)):
        parts = value.parts if isinstance(value, Phrase) else value
        for part in parts:
            yield from numbers_in(part)


def printable(text: str) -> str:
    """Spell out line breaks and control characters, which a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(
        # A no-break space is harmless. `repr` spells out the rest, between quotes that are cut off.
        char if char.isprintable() or char == "\xa0" else repr(char)[1:-1]
        for char in text
    )


def _latex_number(text: str) -> str:
    """Set a number as mathematics, with symbols for a power of ten, rounding and infinity."""
    # The pattern finds an exponent such as e-07, and keeps its minus sign and its last digits.
    text = re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text.replace("~", r"{\approx}"))
    return "$" + text.replace("inf", r"\infty") + "$"


def _about(text: str) -> str:
    """Replace the "~" before a rounded number with the sign for approximate equality."""
    return text.replace("~", "\u2248")


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\1", text).translate(_HTML)


def _html_text(text: str) -> str:
    # Jupyter would set the text between two dollar signs as mathematics.
    return text.translate(_HTML).replace("$", "<span>$</span>")


PLAIN = Style(str, str, "{}*")
MARKDOWN = Style(_markdown_text, _about, "**{}**")
LATEX = Style(
    lambda text: text.translate(_LATEX), _latex_number, r"\underline{{{}}}", is_latex=True
)
HTML = Style(_html_text, _about, "<u><b>{}</b></u>")
