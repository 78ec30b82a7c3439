"""Fits over several games, with further parameters, subjects, other branches and a level 0."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.special import expit, log_expit

import gamelcp as gl
from gamelcp import catalog

STAKES = (1, 3, 8)


def lotteries(r=0.0):
    """Nothing depends on the other player, so a logit equilibrium has a closed form."""
    return {
        k: gl.SymmetricGame([[1, 1], [k ** (1 - r) / 2] * 2], strategies=["safe", "risky"])
        for k in STAKES
    }


COUNTS = {1: [70, 30], 3: [48, 52], 8: [25, 75]}


def score(precision, r):
    gains = {k: precision * (k ** (1 - r) / 2 - 1) for k in STAKES}
    return sum(
        safe * log_expit(-gains[k]) + risky * log_expit(gains[k])
        for k, (safe, risky) in COUNTS.items()
    )


def best_over(function, bounds):
    return minimize_scalar(lambda x: -function(x), bounds=bounds, options={"xatol": 1e-9})


def test_one_lambda_for_three_treatments():
    found, best = gl.fit(lotteries(), COUNTS), best_over(lambda x: score(x, 0), (0, 5))
    assert (found.parameters["lambda"], found.log_likelihood) == pytest.approx(
        (best.x, -best.fun), rel=1e-5
    )
    for end in found.intervals["lambda"]:
        assert score(end, 0) == pytest.approx(-best.fun - 1.920729, abs=1e-4)
    assert found.predicted[8][0][1] == pytest.approx(expit(3 * best.x), rel=1e-5)
    assert sum(part.log_likelihood for part in found.by_game.values()) == found.log_likelihood


def test_a_further_parameter_and_its_profile_interval():
    found = gl.fit(lotteries, COUNTS, parameters={"r": (-1, 0.9)})
    best = minimize(lambda x: -score(*x), [1, 0.3], tol=1e-12)
    assert list(found.parameters.values()) == pytest.approx(best.x, abs=2e-3)
    assert found.aic == pytest.approx(4 + 2 * best.fun, abs=1e-4)
    for end in found.intervals["r"]:
        assert best_over(lambda x, end=end: score(x, end), (0, 9)).fun == pytest.approx(
            best.fun + 1.92, abs=0.02
        )
    for end in found.intervals["lambda"]:
        assert best_over(lambda r, end=end: score(end, r), (-1, 0.9)).fun == pytest.approx(
            best.fun + 1.92, abs=0.05
        )
    assert gl.fit(lotteries, COUNTS, parameters={"r": (0.7, 0.9)}).at_boundary


def test_tables_groups_and_trees_share_a_fit():
    games = {
        "table": catalog.chicken(),
        "group": catalog.volunteers_dilemma(),
        "tree": catalog.entry_deterrence(),
    }
    lines = []
    for key, game in games.items():
        frame = game.qre(0.7).to_frame().rename(columns={"strategy": "action"})
        lines.append(frame.assign(treatment=key, count=1000 * frame.probability))
    found = gl.fit(games, pd.concat(lines), by="treatment")
    assert found.parameters["lambda"] == pytest.approx(0.7, rel=1e-5)
    assert list(found.to_frame().columns) == [
        "treatment",
        "player",
        "infoset",
        "action",
        "count",
        "predicted",
    ]


@pytest.mark.parametrize("model", ["qre", "level-k", "cognitive-hierarchy"])
def test_a_game_twice_is_the_game_with_twice_the_choices(model):
    game, counts = gl.Game([[9, 0], [0, 1]], [[0, 1], [1, 0]]), np.array([[82, 18], [27, 73]])
    pooled, alone = (
        gl.fit({"a": game, "b": game}, {"a": counts, "b": counts}, model),
        game.fit(2 * counts, model),
    )
    assert pooled.parameters == pytest.approx(alone.parameters, rel=1e-4)
    assert np.array(*pooled.intervals.values()) == pytest.approx(
        np.array(*alone.intervals.values()), rel=1e-3
    )


def subjects(repeats, seed=0):
    """Each subject makes one choice over and over."""
    rng = np.random.default_rng(seed)
    choices = {
        (k, f"{k}-{at}"): rng.random() < expit(k / 2 - 1) for k in STAKES for at in range(40)
    }
    lines = [
        (*key, ["safe", "risky"][int(is_risky)]) for key, is_risky in choices.items()
    ] * repeats
    return pd.DataFrame(lines, columns=["treatment", "id", "choice"])


def test_resampling_subjects_is_not_fooled_by_repeats():
    def width(repeats, **options):
        low, high = gl.fit(lotteries(), subjects(repeats), by="treatment", **options).intervals[
            "lambda"
        ]
        return high - low

    assert width(1, subject="id") == pytest.approx(width(9, subject="id"), rel=1e-2)
    assert width(9) == pytest.approx(width(1) / 3, rel=0.1)
    assert width(9, subject="id") > 2.5 * width(9)


def test_resampling_does_not_depend_on_the_order_of_lines():
    options = {"by": "treatment", "subject": "id", "parameters": {"r": (-1, 0.9)}, "draws": 200}
    first, second = (
        gl.fit(lotteries, each, **options) for each in (subjects(2), subjects(2)[::-1])
    )
    assert first.intervals == second.intervals
    assert all(low < first.parameters[name] < high for name, (low, high) in first.intervals.items())
    assert "120 subjects" in repr(first)


def test_another_branch_is_named_and_then_fitted():
    game = gl.SymmetricGame([[45, 0], [42, 12]])
    with pytest.warns(UserWarning, match="another branch.*1.465") as caught:
        assert game.fit([90, 10]).parameters["lambda"] == 0
    assert caught[0].filename == __file__
    for found in (
        game.fit([90, 10], branches="all"),
        gl.fit({0: game, 1: game}, {0: [90, 10], 1: [9, 1]}, branches="all"),
    ):
        assert found.parameters["lambda"] == pytest.approx(math.log(9) / 1.5, rel=1e-5)
    # On that branch a share p has lambda = logit(p) / (15p - 12), which falls and then rises again.
    least = minimize_scalar(
        lambda p: math.log(p / (1 - p)) / (15 * p - 12), bounds=(0.81, 0.95)
    ).fun
    assert game.fit([90, 10], branches="all").intervals["lambda"][0] == pytest.approx(
        least, rel=1e-2
    )


def test_a_fork_and_a_tree_have_other_branches_too():
    assert gl.Game(np.eye(2), np.eye(2)).fit([[90, 10]] * 2, branches="all").parameters[
        "lambda"
    ] == pytest.approx(math.log(9) / 0.8, rel=1e-5)
    tree = gl.ExtensiveGame.bayesian(
        {(0, 0): 1}, [range(2)] * 2, lambda _, acts: [int(acts[0] == acts[1])] * 2
    )
    assert tree.fit([81, 9, 9, 1], branches="all").parameters["lambda"] == pytest.approx(
        math.log(9) / 0.8, rel=1e-5
    )


def test_a_long_branch_is_left_only_once_it_cannot_fit(monkeypatch):
    monkeypatch.setattr("gamelcp.behaviour.samples._ALWAYS_WHOLE", 0)
    game = catalog.travellers_dilemma(2, 25)
    full = game.qre_branch()
    for precision in 0.5, 20:
        counts = 1000 * np.array(game.qre(precision).mixes)
        found = game.fit(counts)
        assert found.parameters["lambda"] == pytest.approx(precision, rel=1e-4)
    assert len(game.fit(1000 * np.array(game.qre(0.5).mixes)).explained[None].branches[0]) < len(
        full
    )
    assert game.fit([{2: 50}, {2: 50}]).parameters["lambda"] == math.inf


def test_a_chosen_level_zero():
    game, weights = (
        catalog.travellers_dilemma(2, 5),
        [math.exp(-1) / math.factorial(k) for k in range(3)],
    )
    expected = [1 - sum(weights), *weights[::-1]]
    for level0 in [5, 5], 5, {"Row": 5, "Column": {5: 1}}, [0, 0, 0, 1]:
        assert game.level_k(1, level0).mixes[1] == pytest.approx(expected)
    found = game.fit([1000 * np.array(expected)] * 2, "level-k", level0=5)
    assert found.parameters["tau"] == pytest.approx(1, abs=1e-4)
    with pytest.raises(gl.InputError, match="made by no level"):
        game.fit([[1, 1, 1, 1]] * 2, "level-k", level0=3)
    tau = brentq(
        lambda tau: catalog.prisoners_dilemma().cognitive_hierarchy(tau).mixes[0][0] - 0.1, 0, 5
    )
    assert tau == pytest.approx(math.log(5))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs by="),
        ({"by": "id"}, "the data have '1-0'"),
        ({"by": "treatment", "subject": "name"}, "no column 'name'"),
        ({"by": "treatment", "parameters": {"r": (0, 1)}}, "a function of them"),
        ({"by": "treatment", "level0": "safe"}, "level0 is for"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(gl.InputError, match=message):
        gl.fit(lotteries(), subjects(1), **options)


def test_the_picture_shows_the_data_at_the_fitted_lambda():
    found = gl.fit(lotteries(), COUNTS)
    ax = gl.plot.qre(found.by_game[8])
    dots = [tuple(dot) for marks in ax.collections for dot in marks.get_offsets()]
    assert dots == [(found.parameters["lambda"], 0.25), (found.parameters["lambda"], 0.75)]
    with pytest.raises(gl.InputError, match="by_game"):
        gl.plot.qre(found)


@pytest.mark.parametrize(
    ("counts", "precision"),
    [({2: 30, 21: 10}, 6.36), ({2: 30, 3: 15, 4: 8, 5: 4, 6: 2, 7: 1}, 34.89)],
)
def test_a_branch_that_turns_far_back_is_followed_to_the_choices(counts, precision, monkeypatch):
    game = catalog.travellers_dilemma(2, 21)
    assert game.fit([counts] * 2).parameters["lambda"] == pytest.approx(precision, abs=0.01)
    monkeypatch.setattr("gamelcp.behaviour.samples._ALWAYS_WHOLE", 0)
    with pytest.warns(UserWarning, match="a later point may fit better"):
        game.fit([counts] * 2)
    found = game.fit([counts] * 2, branches="all")
    assert found.parameters["lambda"] == pytest.approx(precision, abs=0.01)


def test_intervals_of_two_further_parameters_reach_the_profiles_floor():
    stakes, risky = np.array([1, 3, 9, 27]), np.array([250, 400, 680, 950])

    def games(r, cost):
        return {k: gl.SymmetricGame([[cost] * 2, [k ** (1 - r)] * 2]) for k in stakes.tolist()}

    def fall(precision, r, cost):
        gains = precision * (stakes ** (1 - r) - cost)
        return -(risky @ log_expit(gains) + (1000 - risky) @ log_expit(-gains))

    counts = {k: [1000 - n, n] for k, n in zip(stakes.tolist(), risky.tolist(), strict=True)}
    found = gl.fit(games, counts, parameters={"r": (-0.5, 0.99), "cost": (1, 6)})
    for end in found.intervals["r"]:
        bounds = [(0, None), (1, 6)]
        least = minimize(
            lambda x, end=end: fall(x[0], end, x[1]), [1, 2], bounds=bounds, tol=1e-12
        ).fun
        assert least + found.log_likelihood == pytest.approx(1.92, abs=0.05)
