import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from tests.awkward import draws, each_kind
from tests.multiplayer.oracles import by_levels, earned, logit_branch
from tests.multiplayer.test_equilibria import random_payoffs

PAYOFFS = random_payoffs((4, 3, 3), 2, 20)
GAME = gl.MultiplayerGame(PAYOFFS)


def logit_replies(payoffs, mixes, precision):
    gains = (earned(payoffs, mixes, player) for player in range(len(mixes)))
    odds = [np.exp(precision * (own - own.max())) for own in gains]
    return np.concatenate([own / own.sum() for own in odds])


@pytest.mark.parametrize("precision", [0, 0.01, 0.7, 30])
def test_a_logit_equilibrium_is_a_fixed_point(precision):
    mixes = list(map(np.array, GAME.qre(precision).mixes))
    assert np.concatenate(mixes) == pytest.approx(
        logit_replies(PAYOFFS, mixes, precision), abs=1e-6
    )


def test_the_branch_goes_through_turning_points():
    for seed in (16, 29, 31):
        payoffs = random_payoffs((6, 6), seed, 100)
        game = gl.Game(*payoffs)
        branch = game.qre_branch().to_numpy()
        assert (np.diff(branch[:, 0]) < 0).any()
        for precision, *shares in branch[branch[:, 0] < 10]:
            assert shares == pytest.approx(
                logit_replies(payoffs, np.split(np.array(shares), 2), precision), abs=1e-5
            )
        assert (
            min(abs(np.array(e.x + e.y, float) - branch[-1, 1:]).max() for e in game.equilibria())
            < 1e-3
        )
    assert sum(len(line.get_xdata()) > 0 for line in gl.plot.qre(game, 1).lines) == 12


@pytest.mark.parametrize(
    ("model", "truth", "mixes"),
    [
        ("qre", 0.4, GAME.qre(0.4).mixes),
        ("level-k", 1.3, np.split(by_levels(PAYOFFS, "1.3", False), [4, 7])),
        ("cognitive-hierarchy", 2.2, np.split(by_levels(PAYOFFS, "2.2", True), [4, 7])),
    ],
)
def test_fits_recover_simulated_parameters(model, truth, mixes):
    draw = np.random.default_rng(1)
    counts = [draw.multinomial(5000, np.array(own) / sum(own)) for own in mixes]
    found = GAME.fit(counts, model, level=0.99)
    ((low, high),), (value,) = found.intervals.values(), found.parameters.values()
    assert low < truth < high < low * 1.25
    assert low < value < high
    assert found.log_likelihood == pytest.approx(
        np.concatenate(counts) @ np.log(np.concatenate(found.predicted))
    )
    assert GAME.fit(counts, ["level-k", "qre", "cognitive-hierarchy"]).model[0] == model


def test_a_fit_at_a_boundary_says_so():
    game = gl.catalog.prisoners_dilemma().to_game()
    noisy, sharp = game.fit([[9, 1], [9, 1]]), game.fit([[0, 9], {"Defect": 5}])
    assert (noisy.parameters, sharp.parameters) == ({"lambda": 0}, {"lambda": math.inf})
    assert "boundary" in repr(noisy)
    assert sharp.intervals["lambda"][0] > 1


def test_choices_in_frames():
    game, choices = gl.catalog.prisoners_dilemma().to_game(), ["Defect"] * 4 + ["Cooperate"]
    wide = pd.DataFrame({"Row": choices, "Column": choices[::-1]})
    long = wide.melt(var_name="player", value_name="choice")
    scores = [
        game.fit(own).log_likelihood
        for own in ([[1, 4], [1, 4]], wide, long, long.value_counts().reset_index())
    ]
    assert scores == pytest.approx([scores[0]] * 4)
    assert gl.catalog.prisoners_dilemma().fit([2, 8]).log_likelihood == pytest.approx(scores[0])
    with pytest.raises(gl.InputError, match="'Run' is not one of"):
        game.fit([{"Run": 1}, None])


def test_a_frame_fits_the_game_that_was_read_from_it():
    cells = [("Hi", "Hi", 3, 2), ("Hi", "Lo", 0, 1), ("Lo", "Hi", 1, 0), ("Lo", "Lo", 2, 2)]
    table = pd.DataFrame(cells, columns=["firm", "union", "profit", "wage"])
    game = gl.Game.from_frame(table, row="firm", col="union", payoffs=("profit", "wage"))
    assert game.players == ("Row", "Column")
    assert game.fit(table.assign(count=[7, 2, 1, 1]), "level-k").to_frame()["count"].tolist() == [
        9,
        2,
        8,
        3,
    ]


