"""What every model shares: it is immutable, holds one form, and prints its numbers."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from gamelcp.extensive.tree import Tree
from gamelcp.games.form import GameForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.labelled.origin import Adjustment
from gamelcp.lcp.data import LCPData
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table

# More columns than this do not fit on a screen.
SHOWN_STRATEGIES = 16

Form = TypeVar("Form", bound=GameForm | LCPData | Tree)
Grid = TypeVar("Grid", bound=MatrixGame | LCPData)
AnyKind = TypeVar("AnyKind", bound="Model[Any]")


@dataclass(frozen=True, repr=False)
class Model(Report, Generic[Form]):
    """`form` is the model as the solvers take it. Two models are equal if their forms are."""

    form: Form

    @property
    def adjustments(self) -> tuple[Adjustment, ...]:
        """The floats that were read as simpler numbers."""
        return self.form.origin.adjustments


class TableModel(Model[Grid]):
    """A model that prints as a matrix."""

    @abstractmethod
    def _top_left(self, rows: range, cols: range) -> Table:
        """The table of these rows and columns."""

    def to_table(self, most: int | None = None) -> Table:
        """What is printed, before it is put into any format. `most` limits the rows and columns.

        >>> gl.SymmetricGame([[1]], strategies=["A"]).to_table().columns
        ['', 'A']
        """
        height, width = self.form.shape
        table = self._top_left(range(height)[:most], range(width)[:most])
        origin = self.form.origin
        is_cut = most is not None and max(height, width) > most
        cut = [f"Only the first {most} rows and columns are shown."] if is_cut else []
        return replace(
            table, notes=[*cut, *table.notes, *origin.reading, *origin.notes()], is_lossless=True
        )

    def _preview(self) -> Table:
        return self.to_table(SHOWN_STRATEGIES)


def with_origin(model: AnyKind, **changes: Any) -> AnyKind:
    """A copy of a model with more on record about where its numbers came from."""
    copy = object.__new__(type(model))
    Model.__init__(copy, replace(model.form, origin=replace(model.form.origin, **changes)))
    return copy
