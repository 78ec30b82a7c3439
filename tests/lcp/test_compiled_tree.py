"""The compiled search, forced onto games that defeat floats, against the exact search."""

from dataclasses import replace

import numpy as np
import pytest

import gamelcp as gl
from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope, System
from gamelcp.lcp.tree.compiled import CompiledTree
from gamelcp.lcp.tree.corners import corners_of
from gamelcp.lcp.tree.exact import ExactTree
from gamelcp.lcp.tree.faces import face_vertices
from gamelcp.lcp.tree.leaves import LeafSolver
from gamelcp.lcp.tree.search import complementary_vertices
from gamelcp.lcp.tree.unit_box import unit_box


def hard(kind, random, order):
    def draw(high):
        return random.integers(0, high + 1, (order, order)).astype(object)

    twins = np.ix_(*random.integers(0, order - 2, (2, order)))
    scales = np.array([10 ** (15 * int(k)) for k in random.integers(0, 2, order)], object)
    return {
        "random": lambda: draw(1000),
        "zero-one": lambda: draw(1),
        "duplicates": lambda: draw(1000)[twins],
        "long duplicates": lambda: (draw(10**15) * 10**9 + draw(10**9))[twins],
        "past the 17th digit": lambda: draw(2) * 10**20 + draw(2),
        "near the tolerance": lambda: draw(2) * 10**10 + draw(3),
        "columns apart": lambda: draw(9) * scales,
        "rows apart": lambda: (draw(9) - 4) * scales[:, np.newaxis],
        "past the floats": lambda: draw(1) * draw(1) * 10**400 + draw(9),
        "penalties": lambda: draw(99) - 10**9 * (draw(9) == 0),
        "low rank": lambda: draw(30)[:, :2] @ draw(30)[:2],
    }[kind]()


def exact_vertices(system):
    leaves = filter(None, ExactTree(system, Budget()).search())
    return sorted(corners_of(leaves, system, Budget()))


def boxes_of(system):
    return [unit_box(polyhedron, Budget()) for polyhedron in system]


KINDS = [
    "random",
    "zero-one",
    "duplicates",
    "long duplicates",
    "past the 17th digit",
    "near the tolerance",
    "columns apart",
    "rows apart",
    "past the floats",
    "penalties",
    "low rank",
]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("engine", ["compiled"], indirect=True)
def test_the_compiled_search_loses_nothing(kind, seed, engine):
    random = np.random.default_rng(seed)
    two = gl.Game(hard(kind, random, 7)[: 7 - seed % 3], hard(kind, random, 7).T[: 7 - seed % 3])
    for game in (two, gl.SymmetricGame(hard(kind, random, 10))):
        system = reply_polytopes(game.form)
        assert sorted(complementary_vertices(system, Budget())) == exact_vertices(system)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("engine", ["compiled"], indirect=True)
def test_the_ess_search_equals_the_filter(kind, seed, engine):
    A = hard(kind, np.random.default_rng(seed), 9)
    for matrix in (A, A + A.T, A - np.diag(A.diagonal()), -A @ A.T):
        game = gl.SymmetricGame(matrix)
        assert list(game.ess()) == [e for e in game.equilibria() if e.stability.is_ess]


@pytest.mark.parametrize(
    "game",
    [
        gl.catalog.all_pay_auction(14),
        gl.catalog.bertrand(20, intercept=20),
        gl.Game(*np.zeros((2, 30, 30))),
    ],
)
def test_small_whole_ties_are_proved_inside_the_kernel(game):
    search = CompiledTree(boxes_of(reply_polytopes(game.form)))
    assert all(len(path) == search.pairs for path in search.paths(Budget()))
    assert search.nodes < 2000


@pytest.mark.parametrize("kind", ["random", "zero-one", "past the 17th digit"])
@pytest.mark.parametrize("engine", ["compiled"], indirect=True)
def test_subtrees_cover_the_tree(kind, engine):
    random = np.random.default_rng(3)
    system = reply_polytopes(gl.Game(hard(kind, random, 7), hard(kind, random, 7)).form)
    paths = list(CompiledTree(boxes_of(system), depth_limit=5).paths(Budget()))
    assert len(paths) > 1
    covered = {
        corners for path in paths for corners in complementary_vertices(system, Budget(), path)
    }
    assert covered == set(exact_vertices(system))


