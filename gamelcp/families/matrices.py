"""This gives the equilibria of a matrix game as formulas, when its payoffs are formulas.

Multiplying a player's payoffs by a positive number changes no best reply, so their denominators are
cleared. A vertex is a mix that is pinned down by its unplayed strategies and its best replies. By
Cramer's rule, the signs of the payoffs' minors (determinants) say which vertices a point has: see
`minors`. An extreme equilibrium is a pair of vertices at which each player uses only best replies
to the other, or in a symmetric game one vertex paired with itself. Its weights are minors too,
which are polynomials in the parameters. So solving at one point gives formulas that hold wherever
the signs are the same. `candidates` says which few vertices are worth a look on each tile.

For example, take the Hawk-Dove game [[1 - t, 2], [0, 1]] at t = 2. Its one symmetric equilibrium
has the weights -1 and 1 - t, which sum to -t. So the shares are 1/t and (t - 1)/t.

An ESS is an evolutionarily stable strategy. A sink attracts all nearby orbits of the replicator
dynamics, and as in a sweep every ESS counts as one. For two players both words mean a strict
equilibrium. `of` says which of these, or all the equilibria, make a regime.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import combinations
from math import comb

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rational_functions import Polynomial, RationalFunction
from gamelcp.budget import Budget
from gamelcp.dynamics.sinks import FEWEST_TO_SPIRAL
from gamelcp.errors import NeedsSweep
from gamelcp.families.candidates import Candidates, candidates_by_tile
from gamelcp.families.minors import Polytope, Subset, Table, Vertex
from gamelcp.families.routh_hurwitz import hurwitz_minors
from gamelcp.families.stability import StabilityForms
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.parametric.branches import Branch, Solution
from gamelcp.parametric.points import Point
from gamelcp.parametric.tiles import Tiling, Watched, merged
from gamelcp.parametric.tracing import MAX_DEGREE, Trace, Value

# An equilibrium is a vertex for each player, or a single vertex in a symmetric game.
Vertices = tuple[Vertex, ...]

# With one free parameter and with two, a game may have as many bases as a square one of this size.
MOST_STRATEGIES = {1: 11, 2: 6}


def check_shape(height: int, width: int, free: int) -> None:
    """Refuse a game that has too many bases to try with this number of free parameters."""
    most = MOST_STRATEGIES[free]
    # The first test is for lopsided games, which have many strategies but few bases.
    if height + width > 60 or comb(height + width, height) > comb(2 * most, most):
        raise NeedsSweep(
            f"a {height}x{width} game is past the limit for regimes, which is the work of "
            f"{MOST_STRATEGIES[1]} strategies a side with one range, and of {MOST_STRATEGIES[2]} "
            "with two: use sweep"
        )


def cleared(rows: list[list[Value]], trace: Trace) -> tuple[Table, Polynomial]:
    """Return a table as polynomials over one denominator, which is positive on the piece."""
    parts = [list(map(trace.parts, row)) for row in rows]
    bottoms = (bottom for row in parts for _, bottom in row)
    common = reduce(lambda first, second: first * (second / first.gcd(second)), bottoms)
    # High degrees are slow to solve exactly. The limit is a rule of thumb.
    if common.total_degree() > 2 * MAX_DEGREE:
        raise NeedsSweep(
            f"the payoffs' common denominator has a degree past {2 * MAX_DEGREE}: use sweep"
        )
    # Asking for the sign makes it a guard. The other guards may not fix it: a guard 1 - d^2 is
    # negative at both d = -2 and d = 2, but if it cancels to the denominator 1 + d, that has a
    # different sign at each.
    common *= trace.sign(common)
    return [[top * (common / bottom) for top, bottom in row] for row in parts], common


class MatrixSolver:
    """This solves a game of two players, or a symmetric one, at any point of one piece."""

    def __init__(
        self, game: MatrixGame, of: str, trace: Trace, tiling: Tiling, budget: Budget
    ) -> None:
        check_shape(*game.shape, len(trace.names))
        self._of, self._names, self._tiling, self._budget = of, trace.names, tiling, budget
        # Each table has its own player's strategies in rows, so its vertices are the other's mixes.
        tables = [cleared(table.exact.tolist(), trace) for table in game.tables]
        self._polytopes = [Polytope(table) for table, _ in tables]
        self._denominators = [denominator for _, denominator in tables]
        # These remember the formulas by each equilibrium's vertices and whether it is stable.
        self._solutions: dict[tuple[tuple[Vertices, bool], ...], Solution] = {}
        self._branches: dict[tuple[Vertices, bool], Branch] = {}
        self._hurwitz: dict[Subset, list[Polynomial]] = {}

    @cached_property
    def _candidates(self) -> tuple[Array, list[list[Candidates]]]:
        return candidates_by_tile(self._polytopes, self._tiling, self._budget)

    @cached_property
    def _forms(self) -> StabilityForms:
        return StabilityForms(self._polytopes[0].table)

    def watched(self) -> list[Watched]:
        """Return the candidates' minors of unknown sign, and what decides their stability."""
        groups, by_group = self._candidates
        # These list the groups of tiles in which each minor, or each set of strategies, matters.
        by_minor: dict[tuple[int, int], list[int]] = defaultdict(list)
        by_subset: dict[Subset, list[int]] = defaultdict(list)
        for group, tables in enumerate(self._budget.over(by_group)):
            for owner, (bases, values, _, _) in enumerate(tables):
                unknown = self._polytopes[owner].bases.minors[bases][values == 0]
                for minor in set(unknown.tolist()):
                    by_minor[owner, minor].append(group)
            if len(tables) == 1:
                for subset in self._sets_of_replies(tables[0]):
                    by_subset[subset].append(group)

        def polynomials() -> Iterator[tuple[Polynomial, Array]]:
            for (owner, minor), chosen in by_minor.items():
                yield self._polytopes[owner].minor(minor), np.isin(groups, chosen)
            for subset, chosen in by_subset.items():
                for polynomial in [self._forms.principal_minor(subset), *self._spirals(subset)]:
                    yield polynomial, np.isin(groups, chosen)

        return merged(self._budget.over(polynomials()))

    def _sets_of_replies(self, candidates: Candidates) -> set[Subset]:
        """Return each set of two or more that may hold a support, and lie in its best replies."""
        everyone, subsets = (1 << self._polytopes[0].bases.height) - 1, set()
        for played, worse in set(
            zip(candidates.played.tolist(), candidates.worse.tolist(), strict=True)
        ):
            optional = members(everyone & ~played & ~worse)
            for count in range(len(optional) + 1):
                for extra in self._budget.over(combinations(optional, count)):
                    subsets.add(tuple(sorted([*members(played), *extra])))
        return {subset for subset in subsets if len(subset) > 1}

    def _spirals(self, support: Subset) -> list[Polynomial]:
        """Return what must be positive for a sink that is no ESS, if such a sink counts."""
        if self._of != "attractors" or len(support) < FEWEST_TO_SPIRAL:
            return []
        if support not in self._hurwitz:
            polytope = self._polytopes[0]
            weights = polytope.tying_weights(support)
            self._hurwitz[support] = hurwitz_minors(polytope.table, support, weights)
        return self._hurwitz[support]

    def solve(self, point: Point) -> Solution:
        """Return the equilibria at a point."""
        groups, by_group = self._candidates
        tables = by_group[groups[self._tiling.tile_of(point)]]
        # A table's vertices are mixes of the other player, so this orders them by who mixes.
        vertices = [_vertices(*pair, point) for pair in zip(self._polytopes, tables, strict=True)]
        vertices.reverse()
        profiles = sorted(_equilibria(vertices), key=_rank)
        judged = tuple((profile, self._is_stable(profile, point)) for profile in profiles)
        if judged not in self._solutions:
            for profile, is_stable in self._budget.over(set(judged) - self._branches.keys()):
                self._branches[profile, is_stable] = self._branch(profile, is_stable)
            branches = tuple(self._branches[equilibrium] for equilibrium in judged)
            self._solutions[judged] = Solution.of(branches, only_stable=self._of != "equilibria")
        return self._solutions[judged]

    def _is_stable(self, profile: Vertices, point: Point) -> bool:
        """Return whether two players' equilibrium is strict, or a population's is stable."""
        if len(profile) == 2:
            return all(vertex.replies.bit_count() == 1 for vertex in profile)
        (resident,) = profile
        support = members(resident.played)
        if self._forms.is_ess(support, members(resident.replies), point.sign):
            return True
        # At a sink, every strategy that is not played must earn less.
        spirals = self._spirals(tuple(support)) if resident.played == resident.replies else []
        return bool(spirals) and all(point.sign(polynomial) > 0 for polynomial in spirals)

    def _branch(self, profile: Vertices, is_stable: bool) -> Branch:
        """Work out the formulas of the equilibrium at these vertices."""
        zero = self._denominators[0] * 0  # Adding this turns an integer into a polynomial.

        def ratio(top: Polynomial, bottom: Polynomial) -> RationalFunction:
            return RationalFunction(zero + top, bottom, self._names)

        supports = tuple(tuple(members(vertex.played)) for vertex in profile)
        # Players 0 and 1 face 1 and 0. A symmetric game's one player faces itself.
        opponents = range(len(profile))[::-1]
        mixes = [
            self._polytopes[opponent].weights(vertex)
            for opponent, vertex in zip(opponents, profile, strict=True)
        ]
        shares, payoffs = [], []
        for player, opponent in enumerate(opponents):
            weights, faced = mixes[player], mixes[opponent]
            shares.append(tuple(ratio(weight, sum(weights)) for weight in weights))
            # Every strategy that is played earns the same, so the first one gives the payoff.
            earned = dot(self._polytopes[player].table[supports[player][0]], faced)
            payoffs.append(ratio(earned, self._denominators[player] * sum(faced)))
        return Branch(supports, tuple(shares), tuple(payoffs), is_stable)


