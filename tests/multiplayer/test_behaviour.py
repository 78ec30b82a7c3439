import math

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from tests.multiplayer.test_equilibria import earned, random_payoffs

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


def by_levels(tau, is_hierarchy):
    weights = [tau**k / math.factorial(k) for k in range(40)]
    levels = [np.concatenate([np.full(k, 1 / k) for k in GAME.shape])]
    for k in range(1, 40):
        belief = np.average(levels, axis=0, weights=weights[:k]) if is_hierarchy else levels[-1]
        levels.append(logit_replies(PAYOFFS, np.split(belief, [4, 7]), 1e9))
    return np.split(np.average(levels, axis=0, weights=weights), [4, 7])


@pytest.mark.parametrize(
    ("model", "truth", "mixes"),
    [
        ("qre", 0.4, GAME.qre(0.4).mixes),
        ("level-k", 1.3, by_levels(1.3, False)),
        ("cognitive-hierarchy", 2.2, by_levels(2.2, True)),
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
