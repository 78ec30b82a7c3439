"""A model is what users build. It is immutable, holds one form, and prints its numbers.

A model is a game, or a linear complementarity problem (LCP). Its form is its plain data, such as
labels and exact payoffs. The form's `origin` records how those were read: for example, that the
float 0.30000000000000004 was taken as 3/10, which is called an adjustment.
"""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from gamelcp.games.form import Form
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.labelled.origin import Adjustment
from gamelcp.lcp.data import LCPData
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table

# More columns than this do not fit on a screen.
SHOWN_STRATEGIES = 16

AnyForm = TypeVar("AnyForm", bound=Form | LCPData, covariant=True)
Grid = TypeVar("Grid", bound=MatrixGame | LCPData, covariant=True)
SomeModel = TypeVar("SomeModel", bound="Model[Any]")


@dataclass(frozen=True, repr=False)
class Model(Report, Generic[AnyForm]):
    """`form` is the model as the solvers take it. Two models are equal if their forms are."""

    form: AnyForm

    @property
    def adjustments(self) -> tuple[Adjustment, ...]:
        """The floats that were read as simpler numbers."""
        return self.form.origin.adjustments


class TableModel(Model[Grid]):
    """A model that prints as a matrix."""

    @abstractmethod
    def _top_left(self, rows: range, cols: range) -> Table:
        """Return the table of these rows and columns."""

    def to_table(self, most: int | None = None) -> Table:
        """Return what is printed, before it is put into any format.

        Args:
            most: Show at most this many rows and columns.

        >>> gl.SymmetricGame([[1]], strategies=["A"]).to_table().columns
        ['', 'A']
        """
        height, width = self.form.shape
        table = self._top_left(range(height)[:most], range(width)[:most])
        notes = [*table.notes, *self.form.origin.reading, *self.form.origin.notes()]
        if most is not None and max(height, width) > most:
            notes.insert(0, f"Only the first {most} rows and columns are shown.")
        # A model's table may be read back in, so `is_lossless` asks for it not to be rounded.
        return replace(table, notes=notes, is_lossless=True)

    def _preview(self) -> Table:
        return self.to_table(SHOWN_STRATEGIES)


def with_origin(model: SomeModel, **changes: object) -> SomeModel:
    """Return a copy of a model with more on record about where its numbers came from."""
    return with_form(model, origin=replace(model.form.origin, **changes))


def with_form(model: SomeModel, **changes: object) -> SomeModel:
    """Return a copy of a model in which some fields of the form are replaced."""
    # Each subclass's own constructor takes raw payoffs, so go round it and set only the form.
    copy = object.__new__(type(model))
    Model.__init__(copy, replace(model.form, **changes))
    return copy
