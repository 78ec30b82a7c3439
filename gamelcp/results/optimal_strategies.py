"""These classes describe a player's optimal strategies in a zero-sum game.

A mix is optimal if it earns at least the game's value against every pure reply. Those are linear
inequalities, so the optimal mixes form a polytope. For example, with the payoffs
[[1, 0], [1, 0], [0, 1]] the row player must put 1/2 on the last row, and may split the rest
between the first two in any way. That is a segment, of dimension 1, with the vertices
(1/2, 0, 1/2) and (0, 1/2, 1/2).

The solver gives the polytope as a `ConvexFace`: the part of a linear program's feasible set that is
optimal. A point's `x` is a mix up to scale. The point `inside` is positive wherever any point of
the face is, so it plays every strategy that some optimal strategy does.

A `Budget` carries a time limit, which long loops check. `all_or_nothing` raises TimeoutError at the
limit, while `guard` just leaves the block, and records why in `stopped`.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from gamelcp.arithmetic.numbers import ZERO, Vector, divided, primitive
from gamelcp.bimatrix.zero_sum import most_even_mix, optimal_mixes
from gamelcp.budget import Budget, Stop, all_or_nothing
from gamelcp.errors import counted, label_texts
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.labelled.labels import Labels
from gamelcp.lcp.convex_face import ConvexFace
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table, mixture

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Mixes(SearchResult, Listing[Vector]):
    """This lists the extreme optimal strategies, starting with those that mix the fewest.

    >>> gl.catalog.matching_pennies().optimal_strategies().vertices()[0]
    (Fraction(1, 2), Fraction(1, 2))
    """

    _labels: Labels = field(compare=False)
    _mixes: tuple[Vector, ...]
    stopped: Stop | None

    @property
    def _items(self) -> tuple[Vector, ...]:
        return self._mixes

    def to_data(self) -> Table:
        return Table(self._labels, self._mixes)

    def to_table(self) -> Table:
        count = counted(len(self), "extreme optimal strategy", "extreme optimal strategies")
        rows = ([number, mixture(self._labels, mix)] for number, mix in enumerate(self, 1))
        title = incomplete_title(self.stopped, count) if self.stopped else f"Exactly {count}"
        return Table(["#", "strategy"], rows, title)


@dataclass(frozen=True, repr=False, eq=False)
class OptimalStrategies(Report):
    """This describes the polytope of a player's optimal strategies, without listing its vertices.

    >>> gl.Game.zero_sum([[1, 0], [1, 0], [0, 1]]).optimal_strategies().ranges[0]
    (Fraction(0, 1), Fraction(1, 2))
    """

    _game: MatrixGame
    _player: int
    _face: ConvexFace
    _time_limit: float | None

    @cached_property
    def mix(self) -> Vector:
        """An optimal strategy that plays the whole `support`."""
        return divided(self._face.inside.x, sum(self._face.inside.x))

    @cached_property
    def maximum_entropy(self) -> tuple[float, ...]:
        """The most even optimal strategy, in floats. It is positive on just the `support`."""
        with all_or_nothing(self._time_limit) as budget:
            return tuple(most_even_mix(self._face, budget).tolist())

    @property
    def support(self) -> Labels:
        """The labels of the strategies that some optimal strategy plays."""
        return tuple(label for label, share in zip(self._labels, self.mix, strict=True) if share)

    @property
    def dimension(self) -> int:
        """The dimension of the polytope, which is 0 if the optimal strategy is unique."""
        return self._face.dimension

    @cached_property
    def ranges(self) -> dict[Hashable, tuple[Fraction, Fraction]]:
        """Each strategy's least and greatest probability, by label. Each takes a linear program."""
        with all_or_nothing(self._time_limit) as budget:
            budget.check()
            ranges = optimal_mixes(self._face).ranges(budget)
        of_support = dict(zip(self.support, ranges, strict=True))
        return {label: of_support.get(label, (ZERO, ZERO)) for label in self._labels}

    def vertices(self, *, time_limit: float | None = None) -> Mixes:
        """List the extreme optimal strategies, whose number can be exponential in the dimension.

        Args:
            time_limit: Seconds after which to give up, with `complete` False.

        Returns:
            `Mixes`, a sequence of vectors.

        >>> len(gl.catalog.all_pay_auction(4).optimal_strategies().vertices())
        2
        """
        budget, mixes = Budget(time_limit, None), []
        with budget.guard():
            budget.check()
            # A `Mix` is held as whole weights with no common factor, which `primitive` gives.
            mixes = [Mix(tuple(primitive(vertex.x))) for vertex in self._face.vertices(budget)]
        mixes.sort(key=lambda mix: (len(mix.support), mix.support, mix.shares))
        return Mixes(self._labels, tuple(mix.shares for mix in mixes), budget.stopped)

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """Return a row for each strategy, with its probability in `mix` and its `ranges`.

        Args:
            exact: Keep numbers as fractions. By default they are floats.

        >>> gl.catalog.matching_pennies().optimal_strategies().to_frame().values.tolist()[0]
        ['Heads', 0.5, 0.5, 0.5]
        """
        pairs = zip(self.ranges.items(), self.mix, strict=True)
        rows = [[label, share, *ends] for (label, ends), share in pairs]
        return Table(["strategy", "probability", "least", "most"], rows).to_frame(exact)

    @property
    def _labels(self) -> Labels:
        return self._game.labels[self._player]

    def to_table(self) -> Table:
        name, notes = self._game.players[self._player], list(self._game.origin.notes())
        title = f"{name} has one optimal strategy"
        if self.dimension:
            title = f"{name}'s optimal strategies form a polytope of dimension {self.dimension}"
            notes.insert(0, "This one plays every strategy that any of them does.")
        rows = [
            [label, share]
            for label, share in zip(label_texts(self._labels), self.mix, strict=True)
            if share
        ]
        return Table(["strategy", "probability"], rows, title, notes)
