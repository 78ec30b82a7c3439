"""Where players meet in pairs, a piece is a convex set of equilibria that lies in no larger one.

It is described by linear conditions, none of which is redundant. For example, if Row plays T and
Column may put anything up to 1/2 on R, the one condition is P(Column: L) >= 1/2. A `PiecePolytope`
does the work. All but the corners take only linear programs. `budget` holds the time limit.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

from gamelcp.budget import Budget, running_budget
from gamelcp.games.form import Kept, MultilinearForm
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.pairwise import list_corners
from gamelcp.games.piece import PiecePolytope, Range, Strategy
from gamelcp.games.piece_conditions import FactorConditions, Linear, conditions_of
from gamelcp.lcp.convex_sets import Supports
from gamelcp.reporting.table import Phrase
from gamelcp.results.base_set import CORNERS_OF_A_PIECE, BaseEquilibriumSet
from gamelcp.results.piece import E, StrategicPiece
from gamelcp.results.piece_wording import Claim, Wording, as_claim


@dataclass(frozen=True, repr=False)
class ConvexPiece(StrategicPiece[E]):
    """`_supports` says what is played, and what is a worse reply, at its inner points."""

    form: MultilinearForm
    # This is the class of the game's lists of equilibria.
    _list_type: type[BaseEquilibriumSet[E]] = field(compare=False)
    _wording: Wording = field(compare=False)
    _supports: Supports

    @cached_property
    def _polytope(self) -> PiecePolytope:
        return PiecePolytope(self.form, self._supports)

    @property
    def played(self) -> Kept:
        return self._polytope.played

    @property
    def dimension(self) -> int:
        return self._polytope.dimension

    def _equilibrium(self, profile: tuple[Mix, ...]) -> E:
        make: Callable[..., E] = self._list_type.item_type  # type: ignore[assignment]
        return make(self.form, profile)

    def _sample(self, budget: Budget) -> E:
        return self._equilibrium(self._polytope.inner_profile(budget))

    def best_point(self, weights: Sequence[int]) -> E:
        return self._equilibrium(self._polytope.best_profile(weights, running_budget()))

    def _share_ranges(self, budget: Budget) -> list[list[Range]]:
        return self._polytope.share_ranges(budget)

    def _payoff_range(self, player: int, budget: Budget) -> Range:
        return self._polytope.payoff_range(player, budget)

    @cached_property
    def _factors(self) -> list[FactorConditions]:
        return [conditions_of(factor, running_budget()) for factor in self._polytope.factors]

    def _claims(self) -> Iterator[Claim]:
        return map(as_claim, self._linear_conditions())

    def _linear_conditions(self) -> Iterator[Linear]:
        for factor in self._factors:
            fixed = dict(factor.fixed)
            for player, played in enumerate(self.played):
                # If all of a mix is fixed, its last probability follows from the others.
                if all(Strategy(player, position) in fixed for position in played):
                    del fixed[Strategy(player, played[-1])]
            yield from (Linear({strategy: 1}, "=", share) for strategy, share in fixed.items())
            yield from factor.equations
            yield from factor.inequalities

    def _plays(self) -> list[Phrase]:
        return self._wording.plays(self.played, self._factors)

    def _holds(self, profile: Profile) -> bool:
        return self._polytope.contains(profile)

    def _vertices(self, budget: Budget) -> BaseEquilibriumSet[E]:
        point_at = partial(self._list_type.point_at, self.form, budget)
        found = list_corners(self._polytope, point_at, budget)
        return self._list_type(self.form, found, only=CORNERS_OF_A_PIECE)
