"""A piece is a set of equilibria that is described by conditions, with no list of corners.

For example, in the game below Row plays T, and Column may put anything up to 1/2 on R:

>>> game = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]], rows=["T", "B"], cols=["L", "R"])
>>> [str(condition) for condition in game.nash_set()[1].conditions]
['P(Column: L) >= 1/2']

Where players meet in pairs, a piece is a maximal convex set, as in `convex_piece.py`. Otherwise it
can be curved, as in `polynomial_piece.py`. Each answer is worked out when it is first asked for,
within the `running_budget`, which is the time limit of any call that is under way.
"""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from gamelcp.arithmetic.numbers import exact_text
from gamelcp.budget import Budget, all_or_nothing, running_budget
from gamelcp.games.form import Kept, LabelledForm, StrategicForm
from gamelcp.games.given_mixes import as_profile
from gamelcp.games.mixes import Profile
from gamelcp.hints import MixLike
from gamelcp.polynomial.extents import Extent
from gamelcp.reporting.cells import LATEX, PLAIN
from gamelcp.reporting.numbers import Number
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Phrase, Table
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import BaseEquilibriumSet
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.piece_wording import Claim, Term, Wording, range_in_words
from gamelcp.results.strategic import StrategicEquilibrium, profile_for

if TYPE_CHECKING:
    import pandas as pd

E = TypeVar("E", bound=BaseEquilibrium, covariant=True)


CURVED = (
    "this piece is curved, so it is not made of its corners: see its conditions and its ranges, or "
    "the game's equilibria() for the corners"
)


@dataclass(frozen=True, repr=False)
class Condition:
    """This says that a sum of `terms` is related to `bound`, where `relation` is "=", "<=" or ">=".

    Each term has a whole coefficient, and the probabilities that it multiplies. Each of those is
    given by the positions of a player and of a strategy.
    """

    terms: tuple[Term, ...]
    relation: str
    bound: Fraction
    _game: LabelledForm = field(compare=False)
    _phrase: Phrase = field(compare=False)

    @property
    def coefficients(self) -> ByPlayer[dict[Hashable, int]] | None:
        """By player and then by label, each probability's coefficient. It is None unless linear."""
        if any(len(factors) > 1 for _, factors in self.terms):
            return None
        by_player: list[dict[Hashable, int]] = [{} for _ in self._game.players]
        for coefficient, ((player, position),) in self.terms:
            by_player[player][self._game.labels[player][position]] = coefficient
        return ByPlayer.of(self._game.players, by_player)

    def __repr__(self) -> str:
        return PLAIN._replace(notation=_exactly).cell(self._phrase)

    def to_latex(self) -> str:
        """Return the condition as a line of LaTeX text."""
        return LATEX._replace(notation=_exactly).cell(self._phrase)


