"""A polymatrix game is solved as a linear complementarity problem (LCP), without its full table.

In a polymatrix game, a player's payoff is a sum over meetings with one opponent at a time. An LCP
asks for z >= 0 with M z + q >= 0, such that in each position one of the two is 0. They are then
called complementary. A basis says which entries of z may be positive, and that fixes z.

J. T. Howson, "Equilibria of polymatrix games", Management Science 18, 1972. List all the players'
probabilities in x. Subtract each payoff from a constant to make positive costs C, and let E sum
each player's probabilities. With u for what the players pay, the problem is

    C x - E'u >= 0, complementary to x, and E x - 1 >= 0, complementary to u.

The first part says that no strategy costs its player less than u, and that a played one costs just
that. Each player plays something, so u is positive, and the second part then makes their
probabilities sum to 1. So the solutions are the equilibria.

Lemke's method adds t d to q, for a positive covering vector d. From a large t, where z = 0 is a
solution, it pivots along solutions until t = 0. It can fail only by running off along a ray on
which z grows. The ray's direction (z, t) would be complementary too, so z'Mz + t d'z = 0. But
z'Mz = x'Cx, and C is positive, so x = 0 and t = 0. Then -E'u >= 0 gives u = 0, and z does not grow
after all. So the method ends on a solution.

    above       here
    C           `costs`
    E           `sums`
    (x, u)      `z`

For example, take two players with A = [[2, 0], [0, 1]] and B = [[0, 1], [3, 0]]. Each entry of C is
4 less the payoff, or just 4 within one player's strategies. The solution is
x = (3/4, 1/4, 1/3, 2/3), with u = (22/3, 29/4). Each player's cost has a 4 for each of the two
mixes, so their payoffs are 8 - u = (2/3, 3/4).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from math import lcm
from typing import Self

import numpy as np

from gamelcp.arithmetic.matrix import Matrix, integer_array
from gamelcp.arithmetic.numbers import primitive
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme, SearchPlan, extreme_at
from gamelcp.games.form import Kept
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.pairwise import PiecePlan, Solver
from gamelcp.games.tree_pieces import plan_for_leaves
from gamelcp.labelled.sizes import check_size
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.pivoting.float_lemke import FloatPath
from gamelcp.lcp.pivoting.lemke import lemke_path
from gamelcp.lcp.pivoting.polyhedra import System
from gamelcp.lcp.tree.bounds import Incumbent
from gamelcp.lcp.tree.pieces import Zeros
from gamelcp.lcp.tree.search import complementary_vertices, solution_leaves
from gamelcp.multiplayer.forms import PolymatrixGame

# A path's length depends on its start, so a long one is dropped for a fresh one with a higher cap.
# The three values are rules of thumb. This many paths are tried in floats.
_PATHS = 40
# The first gets this many pivots for each variable.
_FIRST_CAP = 2
# Each later one gets this many times as many as the one before.
_CAP_GROWTH = 1.3


def howson_lcp(game: PolymatrixGame) -> LCPData:
    """Return the game's LCP, with all its payoffs scaled alike to integers."""
    count, spans = sum(game.shape), _spans(game)
    check_size(count, count)
    scaled = [(i, j, *table.scaled) for i, j, table in game.links]
    common = lcm(*(denominator for *_, denominator in scaled))
    payoffs = np.zeros((count, count), object)
    for i, j, numerators, denominator in scaled:
        payoffs[spans[i], spans[j]] = numerators.astype(object) * (common // denominator)
    payoffs = integer_array(payoffs)
    costs, players = payoffs.max() + 1 - payoffs, len(spans)
    sums = np.repeat(np.identity(players, np.int64), game.shape, axis=1)
    M = np.block([[costs, -sums.T], [sums, np.zeros((players, players), int)]])
    q = np.array([[0] * count + [-1] * players])
    return LCPData(Matrix(integer_array(M)), Matrix(q))


def _spans(game: PolymatrixGame) -> list[slice]:
    """Return the slice of x that belongs to each player."""
    return [slice(*ends) for ends in pairwise([0, *accumulate(game.shape)])]


def one_equilibrium(game: PolymatrixGame, budget: Budget) -> list[Mix]:
    """Return an equilibrium from a basis that floats suggest, once it is checked exactly.

    Exact pivots are the last resort.
    """
    data = howson_lcp(game)
    for basic in _likely_bases(data, sum(game.shape), budget):
        z = data.basic_solution(basic, budget)
        if z is not None and data.is_solution(z, data.slacks(z)):
            return [Mix.of(z[span]) for span in _spans(game)]
    # With a covering vector of ones, the exact path ends on a tableau that holds the solution.
    (tableau,) = lemke_path(data.polyhedron, [1] * data.order, budget).follow().tableaus
    return _profile(game, tableau.numerators(data.order))


def _likely_bases(data: LCPData, count: int, budget: Budget) -> Iterator[list[int]]:
    """Follow Lemke's path in floats from random priors, and yield the basis wherever one ends.

    `count` is the number of strategies, which is the size of C.
    """
    cells, random = data.M.exact, np.random.default_rng(0)
    # Outside C every entry is -1, 0 or 1. C may be too large for floats, so it is scaled apart.
    M = cells.clip(-1, 1).astype(float)
    M[:count, :count] = cells[:count, :count] / cells[:count, :count].max()
    for restart in range(_PATHS):
        # Lemke's method adds a multiple of a covering vector to q, and drives that multiple to 0.
        # Here it holds the costs against a random belief, the prior. So the path starts from the
        # best replies to the prior, as in the tracing procedure.
        covering = np.concatenate(
            [M[:count, :count] @ random.dirichlet(np.ones(count)), np.ones(len(M) - count)]
        )
        # The prior sums to 1, but x sums to the number of players, which is this factor.
        covering[:count] *= len(M) - count
        path = FloatPath(M, data.q_row.approximate.T, covering, random)
        most_pivots = int(_FIRST_CAP * _CAP_GROWTH**restart * len(M))
        if path.follow(most_pivots, budget):
            yield np.flatnonzero(path.is_basic).tolist()


def _profile(game: PolymatrixGame, z: Sequence[int]) -> list[Mix]:
    return [Mix(tuple(primitive(z[span]))) for span in _spans(game)]


@dataclass
class PolymatrixSolver(Solver):
    """This searches the LCP's polyhedron, whose first variables and slacks are the strategies'."""

    game: PolymatrixGame

    def among(self, kept: Kept) -> Self:
        return replace(self, game=self.game.restricted(kept))

    def pure_equilibria(self, budget: Budget) -> Iterable[Extreme]:
        return ()  # Listing them takes the full table.

    def one_equilibrium(self, budget: Budget) -> Profile:
        return one_equilibrium(self.game, budget)

    def extremes(self, budget: Budget) -> SearchPlan:
        vertices = complementary_vertices(System([howson_lcp(self.game).polyhedron]), budget)
        # The scale is the denominator of x. It is 0 for a ray, which is no point.
        profiles = (_profile(self.game, vertex.x) for (vertex,) in vertices if vertex.scale)
        extremes = (extreme_at(self.game, profile) for profile in profiles)
        return SearchPlan(self.game.all_strategies, extremes)

    def pieces(self, budget: Budget, incumbent: Incumbent | None = None) -> PiecePlan:
        """Plan to find every piece. No branch is skipped for being unable to beat an incumbent."""
        system = System([howson_lcp(self.game).polyhedron])
        strategies = (1 << sum(self.game.shape)) - 1

        def supports_of(zeros: Zeros) -> Supports:
            zero_slacks, unplayed = divmod(zeros[0], 1 << system[0].width)
            return Supports(strategies & ~unplayed, strategies & ~zero_slacks)

        return plan_for_leaves(solution_leaves(system, budget), system, supports_of, budget)