def test_workers_give_the_same_answer(monkeypatch):
    monkeypatch.setattr("gamelcp.lcp.tree.subtrees._WORTH_SHARING", 0)
    game = gl.catalog.random_game(13, levels=5)
    assert game.equilibria(n_jobs=2) == game.equilibria()
    population = gl.SymmetricGame(
        np.random.default_rng(0).integers(0, 9, (25, 25)) * (1 - np.identity(25, int))
    )
    assert population.ess(n_jobs=2) == population.ess()
    assert not gl.catalog.random_game(45).equilibria(n_jobs=2, time_limit=0.5).complete


@pytest.mark.parametrize("engine", ["compiled"], indirect=True)
def test_other_bounds_than_1_are_never_taken_for_1(engine):
    system = System([Polyhedron([[2, 1], [1, 2]], [5, 1])])
    assert sorted(complementary_vertices(system, Budget())) == exact_vertices(system)
    with pytest.raises(TypeError):
        replace(ReplyPolytope(np.identity(2, int)), bounds=[5, 1])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("engine", ["compiled"], indirect=True)
def test_general_lcps(kind, seed, engine, monkeypatch):
    """Some are infeasible, and some have rays."""
    random = np.random.default_rng(seed)
    M = hard(kind, random, 8) * random.choice([-1, 1, 1, 1][seed % 2 :], (8, 8))
    problem = gl.LCP(M, hard(kind, random, 8)[0] * random.choice([-1, 0, 1], 8))
    found = problem.solutions("tree")
    monkeypatch.setattr("gamelcp.lcp.tree.search._is_for_kernel", lambda _: False)
    assert found == problem.solutions("tree")


@pytest.mark.parametrize("kind", ["random", "zero-one", "long duplicates"])
@pytest.mark.parametrize("engine", ["compiled"], indirect=True)
def test_scoring_from_the_centre_loses_nothing(kind, engine, monkeypatch):
    monkeypatch.setattr("gamelcp.lcp.tree.compiled._CENTRED", range(99))
    random = np.random.default_rng(0)
    system = reply_polytopes(gl.Game(hard(kind, random, 10), hard(kind, random, 10)).form)
    assert sorted(complementary_vertices(system, Budget())) == exact_vertices(system)


@pytest.mark.parametrize("kind", ["penalties", "long duplicates"])
@pytest.mark.parametrize("engine", ["compiled"], indirect=True)
def test_penalties_and_copies_seldom_need_exact_pivots(kind, engine, monkeypatch):
    """The copies here are of one player's payoffs only, so they cannot be merged."""
    searched, search = [], ExactTree.search
    monkeypatch.setattr(ExactTree, "search", lambda *given: searched.append(1) or search(*given))
    random = np.random.default_rng(0)
    A, B = hard(kind, random, 13), hard(kind, random, 13)
    assert gl.Game(A, B).equilibria().complete
    assert len(searched) < 20


@pytest.mark.parametrize("size", [1, 10**3, 10**18, 10**90])
def test_compiled_leaves_are_the_exact_ones(size):
    random = np.random.default_rng(0)
    table = random.integers(-2, 3, (5, 5)).astype(object) * size + random.integers(0, 2, (5, 5))
    polyhedron = Polyhedron(table[:, :-1].tolist(), abs(table[:, -1]).tolist())
    masks = [mask for mask in range(2**9) if mask.bit_count() == 4]
    flags = np.array(masks)[:, np.newaxis] >> np.arange(9) & 1 == 1
    solved = dict(zip(masks, LeafSolver(polyhedron).solve(flags, Budget()), strict=True))
    assert sum(face is not None for face in solved.values()) > 80
    for mask, face in solved.items():
        assert face is None or face == face_vertices(polyhedron, mask, Budget())


@pytest.mark.parametrize("bits", [62, 63, 64])
def test_the_starting_tableau_is_exact_at_the_edge_of_int64(bits):
    random = np.random.default_rng(0)
    M, q = (
        random.integers(-(2**61), 2**61, shape).astype(object) * 2 ** (bits - 61) + 1
        for shape in [(30, 30), 30]
    )
    found = gl.LCP(M, q).solutions()
    assert found.complete
    assert found.vertices == gl.LCP(M * 3, q * 3).solutions().vertices
    assert all(np.dot(z, M @ np.array(z) + q) == 0 for z in found.vertices)
