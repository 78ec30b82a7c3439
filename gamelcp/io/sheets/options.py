"""These options say how a table is read. Each settles a doubt that a file can leave.

For example, the lines 1,2 and 3,4 could be a symmetric game or a zero-sum one, and
`Options(kind="zero-sum")` says which. None leaves a choice to the reader.
"""

from dataclasses import dataclass
from typing import Any

from gamelcp.arithmetic.floats import RULES
from gamelcp.errors import InputError, require_choice
from gamelcp.io.sheets import cells
from gamelcp.io.sheets.margins import LABEL_CHOICES
from gamelcp.labelled.long import Aggregate

KINDS = ("bimatrix", "symmetric", "zero-sum", "lcp")


@dataclass(frozen=True)
class Options:
    """These are the keyword arguments of `gamelcp.read`.

    kind        the model: one of `KINDS`, where "lcp" is a linear complementarity problem
    floats      the rule that makes a decimal exact: "snap" reads 0.30000000000000004 as 3/10
    decimal     the decimal mark
    delimiter   what separates the cells
    labels      which sides of the matrix have labels
    dates       the order in which to turn a date such as 2-Jan back into a typed fraction
    sheet       a workbook's sheet, or two, by name or position
    row, col    the headings of the strategies in a *long* table, which has a line for each pair
    payoffs     the headings of its one or two columns of payoffs
    agg         how to combine the payoffs of a pair of strategies that has several lines
    diagonal    the payoff for the blank cells where a strategy meets itself
    """

    kind: str | None = None
    floats: str = "snap"
    decimal: str | None = None
    delimiter: str | None = None
    labels: str | None = None
    dates: str | None = None
    sheet: Any = None
    row: str | None = None
    col: str | None = None
    payoffs: Any = None
    agg: Aggregate = None
    diagonal: object = None

    def __post_init__(self) -> None:
        require_choice("floats", self.floats, RULES)
        limited = {
            "kind": KINDS,
            "decimal": (".", ","),
            "labels": LABEL_CHOICES,
            "dates": cells.DATE_ORDERS,
            "delimiter": (",", ";", "\t", " ", "|"),
        }
        for name, choices in limited.items():
            if getattr(self, name) is not None:
                require_choice(name, getattr(self, name), choices)
        are_named = [value is not None for value in (self.row, self.col, self.payoffs)]
        if any(are_named) and not all(are_named):
            raise InputError("a long table needs row, col and payoffs to be named together")

    @property
    def single(self) -> bool:
        """Say whether `kind` asks for a model that has only one matrix."""
        return self.kind not in (None, "bimatrix")
