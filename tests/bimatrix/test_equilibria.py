from fractions import Fraction as F
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gamelcp as gl
from tests.support import bimatrices, brute_equilibria, cases, exact, is_nash


def pairs(equilibria):
    return sorted(map(tuple, equilibria))


@cases("bimatrix")
@pytest.mark.parametrize("method", ["tree", "williams"])
def test_known_answers(case, method, engine):
    found = gl.Game(case["A"], case["B"]).equilibria(method=method)
    expected = [
        sorted((exact(e["x"]), exact(e["y"])) for e in c["equilibria"]) for c in case["components"]
    ]
    assert found.complete
    assert sorted(pairs(component.equilibria) for component in found.components) == sorted(expected)
    assert ("Infinitely many" in str(found)) == any(len(corners) > 1 for corners in expected)


@given(bimatrices())
def test_both_methods_match_brute_force(engine, payoffs):
    game = gl.Game(*payoffs)
    assert pairs(game.equilibria()) == sorted(brute_equilibria(*payoffs))
    assert game.equilibria() == game.equilibria(method="williams")


@given(bimatrices(6), st.randoms(use_true_random=False))
def test_permuting_and_rescaling_change_nothing(payoffs, random):
    A, B = (np.array(table, object) for table in payoffs)
    rows, cols = (random.sample(range(count), count) for count in A.shape)
    moved = gl.Game(
        (A * F(10**20, 7) - 3)[rows][:, cols], (B * F(1, 10**9) + 10**18)[rows][:, cols]
    )
    original = [
        (tuple(x[i] for i in rows), tuple(y[j] for j in cols))
        for x, y in gl.Game(A, B).equilibria()
    ]
    assert pairs(moved.equilibria()) == sorted(original)


@given(bimatrices())
def test_subsets_are_the_maximal_convex_sets(payoffs):
    found = gl.Game(*payoffs).equilibria()
    subsets = [subset for component in found.components for subset in component.subsets]

    def is_convex(corners):
        return all(
            is_nash(*payoffs, x, y) for x in {e.x for e in corners} for y in {e.y for e in corners}
        )

    assert len(set(subsets)) == len(subsets)
    for subset in subsets:
        assert is_convex(subset)
        assert not any(is_convex([*subset, e]) for e in found if e not in subset)
    for a, b in combinations(found, 2):
        assert is_convex([a, b]) == any(a in subset and b in subset for subset in subsets)


@cases("bimatrix")
def test_every_method_ends_on_an_extreme_equilibrium(case):
    game = gl.Game(case["A"], case["B"])
    found = [
        game.equilibrium(method=method) for method in ("auto", "lemke", "lemke-omega", "tracing")
    ]
    found += [
        game.equilibrium(method="lemke-howson", label=label) for label in range(sum(game.shape))
    ]
    assert {*found, game.from_solution(game.to_lcp().solve().z)} <= set(game.equilibria())


@given(bimatrices(6), st.sampled_from(["auto", "lemke-howson", "lemke", "lemke-omega", "tracing"]))
def test_no_method_cycles_on_ties(payoffs, method):
    assert is_nash(*payoffs, *gl.Game(*payoffs).equilibrium(method=method))


def test_lemke_howson_follows_its_label():
    game = gl.Game([[3, 3], [2, 5], [0, 6]], [[3, 2], [2, 6], [3, 1]])
    ends = [game.equilibrium(label=label).y for label in range(5)]
    assert ends == [(1, 0), exact(["1/3", "2/3"]), (1, 0), (1, 0), exact(["1/3", "2/3"])]


def test_the_lcp_has_williamss_blocks():
    problem = gl.Game([[3, 1]], [[0, 2]]).to_lcp()
    assert problem.M == [
        [0, 1, 3, -1, 0],
        [3, 0, 0, 0, -1],
        [1, 0, 0, 0, -1],
        [1, 0, 0, 0, 0],
        [0, 1, 1, 0, 0],
    ]
    assert problem.q == (0, 0, 0, -1, -1)


@pytest.mark.parametrize("kind", ["random", "floats", "ties", "zero-sum", "near ties", "wide"])
def test_one_equilibrium_of_a_large_game_is_exact(kind):
    random = np.random.default_rng(0)
    A, B = random.integers(0, 3 if "ties" in kind else 1000, (2, 41, 90 if kind == "wide" else 41))
    if kind == "near ties":
        A, B = (
            table.astype(object) * 10**20 + random.integers(0, 3, table.shape) for table in (A, B)
        )
    game = (
        gl.Game(*random.random((2, 60, 60)))
        if kind == "floats"
        else gl.Game(A, -A if kind == "zero-sum" else B)
    )
    for found in (game.equilibrium(), game.equilibrium(label=3), game.equilibrium(label=50)):
        assert is_nash(game.A, game.B, *found)
    population = gl.SymmetricGame(A[:, :41])
    assert is_nash(population.A, population.A.T, *[population.equilibrium().x] * 2)


def test_frames():
    found = gl.catalog.battle_of_the_sexes().equilibria()
    assert found.to_frame().iloc[2].to_dict() == {
        "component": 2,
        "row:Opera": 0.6,
        "row:Football": 0.4,
        "col:Opera": 0.4,
        "col:Football": 0.6,
        "row_payoff": 1.2,
        "col_payoff": 1.2,
    }
    assert found.to_frame(exact=True)["row:Opera"].tolist() == [1, 0, F(3, 5)]
    assert found.to_frame(long=True).iloc[-1].tolist() == [2, 2, "col", "Football", 0.6, 1.2, 1.2]
    assert found[2].row == {"Opera": F(3, 5), "Football": F(2, 5)}


@pytest.mark.parametrize(
    "options",
    [
        {"label": 4},
        {"label": 0.5},
        {"method": "tree"},
        {"method": "lemke", "label": 0},
        {"prior": [[1, 0]]},
        {"prior": ([1, 1], [1, 0])},
    ],
)
def test_bad_options(options):
    with pytest.raises(gl.InputError):
        gl.catalog.matching_pennies().equilibrium(**options)
