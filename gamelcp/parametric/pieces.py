"""This module splits a family into pieces, and gives the equilibria on each piece as formulas.

A family is a game whose payoffs depend on parameters. A point is a choice of their values, and a
regime is a set of points at which the same formulas give the equilibria. An ESS is an
evolutionarily stable strategy. A `Budget` is the time limit, which `check` and `over` enforce.

On a piece, each payoff is one ratio of polynomials. A family with the payoff max(t, 1) has one
formula for t > 1 and another for t < 1. The polynomial t - 1, whose sign chooses between them, is
a guard: see `tracing`. A family with no comparison and no division by a parameter is one piece.

Multiplying a player's payoffs by a positive number changes no best reply, so their denominators are
cleared. A vertex is a mix that is pinned down by its unplayed strategies and its best replies. By
Cramer's rule, the signs of the payoffs' minors (determinants) say which vertices a point has: see
`minors`. An extreme equilibrium is a pair of vertices at which each player uses only best replies
to the other, or in a symmetric game one vertex paired with itself. Its weights are minors too,
which are polynomials in the parameters. So solving at one point gives formulas that hold wherever
the signs are the same.

For example, take the Hawk-Dove game [[1 - t, 2], [0, 1]] at t = 2. Its one symmetric equilibrium
has the weights -1 and 1 - t, which sum to -t. So the shares are 1/t and (t - 1)/t.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, reduce
from itertools import product
from math import comb
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.formulas import DividesByZero
from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rational_functions import Polynomial, RationalFunction
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.parametric.minors import Table, Vertex, bases_of, cone_minors, vertices_of
from gamelcp.parametric.points import Point
from gamelcp.parametric.stability import StabilityForms
from gamelcp.parametric.tracing import MAX_DEGREE, NOT_RATIONAL, Symbolic, Trace

# Such a function takes the free parameters by name, and returns each player's own payoffs, with a
# row for each of their strategies. A symmetric game has just one table.
Payoffs = Callable[[Mapping[str, Any]], Sequence[Sequence[Sequence[Any]]]]
# An equilibrium is a vertex for each player, or a single vertex in a symmetric game.
Vertices = tuple[Vertex, ...]

# A basis is a choice of constraints that may pin down a vertex, and every one is tried.
# One free parameter allows as many bases as 9 strategies a side have, and two allow those of 5.
_MOST_BASES = {1: comb(18, 9), 2: comb(10, 5)}


class Branch(NamedTuple):
    """A branch is an extreme equilibrium as formulas, with an entry for each player in each tuple.

    `is_stable` means that it is an ESS, or in a game of two players that it is strict.
    """

    supports: tuple[tuple[int, ...], ...]
    shares: tuple[tuple[RationalFunction, ...], ...]
    payoffs: tuple[RationalFunction, ...]
    is_stable: bool


class Solution(NamedTuple):
    """A solution has every extreme equilibrium in `branches`, and in `named` those of its regime.

    A regime is told by every branch if there are two players, and by each ESS in a symmetric game.
    `named` is None at a pole, where a payoff divides by zero.
    """

    branches: tuple[Branch, ...]
    named: tuple[Branch, ...] | None


UNDEFINED = Solution((), None)


class Piece:
    """A piece has the family's payoffs wherever its `guards` keep the signs that are listed there.

    Each player's payoffs are kept as polynomials over one denominator, which is positive there.
    A piece on which a payoff divides by zero has no tables.
    """

    def __init__(
        self,
        payoffs: list[list[list[RationalFunction]]],
        trace: Trace,
        budget: Budget,
    ) -> None:
        self._budget = budget
        # Any one payoff serves to make other ratios of polynomials in the same parameters.
        self._like = payoffs[0][0][0] if payoffs else None
        self._tables: list[Table] = []
        self._denominators: list[Polynomial] = []
        # These remember the formulas by each equilibrium's vertices and whether it is stable.
        self._solutions: dict[tuple[tuple[Vertices, bool], ...], Solution] = {}
        self._branches: dict[tuple[Vertices, bool], Branch] = {}
        for table in payoffs:
            common = reduce(
                _least_common_multiple, (entry.bottom for row in table for entry in row)
            )
            # High degrees are slow to solve exactly. The limit is a rule of thumb.
            if common.total_degree() > 2 * MAX_DEGREE:
                raise InputError(
                    f"the payoffs' common denominator has a degree past {2 * MAX_DEGREE}: use sweep"
                )
            # Asking for the sign makes it a guard. The other guards may not fix it: a guard 1 - d^2
            # is negative at both d = -2 and d = 2, but if it cancels to the denominator 1 + d, that
            # has a different sign at each.
            common *= trace.sign(common)
            self._tables.append(
                [[entry.top * (common / entry.bottom) for entry in row] for row in table]
            )
            self._denominators.append(common)
        self.guards = [
            (guard, sign) for guard, sign in trace.guards.values() if not guard.is_constant()
        ]

    def __getstate__(self) -> dict[str, object]:
        """Leave out the stability forms, which are closures and can be worked out again."""
        return {name: value for name, value in vars(self).items() if name != "_forms"}

    @property
    def shapes(self) -> list[tuple[int, int]]:
        return [(len(table), len(table[0])) for table in self._tables]

    @cached_property
    def minors(self) -> list[list[Polynomial]]:
        """Return each player's minors, whose signs decide which vertices there are."""
        return [cone_minors(table, self._budget) for table in self._tables]

    @cached_property
    def _forms(self) -> StabilityForms:
        """Return the quadratic forms z'Az, whose signs decide whether an equilibrium is an ESS."""
        return StabilityForms(self._tables[0])

    @cached_property
    def curvatures(self) -> list[Polynomial]:
        """Return the polynomials, besides the minors, at whose zeros an ESS can be won or lost."""
        if len(self._tables) != 1:
            return []
        return list(self._budget.over(self._forms.principal_minors()))

    def solve(self, point: Point, signs: Sequence[Array] | None = None) -> Solution:
        """Return the equilibria at a point. Pass the signs of `minors` there if they are known."""
        if not self._tables:
            return UNDEFINED
        if signs is None:
            signs = [
                np.array([point.sign(minor) for minor in self._budget.over(minors)], np.int8)
                for minors in self.minors
            ]
        vertices = [
            vertices_of(bases_of(height, width), table_signs, width)
            for (height, width), table_signs in zip(self.shapes, signs, strict=True)
        ]
        # A table's vertices are mixes of the other player, so this orders them by who mixes.
        vertices.reverse()
        profiles = sorted(_equilibria(vertices), key=_rank)
        judged = tuple((profile, self._is_stable(profile, point)) for profile in profiles)
        if judged not in self._solutions:
            for profile, is_stable in set(judged) - self._branches.keys():
                self._budget.check()
                self._branches[profile, is_stable] = self._branch(profile, is_stable)
            branches = tuple(self._branches[equilibrium] for equilibrium in judged)
            has_two_players = len(vertices) == 2
            named = tuple(branch for branch in branches if has_two_players or branch.is_stable)
            self._solutions[judged] = Solution(branches, named)
        return self._solutions[judged]

    def _is_stable(self, profile: Vertices, point: Point) -> bool:
        """Return whether two players' equilibrium is strict, or a symmetric game's is an ESS."""
        if len(profile) == 2:
            return all(vertex.replies.bit_count() == 1 for vertex in profile)
        (resident,) = profile
        return self._forms.is_ess(members(resident.played), members(resident.replies), point.sign)

    def _branch(self, profile: Vertices, is_stable: bool) -> Branch:
        """Work out the formulas of the equilibrium at these vertices."""
        assert self._like is not None
        ratio = self._like.over
        supports = tuple(tuple(members(vertex.played)) for vertex in profile)
        # Players 0 and 1 face 1 and 0. A symmetric game's one player faces itself.
        opponents = range(len(profile))[::-1]
        mixes = [
            self._weights(opponent, vertex)
            for opponent, vertex in zip(opponents, profile, strict=True)
        ]
        shares, payoffs = [], []
        for player, opponent in enumerate(opponents):
            own, faced = mixes[player], mixes[opponent]
            shares.append(tuple(ratio(weight, sum(own)) for weight in own))
            # Every strategy that is played earns the same, so the first one gives the payoff.
            first_played = supports[player][0]
            earned = dot(self._tables[player][first_played], faced)
            payoffs.append(ratio(earned, self._denominators[player] * sum(faced)))
        return Branch(supports, tuple(shares), tuple(payoffs), is_stable)

    def _weights(self, owner: int, vertex: Vertex) -> list[Polynomial]:
        """Return a multiple of the mix y at a vertex of this owner's table.

        The weights are the values of the constraints y_j >= 0 at the vertex's basis.
        """
        height, width = self.shapes[owner]
        bases = bases_of(height, width)
        others = bases.others[vertex.basis].tolist()
        minors = bases.minors[vertex.basis].tolist()
        parities = bases.parity[vertex.basis].tolist()
        weights = [0] * width
        for other, minor, parity in zip(others, minors, parities, strict=True):
            if other < width and vertex.played >> other & 1:
                weights[other] = parity * self.minors[owner][minor]
        return weights


