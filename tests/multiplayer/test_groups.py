import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import root

import gamelcp as gl
from gamelcp import GroupGame, catalog
from gamelcp.polynomial.earnings import seatings


def in_pairs(A):
    return GroupGame.from_function(
        lambda own, others: sum(A[own][k] * n for k, n in others.items()), range(len(A)), 2
    )


def test_groups_of_two_agree_with_symmetric_games():
    for seed in range(60):
        A = np.random.default_rng(seed).integers(0, 6, (3, 3)).tolist()
        ours, theirs = in_pairs(A).rest_points(), gl.SymmetricGame(A).rest_points()
        assert ours.complete
        facts = [sorted((p.x, p.verdict, p.dynamics) for p in own) for own in (ours, theirs)]
        corners = [
            {frozenset(own[at].x for at in some) for some in own.continua} for own in (ours, theirs)
        ]
        assert (facts[0], corners[0]) == (facts[1], corners[1])
        ours, theirs = in_pairs(A).equilibria(), gl.SymmetricGame(A).equilibria()
        assert [(p.x, p.verdict) for p in ours] == [(p.x, p.verdict) for p in theirs]
        assert ours.component_numbers == theirs.component_numbers


@pytest.mark.parametrize(
    ("process", "mutation"), [("fermi", 0), ("moran", 0), ("fermi", 0.1), ("moran", 0.1)]
)
def test_so_do_their_dynamics(process, mutation):
    A = [[3, 0, 2], [5, 1, 1], [1, 2, 3]]
    games = in_pairs(A), gl.SymmetricGame(A)
    ours, theirs = (own.stationary(9, 0.8, process, mutation).tolist() for own in games)
    assert ours == pytest.approx(theirs, rel=1e-10)
    ours, theirs = (
        own.replicator([0.5, 0, 0.5], [0, 3], mutation=mutation).to_numpy() for own in games
    )
    assert ours == pytest.approx(theirs, abs=1e-8)


def test_larger_groups_against_a_newton_search():
    inner = 0
    for seed in range(12):
        draw = random.Random(seed)
        game = GroupGame.from_function(lambda *_, draw=draw: draw.randrange(1000), range(3), 4)
        found = game.rest_points()
        assert found.complete
        table = np.array(game.form.payoffs, float) * seatings(game.form.others)

        others = np.array(game.form.others)

        def gaps(y, table=table, others=others):
            return np.diff(table @ (np.r_[1 - y.sum(), y] ** others).prod(axis=1))

        for start in np.random.default_rng(0).dirichlet(np.ones(3), 15):
            run = root(gaps, start[1:], tol=1e-12)
            if abs(run.fun).max() < 1e-8 and min(*run.x, 1 - run.x.sum()) > 0:
                inner += 1
                assert min(abs(np.array(p.x[1:], float) - run.x).max() for p in found) < 1e-8
        for point in game.equilibria():
            assert game.check(point.x).regrets[0] <= 10**5 * point.radius
            assert not point.is_ess or point.dynamics == "sink"
    assert inner


def test_two_strategies_are_decided_exactly_in_large_groups():
    (mixed,) = catalog.volunteers_dilemma(150).ess()
    low, high = (mixed.shares["Ignore"] + step * mixed.radius for step in (-1, 1))
    assert low**149 < Fraction(1, 5) < high**149
    found = catalog.threshold_public_goods(100, threshold=40, benefit=50).equilibria()
    assert [own.verdict for own in found] == ["strict", "invadable", "ess"]
    touching = catalog.threshold_public_goods(3, threshold=2, benefit=2).equilibria()
    assert (touching.complete, touching[1].x[0], touching[1].verdict) == (
        True,
        Fraction(1, 2),
        "invadable",
    )


def test_a_flat_edge_is_listed_by_its_ends():
    flat = GroupGame.from_function(lambda *_: 0, ["ab", "c"], 4)
    found = flat.equilibria()
    assert (found.complete, found.continua, [e.verdict for e in found]) == (
        True,
        ((0, 1),),
        ["neutral"] * 2,
    )
    assert (flat.ess().complete, len(flat.ess())) == (True, 0)


