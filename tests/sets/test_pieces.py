"""The convex sets of equilibria, against brute force and against the lists of corners."""

import pickle
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

import gamelcp as gl
from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.budget import Budget
from gamelcp.lcp.tree.branching import Rule
from gamelcp.lcp.tree.exact import ExactTree
from gamelcp.lcp.tree.search import solution_leaves
from tests.sets import games
from tests.sets.games import affine_dimension, maximal_cliques, nash_subsets
from tests.support import bimatrices, brute_equilibria, brute_symmetric, centre, is_best, squares


@pytest.fixture
def every_shortcut(monkeypatch):
    """Small games get what is otherwise kept for large ones: rivals, and a race of all rules."""
    monkeypatch.setattr("gamelcp.lcp.tree.exact._WORTH_COMPARING", range(99))
    monkeypatch.setattr("gamelcp.lcp.tree.search.is_graded", lambda _: True)
    monkeypatch.setattr("gamelcp.lcp.tree.search.is_tied", lambda _: True)


def corners(equilibria):
    return frozenset(tuple(equilibrium.mixes) for equilibrium in equilibria)


def pieces_of(found):
    assert found.complete
    pieces = [corners(piece.vertices()) for piece in found]
    assert len(set(pieces)) == len(pieces)
    return set(pieces)


def assert_described(game, piece):
    """Everything that a piece says of itself agrees with its corners."""
    vertices = piece.vertices()
    assert piece.dimension == affine_dimension(corners(vertices))
    assert game.check(piece.sample)
    assert piece.sample.support == piece.support
    assert all(map(piece.contains, [piece.sample, *vertices]))
    for player, labels in enumerate(game.form.labels):
        shares = zip(*(vertex.mixes[player] for vertex in vertices), strict=True)
        ranges = [(min(values), max(values)) for values in shares]
        assert piece.ranges[player] == dict(zip(labels, ranges, strict=True))
        payoffs = [vertex.payoffs[player] for vertex in vertices]
        assert piece.payoff_ranges[player] == (min(payoffs), max(payoffs))
    assert_conditions_are_exact_and_needed(game, piece, vertices)


def assert_conditions_are_exact_and_needed(game, piece, vertices):
    """HiGHS is asked, in floats, about the polytope that the conditions alone give."""
    places = [(player, label) for player, labels in enumerate(game.form.labels) for label in labels]
    bounds = [(0, 1 if piece.ranges[player][label][1] else 0) for player, label in places]
    totals = [[player == owner for owner, _ in places] for player in range(len(game.players))]

    def row(condition):
        return np.array([condition.coefficients[player].get(label, 0) for player, label in places])

    def most(direction, conditions):
        sides = [
            (sign, c)
            for c in conditions
            for sign in {"<=": [1], ">=": [-1], "=": [1, -1]}[c.relation]
        ]
        matrix = np.reshape([sign * row(c) for sign, c in sides], (-1, len(places)))
        limits = [sign * float(c.bound) for sign, c in sides]
        return -linprog(-direction, matrix, limits, totals, [1] * len(totals), bounds).fun

    points = np.array([np.concatenate(vertex.mixes) for vertex in vertices], float)
    for direction in np.random.default_rng(0).normal(size=(4, len(places))):
        assert most(direction, piece.conditions) == pytest.approx((points @ direction).max())
    for condition in piece.conditions:
        others = [other for other in piece.conditions if other is not condition]
        above = most(row(condition), others) > condition.bound + 1e-7
        below = -most(-row(condition), others) < condition.bound - 1e-7
        assert {"<=": above, ">=": below, "=": above or below}[condition.relation]


def assert_agrees_with_the_list(game, found, listed):
    by_component = {
        frozenset(corners(piece.vertices()) for piece in component): component.payoff_ranges
        for component in found.components
    }
    assert by_component == {
        frozenset(map(corners, component.subsets)): component.payoff_ranges
        for component in listed.components
    }
    assert found.is_infinite == listed.is_infinite
    for by in ("welfare", *game.players):
        count = sum if by == "welfare" else lambda payoffs, by=by: payoffs[by]
        assert count(found.best(by).payoffs) == count(listed.best(by).payoffs)


@given(bimatrices())
def test_two_players_against_brute_force(payoffs):
    assert pieces_of(gl.Game(*payoffs).nash_set()) == nash_subsets(
        *payoffs, brute_equilibria(*payoffs)
    )


@given(squares(5, 0, 2))
def test_a_population_against_brute_force(A):
    def combine(first, second):
        return is_best(A, first[0], second[0]) and is_best(A, second[0], first[0])

    extremes = [(x,) for x in brute_symmetric(A)]
    assert pieces_of(gl.SymmetricGame(A).nash_set()) == maximal_cliques(extremes, combine)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.usefixtures("every_shortcut")
def test_every_search_agrees_with_williams(seed, engine):
    random = np.random.default_rng(seed)
    A, B, square = random.integers(0, 2 + seed % 3, (3, 7, 7))
    for game in (gl.Game(A[:5], B[:5]), gl.SymmetricGame(square)):
        listed = game.equilibria("williams")
        assert game.equilibria() == listed
        assert_agrees_with_the_list(game, game.nash_set(), listed)


@pytest.mark.parametrize("make", games.TEXTBOOK)
@pytest.mark.usefixtures("every_shortcut")
def test_textbook_games_agree_with_williams(make, engine):
    A, B = make(6)
    for game in (gl.Game(A, B), gl.SymmetricGame(A)):
        assert_agrees_with_the_list(game, game.nash_set(), game.equilibria("williams"))