def _least_common_multiple(first: Polynomial, second: Polynomial) -> Polynomial:
    return first * (second / first.gcd(second))


def _equilibria(vertices: list[list[Vertex]]) -> Iterator[Vertices]:
    """Yield each choice of a vertex for each player in which only best replies are played."""
    if len(vertices) == 1:
        # The sets are bit masks, so `played & ~replies` is what is played but is not a best reply.
        return ((x,) for x in vertices[0] if not x.played & ~x.replies)
    return (
        (x, y)
        for x, y in product(*vertices)
        if not (x.played & ~y.replies or y.played & ~x.replies)
    )


def _rank(profile: Vertices) -> tuple[int, list[list[int]], list[int]]:
    """Return a key that sorts equilibria in the order in which a game's `equilibria()` does."""
    supports = [members(vertex.played) for vertex in profile]
    return sum(map(len, supports)), supports, [-vertex.replies for vertex in profile]


class Pieces:
    """This class finds a family's pieces as they are needed, and keeps them in `known`."""

    def __init__(self, payoffs: Payoffs, names: tuple[str, ...], budget: Budget) -> None:
        self._payoffs, self.names, self.budget = payoffs, names, budget
        self.symbols = RationalFunction.symbols(names)
        self.known: list[Piece] = []

    def at(self, point: Point) -> Piece:
        """Return the piece that holds at a point. If none is known, trace the family there."""
        for piece in self.known:
            self.budget.check()
            if all(point.sign(guard) == sign for guard, sign in piece.guards):
                return piece
        trace = Trace(point)
        values = {
            name: Symbolic(symbol, trace)
            for name, symbol in zip(self.names, self.symbols, strict=True)
        }
        try:
            as_function = values[self.names[0]].as_function
            tables = [
                [list(map(as_function, row)) for row in table] for table in self._payoffs(values)
            ]
        except DividesByZero:
            if all(guard.is_constant() for guard, _ in trace.guards.values()):
                raise  # The family divides by zero whatever the parameters are.
            tables = []
        except TypeError as error:
            # Python names the type when it refuses an operation. Other errors are the family's own.
            if "Symbolic" not in str(error):
                raise
            raise InputError(f"{NOT_RATIONAL} ({error})") from None
        self.known.append(Piece(tables, trace, self.budget))
        return self.known[-1]


def check_shape(height: int, width: int, free: int) -> None:
    """Refuse a game that has too many bases to try with this number of free parameters."""
    # The second test is for lopsided games, which have many strategies but few bases.
    if comb(height + width, height) > _MOST_BASES[free] or height + width > 60:
        raise InputError(
            f"a {height}x{width} game is past the limit for regimes, which is the work of 9 "
            "strategies a side with one range, and of 5 with two: use sweep"
        )
