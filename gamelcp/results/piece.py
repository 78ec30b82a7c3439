"""A piece is a convex set of equilibria that lies in no larger one.

It is described by linear conditions, and never needs its corners listed. For example, in the game
below Row plays T, and Column may put anything up to 1/2 on R:

>>> game = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]], rows=["T", "B"], cols=["L", "R"])
>>> [str(condition) for condition in game.nash_set()[1].conditions]
['P(Column: L) >= 1/2']

A `PiecePolytope` does the work, and each answer is worked out when it is first asked for. All but
the corners take only linear programs. Those obey the `running_budget`, which is the time limit of
any call that is under way.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from gamelcp.arithmetic.numbers import exact_text
from gamelcp.budget import Budget, all_or_nothing, running_budget
from gamelcp.games.given_mixes import as_profile
from gamelcp.games.mixes import Mix
from gamelcp.games.pairwise import list_corners
from gamelcp.games.piece import PiecePolytope, Range, Strategy
from gamelcp.games.piece_conditions import FactorConditions, Linear, conditions_of
from gamelcp.hints import MixLike
from gamelcp.reporting.cells import LATEX, PLAIN
from gamelcp.reporting.numbers import Number
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Phrase, Table
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import CORNERS_OF_A_PIECE, BaseEquilibriumSet
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.piece_wording import Wording, range_in_words
from gamelcp.results.strategic import StrategicEquilibrium, profile_for

if TYPE_CHECKING:
    import pandas as pd

E = TypeVar("E", bound=StrategicEquilibrium, covariant=True)

PRINTED_COLUMNS = ("player", "plays", "payoff")
RANGE_COLUMNS = ("player", "strategy", "probability", "least", "most")


@dataclass(frozen=True, repr=False)
class Condition:
    """This says that the probabilities, times their `coefficients`, have a sum related to `bound`.

    `coefficients` has a dict by label for each player, and `relation` is "=", "<=" or ">=".
    """

    coefficients: ByPlayer[dict[Hashable, int]] = field(hash=False)
    relation: str
    bound: Fraction
    _phrase: Phrase = field(compare=False)

    def __repr__(self) -> str:
        return PLAIN._replace(notation=_exactly).cell(self._phrase)

    def to_latex(self) -> str:
        """Return the condition as a line of LaTeX text."""
        return LATEX._replace(notation=_exactly).cell(self._phrase)


@dataclass(frozen=True, repr=False)
class Piece(Report, Generic[E]):
    """A maximal convex set of equilibria. With two players, it pairs any mixes from two polytopes.

    >>> game = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]], rows=["T", "B"], cols=["L", "R"])
    >>> game.nash_set()[1]
    A convex set of equilibria, of dimension 1
    player  plays                                   payoff
    ------  --------------------------------------  ------
    Row     T                                       1
    Column  any mix of L, R, such that P(L) >= 1/2  3
    """

    polytope: PiecePolytope
    # This is the class of the game's lists of equilibria.
    _list_type: type[BaseEquilibriumSet[E]] = field(compare=False)
    _wording: Wording = field(compare=False)

    @property
    def support(self) -> tuple[Any, ...]:
        """The labels played anywhere in it: a population's, or a tuple for each player."""
        game = self.polytope.game
        played = game.labels_of(self.polytope.played)
        return played[0] if game.is_population else ByPlayer.of(game.players, played)

    @property
    def dimension(self) -> int:
        """The dimension of the set, which is 0 if it is a single equilibrium."""
        return self.polytope.dimension

    @cached_property
    def sample(self) -> E:
        """An equilibrium inside it, which plays the whole `support`."""
        return self._equilibrium(self.polytope.inner_profile(running_budget()))

    def _equilibrium(self, profile: tuple[Mix, ...]) -> E:
        make: Callable[..., E] = self._list_type.item_type  # type: ignore[assignment]
        return make(self.polytope.game, profile)

    def best_corner(self, weights: Sequence[int]) -> E:
        """Return a corner at which the players' payoffs, times these weights, have the most sum."""
        return self._equilibrium(self.polytope.best_profile(weights, running_budget()))

    @property
    def ranges(self) -> ByPlayer[dict[Hashable, Range]]:
        """By player and then by label, the least and the greatest probability."""
        game = self.polytope.game
        pairs = zip(game.labels, self._share_ranges, strict=True)
        return ByPlayer.of(game.players, (dict(zip(*pair, strict=True)) for pair in pairs))

    @cached_property
    def _share_ranges(self) -> list[list[Range]]:
        return self.polytope.share_ranges(running_budget())

    @cached_property
    def payoff_ranges(self) -> ByPlayer[Range]:
        """The lowest and the highest payoff of each player, by position or by name."""
        players = self.polytope.game.players
        ranges = (
            self.polytope.payoff_range(player, running_budget()) for player in range(len(players))
        )
        return ByPlayer.of(players, ranges)

    @cached_property
    def _factors(self) -> list[FactorConditions]:
        return [conditions_of(factor, running_budget()) for factor in self.polytope.factors]

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """The equations and inequalities on mixes with its `support`. None is redundant."""
        return tuple(map(self._condition, self._linear_conditions()))

    def _linear_conditions(self) -> Iterator[Linear]:
        for factor in self._factors:
            fixed = dict(factor.fixed)
            for player, played in enumerate(self.polytope.played):
                # If all of a mix is fixed, its last probability follows from the others.
                if all(Strategy(player, position) in fixed for position in played):
                    del fixed[Strategy(player, played[-1])]
            yield from (Linear({strategy: 1}, "=", share) for strategy, share in fixed.items())
            yield from factor.equations
            yield from factor.inequalities

    def _condition(self, linear: Linear) -> Condition:
        game = self.polytope.game
        by_player: list[dict[Hashable, int]] = [{} for _ in game.players]
        for (player, position), coefficient in linear.coefficients.items():
            by_player[player][game.labels[player][position]] = coefficient
        phrase = Phrase(tuple(self._wording.condition(linear, with_names=not game.is_population)))
        return Condition(
            ByPlayer.of(game.players, by_player), linear.relation, linear.bound, phrase
        )

    def contains(self, *mixes: MixLike | Iterable[MixLike] | StrategicEquilibrium) -> bool:
        """Say whether a profile lies in the set.

        Args:
            mixes: Each player's label or mix, or one list of them, or an equilibrium.

        >>> piece = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]]).nash_set()[1]
        >>> piece.contains(0, [0.5, 0.5]), piece.contains(0, [0.4, 0.6])
        (True, False)
        """
        game = self.polytope.game
        if len(mixes) == 1 and isinstance(mixes[0], BaseEquilibrium):
            return self.polytope.contains(profile_for(game, mixes[0]))
        given = mixes[0] if len(mixes) == 1 and not game.is_population else mixes
        return self.polytope.contains(as_profile(given, game.labels, "mixes"))

    def vertices(self, *, time_limit: float | None = None) -> BaseEquilibriumSet[E]:
        """List its extreme equilibria, whose number can be exponential in its dimension.

        Args:
            time_limit: Seconds after which to return what has been found.

        >>> len(gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]]).nash_set()[1].vertices())
        2
        """
        game, budget = self.polytope.game, Budget(time_limit, None)
        found = list_corners(self.polytope, partial(self._list_type.point_at, game, budget), budget)
        return self._list_type(game, found, only=CORNERS_OF_A_PIECE)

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
            return Table(RANGE_COLUMNS, self.range_rows()).to_frame(exact)

    def range_rows(self) -> list[list[object]]:
        """Return the rows of `to_frame`."""
        ends = (ends for ranges in self.ranges for ends in ranges.values())
        rows = self.sample.to_data().rows
        return [[*row, *pair] for row, pair in zip(rows, ends, strict=True)]

    def printed_rows(self) -> list[list[object]]:
        """Return a line for each player, under the `PRINTED_COLUMNS`."""
        plays = self._wording.plays(self.polytope.played, self._factors)
        lines = zip(self.polytope.game.players, plays, self.payoff_ranges, strict=True)
        return [[str(name), phrase, range_in_words(ends)] for name, phrase, ends in lines]

    def to_table(self) -> Table:
        title = "An equilibrium"
        if self.dimension:
            title = f"A convex set of equilibria, of dimension {self.dimension}"
        return Table(PRINTED_COLUMNS, self.printed_rows(), title, self.polytope.game.origin.notes())


def _exactly(number: Number) -> str:
    return exact_text(Fraction(number))
