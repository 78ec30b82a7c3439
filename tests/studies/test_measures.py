"""Studies with a measure, and sweeps of continuous traits."""

import math
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp import catalog

GRID = {"V": [1, 2, 3], "C": [4]}


def long_run(game):
    return game.stationary(20, mutation=0.05)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_series_becomes_columns(n_jobs):
    found = gl.sweep(catalog.hawk_dove, GRID, measure=long_run, n_jobs=n_jobs)
    assert found.measures == ["Hawk", "Dove"]
    assert found.cells.Hawk.tolist() == [long_run(catalog.hawk_dove(V, 4)).Hawk for V in GRID["V"]]
    assert found.equilibria.equals(gl.sweep(catalog.hawk_dove, GRID).equilibria)
    (hawk, _) = (line for line in gl.plot.branches(found).lines if len(line.get_xdata()))
    assert hawk.get_ydata().tolist() == found.cells.Hawk.tolist()


def test_numbers_names_that_clash_and_batches():
    stack = np.random.default_rng(0).integers(0, 99, (300, 2, 2))
    found = gl.solve_many(stack, kind="symmetric", measure=lambda game: game.A[0][1])
    assert found.cells.measure.tolist() == stack[:, 0, 1].tolist()
    assert found.cells.regime.equals(gl.solve_many(stack, kind="symmetric").cells.regime)
    table = pd.DataFrame({"site": ["a", "b"], "own": "X", "other": "X", "w": ["1/3", 2]})
    found = gl.study(
        table,
        by="site",
        row="own",
        col="other",
        payoff="w",
        exact=True,
        measure=lambda game: {"site": game.A[0][0], "error": "none"},
    )
    assert found.cells[found.measures].to_dict("list") == {
        "measure:site": [F(1, 3), 2],
        "measure:error": ["none"] * 2,
    }


def test_a_failing_measure_stops_nothing_and_is_mended_on_resuming(tmp_path):
    with pytest.warns(gl.StudyWarning, match="measure: ZeroDivisionError"):
        found = gl.sweep(
            catalog.hawk_dove,
            GRID,
            measure=lambda game: 1 / (game.A[0][1] - 2),
            checkpoint=tmp_path,
        )
    assert (
        found.cells.measure.isna().tolist()
        == found.cells.error.notna().tolist()
        == [False, True, False]
    )
    assert found.cells.complete.all()
    mended = gl.sweep(
        catalog.hawk_dove, GRID, measure=lambda game: game.A[0][1] - 2, checkpoint=tmp_path
    )
    assert mended.cells.measure.tolist() == [-1, 0, 1]


def test_a_checkpoint_keeps_measures_and_refuses_other_ones(tmp_path, monkeypatch):
    def measure(game):
        return {"third": game.A[0][1] / 3, ("a", 1): math.inf, "word": "x", "none": math.nan}

    options = {"checkpoint": tmp_path, "exact": True}
    first = gl.sweep(catalog.hawk_dove, GRID, measure=measure, **options)
    for other in (long_run, None):
        with pytest.raises(gl.InputError, match="different study"):
            gl.sweep(catalog.hawk_dove, GRID, measure=other, **options)
    monkeypatch.setattr("gamelcp.studies.workers.measured", None)
    monkeypatch.setattr("gamelcp.studies.resuming.measured", None)
    assert gl.sweep(catalog.hawk_dove, GRID, measure=measure, **options).cells.equals(first.cells)


def test_ctrl_c_inside_a_measure_ends_the_study(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("gamelcp.dynamics.simulation.Simulator._advance", interrupted)
    with pytest.warns(UserWarning, match="interrupted|not mixed"):
        found = gl.sweep(catalog.hawk_dove, GRID, measure=lambda game: game.simulate(9).shares)
    assert (found.stopped, found.measures) == ("interrupted", [])


def test_a_measure_is_drawn_even_where_the_search_was_cut_short():
    grid = {"V": [1, 2], "C": [3, 4]}
    with pytest.warns(gl.StudyWarning):
        found = gl.sweep(catalog.hawk_dove, grid, measure=long_run, time_limit=0)
    (mesh,) = gl.plot.phase_diagram(found, column="Hawk").collections
    assert sorted(mesh.get_array().ravel()) == sorted(found.cells.Hawk)


def test_a_sweep_finds_the_threshold_of_branching():
    found = gl.sweep(catalog.resource_competition, {"competition_width": np.linspace(0.8, 1.2, 3)})
    assert found.cells.regime.tolist() == ["branching point", "weak css", "css"]
    assert (found.cells.n_ess.tolist(), found.complete) == ([0, 1, 1], True)
    names = [text.get_text() for text in gl.plot.branches(found).get_legend().get_texts()]
    assert names == ["css", "weak css", "branching point"]


def test_traits_in_floats_have_regimes_but_are_not_complete(tmp_path):
    def model(width):
        return gl.TraitGame(
            lambda y, x: -np.exp((y * y - x * x - (y - x) ** 2 / np.sqrt(width)) / 2), -2, 2
        )

    for _ in range(2):
        found = gl.sweep(model, {"width": [0.5, 2.0]}, checkpoint=tmp_path)
        assert found.cells.regime.tolist() == ["branching point", "css"]
        assert (found.complete, found.cells.error.isna().all()) == (False, True)


def test_irrational_traits_survive_a_checkpoint_and_workers(tmp_path):
    def model(trait):
        return gl.TraitGame(lambda y, x: y * (trait - x**2) - (y - x) ** 2, 0, 2)

    options = {"exact": True, "checkpoint": tmp_path, "n_jobs": 2}
    for _ in range(2):
        found = gl.sweep(model, {"trait": [1, 2, 5]}, **options)
        one, root, end = found.equilibria.trait
        assert (one, root.coefficients, end) == (1, (-2, 0, 1), 2)
        assert (found.keys, found.cells.regime[2]) == (["key:trait"], "high end")


def test_a_model_may_give_both_sorts_of_game():
    found = gl.sweep(
        lambda k: catalog.sex_ratio() if k % 2 else catalog.stag_hunt(), {"k": [1, 2, 3]}
    )
    assert found.equilibria.k.tolist() == [1, 2, 2, 2, 3]
    assert found.cells.n_ess.tolist() == [1, 2, 1]