class Piece(Report, Generic[E]):
    """A connected set of equilibria. With two players, it pairs any mixes from two polytopes.

    >>> game = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]], rows=["T", "B"], cols=["L", "R"])
    >>> game.nash_set()[1]
    A convex set of equilibria, of dimension 1
    player  plays                                   payoff
    ------  --------------------------------------  ------
    Row     T                                       1
    Column  any mix of L, R, such that P(L) >= 1/2  3
    """

    form: LabelledForm
    _wording: Wording

    printed_columns: ClassVar[tuple[str, ...]] = ("player", "plays", "payoff")
    range_columns: ClassVar[tuple[str, ...]] = (
        "player",
        "strategy",
        "probability",
        "least",
        "most",
    )

    @property
    @abstractmethod
    def played(self) -> Kept:
        """For each player, the positions of the strategies that are played anywhere in it."""

    @property
    def support(self) -> tuple[Any, ...]:
        """The labels played anywhere in it: a population's, or a tuple for each player."""
        played = self.form.labels_of(self.played)
        return played[0] if self.form.is_population else ByPlayer.of(self.form.players, played)

    @property
    @abstractmethod
    def dimension(self) -> int:
        """The dimension of the set, which is 0 if it is a single equilibrium."""

    @property
    def is_polytope(self) -> bool:
        """This is true if it is a point or a segment, or if all its conditions are linear."""
        return True

    @cached_property
    def sample(self) -> E:
        """An equilibrium inside it, which plays the whole `support`."""
        return self._sample(running_budget())

    @property
    def ranges(self) -> ByPlayer[dict[Hashable, Extent]]:
        """By player and then by label, the least and the greatest probability."""
        pairs = zip(self.form.labels, self._known_ranges, strict=True)
        return ByPlayer.of(self.form.players, (dict(zip(*pair, strict=True)) for pair in pairs))

    @cached_property
    def _known_ranges(self) -> Sequence[Sequence[Extent]]:
        return self._share_ranges(running_budget())

    @cached_property
    def payoff_ranges(self) -> ByPlayer[Extent]:
        """The lowest and the highest payoff of each player, by position or by name."""
        players = self.form.players
        ranges = (self._payoff_range(player, running_budget()) for player in range(len(players)))
        return ByPlayer.of(players, ranges)

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """The equations and inequalities on mixes with its `support`."""
        with_names = not self.form.is_population
        return tuple(
            Condition(*claim, self.form, Phrase(tuple(self._wording.claim(claim, with_names))))
            for claim in self._claims()
        )

    @abstractmethod
    def contains(self, *mixes: Any) -> bool:
        """Say whether some play lies in the set. It is given as the game's `check` takes it."""

    def vertices(self, *, time_limit: float | None = None) -> BaseEquilibriumSet[E]:
        """List a polytope's corners, whose number can be exponential in its dimension.

        Args:
            time_limit: Seconds after which to return what has been found.

        >>> len(gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]]).nash_set()[1].vertices())
        2
        """
        return self._vertices(Budget(time_limit, None))

    def to_frame(self, *, exact: bool = False, time_limit: float | None = None) -> "pd.DataFrame":
        """Return a row for each strategy, with its probability in `sample` and its `ranges`.

        Args:
            exact: Keep numbers as fractions. By default they are floats.
            time_limit: Seconds after which to raise TimeoutError.

        >>> gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]]).nash_set()[1].to_frame()["most"].tolist()
        [1.0, 0.0, 1.0, 0.5]
        """
        with all_or_nothing(time_limit) as budget:
            budget.check()
            return Table(self.range_columns, self.range_rows()).to_frame(exact)

    def range_rows(self) -> list[list[object]]:
        """Return the rows of `to_frame`."""
        ends = (ends for ranges in self.ranges for ends in ranges.values())
        rows = self.sample.to_data().rows
        return [[*row, *pair] for row, pair in zip(rows, ends, strict=True)]

    @property
    def _printed_payoffs(self) -> Sequence[Extent]:
        return self.payoff_ranges

    def printed_rows(self) -> list[list[object]]:
        """Return a line for each player, under the `printed_columns`."""
        lines = zip(self.form.players, self._plays(), self._printed_payoffs, strict=True)
        return [[str(name), phrase, range_in_words(ends)] for name, phrase, ends in lines]

    def to_table(self) -> Table:
        title = "An equilibrium"
        if self.dimension:
            shape = "convex" if self.is_polytope else "curved"
            title = f"A {shape} set of equilibria, of dimension {self.dimension}"
        return Table(self.printed_columns, self.printed_rows(), title, self.form.origin.notes())

    @abstractmethod
    def best_point(self, weights: Sequence[int]) -> E:
        """Return a point at which the players' payoffs, times these weights, have the most sum."""

    @abstractmethod
    def _sample(self, budget: Budget) -> E: ...

    @abstractmethod
    def _share_ranges(self, budget: Budget) -> Sequence[Sequence[Extent]]: ...

    @abstractmethod
    def _payoff_range(self, player: int, budget: Budget) -> Extent: ...

    @abstractmethod
    def _claims(self) -> Iterable[Claim]: ...

    @abstractmethod
    def _plays(self) -> list[Phrase]:
        """Return the words for what each player does."""

    @abstractmethod
    def _vertices(self, budget: Budget) -> BaseEquilibriumSet[E]: ...


class StrategicPiece(Piece[E]):
    """This is a piece of a game in strategic form."""

    form: StrategicForm

    def contains(self, *mixes: MixLike | Iterable[MixLike] | StrategicEquilibrium) -> bool:
        """Say whether a profile lies in the set.

        Args:
            mixes: Each player's label or mix, or one list of them, or an equilibrium.

        >>> piece = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]]).nash_set()[1]
        >>> piece.contains(0, [0.5, 0.5]), piece.contains(0, [0.4, 0.6])
        (True, False)
        """
        game = self.form
        if len(mixes) == 1 and isinstance(mixes[0], BaseEquilibrium):
            return self._holds_equilibrium(mixes[0])
        given = mixes[0] if len(mixes) == 1 and not game.is_population else mixes
        return self._holds(as_profile(given, game.labels, "mixes"))

    def _holds_equilibrium(self, equilibrium: BaseEquilibrium) -> bool:
        return self._holds(profile_for(self.form, equilibrium))

    @abstractmethod
    def _holds(self, profile: Profile) -> bool: ...


def _exactly(number: Number) -> str:
    return exact_text(Fraction(number))
