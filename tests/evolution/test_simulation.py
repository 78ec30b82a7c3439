import numpy as np
import pytest
from scipy.signal import lfilter

import gamelcp as gl
from gamelcp import catalog
from gamelcp.dynamics.autocorrelation import precision_of_means

FIVE = gl.SymmetricGame(np.random.default_rng(0).integers(0, 9, (5, 5)))
GAMES = {"pairs": FIVE, "groups": catalog.optional_public_goods(4)}


@pytest.mark.parametrize("mutation", [0.005, 0.2, 1])
@pytest.mark.parametrize("process", ["fermi", "moran"])
@pytest.mark.parametrize("name", GAMES)
def test_against_the_exact_chain(name, process, mutation):
    run = GAMES[name].simulate(8, 0.4, process, mutation, steps=round(200_000 / mutation))
    exact = GAMES[name].stationary(8, 0.4, process, mutation)
    assert (abs(run.shares - exact) < 4 * run.errors).all()
    assert (run.errors.max() < 0.012, run.has_mixed) == (True, True)


def test_the_errors_have_the_size_of_the_true_scatter():
    game = catalog.hawk_dove()
    exact = game.stationary(30, 0.1, mutation=0.02).Hawk
    runs = [game.simulate(30, 0.1, mutation=0.02, steps=300_000, seed=seed) for seed in range(40)]
    scores = [(run.shares.Hawk - exact) / run.errors.Hawk for run in runs]
    assert 0.75 < np.sqrt(np.mean(np.square(scores))) < 1.3


def test_the_effective_size_of_a_known_series():
    noise = np.random.default_rng(0).normal(size=(190_000, 2))
    sizes = precision_of_means(lfilter([1], [1, -0.9], noise, axis=0)).effective_sizes
    assert sizes == pytest.approx([10_000] * 2, rel=0.1)


@pytest.mark.parametrize(
    ("game", "options", "sign"),
    [
        (gl.SymmetricGame([[3, 0], [0, 3]]), {"steps": 10**6}, "starts as all"),
        (FIVE, {"steps": 300}, "worth only"),
        (catalog.prisoners_dilemma(), {"mutation": 1e-5}, "take over only"),
    ],
)
def test_a_chain_that_has_not_mixed_says_so(game, options, sign):
    with pytest.warns(gl.MixingWarning, match=sign):
        run = game.simulate(100, **options)
    assert run.has_mixed is False
    assert "has not mixed" in str(run)


def test_ties_survive_strong_selection():
    game = gl.SymmetricGame([[0, 3], [1, 0]])
    run = game.simulate(4, 10**18, mutation=0.1, steps=500_000)
    assert run.shares[0] == pytest.approx(0.7991, abs=0.005)


@pytest.mark.filterwarnings("ignore::gamelcp.MixingWarning")
@pytest.mark.parametrize("name", GAMES)
def test_the_path_is_the_same_without_numba(name, monkeypatch):
    def path(seed):
        return (
            GAMES[name]
            .simulate(
                20,
                mutation=0.1,
                steps=4000,
                seed=seed,
                start=[1, 0, 0, 0, 0][: len(GAMES[name].strategies)],
            )
            .path
        )

    compiled = path(1)
    assert (compiled.index[-1], compiled.iloc[0, 0], len(compiled)) == (4000, 1, 2001)
    assert np.allclose(compiled.sum(axis=1), 1)
    assert not compiled.equals(path(2))
    monkeypatch.setattr("gamelcp.dynamics.simulation.can_compile", lambda _: False)
    assert compiled.equals(path(1))


def test_a_long_path_is_thinned_and_a_cut_one_is_kept(monkeypatch):
    monkeypatch.setattr("gamelcp.dynamics.simulation._OPERATIONS", 400)
    game = catalog.hawk_dove()
    run = game.simulate(10, mutation=0.1, steps=500_001)
    assert (1000 <= len(run.path) <= 2001, run.steps) == (True, 500_001)
    assert abs(run.shares - game.stationary(10, mutation=0.1)).max() < 4 * run.errors.max()
    clock = iter(range(10**9))
    monkeypatch.setattr("time.monotonic", lambda: next(clock))
    cut = game.simulate(10, mutation=0.1, steps=10**15, time_limit=1500)
    assert (cut.stopped, cut.has_mixed) == ("time_limit", None)
    assert cut.shares.Hawk == pytest.approx(run.shares.Hawk, abs=0.03)


def test_refusals_name_a_remedy():
    with pytest.raises(gl.InputError, match=r"simulate\(\)"):
        FIVE.stationary(100, mutation=0.01)
    with pytest.raises(gl.InputError, match=r"stationary\(\)"):
        FIVE.simulate(100, mutation=0)
    with pytest.raises(gl.InputError, match="cannot fill a group"):
        GAMES["groups"].simulate(3)
    assert gl.SymmetricGame([[1]]).simulate(5, steps=1e3).shares.tolist() == [1]


@pytest.mark.filterwarnings("ignore::gamelcp.MixingWarning")
def test_errors_allow_for_a_state_that_the_path_may_have_missed():
    game = gl.SymmetricGame([[4, 0], [1, 2]])
    exact = game.stationary(20, mutation=0.02)[0]
    runs = [game.simulate(20, mutation=0.02, steps=10**6, seed=seed) for seed in range(20)]
    scores = [abs(run.shares[0] - exact) / run.errors[0] for run in runs if run.has_mixed]
    assert np.median(scores) < 2