@pytest.mark.parametrize("column", ["treatment", "Condition", "game_id"])
def test_choices_from_different_games_are_not_pooled(column):
    game, choices = gl.catalog.prisoners_dilemma().to_game(), ["Defect"] * 3 + ["Cooperate"]
    frame = pd.DataFrame({"Row": choices, column: list("aabb"), "subject": range(4)})
    with pytest.raises(gl.InputError, match=f"{column}.*gamelcp.fit with by="):
        game.fit(frame)
    assert game.fit(frame.assign(**{column: "a"})).to_frame()["count"].tolist() == [1, 3, 0, 0]


def test_the_branch_turns_at_a_nearly_symmetric_fork():
    A = [[101, 0], [0, 100]]
    assert gl.Game(A, A).qre(0.1).mixes[0][0] == pytest.approx(0.9999589, abs=1e-7)
    assert gl.Game(A, A).fit([[90, 10]] * 2).parameters["lambda"] == pytest.approx(
        0.02716, abs=1e-5
    )


@pytest.mark.parametrize("count", [2, 3, 5])
@pytest.mark.parametrize("stake", [100, 10**5, 10**9])
def test_the_slightly_better_way_to_coordinate_is_the_limit(count, stake):
    """With three strategies or more, several forks fall together."""
    A = np.diag([stake] * (count - 1) + [stake + 1])
    for game in gl.Game(A, A), gl.SymmetricGame(A):
        assert game.qre_branch().iloc[-1, -1] == pytest.approx(1)


def test_the_branch_goes_straight_through_a_true_fork():
    for seed in range(15):
        A = random_payoffs((3, 3), seed, 10)[0]
        ours = gl.Game(A, A.T).qre_branch().iloc[-1, 1:].tolist()
        assert ours == pytest.approx(
            gl.SymmetricGame(A).qre_branch().iloc[-1, 1:].tolist() * 2, abs=1e-4
        )


def first_point_with(game, precision):
    return np.concatenate(game.qre(precision).mixes)


@each_kind
@pytest.mark.parametrize("shape", [(2, 3, 3), (3, 2, 2, 2)])
def test_the_branch_against_an_integrator(awkward, shape):
    for payoffs in draws(awkward, shape, 3):
        losses = [np.ptp(own, axis=at) for at, own in enumerate(payoffs)]
        last = float(min(12 / np.median(np.ravel(losses)), 1e4 / np.max(losses)))
        reference = logit_branch(payoffs, last)
        ours = first_point_with(gl.MultiplayerGame(payoffs), last)
        assert ours == pytest.approx(reference[-1, 1:], abs=1e-5)


@each_kind
def test_the_branch_ends_at_an_equilibrium(awkward):
    for payoffs in draws(awkward, (2, 3, 3), 12):
        game = gl.Game(*payoffs)
        x, y = np.split(game.qre_branch().iloc[-1, 1:].to_numpy(), 2)
        corners = np.array([e.x + e.y for e in game.equilibria()], float)
        distance = abs(corners - [*x, *y]).max(axis=1).min()
        assert distance < 1e-4 or game.equilibria().is_infinite


def test_the_first_point_is_found_just_below_a_turn():
    payoffs = random_payoffs((6, 6), 16, 100)
    branch = logit_branch(payoffs, 3)
    turn = np.flatnonzero(np.diff(branch[:, 0]) < 0)[0]
    ours = first_point_with(gl.Game(*payoffs), branch[turn, 0] * (1 - 1e-6))
    assert ours == pytest.approx(branch[turn, 1:], abs=5e-3)


@pytest.mark.parametrize("penalty", [10**6, 10**12, 10**40])
def test_a_penalty_does_not_change_a_fit(penalty):
    game = gl.Game([[9, 0], [0, 1], [-penalty] * 2], [[0, 1], [1, 0], [0, 0]])
    found = game.fit([[82, 18, 0], [27, 73]])
    assert found.parameters["lambda"] == pytest.approx(1.6596, abs=1e-4)
    assert found.intervals["lambda"] == pytest.approx((0.5657, 2.6436), abs=1e-4)


