"""A result claims no more than was shown."""

import warnings
from fractions import Fraction

import numpy as np
import pytest

import gamelcp as gl
from gamelcp.arithmetic.linalg import eigenvalues


def test_efficiency_is_judged_against_all_equilibria():
    found = gl.SymmetricGame([[2, 0, 0], [0, 7, 7], [0, 7, 7]]).ess()
    assert len(found) == 1
    assert found.pareto_efficient == ()
    assert found.to_frame(refinements=True).pareto_efficient.tolist() == [False]
    assert len(gl.SymmetricGame([[2, 0], [0, 1]]).ess().pareto_efficient) == 1


def test_an_incomplete_list_claims_no_efficiency():
    found = gl.catalog.coordination(30).equilibria(time_limit=0.3)
    assert len(found) > 1
    assert found.pareto_efficient == ()


def test_a_labels_path_beside_an_outlier():
    A, B = np.random.default_rng(0).integers(0, 10**6, (2, 40, 40))
    A[39, 39] = B[39, 39] = -(10**12)
    ends = [np.flatnonzero(mix).tolist() for mix in gl.Game(A, B).equilibrium(label=8)]
    assert ends == [[3, 17, 24, 35], [4, 6, 15, 35]]


@pytest.mark.parametrize("payoffs", [[[6, 2], [7, 0]], [[0, 7], [2, 6]], [[1, 0], [0, 1]]])
def test_tracing_says_when_its_path_branches(payoffs):
    with pytest.warns(UserWarning, match="path branches"):
        gl.Game(payoffs, np.transpose(payoffs)).equilibrium("tracing")


def test_tracing_is_silent_without_a_tie():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert gl.Game([[4, 0], [3, 3]], [[4, 3], [0, 3]]).equilibrium("tracing").x == (0, 1)


@pytest.mark.parametrize(("tilt", "dynamics"), [(1, "sink"), (-1, "source"), (0, "undecided")])
def test_a_tiny_growth_rate_has_its_sign(tilt, dynamics):
    game = gl.catalog.rock_paper_scissors(1 + Fraction(tilt, 10**200), 1)
    assert game.rest_points()[-1].dynamics == dynamics


def test_an_even_polynomial_with_roots_on_and_near_the_axis():
    big = 10**60
    blocks = [[[1, big], [-big, 1]], [[-1, big], [-big, -1]], [[0, 2], [-1, 0]], [[0, 0], [0, 0]]]
    rows = np.zeros((8, 8), object)
    for at, block in enumerate(blocks):
        rows[2 * at : 2 * at + 2, 2 * at : 2 * at + 2] = block
    assert sorted(sign for _, sign in eigenvalues(rows.tolist(), 1)) == [-1, -1, 0, 0, 0, 0, 1, 1]


def test_risk_dominance_refuses_another_games_equilibrium():
    first, second = (gl.Game([[n, 0], [0, 1]], [[n, 0], [0, 1]]).equilibria() for n in (2, 3))
    with pytest.raises(gl.InputError, match="same game"):
        first[0].risk_dominates(second[1])
