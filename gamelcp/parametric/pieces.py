"""A piece of a family, on which each payoff is one rational function, and its equilibria."""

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

# From the free parameters to each player's own payoffs, with a row for each of their strategies.
Payoffs = Callable[[Mapping[str, Any]], Sequence[Sequence[Sequence[Any]]]]

# The most bases, for one free parameter and for two: those of 9 and of 5 strategies a side.
_MOST_BASES = {1: comb(18, 9), 2: comb(10, 5)}


class Branch(NamedTuple):
    """An extreme equilibrium as formulas. Stable means an ESS, or for two players strict."""

    supports: tuple[tuple[int, ...], ...]
    shares: tuple[tuple[RationalFunction, ...], ...]
    payoffs: tuple[RationalFunction, ...]
    is_stable: bool


class Solution(NamedTuple):
    """Every extreme equilibrium, and those that name the regime. None where a payoff has a pole."""

    branches: tuple[Branch, ...]
    named: tuple[Branch, ...] | None


UNDEFINED = Solution((), None)


class Piece:
    """It holds wherever its `guards` keep their signs.

    Each player's payoffs are kept as polynomials over one denominator, which is positive there.
    """

    def __init__(
        self,
        payoffs: list[list[list[RationalFunction]]],
        trace: Trace,
        budget: Budget,
    ) -> None:
        self._budget = budget
        self._like = payoffs[0][0][0] if payoffs else None
        self._tables: list[Table] = []
        self._denominators: list[Polynomial] = []
        self._solutions: dict[Any, Solution] = {}
        self._branches: dict[Any, Branch] = {}
        for table in payoffs:
            common = reduce(
                lambda a, b: a * (b / a.gcd(b)), (own.bottom for row in table for own in row)
            )
            if common.total_degree() > 2 * MAX_DEGREE:
                raise InputError(
                    f"the payoffs' common denominator has a degree past {2 * MAX_DEGREE}: use sweep"
                )
            # Asking for the sign makes it a guard. The other guards do not fix it, since
            # 1 - d^2 has one sign on both sides of its roots, and its factor 1 + d does not.
            common *= trace.sign(common)
            self._tables.append([[own.top * (common / own.bottom) for own in row] for row in table])
            self._denominators.append(common)
        self.guards = [guard for guard in trace.guards.values() if not guard[0].is_constant()]

    def __getstate__(self) -> dict[str, Any]:
        """The stability forms are closures, and are worked out again when they are needed."""
        return {name: value for name, value in vars(self).items() if name != "_forms"}

    @property
    def shapes(self) -> list[tuple[int, int]]:
        return [(len(table), len(table[0])) for table in self._tables]

    @cached_property
    def minors(self) -> list[list[Polynomial]]:
        """For each player's table."""
        return [cone_minors(table, self._budget) for table in self._tables]

    @cached_property
    def _forms(self) -> StabilityForms:
        return StabilityForms(self._tables[0])

    @cached_property
    def curvatures(self) -> list[Polynomial]:
        """Those polynomials, besides the minors, at whose zeros an ESS can be won or lost."""
        if len(self._tables) != 1:
            return []
        return list(self._budget.over(self._forms.principal_minors()))

    def solve(self, point: Point, signs: Sequence[Array] | None = None) -> Solution:
        """`signs` are those of the minors at the point, if they are known."""
        if not self._tables:
            return UNDEFINED
        if signs is None:
            signs = [
                np.array([point.sign(minor) for minor in self._budget.over(minors)], np.int8)
                for minors in self.minors
            ]
        # A table's vertices are mixes of the other player, so these are by who mixes.
        vertices = [
            vertices_of(bases_of(*shape), own, shape[1])
            for shape, own in zip(self.shapes, signs, strict=True)
        ][::-1]
        profiles = sorted(_equilibria(vertices), key=_rank)
        key = tuple((profile, self._is_stable(profile, point)) for profile in profiles)
        if key not in self._solutions:
            for own in set(key) - self._branches.keys():
                self._budget.check()
                self._branches[own] = self._branch(*own)
            branches = tuple(self._branches[own] for own in key)
            named = tuple(own for own in branches if own.is_stable or len(vertices) == 2)
            self._solutions[key] = Solution(branches, named)
        return self._solutions[key]

    def _is_stable(self, profile: tuple[Vertex, ...], point: Point) -> bool:
        if len(profile) == 2:
            return all(own.replies.bit_count() == 1 for own in profile)
        return self._forms.is_ess(
            members(profile[0].played), members(profile[0].replies), point.sign
        )

    def _branch(self, profile: tuple[Vertex, ...], is_stable: bool) -> Branch:
        assert self._like is not None
        supports = tuple(tuple(members(own.played)) for own in profile)
        weights = [
            self._weights(len(profile) - 1 - player, own) for player, own in enumerate(profile)
        ]
        shares = tuple(tuple(self._like.over(w, sum(own)) for w in own) for own in weights)
        each = zip(self._tables, self._denominators, supports, weights[::-1], strict=True)
        payoffs = tuple(
            self._like.over(dot(table[support[0]], faced), denominator * sum(faced))
            for table, denominator, support, faced in each
        )
        return Branch(supports, shares, payoffs, is_stable)

    def _weights(self, table: int, vertex: Vertex) -> list[Polynomial]:
        """The values of the constraints y_j >= 0 at the vertex's basis."""
        (height, width), basis = self.shapes[table], vertex.basis
        bases, weights = bases_of(height, width), [0] * width
        for other, minor, parity in zip(*(own[basis].tolist() for own in bases[:3]), strict=True):
            if other < width and vertex.played >> other & 1:
                weights[other] = parity * self.minors[table][minor]
        return weights


