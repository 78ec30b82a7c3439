"""A game's Nash set is all its equilibria, described as a few pieces.

With ties, equilibria come in continua whose corners can be far too many to list. Where players meet
in pairs, the pieces are the maximal convex sets. Otherwise they may be curved. They may overlap. A
component is a largest connected set, made of pieces that meet. For example, in the war of attrition
below one side quits at once, and the other must wait long enough that fighting on does not pay:

>>> def attrition(s, t):
...     return [9 * (s > t) - min(s, t), 9 * (t > s) - min(s, t)]
>>> found = gl.Game.from_function(attrition, range(9), range(9)).nash_set()
>>> found[0].support, found[0].dimension
(((0,), (1, 2, 3, 4, 5, 6, 7, 8)), 7)

`found` is the solver's plain data, and `form` is the game's. `stopped` says why a search ended
early, such as a time limit, or is None if the list is whole.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, Self

from gamelcp.arithmetic.linalg import dot
from gamelcp.budget import Stop, all_or_nothing
from gamelcp.errors import InputError, counted
from gamelcp.games.form import LabelledForm
from gamelcp.games.found import FoundPieces
from gamelcp.hints import PlayerLike
from gamelcp.polynomial.extents import Extent, joined
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table
from gamelcp.results.by_player import ByPlayer, goal_weights
from gamelcp.results.piece import E, Piece
from gamelcp.results.piece_wording import Wording, removal_notes
from gamelcp.results.rows import payoff_columns, share_columns

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class PieceComponent(Report, Listing[Piece[E]]):
    """A connected set of equilibria, as the sequence of its `pieces`.

    `positions` has their places in the list of all.
    """

    pieces: tuple[Piece[E], ...]
    positions: list[int] = field(compare=False)

    @property
    def _items(self) -> tuple[Piece[E], ...]:
        return self.pieces

    @property
    def payoff_ranges(self) -> ByPlayer[Extent]:
        """The lowest and the highest payoff of each player, by position or by name."""
        return _payoff_ranges(self.pieces)

    def to_table(self) -> Table:
        numbered = (
            [position + 1, piece.dimension]
            for position, piece in zip(self.positions, self, strict=True)
        )
        title = f"A component of {_counted_pieces(self.pieces)}"
        return Table(
            ["#", "dimension", *self[0].printed_columns], _printed_rows(numbered, self), title
        )


@dataclass(frozen=True, repr=False, eq=False)
class NashSet(SearchResult, Listing[Piece[E]]):
    """All the equilibria of a game, as a sequence of `Piece`s: fewest strategies first.

    If it is not `complete`, each piece still holds only equilibria, but may not be maximal.

    >>> game = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]], rows=["T", "B"], cols=["L", "R"])
    >>> game.nash_set()
    All equilibria: 2 convex sets, in 2 components
    #  dimension  player  plays                                   payoff
    -  ---------  ------  --------------------------------------  ------
    1  0          Row     B                                       2
                  Column  R                                       1
    2  1          Row     T                                       1
                  Column  any mix of L, R, such that P(L) >= 1/2  3
    """

    form: LabelledForm
    found: FoundPieces[Any]
    # This presents one of the solver's pieces, given how the game's sets are worded.
    _piece_of: Callable[[Wording, Any], Piece[E]]
    refine: str | None = None
    stopped: Stop | None = field(init=False)

    # This class knows the columns that a piece fills.
    _piece_type: ClassVar[type[Any]] = Piece

    def __post_init__(self) -> None:
        # The class is frozen, so plain assignment would be refused.
        object.__setattr__(self, "stopped", self.found.stopped)

    @cached_property
    def _items(self) -> tuple[Piece[E], ...]:
        wording = self._wording()
        return tuple(self._piece_of(wording, piece) for piece in self.found.pieces)

    def _wording(self) -> Wording:
        return Wording(self.form)

    def cut_short(self, count: int, stopped: Stop) -> Self:
        """Return the first pieces as an incomplete set. They keep what they have worked out."""
        found = FoundPieces(self.found.pieces[:count], stopped, None, self.found.kept)
        first_part = replace(self, found=found)
        object.__setattr__(first_part, "_items", self._items[:count])
        return first_part

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NashSet):
            return NotImplemented
        return self.complete == other.complete and self[:] == other[:]

    def __hash__(self) -> int:
        return hash(self[:])

    @cached_property
    def components(self) -> tuple[PieceComponent[E], ...] | None:
        """The connected sets, in order. It is None if a limit came before they were known."""
        if self.found.groups is None:
            return None
        return tuple(
            PieceComponent(tuple(self[position] for position in group), group)
            for group in self.found.groups
        )

    @cached_property
    def component_numbers(self) -> Sequence[int | None]:
        """For each piece, the position of its component, or None if that is not known."""
        numbers: list[int | None] = [None] * len(self)
        for number, group in enumerate(self.found.groups or ()):
            for position in group:
                numbers[position] = number
        return numbers

    @property
    def is_infinite(self) -> bool | None:
        """This says whether there is a continuum, or is None if a partial list shows none."""
        if any(piece.dimension for piece in self):
            return True
        return False if self.complete else None

    @property
    def payoff_ranges(self) -> ByPlayer[Extent] | None:
        """Each player's lowest and highest equilibrium payoff. It is None unless `complete`."""
        return _payoff_ranges(self[:]) if self.complete else None

    def best(self, by: PlayerLike = "welfare", *, worst: bool = False) -> E:
        """Return an equilibrium in the listed pieces that pays the most.

        Args:
            by: "welfare" for the sum of the payoffs, or a player by name or by position.
            worst: Return one that pays the least instead.

        >>> gl.catalog.battle_of_the_sexes().nash_set().best(worst=True).payoffs
        (Fraction(6, 5), Fraction(6, 5))
        """
        weights = goal_weights(self.form, by, worst)
        if not self:
            raise InputError("the search stopped before it found any equilibrium: allow more time")
        points = (piece.best_point(weights) for piece in self)
        return max(points, key=lambda point: dot(weights, point.payoffs))

    def to_frame(
        self, *, exact: bool = False, long: bool = False, time_limit: float | None = None
    ) -> "pd.DataFrame":
        """Return a row for each piece, with its sample's probabilities and its range of payoffs.

        Args:
            exact: Keep numbers as fractions. By default they are floats.
            long: Give a row for each strategy of each piece, with its least and most probability.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame whose `attrs["complete"]` is `complete`.

        >>> list(gl.SymmetricGame([[1]], strategies=["A"]).nash_set().to_frame().columns)
        ['component', 'dimension', 'A', 'payoff_least', 'payoff_most']
        """
        with all_or_nothing(time_limit) as budget:
            table = self._long_data() if long else self.to_data()
            rows = list(budget.over(table.rows))
        return self._flagged(Table(table.columns, rows).to_frame(exact))

    def to_data(self) -> Table:
        """If any sample is irrational, a last column has the radius of each."""
        has_radius, rows = any(piece.sample.radius for piece in self), []
        for component, piece in zip(self.component_numbers, self, strict=True):
            shares = chain(*piece.sample.to_row().mixes)
            radius = [piece.sample.radius] if has_radius else []
            rows.append(
                [component, piece.dimension, *shares, *chain(*piece.payoff_ranges), *radius]
            )
        columns = [*share_columns(self.form.labels), *self._payoff_columns()]
        if has_radius:
            columns.append("radius")
        return Table(["component", "dimension", *columns], rows)

    def _long_data(self) -> Table:
        def rows() -> Iterator[list[object]]:
            for position, piece in enumerate(self):
                place = [position, self.component_numbers[position], piece.dimension]
                for row in piece.range_rows():
                    yield [*place, *row, *chain(*piece.payoff_ranges)]

        columns = [
            "piece",
            "component",
            "dimension",
            *self._piece_type.range_columns,
            *self._payoff_columns(),
        ]
        return Table(columns, rows())

    def _payoff_columns(self) -> list[str]:
        names = payoff_columns(len(self.form.players))
        return [f"{name}_{end}" for name in names for end in ("least", "most")]

    def to_table(self) -> Table:
        headings = ["#", "dimension"]
        numbered = ([position + 1, piece.dimension] for position, piece in enumerate(self))
        # The components get a column only if they join some pieces.
        if self.found.groups and len(self.found.groups) < len(self):
            headings.append("component")
            numbers = (number + 1 for number in self.component_numbers if number is not None)
            numbered = ([*cells, number] for cells, number in zip(numbered, numbers, strict=True))
        notes = [*self._notes(), *self.form.origin.notes()]
        rows = _printed_rows(numbered, self)
        return Table([*headings, *self._piece_type.printed_columns], rows, self._title(), notes)

    def _notes(self) -> list[str]:
        return removal_notes(self.form, self.found.kept)

    def _noun(self) -> str:
        words = [self.refine, "symmetric" if self.form.is_population else None, "equilibria"]
        return " ".join(filter(None, words))

    def _title(self) -> str:
        sets, equilibria = _counted_pieces(self[:]), self._noun()
        if self.stopped:
            return incomplete_title(self.stopped, f"{sets} of {equilibria}")
        if self.components is None:
            return f"All {equilibria}: {sets}"
        return f"All {equilibria}: {sets}, in {counted(len(self.components), 'component')}"


def _printed_rows(
    numbered: Iterable[Sequence[object]], pieces: Iterable[Piece[E]]
) -> Iterator[list[object]]:
    """Yield each piece's lines. Only the first has its number and the cells that go with that."""
    for cells, piece in zip(numbered, pieces, strict=True):
        first, *others = piece.printed_rows()
        yield [*cells, *first]
        for row in others:
            yield [*[None] * len(cells), *row]


def _counted_pieces(pieces: Sequence[Piece[E]]) -> str:
    return counted(
        len(pieces), "convex set" if all(piece.is_polytope for piece in pieces) else "piece"
    )


def _payoff_ranges(pieces: Sequence[Piece[E]]) -> ByPlayer[Extent]:
    by_player = zip(*(piece.payoff_ranges for piece in pieces), strict=True)
    return ByPlayer.of(pieces[0].payoff_ranges.players, map(joined, by_player))
