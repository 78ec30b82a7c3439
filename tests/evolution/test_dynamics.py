import numpy as np
import pytest
from hypothesis import given

import gamelcp as gl
from tests.support import squares, times

ZEEMAN = gl.SymmetricGame([[0, 6, -4], [-3, 0, 5], [-1, 3, 0]])


def test_selection_follows_the_logistic_curve():
    moments = np.linspace(2, 7, 11)
    run = gl.SymmetricGame([[2, 2], [0, 0]], strategies=["fit", "unfit"]).replicator(
        [0.1, 0.9], moments
    )
    assert run.fit.tolist() == pytest.approx(
        (1 / (1 + 9 * np.exp(-2 * (moments - 2)))).tolist(), abs=1e-8
    )


@pytest.mark.parametrize("scale", [1, 10**9])
def test_long_runs_and_large_payoffs_stay_on_the_simplex(scale):
    for game in (
        gl.catalog.hawk_dove_retaliator(2 * scale, 4 * scale),
        gl.catalog.rock_paper_scissors(scale, 2 * scale),
    ):
        run = game.replicator([0.5, 0.3, 0.2], np.linspace(0, 1e5, 20))
        assert np.allclose(run.sum(axis=1), 1, rtol=0, atol=1e-12)
        assert run.min(axis=None) >= 0


def test_cycles_keep_their_invariants():
    run = gl.catalog.rock_paper_scissors().replicator([0.5, 0.3, 0.2], np.linspace(0, 500, 50))
    assert run.prod(axis=1).tolist() == pytest.approx([0.03] * 50, rel=1e-6)
    two = gl.catalog.matching_pennies().replicator(([0.8, 0.2], [0.5, 0.5]), np.linspace(0, 50, 50))
    assert two.prod(axis=1).tolist() == pytest.approx([0.04] * 50, rel=1e-6)
    assert two["col:Heads"].iloc[1] < 0.5


def test_absent_strategies_stay_absent():
    assert gl.catalog.hawk_dove_retaliator().replicator(
        {"Dove": 0.1, "Retaliator": 0.9}, [0, 9]
    ).Hawk.tolist() == [0, 0]


@pytest.mark.parametrize("moments", [5, [], [1, 1], [2, 1], [0, np.inf], "soon"])
def test_bad_times(moments):
    with pytest.raises(gl.InputError, match="times"):
        ZEEMAN.replicator(0, moments)


def test_a_sink_need_not_be_an_ess():
    centre = ZEEMAN.rest_points()[-1]
    assert (centre.dynamics, centre.stability.verdict) == ("sink", "invadable")
    assert sorted(centre.eigenvalues, key=lambda value: value.imag) == pytest.approx(
        [complex(-1, sign * 2**0.5) / 3 for sign in (-1, 1)]
    )
    assert gl.catalog.rock_paper_scissors().rest_points().to_frame().dynamics.tolist() == [
        "saddle"
    ] * 3 + ["undecided"]


@given(squares(4))
def test_rest_points_rest_and_an_ess_never_repels(A):
    points = gl.SymmetricGame(A).rest_points()
    for point in points:
        assert (
            len({earned for earned, share in zip(times(A, point.x), point.x, strict=True) if share})
            == 1
        )
        assert not point.stability.is_ess or point.dynamics in ("sink", "undecided")
        assert point.stability.verdict != "not_nash" or point.dynamics not in ("sink", "undecided")
    assert {e.x for e in gl.SymmetricGame(A).ess()} <= {point.x for point in points}


def test_basins_are_seeded_and_match_the_known_sizes():
    basins = gl.catalog.stag_hunt().basins(2000, seed=1)
    assert basins.set_index("outcome").share.to_dict() == pytest.approx(
        {"Stag": 0.25, "Hare": 0.75}, abs=0.03
    )
    assert basins.equals(gl.catalog.stag_hunt().basins(2000, seed=1))


@pytest.mark.parametrize(
    ("win", "loss", "outcome"),
    [
        (1, 1, "cycle"),
        (1, 1.2, "approaches the boundary"),
        (1, 2, "approaches the boundary"),
        (1, 20, "approaches the boundary"),
        (2, 1, "Rock: 1/3, Paper: 1/3, Scissors: 1/3"),
    ],
)
def test_a_cycle_is_told_from_an_approach_to_the_boundary(win, loss, outcome):
    basins = gl.catalog.rock_paper_scissors(win, loss).basins(100).set_index("outcome").share
    assert basins[outcome] > 0.9
    assert set(basins.index) <= {outcome, "not settled"}


def test_an_equilibrium_that_orbits_only_pass_by_gets_no_credit():
    basins = gl.catalog.hawk_dove_bully(2, 4, retaliator=True).basins()
    assert [name for name in basins.outcome if "Bully" in name] == []
    assert basins.share[0] > 0.99
    assert ZEEMAN.basins(200).outcome.tolist() == ["0", "0: 1/3, 1: 1/3, 2: 1/3"]


def test_basins_do_not_list_a_billion_equilibria():
    basins = gl.SymmetricGame(np.identity(30)).basins(60, time_limit=20)
    assert basins.is_ess.all()
    assert basins.share.sum() == pytest.approx(1)
    mixed = gl.SymmetricGame(-np.identity(14)).basins(5)
    assert (mixed.is_ess.tolist(), mixed.share.tolist()) == ([True], [1])


def test_mutation():
    flat = gl.SymmetricGame([[1, 1], [1, 1]]).replicator(0, [0, 1, 2], mutation=0.5)
    assert flat[1].tolist() == pytest.approx(0.5 - 0.5 * np.exp([0, -0.5, -1]), abs=1e-9)
    # Selection of strength 2 balances the inflow of mutation / 2.
    rare = gl.SymmetricGame([[2, 2], [0, 0]]).replicator(0, [0, 99], mutation=1e-12)
    assert rare.iloc[-1, 1] == pytest.approx(0.25e-12, rel=1e-6, abs=0)
    two = gl.catalog.matching_pennies().replicator(("Heads", "Tails"), [0, 99], mutation=0.2)
    assert two.iloc[-1].tolist() == pytest.approx([0.5] * 4)
    with pytest.raises(gl.InputError, match="mutation"):
        ZEEMAN.replicator(0, [0, 1], mutation=-1)


def test_a_long_detour_is_not_an_approach_to_the_boundary():
    costly = gl.SymmetricGame([[3, 0, 3], [5, 1, 1.4], [2.95, 0.85, 2.95]])
    basins = costly.basins(200).set_index("outcome").share
    assert "approaches the boundary" not in basins
    assert basins["1"] > 0.98
