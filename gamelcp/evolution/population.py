"""A symmetric game's labelled payoffs."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.bimatrix.contest import Contest
from gamelcp.bimatrix.mixes import Mix, Payoffs
from gamelcp.errors import counted
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.render import PLAIN
from gamelcp.reporting.report import Adjustment, adjustments_of
from gamelcp.reporting.table import Table, mixture


@dataclass(frozen=True, init=False, repr=False)
class Population(Contest):
    """The data of a `SymmetricGame`, which is all that its results need."""

    A: Matrix
    strategies: Labels

    _kind: ClassVar[str] = "symmetric"

    @cached_property
    def adjustments(self) -> tuple[Adjustment, ...]:
        """The floats that were read as simpler numbers."""
        return adjustments_of("A", self.A, self.strategies, self.strategies)

    @property
    def _payoffs(self) -> Payoffs:
        return (self.A,)

    @property
    def _labels(self) -> tuple[Labels]:
        return (self.strategies,)

    @cached_property
    def _range(self) -> Fraction:
        """The largest payoff less the smallest, near enough to measure margins by."""
        cells = (
            self.A.exact if len(self.A) <= 200 or not self.A.largest < 1e300 else self.A.approximate
        )
        highest, lowest = (Fraction(cells.item(at)) for at in (cells.argmax(), cells.argmin()))
        return highest - lowest

    @property
    def _headings(self) -> list[str]:
        return ["population", "payoff", "verdict", "invader"]

    def _pure(self, strategy: int) -> Mix:
        return Mix.on([strategy], [1], len(self.strategies))

    def _name(self, mix: Mix) -> str:
        """A mix as a sentence names it."""
        words = PLAIN.cell(mixture(self.strategies, mix.shares))
        return words if len(mix.support) == 1 else f"the mix ({words})"

    def _corner(self, rows: range, cols: range) -> Table:
        block = self.A.take(rows, cols)
        lines = ([str(self.strategies[i]), *block[i]] for i in rows)
        title = (
            f"A symmetric game with {counted(len(self.A), 'strategy', 'strategies')}: the payoff "
            "to each row"
        )
        return Table(["", *(self.strategies[j] for j in cols)], lines, title)
