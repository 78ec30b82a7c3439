"""A polymatrix game as an LCP, which never needs the full table.

J. T. Howson, "Equilibria of polymatrix games", Management Science 18, 1972. Turn the payoffs into
positive costs C, and let E sum each player's probabilities. With u for what the players pay,

    C x - E'u >= 0, complementary to x, and E x - 1 >= 0, complementary to u.

The matrix is copositive, and no ray solves its homogeneous problem, so Lemke's method ends well.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import lcm

import numpy as np

from gamelcp.arithmetic.matrix import Matrix, integer_array
from gamelcp.arithmetic.numbers import primitive
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme, extreme_at
from gamelcp.games.mixes import Mix
from gamelcp.labelled.sizes import check_size
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.pivoting.float_lemke import FloatPath
from gamelcp.lcp.pivoting.lemke import lemke_path
from gamelcp.lcp.pivoting.polyhedra import System
from gamelcp.lcp.tree.search import complementary_vertices
from gamelcp.multiplayer.forms import PolymatrixGame

# Paths in floats, the first cap on one in pivots for each variable, and the growth of that cap.
_PATHS, _FIRST_CAP, _CAP_GROWTH = 40, 2, 1.3


def howson_lcp(game: PolymatrixGame) -> LCPData:
    count, spans = sum(game.shape), _spans(game)
    check_size(count, count)
    scales = [table.scaled[1] for _, _, table in game.links]
    common = lcm(*scales)
    payoffs = np.zeros((count, count), object)
    for (i, j, table), scale in zip(game.links, scales, strict=True):
        payoffs[spans[i], spans[j]] = table.scaled[0].astype(object) * (common // scale)
    payoffs = integer_array(payoffs)
    sums = np.repeat(np.identity(len(spans), np.int64), game.shape, axis=1)
    M = np.block([[payoffs.max() + 1 - payoffs, -sums.T], [sums, np.zeros((len(spans),) * 2, int)]])
    return LCPData(Matrix(integer_array(M)), Matrix(np.array([[0] * count + [-1] * len(spans)])))


def _spans(game: PolymatrixGame) -> list[slice]:
    return [slice(*ends) for ends in pairwise([0, *accumulate(game.shape)])]


def one_equilibrium(game: PolymatrixGame, budget: Budget) -> list[Mix]:
    """Floats suggest a basis, which is checked exactly. Exact pivots are the last resort."""
    data = howson_lcp(game)
    for basic in _likely_bases(data, sum(game.shape), budget):
        z = data.basic_solution(basic, budget)
        if z is not None and data.is_solution(z, data.slacks(z)):
            return [Mix.of(z[span]) for span in _spans(game)]
    (tableau,) = lemke_path(data.polyhedron, [1] * data.order, budget).follow().tableaus
    return _profile(game, tableau.numerators(data.order))


def _likely_bases(data: LCPData, count: int, budget: Budget) -> Iterator[list[int]]:
    cells, random = data.M.exact, np.random.default_rng(0)
    M = cells.clip(-1, 1).astype(float)
    M[:count, :count] = cells[:count, :count] / cells[:count, :count].max()
    for restart in range(_PATHS):
        # Covering by the costs against a random prior makes this the tracing procedure.
        covering = np.concatenate(
            [M[:count, :count] @ random.dirichlet(np.ones(count)), np.ones(len(M) - count)]
        )
        covering[:count] *= len(M) - count
        path = FloatPath(M, data.q_row.approximate.T, covering, random)
        if path.follow(int(_FIRST_CAP * _CAP_GROWTH**restart * len(M)), budget):
            yield np.flatnonzero(path.is_basic).tolist()


def _profile(game: PolymatrixGame, z: Sequence[int]) -> list[Mix]:
    return [Mix(tuple(primitive(z[span]))) for span in _spans(game)]


def extreme_equilibria(game: PolymatrixGame, budget: Budget) -> Iterator[Extreme]:
    for (vertex,) in complementary_vertices(System([howson_lcp(game).polyhedron]), budget):
        if vertex.scale:
            yield extreme_at(game, _profile(game, vertex.x))