def _vertices(polytope: Polytope, candidates: Candidates, point: Point) -> list[Vertex]:
    """Fill in the signs that vary over the tile, and return the candidates' vertices."""
    bases, values = candidates.bases, candidates.values.copy()
    is_unknown = values == 0
    minors = polytope.bases.minors[bases][is_unknown].tolist()
    signs = {minor: point.sign(polytope.minor(minor)) for minor in set(minors)}
    values[is_unknown] = polytope.bases.parity[bases][is_unknown] * [
        signs[minor] for minor in minors
    ]
    return polytope.vertices(bases, values)


def _equilibria(vertices: list[list[Vertex]]) -> Iterator[Vertices]:
    """Yield each choice of a vertex for each player in which only best replies are played."""
    if len(vertices) == 1:
        # The sets are bit masks, so `played & ~replies` is what is played but is not a best reply.
        return ((x,) for x in vertices[0] if not x.played & ~x.replies)
    played = [np.array([vertex.played for vertex in each], np.int64) for each in vertices]
    worse = [~np.array([vertex.replies for vertex in each], np.int64) for each in vertices]
    clashes = (played[0][:, np.newaxis] & worse[1]) | (worse[0][:, np.newaxis] & played[1])
    return ((vertices[0][x], vertices[1][y]) for x, y in np.argwhere(clashes == 0).tolist())


def _rank(profile: Vertices) -> tuple[int, list[list[int]], list[int]]:
    """Return a key that sorts equilibria in the order in which a game's `equilibria()` does."""
    supports = [members(vertex.played) for vertex in profile]
    return sum(map(len, supports)), supports, [-vertex.replies for vertex in profile]
