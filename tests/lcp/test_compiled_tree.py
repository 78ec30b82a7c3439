"""The compiled search, forced onto games that defeat floats, against the exact search."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import gamelcp as gl
from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope, System
from gamelcp.lcp.tree.compiled import CompiledTree
from gamelcp.lcp.tree.exact import exact_leaves
from gamelcp.lcp.tree.faces import Faces
from gamelcp.lcp.tree.search import complementary_vertices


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
        "low rank": lambda: draw(30)[:, :2] @ draw(30)[:2],
    }[kind]()


def exact_vertices(system):
    faces = [Faces(polyhedron, Budget()) for polyhedron in system]
    leaves = exact_leaves(system, Budget())
    return sorted(
        {found for leaf in leaves for found in product(*map(Faces.vertices, faces, leaf))}
    )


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
    search = CompiledTree(reply_polytopes(game.form))
    assert all(len(path) == search.pairs for path in search.paths(Budget()))
    assert search.nodes < 2000


@pytest.mark.parametrize("kind", ["random", "zero-one", "past the 17th digit"])
@pytest.mark.parametrize("engine", ["compiled"], indirect=True)
def test_subtrees_cover_the_tree(kind, engine):
    random = np.random.default_rng(3)
    system = reply_polytopes(gl.Game(hard(kind, random, 7), hard(kind, random, 7)).form)
    paths = list(CompiledTree(system, depth_limit=5).paths(Budget()))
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
        CompiledTree(system)
    with pytest.raises(TypeError):
        replace(ReplyPolytope(np.identity(2, int)), bounds=[5, 1])