@pytest.mark.parametrize("seed", range(8))
def test_what_a_piece_says_of_itself(seed):
    random = np.random.default_rng(seed)
    A, B = random.integers(0, 3, (2, 4, 6))
    textbook = games.TEXTBOOK[seed % 4](5 + seed // 4)
    cyclic = np.sign(np.subtract.outer(*[random.integers(0, 4, 7)] * 2))
    for game in (
        gl.Game(A, B),
        gl.Game(*textbook),
        gl.SymmetricGame(textbook[0]),
        gl.SymmetricGame(cyclic),
    ):
        for piece in game.nash_set():
            assert_described(game, piece)


def random_polymatrix(seed):
    random = np.random.default_rng(seed)
    counts = random.integers(2, 4, 3 + seed % 2)
    pairs = [
        (i, j) for i, j in product(range(len(counts)), repeat=2) if i != j and random.random() < 0.7
    ]
    matrices = {
        (i, j): random.integers(0, 2, (counts[i], counts[j])) * F(1, 1 + j) for i, j in pairs
    }
    return gl.MultiplayerGame.polymatrix(matrices, strategies=[range(count) for count in counts])


@pytest.mark.parametrize("seed", range(10))
def test_polymatrix_games(seed, engine):
    game = random_polymatrix(seed)
    found, listed = game.nash_set(), game.equilibria()

    def combine(first, second):
        # Regret is quadratic along a segment, so two inner points show that it is zero all along.
        thirds = (zip(first, second, third, strict=True) for third in (first, second))
        return all(game.check(list(map(centre, mixes))) for mixes in thirds)

    assert pieces_of(found) == maximal_cliques(corners(listed), combine)
    joined = (
        {corner for piece in c for corner in corners(piece.vertices())} for c in found.components
    )
    assert set(map(frozenset, joined)) == set(map(corners, listed.components))
    for piece in found[:3]:
        assert_described(game, piece)


def test_games_that_need_no_tree_and_games_with_copies():
    A = np.array(games.grab_the_dollar(4))[:, [0, 0, 1, 2, 3, 3]][:, :, [0, 1, 1, 2, 3]]
    for game in (
        gl.catalog.blotto(5),
        gl.catalog.all_pay_auction(8),
        gl.Game(*A),
        gl.SymmetricGame(np.zeros((7, 7))),
    ):
        found = game.nash_set()
        assert_agrees_with_the_list(game, found, game.equilibria("tree"))
        assert_described(game, found[-1])


@pytest.mark.parametrize("rule", Rule)
@pytest.mark.parametrize("make", games.TEXTBOOK[:4])
def test_each_leaf_of_the_exact_tree_is_a_piece(make, rule):
    """The origin is one more leaf."""
    game = gl.Game(*make(12))
    leaves = list(filter(None, ExactTree(reply_polytopes(game.form), Budget()).search(rule=rule)))
    assert len(leaves) == len(game.nash_set()) + 1


@pytest.mark.parametrize(("make", "count"), [(games.first_price, 10), (games.grab_the_dollar, 59)])
def test_ties_do_not_drown_the_search(make, count):
    game = gl.Game(*make(30))
    assert sum(1 for _ in solution_leaves(reply_polytopes(game.form), Budget())) < 1000
    assert len(game.nash_set()) == count


def test_in_a_war_of_attrition_one_side_quits_at_once():
    first, second = gl.Game(*games.attrition(20)).nash_set()
    waits = tuple(range(1, 20))
    assert (first.support, second.support) == (((0,), waits), (waits, (0,)))
    assert first.payoff_ranges == ((0, 0), (46, 46))
    # Against the last time, waiting to the end earns 31 - 38. Against the one before, 62 - 36.
    assert first.contains(0, 19)
    assert not first.contains(0, 18)


def test_a_set_is_equal_to_itself_solved_again_or_unpickled():
    game = gl.Game(*games.second_price(6))
    found = game.nash_set()
    assert found == game.nash_set() == pickle.loads(pickle.dumps(found))
    assert hash(found) == hash(game.nash_set())
    assert found != game.nash_set(refine="undominated")
    assert found.components == game.nash_set().components


def test_workers_give_the_same_sets(monkeypatch):
    monkeypatch.setattr("gamelcp.lcp.tree.subtrees._WORTH_SHARING", 0)
    game = gl.catalog.random_game(13, levels=3)
    assert game.nash_set(n_jobs=2) == game.nash_set()


def test_a_set_that_is_cut_short_holds_only_equilibria():
    game = gl.Game(*games.nash_demand(60))
    found = game.nash_set(time_limit=0.3)
    assert (found.complete, found.components, found.payoff_ranges) == (False, None, None)
    assert all(game.check(piece.sample) for piece in (found[0], found[-1]))
    assert repr(found).startswith("INCOMPLETE")
    assert found.to_frame().attrs == {"complete": False}


def test_a_table_of_zeros_is_one_piece():
    (cube,) = gl.MultiplayerGame(np.zeros((3, 2, 2, 2))).nash_set()
    assert (cube.dimension, cube.conditions, len(cube.vertices())) == (3, (), 8)
    assert len(gl.MultiplayerGame(np.zeros((2, 2, 2))).nash_set()) == 1
