"""These options say how a table is read."""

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
    """These are the keyword arguments of `gamelcp.read`, which explains each of them."""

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
