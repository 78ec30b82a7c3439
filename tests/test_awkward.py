"""Every exact call on penalties, poles, near-symmetry and measured rates, against definitions."""

from fractions import Fraction
from itertools import permutations, product
from math import comb

import numpy as np
import pytest

import gamelcp as gl
from tests import support
from tests.awkward import draws, each_kind
from tests.extensive import oracles as trees
from tests.multiplayer.oracles import earned


@each_kind
@pytest.mark.filterwarnings("ignore:the tracing path branches")
def test_two_players(awkward):
    for A, B in (own.tolist() for own in draws(awkward, (2, 3, 3), 8)):
        game, expected = gl.Game(A, B), support.brute_equilibria(A, B)
        assert {(own.x, own.y) for own in game.equilibria()} == expected
        for method in ("lemke-howson", "lemke", "tracing"):
            one = game.equilibrium(method=method)
            assert support.is_nash(A, B, one.x, one.y)
        welfare = [sum(game.check(x, y).payoffs) for x, y in expected]
        assert sum(game.correlated_equilibrium().payoffs) >= max(welfare)
        x, y = min(support.brute_equilibria(A, (-np.array(A, object)).tolist()))
        assert gl.Game.zero_sum(A).equilibrium().payoffs[0] == support.dot(x, support.times(A, y))


@each_kind
def test_one_population(awkward):
    for A, _ in (own.tolist() for own in draws(awkward, (2, 3, 3), 8)):
        game, expected = gl.SymmetricGame(A), support.brute_symmetric(A)
        found = game.equilibria()
        assert {own.x for own in found} == expected
        assert all(own.stability.verdict == support.brute_verdict(A, own.x) for own in found)
        assert {own.x for own in game.ess()} == {own.x for own in found if own.stability.is_ess}
        assert game.equilibrium().x in expected
        assert expected <= {point.x for point in game.rest_points()}


@each_kind
@pytest.mark.parametrize("number", [object, float])
def test_batches(awkward, number):
    stack = np.array(draws(awkward, (2, 2, 3), 300)).astype(number)
    counts = gl.solve_many(stack[:, 0], stack[:, 1]).cells.n_equilibria.tolist()
    for (A, B), count in list(zip(stack, counts, strict=True))[:20]:
        game = gl.Game(A, B)
        assert count == len(support.brute_equilibria(list(game.A), list(game.B)))


@each_kind
def test_lcps(awkward):
    for table, signs in draws(awkward, (2, 3, 3), 8):
        M, q = table.tolist(), (-signs[0]).tolist()
        assert set(gl.LCP(M, q).solutions().vertices) == support.brute_lcp(M, q)


def largest_regret(payoffs, mixes):
    """As a share of the range of the payoffs."""
    mixes = [np.array(list(map(float, mix))) for mix in mixes]
    gains = [earned(payoffs.astype(float), mixes, player) for player in range(len(mixes))]
    regrets = [own.max() - own @ mix for own, mix in zip(gains, mixes, strict=True)]
    return max(regrets) / np.ptp(payoffs.astype(float))


@each_kind
def test_three_players(awkward):
    for payoffs in draws(awkward, (3, 2, 2, 2), 8):
        game = gl.MultiplayerGame(payoffs)
        found, one = game.equilibria(), game.equilibrium()
        assert all(largest_regret(payoffs, own.mixes) < 1e-14 for own in [*found, one])
        for at in product((0, 1), repeat=3):
            flips = [(*at[:k], 1 - at[k], *at[k + 1 :]) for k in range(3)]
            is_nash = all(payoffs[k][at] >= payoffs[k][flips[k]] for k in range(3))
            pure = tuple((1 - k, k) for k in at)
            assert (pure in [own.mixes for own in found]) == is_nash


@each_kind
def test_polymatrix_games(awkward):
    for tables in draws(awkward, (6, 2, 2), 5):
        links = dict(zip(permutations(range(3), 2), tables, strict=True))
        for found in gl.MultiplayerGame.polymatrix(links).equilibria():
            mixes = list(map(np.array, found.mixes))
            for i, mix in enumerate(mixes):
                gains = sum(links[i, j] @ mixes[j] for j in range(3) if j != i)
                assert gains @ mix == max(gains)


@each_kind
def test_groups(awkward):
    for table in draws(awkward, (2, 5), 8):
        game = gl.GroupGame.from_function(lambda own, others, t=table: t[own, others[0]], [0, 1], 5)
        found = game.equilibria()
        shares = [float(own.x[0]) for own in found]

        def gain(x, gaps=table[0] - table[1]):
            return sum(gap * comb(4, k) * x**k * (1 - x) ** (4 - k) for k, gap in enumerate(gaps))

        assert found.complete
        assert (0 in shares, 1 in shares) == (gain(0) <= 0, gain(1) >= 0)
        for k in range(1, 39):
            low, high = Fraction(k, 40), Fraction(k + 1, 40)
            if gain(low) * gain(high) != 0:
                crossings = sum(low < share < high for share in shares)
                assert crossings % 2 == (gain(low) * gain(high) < 0)


@each_kind
def test_trees(awkward):
    for payoffs in draws(awkward, (2, 2, 2, 2), 6):

        def after(kind, payoffs=payoffs):
            replies = {
                move: gl.Decision("Y", {k: tuple(payoffs[:, kind, move, k]) for k in (0, 1)}, move)
                for move in (0, 1)
            }
            return Fraction(1 + kind, 3), gl.Decision("X", replies, kind)

        root = gl.Chance({kind: after(kind) for kind in (0, 1)})
        game = gl.ExtensiveGame(root, ["X", "Y"])
        found, table = game.equilibria(), game.to_game()
        assert all(trees.is_nash(root, own.behaviour) for own in [*found, game.equilibrium()])
        assert {own.payoffs for own in found} <= {own.payoffs for own in table.equilibria()}
        assert found.complete
