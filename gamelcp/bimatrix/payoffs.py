"""A two-player game's labelled payoffs."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.bimatrix.contest import Contest
from gamelcp.bimatrix.mixes import Mix, Payoffs, best_replies
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.report import Adjustment, adjustments_of
from gamelcp.reporting.table import Marked, Table, tuple_of


@dataclass(frozen=True, init=False, repr=False)
class Bimatrix(Contest):
    """The data of a `Game`, which is all that its results need."""

    A: Matrix
    B: Matrix
    rows: Labels
    cols: Labels
    players: Labels

    _kind: ClassVar[str] = "bimatrix"

    @property
    def shape(self) -> tuple[int, int]:
        return self.A.shape

    @cached_property
    def adjustments(self) -> tuple[Adjustment, ...]:
        """The floats that were read as simpler numbers."""
        first = adjustments_of("A", self.A, self.rows, self.cols)
        return first + adjustments_of("B", self.B, self.rows, self.cols)

    @cached_property
    def constant_sum(self) -> Fraction | None:
        """What the two payoffs add up to, if that is the same in every cell."""
        A, B = self.A, self.B
        if max(A.largest, B.largest) < 1e300 and np.ptp(A.approximate + B.approximate) > 8 * (
            A.rounding + B.rounding
        ):
            return None  # The sums differ by more than rounding could explain.
        (first, first_scale), (second, second_scale) = A.scaled, B.T.scaled
        sums = first.astype(object) * second_scale + second.T.astype(object) * first_scale
        return (
            Fraction(sums[0, 0], first_scale * second_scale) if (sums == sums[0, 0]).all() else None
        )

    @property
    def _payoffs(self) -> Payoffs:
        return self.A, self.B.T

    @property
    def _labels(self) -> tuple[Labels, Labels]:
        return self.rows, self.cols

    @property
    def _headings(self) -> list[str]:
        return [*map(str, self.players), "payoffs"]

    def _corner(self, rows: range, cols: range) -> Table:
        height, width = self.shape
        best_rows = [best_replies(self.A, Mix.on([j], [1], width)) for j in cols]
        best_cols = [best_replies(self.B.T, Mix.on([i], [1], height)) for i in rows]
        first, second = self.A.take(rows, cols), self.B.take(rows, cols)

        def cell(i: int, j: int) -> object:
            a, b = first[i][j], second[i][j]
            return tuple_of(
                [Marked(a) if i in best_rows[j] else a, Marked(b) if j in best_cols[i] else b], ""
            )

        lines = ([str(self.rows[i]), *(cell(i, j) for j in cols)] for i in rows)
        title = (
            f"A {height}x{width} game, {self.players[0]} (rows) against {self.players[1]}, with "
            "best replies marked"
        )
        return Table(["", *(self.cols[j] for j in cols)], lines, title)