def assert_fits(found, counts, values, shares):
    """Against the likelihoods at some values, which need not include the best."""
    scores = np.log(np.maximum(shares, 1e-300)) @ np.concatenate(counts)
    assert found.log_likelihood >= scores.max() - 1e-4
    ((name, accepted),), floor = found.confidence_sets.items(), found.log_likelihood - 3.841459 / 2
    assert found.intervals[name] == (accepted[0][0], accepted[-1][1])
    for value, score in zip(values, scores, strict=True):
        if abs(score - floor) > 1e-3:
            assert any(low <= value <= high for low, high in accepted) == (score > floor), value


def test_a_logit_fit_against_the_integrator():
    for seed in range(4):
        payoffs = random_payoffs((3, 3), seed, 20)
        branch = logit_branch(payoffs, 4)
        truth = branch[np.argmax(branch[:, 0] > 0.3), 1:]
        counts = [np.random.default_rng(seed).multinomial(60, own) for own in np.split(truth, 2)]
        found = gl.Game(*payoffs).fit(counts)
        assert_fits(found, counts, branch[:, 0], branch[:, 1:])
        best = (np.log(branch[:, 1:]) @ np.concatenate(counts)).max()
        assert found.log_likelihood == pytest.approx(best, abs=1e-3)


@each_kind
@pytest.mark.parametrize("model", ["level-k", "cognitive-hierarchy"])
def test_fits_of_levels_against_exact_arithmetic(awkward, model):
    taus = [Fraction(k, 53) for k in range(1, 530, 37)]
    for payoffs in draws(awkward, (2, 3, 3), 2):
        shares = [by_levels(payoffs, tau, model != "level-k") for tau in taus]
        counts = [np.random.default_rng(0).multinomial(30, own) for own in np.split(shares[3], 2)]
        assert_fits(gl.Game(*payoffs).fit(counts, model), counts, taus, shares)


def test_the_accepted_values_of_a_hierarchy_come_in_pieces():
    payoffs, counts = [[[44, 40], [40, 80]], [[40, 80], [80, 40]]], [[2, 23], [20, 5]]
    found = gl.Game(*payoffs).fit(counts, "cognitive-hierarchy")
    ends = np.ravel(found.confidence_sets["tau"])
    assert ends == pytest.approx([1.138, 2.949, 3.141, 3.148, 3.179, 3.281, 7.118, 9.908], abs=1e-3)
    taus = [Fraction(f"{end + step:.4f}") for end in ends for step in (-0.002, 0.002)]
    assert_fits(found, counts, taus, [by_levels(payoffs, tau, True) for tau in taus])
    assert "3.179 to 3.281" in repr(found)


@pytest.mark.parametrize(
    "call",
    [
        lambda game: game.qre(10**400),
        lambda game: game.fit([[10**400, 1], [1, 1]]),
        lambda game: gl.Game([[10**400, 0], [0, 1]], game.B).qre(1),
        lambda game: gl.Game([[10**400, 0], [0, 1]], game.B).fit([[1, 1], [1, 1]]),
        lambda game: game.replicator([0, 0], [0, 10**400]),
        lambda game: game.basins(horizon=10**400),
    ],
)
def test_numbers_past_the_range_of_floats(call):
    with pytest.raises(gl.InputError):
        call(gl.catalog.chicken())


def forbidding(penalty):
    """Every strategy meets a penalty, so none can be avoided."""
    return gl.SymmetricGame([[-penalty, 3, 2], [0, 4, -penalty], [8, 6, -penalty]])


def test_penalties_that_no_strategy_avoids():
    game = forbidding(10**10)
    assert game.qre_branch().iloc[-1].tolist()[-3:] == pytest.approx([0.5, 0, 0.5], abs=1e-6)
    # The first and third strategies have equal shares, and the second is behind by 8 x_1 + 2 x_2.
    precision = game.fit([[50, 1, 50]]).parameters["lambda"]
    assert precision == pytest.approx(math.log(50) / (8 * 50 / 101 + 2 / 101), rel=1e-4)


def test_penalties_that_drown_the_other_payoffs():
    game = forbidding(10**18)
    with pytest.raises(gl.InputError, match="floats can follow"):
        game.qre(1)
    with pytest.warns(UserWarning, match="use smaller ones"):
        game.qre_branch()
    for model in ("qre", "level-k"):
        with pytest.warns(UserWarning, match="use smaller ones"):
            assert max(game.fit([[50, 1, 50]], model).parameters.values()) < math.inf
