from fractions import Fraction as F
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

import gamelcp as gl
from tests.support import (
    bimatrices,
    brute_equilibria,
    cases,
    exact,
    extreme_mixes,
    squares,
    times,
    transposed,
)

ENTRY = gl.Game(
    [[0, 0], [-1, 2]],
    [[4, 4], [-1, 2]],
    rows=["Out", "In"],
    cols=["Fight", "Share"],
    players=["Entrant", "Incumbent"],
)


@cases("bimatrix")
def test_known_indices_and_perfection(case):
    found = gl.Game(case["A"], case["B"]).equilibria()
    known = {
        tuple(e): (e, component) for component in found.components for e in component.equilibria
    }
    assert sum(component.index for component in found.components) == 1
    for expected in case["components"]:
        for corner in expected["equilibria"]:
            equilibrium, component = known[exact(corner["x"]), exact(corner["y"])]
            assert "perfect" not in corner or equilibrium.is_perfect == corner["perfect"]
            assert "index" not in expected or component.index == expected["index"]


@given(bimatrices(6))
def test_indices_sum_to_one_and_some_corner_is_perfect(payoffs):
    found = gl.Game(*payoffs).equilibria()
    assert sum(component.index for component in found.components) == 1
    assert all(any(e.is_perfect for e in c.equilibria) for c in found.components if c.index)


def test_the_shortcut_for_a_broad_component_gives_its_index(monkeypatch):
    game = gl.catalog.bertrand(18, intercept=18)
    assert [component.index for component in game.equilibria().components] == [0, 1]
    monkeypatch.setattr("gamelcp.results.components._NARROW", 100)
    assert [component.index for component in game.equilibria().components] == [0, 1]


@given(squares(6))
def test_symmetric_indices_sum_to_one_and_an_ess_has_index_one(A):
    components = gl.SymmetricGame(A).equilibria().components
    assert sum(component.index for component in components) == 1
    assert all(c.index == 1 for c in components if c.equilibria[0].stability.is_ess)


@given(bimatrices())
def test_dominance_keeps_the_equilibria_and_leaves_only_best_replies(payoffs):
    game = gl.Game(*payoffs)
    reduced = game.undominated()
    kept = {
        (tuple(x[i] for i in reduced.rows), tuple(y[j] for j in reduced.cols))
        for x, y in brute_equilibria(*payoffs)
    }
    assert brute_equilibria(list(reduced.A), list(reduced.B)) == kept
    assert sorted([*reduced.rows, *game.equilibria().removed[0]]) == list(game.rows)
    for table in (reduced.A, reduced.B.T):
        earned = [times(table, mix) for mix in extreme_mixes(list(table))]
        assert all(
            any(values[row] == max(values) for values in earned) for row in range(len(table))
        )


def test_a_mixture_dominates_by_a_margin_that_floats_miss():
    middle = 10**30 - 1
    assert gl.Game(
        [[2 * 10**30, 0], [0, 2 * 10**30], [middle, middle]], [[0, 0]] * 3
    ).undominated().rows == (0, 1)
    assert gl.Game([[2, 0], [0, 2], [1, 1]], [[0, 0]] * 3).undominated(weak=True).rows == (0, 1, 2)


def test_weak_dominance_is_only_on_request():
    assert ENTRY.undominated() == ENTRY
    assert (ENTRY.undominated(weak=True).rows, ENTRY.undominated(weak=True).cols) == (
        ("In",),
        ("Share",),
    )


def test_perfection_is_judged_on_the_original_game():
    game = gl.Game([[1, 1], [1, 0]], [[1, 0], [1, 0]])
    assert [e.is_perfect for e in game.equilibria()] == [True, False]
    assert [e.is_perfect for e in game.undominated().equilibria()] == [True, True]
    assert "tested for perfection, and not their mixtures" in game.equilibria().to_latex(
        refinements=True
    )