def _equilibria(vertices: list[list[Vertex]]) -> Iterator[tuple[Vertex, ...]]:
    if len(vertices) == 1:
        return ((own,) for own in vertices[0] if not own.played & ~own.replies)
    return (
        (x, y)
        for x, y in product(*vertices)
        if not (x.played & ~y.replies or y.played & ~x.replies)
    )


def _rank(profile: tuple[Vertex, ...]) -> tuple[Any, ...]:
    """The order of `equilibria()`."""
    supports = [members(own.played) for own in profile]
    return sum(map(len, supports)), supports, [-own.replies for own in profile]


class Pieces:
    """Those of a family that have been met so far."""

    def __init__(self, payoffs: Payoffs, names: tuple[str, ...], budget: Budget) -> None:
        self._payoffs, self.names, self.budget = payoffs, names, budget
        self.symbols = RationalFunction.symbols(names)
        self.known: list[Piece] = []

    def at(self, point: Point) -> Piece:
        for piece in self.known:
            self.budget.check()
            if all(point.sign(guard) == sign for guard, sign in piece.guards):
                return piece
        trace = Trace(point)
        values = {
            name: Symbolic(own, trace) for name, own in zip(self.names, self.symbols, strict=True)
        }
        try:
            as_function = values[self.names[0]].as_function
            tables = [[list(map(as_function, row)) for row in own] for own in self._payoffs(values)]
        except DividesByZero:
            if all(guard.is_constant() for guard, _ in trace.guards.values()):
                raise  # It does so whatever the parameters are.
            tables = []
        except TypeError as error:
            if "Symbolic" not in str(error):
                raise
            raise InputError(f"{NOT_RATIONAL} ({error})") from None
        self.known.append(Piece(tables, trace, self.budget))
        return self.known[-1]


def check_shape(height: int, width: int, free: int) -> None:
    if comb(height + width, height) > _MOST_BASES[free] or height + width > 60:
        raise InputError(
            f"a {height}x{width} game is past the limit for regimes, which is the work of 9 "
            "strategies a side with one range, and of 5 with two: use sweep"
        )
