"""Games of several roles, against the same games written out in full."""

import json
from fractions import Fraction as F
from itertools import product
from math import comb

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import root

import gamelcp as gl
from gamelcp import RoleGame

TWO = {"A": (2, ["x", "y"]), "B": (1, ["u", "v", "w"])}
THREE = {"A": (1, [0, 1]), "B": (2, [0, 1]), "C": (1, [0, 1])}


def random_roles(roles, seed, top):
    draw = np.random.default_rng(seed)
    return RoleGame.from_function(lambda *_: int(draw.integers(top)), roles)


def for_each_member(game, mixes):
    return [
        mix
        for mix, (count, _) in zip(mixes, game.roles.values(), strict=True)
        for _ in range(count)
    ]


@pytest.mark.parametrize(("roles", "seed"), list(product([TWO, THREE], range(8))))
def test_its_equilibria_are_those_of_the_full_game_in_which_roles_mix_alike(roles, seed):
    game = random_roles(roles, seed, 1000)
    found, full = game.equilibria(), game.to_game()
    written_out = [tuple(for_each_member(game, e.mixes)) for e in found]
    firsts = np.cumsum([0, *(count for count, _ in roles.values())])[:-1]
    alike = [
        tuple(e.mixes)
        for e in full.equilibria()
        if for_each_member(game, [e.mixes[at] for at in firsts]) == list(e.mixes)
    ]
    assert (found.complete, sorted(written_out)) == (True, sorted(alike))
    assert game.equilibrium() in found
    assert list(game.pure_equilibria()) == [e for e in found if e.is_pure]
    totals = [sum(full.payoff(mixes)) for mixes in written_out]
    assert game.best_equilibrium() == found.best() == found[totals.index(max(totals))]


@pytest.mark.parametrize("seed", range(10))
def test_with_ties_the_pieces_hold_just_the_equilibria_on_a_grid(seed):
    game = random_roles(THREE, seed, 3)
    pieces, full = game.nash_set(), game.to_game()
    assert pieces.complete
    for shares in product([F(k, 4) for k in range(5)], repeat=3):
        mixes = [(share, 1 - share) for share in shares]
        check = full.check(for_each_member(game, mixes))
        assert (
            any(piece.contains(mixes) for piece in pieces) == bool(check) == bool(game.check(mixes))
        )
        assert tuple(for_each_member(game, game.payoff(mixes))) == check.payoffs


def test_turnout_against_the_chances_of_being_pivotal():
    def gain(own, rival, p, q):
        def chance(count, votes, share):
            return (
                comb(count, votes) * share**votes * (1 - share) ** (count - votes)
                if votes <= count
                else 0
            )

        pivots = (
            chance(own - 1, k, p) * (chance(rival, k, q) + chance(rival, k + 1, q))
            for k in range(own)
        )
        return sum(pivots) / 2 - 1 / 10

    def gains(shares):
        return [gain(11, 10, *shares), gain(10, 11, *shares[::-1])]

    found = gl.catalog.turnout(11, 10).equilibria()
    points = np.array([[mix[0] for mix in e.mixes] for e in found], float)
    runs = (
        root(gains, start, tol=1e-13) for start in product(np.linspace(0.05, 0.95, 10), repeat=2)
    )
    inner = {
        tuple(run.x.round(7))
        for run in runs
        if abs(run.fun).max() < 1e-12 and 0 < min(run.x) <= max(run.x) < 1
    }
    assert (found.complete, inner) == (True, {tuple(point.round(7)) for point in points[1:]})
    assert (points[0, 1], gains(points[0])[0]) == (1, pytest.approx(0, abs=1e-12))
    assert gains(points[0])[1] > 0


def test_one_role_is_a_group_game(tmp_path):
    def volunteer(own, others):
        return F(4, 5) if own == "Volunteer" else int(others["Volunteer"] > 0)

    game = RoleGame.from_function(
        lambda _, own, others: volunteer(own, others["All"]), {"All": (5, ["Volunteer", "Ignore"])}
    )
    assert game.equilibria() == gl.catalog.volunteers_dilemma(5).equilibria()
    assert (game.players, game.ess()[0].verdict) == (("All",), "ess")
    gl.write(game, tmp_path / "game.json")
    assert gl.read(tmp_path / "game.json") == game == RoleGame.from_frame(game.to_frame())


