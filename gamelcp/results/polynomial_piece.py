"""Where payoffs are polynomials, a piece is an isolated equilibrium or a connected region of them.

Most regions are polytopes, and the rest keep their polynomial conditions. An end of a range that is
irrational is rounded outwards to 20 decimals, and one that could not be proved is None. For
example, here the first player stays out for as long as the others are unlikely both to help:

>>> def payoffs(enters, helps, also_helps):
...     return [enters * (4 * helps * also_helps - 1), 0, 0]
>>> piece = gl.MultiplayerGame.from_function(payoffs, [[0, 1]] * 3, "A B C".split()).nash_set()[0]
>>> piece.dimension, piece.conditions
(2, (P(B: 1) P(C: 1) <= 1/4,))

All the players' strategies are numbered in turn. `budget` holds the time limit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice

from gamelcp.budget import Budget, running_budget
from gamelcp.errors import InputError
from gamelcp.games.form import Kept, StrategicForm
from gamelcp.games.found import Found
from gamelcp.games.mixes import Profile
from gamelcp.games.piece import Strategy
from gamelcp.games.regret import is_equilibrium
from gamelcp.polynomial.conditions import description_of
from gamelcp.polynomial.extents import Extent, best_in, payoff_extent, share_extents
from gamelcp.polynomial.roots import Root
from gamelcp.reporting.table import Phrase
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import CORNERS_OF_A_PIECE
from gamelcp.results.piece import CURVED, StrategicPiece
from gamelcp.results.piece_wording import Claim, Wording, fixed_claims, polynomial_claim
from gamelcp.results.polynomial_sets import Item, PolynomialSet, RootEquilibrium
from gamelcp.results.strategic import mixes_in_words
from gamelcp.semialgebraic.regions import Region

# Each player's range of payoffs gets this long when a piece is printed.
_SECONDS_TO_PRINT = 1.0


@dataclass(frozen=True, repr=False, eq=False)
class PolynomialPiece(StrategicPiece[Item]):
    """Two of these are equal if they have the same game, support and conditions."""

    form: StrategicForm
    # This is the class of the game's lists of equilibria.
    _list_type: type[PolynomialSet[Item]]
    _wording: Wording
    _shape: Root | Region

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PolynomialPiece):
            return NotImplemented
        is_alike = self.form == other.form and self.played == other.played
        return is_alike and set(self.conditions) == set(other.conditions)

    def __hash__(self) -> int:
        return hash(tuple(self.played))

    @property
    def _sizes(self) -> list[int]:
        return list(map(len, self.form.labels))

    @cached_property
    def _inner(self) -> Root:
        shape = self._shape
        return Root.at(shape.sample, self._sizes) if isinstance(shape, Region) else shape

    @property
    def played(self) -> Kept:
        return self._inner.support

    @property
    def dimension(self) -> int:
        return self._shape.dimension if isinstance(self._shape, Region) else 0

    @property
    def is_polytope(self) -> bool:
        return not isinstance(self._shape, Region) or self._shape.is_polytope

    def _sample(self, budget: Budget) -> Item:
        return self._list_type.equilibrium_of(self.form, self._inner)

    def best_point(self, weights: Sequence[int]) -> Item:
        if not isinstance(self._shape, Region):
            return self.sample
        root = best_in(self.form, self._shape, weights, None, running_budget())
        return self._list_type.equilibrium_of(self.form, root or self._inner)

    def _share_ranges(self, budget: Budget) -> list[list[Extent]]:
        extents = iter(share_extents(self._shape, budget))
        return [list(islice(extents, size)) for size in self._sizes]

    def _payoff_range(self, player: int, budget: Budget) -> Extent:
        return payoff_extent(self.form, self._shape, player, budget)

    @cached_property
    def _printed_payoffs(self) -> Sequence[Extent]:
        """Printing waits only a little for a curved piece's payoffs, and shows "?" for the rest."""
        if self.is_polytope or "payoff_ranges" in vars(self):
            return self.payoff_ranges
        budget, extents = running_budget(), []
        for player in range(len(self.form.players)):
            extent: Extent = None, None
            with budget.at_most(_SECONDS_TO_PRINT):
                extent = self._payoff_range(player, budget)
            extents.append(extent)
        return extents

    @cached_property
    def _strategies(self) -> list[Strategy]:
        return [
            Strategy(player, at) for player, size in enumerate(self._sizes) for at in range(size)
        ]

    @cached_property
    def _described(self) -> tuple[dict[Strategy, Fraction], list[Claim]]:
        fixed, constraints = description_of(self.form, self._shape, running_budget())
        by_strategy = {self._strategies[number]: share for number, share in fixed.items()}
        claims = (polynomial_claim(constraint, self._strategies) for constraint in constraints)
        return by_strategy, list(dict.fromkeys(claims))

    def _claims(self) -> Iterator[Claim]:
        fixed, others = self._described
        return iter([*fixed_claims(self.played, fixed), *others])

    def _plays(self) -> list[Phrase]:
        if not self.dimension:
            return mixes_in_words(self.form, self.sample.profile)
        return self._wording.plays_under(self.played, *self._described)

    def _holds(self, profile: Profile) -> bool:
        root = Root(tuple(profile))
        # A root that was only enclosed may yet be made of very long fractions.
        return self._holds_root(root) and (
            not self._inner.error or is_equilibrium(self.form, profile)
        )

    def _holds_equilibrium(self, equilibrium: BaseEquilibrium) -> bool:
        if isinstance(equilibrium, RootEquilibrium) and equilibrium.form == self.form:
            return self._holds_root(equilibrium.root)
        return super()._holds_equilibrium(equilibrium)

    def _holds_root(self, root: Root) -> bool:
        shape, point = self._shape, root.exact_point
        if isinstance(shape, Region):
            return point is not None and shape.holds(point)
        if point is not None and shape.exact_point is not None:
            return point.is_same_as(shape.exact_point, running_budget())
        # One of the two is the only root in a box that is far wider than these errors.
        return root.is_near(shape)

    def _vertices(self, budget: Budget) -> PolynomialSet[Item]:
        if not self.is_polytope:
            raise InputError(CURVED)
        roots = [self._inner]
        if isinstance(self._shape, Region):
            roots = [Root.at(corner, self._sizes) for corner in self._shape.corners]
        points = []
        with budget.guard():
            for root in budget.over(sorted(roots, key=lambda root: root.rank)):
                points.append(self._list_type.point_of(self.form, root, budget))
        found = Found(points, budget.stopped, links=[range(len(points))])
        return self._list_type(self.form, found, only=CORNERS_OF_A_PIECE)