def test_selection():
    found = ENTRY.equilibria()
    assert [found.best(by=by).payoffs for by in ("row", "Entrant", "col", "Incumbent")] == [
        (2, 2),
        (2, 2),
        (0, 4),
        (0, 4),
    ]
    assert [c.payoff_ranges for c in found.components] == [((0, 0), (4, 4)), ((2, 2), (2, 2))]
    stag = gl.catalog.stag_hunt().to_game().equilibria()
    assert stag.best().payoffs == (4, 4)
    assert stag.to_frame(refinements=True).iloc[:, -5:].to_dict("list") == {
        "index": [1, 1, -1],
        "is_strict": [True, True, False],
        "is_perfect": [True, True, True],
        "pareto_efficient": [True, False, False],
        "risk_dominant": [False, True, None],
    }


@pytest.mark.parametrize(("a", "b", "c", "d"), list(permutations([1, 2, 5, 7])))
def test_uniform_tracing_selects_as_the_tracing_procedure_does(a, b, c, d):
    """In a 2x2 coordination game that is the risk-dominant equilibrium."""
    game = gl.Game([[a, 0], [0, b]], [[c, 0], [0, d]])
    first, second, _ = game.equilibria()
    assert first.risk_dominates(second) == (a * c > b * d)
    assert game.equilibrium(method="tracing") == (first if a * c > b * d else second)
    assert game.equilibrium(prior=([1, 0], [1, 0])) == first
    assert game.equilibrium(prior=({1: 1}, 1)) == second


@given(bimatrices())
def test_degeneracy_has_a_witness_exactly_when_there_is_one(payoffs):
    A, B = payoffs
    replies = {"col": A, "row": transposed(B)}

    def is_tied(table, mix):
        return times(table, mix).count(max(times(table, mix))) > sum(map(bool, mix))

    found = gl.Game(A, B).degeneracy()
    assert (found is not None) == any(
        is_tied(table, mix) for table in replies.values() for mix in extreme_mixes(table)
    )
    assert found is None or is_tied(replies[found.player], found.strategy)


def test_degeneracy_can_be_at_a_mix():
    assert gl.Game([[2, 0], [0, 2], [1, 1]], [[1, 0], [0, 2], [5, 1]]).degeneracy().strategy == (
        F(1, 2),
        F(1, 2),
    )


def check_correlated(A, B):
    A, B = np.array(A), np.array(B)
    rows = []
    for table, axis in ((A, 0), (B, 1)):
        for advised, other in permutations(range(A.shape[axis]), 2):
            gain = np.zeros(A.shape, int)
            np.moveaxis(gain, axis, 0)[advised] = table.take(other, axis) - table.take(
                advised, axis
            )
            rows.append(gain.ravel().tolist())
    found = gl.Game(A, B).correlated_equilibrium()
    cells = [p for row in found.distribution for p in row]
    assert (sum(cells), max(times(rows, cells), default=0) <= 0 <= min(cells)) == (1, True)
    best = linprog(-(A + B).ravel(), rows or None, [0] * len(rows) or None, [[1] * A.size], [1])
    assert float(sum(found.payoffs)) == pytest.approx(-best.fun)


@given(bimatrices())
def test_the_correlated_equilibrium_is_exact_and_optimal(payoffs):
    check_correlated(*payoffs)


def test_a_larger_correlated_equilibrium():
    A = np.random.default_rng(0).integers(0, 100, (2, 9, 9))
    check_correlated(A[0], A[1] // 4 - A[0])


def test_check_and_value():
    found = ENTRY.check("In", {"Fight": 0.5, "Share": 0.5})
    assert (found.is_equilibrium, found.regrets, found.deviations) == (
        False,
        (0, F(3, 2)),
        (None, "Share"),
    )
    assert ENTRY.check("Out", [1, 0]).is_equilibrium
    constant = gl.Game([[3, 0], [1, 2]], [[2, 5], [4, 3]])
    assert (constant.constant_sum, constant.value, ENTRY.value) == (5, F(3, 2), None)
    assert "the value to Row is 3/2" in str(constant.equilibria())