def test_fixation_against_every_possible_group():
    game, size, total, product = catalog.volunteers_dilemma(3), 6, 1, 1
    for mutants in range(1, size):
        groups = list(combinations([1] * mutants + [0] * (size - 1 - mutants), 2))
        product *= np.exp(np.mean([any(own) for own in groups]) - 0.8)
        total += product
    assert game.fixation(size).loc["Ignore", "Volunteer"] == pytest.approx(1 / total)


def test_loners_cycle():
    game = catalog.optional_public_goods()
    found = game.rest_points()
    assert (found.complete, len(found)) == (True, 4)
    assert game.basins(40).set_index("outcome").share["cycle"] > 0.7
    assert gl.plot.simplex(game).get_rlabel() == "Loner"
    assert len(gl.plot.phase_line(catalog.threshold_public_goods()).lines) > 6
    regimes = gl.sweep(catalog.threshold_public_goods, {"benefit": [2, 5]}).cells.regime
    assert regimes.tolist() == ["Defect", "Defect | Cooperate+Defect"]


@pytest.mark.parametrize("sign", [-1, 1])
def test_an_enclosed_point_is_never_called_neutral_for_lack_of_digits(sign):
    sizes = [10**15 + 37, 10**15 + 91, 10**15 + 159]
    A = [[10**80 + sign * sizes[i] * (i == j) for j in range(3)] for i in range(3)]
    game = in_pairs(A)
    assert game.equilibria()[-1].verdict in (
        None,
        gl.SymmetricGame(A).equilibria()[-1].stability.verdict,
    )
    assert not game.ess().complete or len(game.ess()) == len(gl.SymmetricGame(A).ess())


def test_a_zero_jacobian_at_an_irrational_point_is_undecided():
    # The earnings are 0, (y^2 - 2x^2)^2 and (z^2 - 3x^2)^2.
    terms = [
        {},
        {(0, 4, 0): 1, (2, 2, 0): Fraction(-4, 6), (4, 0, 0): 4},
        {(0, 0, 4): 1, (2, 0, 2): -1, (4, 0, 0): 9},
    ]
    game = GroupGame.from_function(lambda own, n: terms[own].get(tuple(n.values()), 0), range(3), 5)
    assert [point.dynamics for point in game.rest_points() if all(point.x)] == ["undecided"]


def test_basins_of_a_continuum():
    A = [[2, -1, 2], [3, 0, -2], [2, -2, 2]]
    assert in_pairs(A).basins(200).equals(gl.SymmetricGame(A).basins(200))
    in_threes = GroupGame.from_function(
        lambda own, others: sum(A[own][k] * n for k, n in others.items()), range(3), 3
    )
    shares = in_threes.basins(200).set_index("outcome").share
    assert "not settled" not in shares
    assert shares["1"] == pytest.approx(in_pairs(A).basins(200).share[0], abs=0.01)


@pytest.mark.parametrize("make", [in_pairs, gl.SymmetricGame])
def test_a_penalised_strategy_does_not_stall_the_basins(make):
    found = make([[4, 0, 0], [3, 3, 0], [-(10**9)] * 3]).basins(400)
    assert found.outcome.tolist() == ["0", "1"]
    assert found.share[0] == pytest.approx(1 / 4, abs=0.06)


def test_groups_of_a_thousand():
    (mixed,) = catalog.volunteers_dilemma(1000).ess()
    low, high = (mixed.shares["Ignore"] + step * mixed.radius for step in (-1, 1))
    assert low**999 < Fraction(1, 5) < high**999
    (rational,) = catalog.volunteers_dilemma(400, cost=Fraction(2, 3) ** 399).ess()
    assert (rational.shares["Ignore"], rational.radius) == (Fraction(2, 3), 0)


def test_a_matrix_is_not_a_group_game():
    with pytest.raises(gl.InputError, match="from_function"):
        GroupGame([[1, 2], [3, 4]])


def test_substituting_in_steps_finds_the_same_inner_points(monkeypatch):
    game = gl.catalog.optional_public_goods(6)
    at_once = game.rest_points()
    monkeypatch.setattr("gamelcp.semialgebraic.substitution._FEW_TERMS", 1)
    assert len(at_once[-1].support) == 3
    assert game.rest_points() == at_once