def test_dynamics_and_behaviour_agree_with_the_full_game():
    game = random_roles(TWO, 1, 10)
    full = game.to_game()
    assert np.concatenate(for_each_member(game, game.qre(0.4).mixes)) == pytest.approx(
        np.concatenate(full.qre(0.4).mixes)
    )
    assert game.fit(
        {
            "A": 1000 * np.round(game.qre(0.4).mixes[0], 3),
            "B": 1000 * np.round(game.qre(0.4).mixes[1], 3),
        }
    ).parameters["lambda"] == pytest.approx(0.4, abs=0.01)
    start = [[F(1, 4), F(3, 4)], [F(1, 2), F(1, 3), F(1, 6)]]
    slopes = np.diff(game.replicator(start, [0, 1e-5]), axis=0)[0] / 1e-5
    earns_x, earns_mean = full.payoff("x", start[0], start[1])[0], game.payoff(start)[0]
    assert slopes[0] == pytest.approx(float((earns_x - earns_mean) / 4), rel=1e-3)
    basins = gl.catalog.turnout(3, 3).basins(50)
    assert (basins.outcome[0], basins.is_ess[0]) == ("Vote; Vote", True)


def test_rest_points_say_which_are_equilibria():
    game = gl.catalog.turnout(4, 3)
    points = game.rest_points()
    assert [point for point in points if point.is_nash] == list(game.equilibria())
    assert points.to_frame().is_nash.tolist() == [bool(game.check(point)) for point in points]
    assert any(point.radius and not point.is_nash for point in points)
    irrational = next(e for e in game.equilibria() if e.radius)
    assert game.best_replies(irrational, "A") == irrational.support["A"]


def test_like_roles_and_dominated_strategies():
    game = gl.catalog.turnout(3, 3, cost="1/4")
    assert game.symmetries().order == 2
    assert sum(e.multiplicity for e in game.equilibria(up_to_symmetry=True)) == len(
        game.equilibria()
    )
    assert gl.catalog.turnout(3, 2, cost=1).undominated().strategies == (("Abstain",),) * 2


def test_frames():
    game = random_roles({1: (2, [0.5, "a:b"]), "B:": (1, [None, 3])}, 0, 9)
    assert RoleGame.from_frame(game.to_frame()) == game
    game = random_roles(TWO, 0, 9)
    plain = pd.DataFrame(game.to_frame().to_dict())
    assert RoleGame.from_frame(pd.concat([plain, plain[::-1]]), agg="mean") == game
    columns = [
        {
            role: {label: f"{role}:{label}_{kind}" for label in labels}
            for role, (_, labels) in TWO.items()
        }
        for kind in ("count", "payoff")
    ]
    assert RoleGame.from_frame(plain, counts=columns[0], payoffs=columns[1]) == game


FRAME = gl.catalog.turnout(2, 1).to_frame()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: RoleGame([[1]]), "from_function"),
        (lambda: RoleGame.from_function(max, ["A", "B"]), "roles must be a dict"),
        (lambda: RoleGame.from_function(max, {"A": 3}), "'A' needs a count and a list"),
        (lambda: RoleGame.from_function(max, {"A": (0, [0])}), "the count of 'A'"),
        (lambda: RoleGame.from_function(max, {"A": (1, [0, 1])}), "two members or more"),
        (lambda: RoleGame.from_function(max, {"A": (2, [])}), "at least one strategy"),
        (
            lambda: RoleGame.from_function(max, dict.fromkeys("AB", (10**9, [0, 1]))),
            "past the limit",
        ),
        (lambda: RoleGame.from_function(lambda *_: "x", TWO), r"f\('A', 'x', \{'A'"),
        (lambda: RoleGame.from_function(lambda own, others: 0, TWO), "three arguments"),
        (lambda: gl.GroupGame.from_frame(FRAME), "read it with RoleGame.from_frame"),
        (lambda: RoleGame.from_frame(FRAME[1:]), "no payoff for 'Abstain' of 'A'"),
        (lambda: RoleGame.from_frame(FRAME.fillna(0)), "make such cells blank"),
        (
            lambda: RoleGame.from_frame(FRAME, counts={"A": "A:Vote_count"}),
            "from each role to a dict",
        ),
        (lambda: gl.catalog.turnout().to_game(), "ask the game of roles itself"),
        (lambda: gl.catalog.turnout(2, 1).payoff({"A": "Vote"}), "no mix for the role 'B'"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(gl.InputError, match=message):
        build()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sizes": [2]}, "sizes must be a list"),
        ({"sizes": [3, 1]}, r"payoffs\[0\] must have 2 rows of 6"),
    ],
)
def test_a_bad_file(tmp_path, change, message):
    path = tmp_path / "game.json"
    gl.write(gl.catalog.turnout(2, 1), path)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(gl.InputError, match=message):
        gl.read(path)
