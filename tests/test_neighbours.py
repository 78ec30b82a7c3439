"""The package works beside the user's own use of its libraries, and in other processes."""

import pickle
import shutil
from fractions import Fraction
from pathlib import Path

import flint
import highspy
import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.studies.workers import Worker
from tests.release import record
from tests.support import python

MICRO, MU = "\N{MICRO SIGN}", "\N{GREEK SMALL LETTER MU}"


def test_every_model_and_result_can_be_pickled():
    for name, example in record.examples().items():
        assert repr(pickle.loads(pickle.dumps(example))) == repr(example), name


def test_a_solved_group_game_goes_to_workers():
    game = gl.catalog.threshold_public_goods()
    game.equilibria()
    assert gl.sweep(lambda k: game, {"k": [0, 1]}, n_jobs=2).cells.n_ess.tolist() == [2, 2]


def test_the_users_own_highs_keeps_its_threads():
    for threads in (3, 2):
        table = np.random.default_rng(0).integers(1, 99, (30, 30))
        assert gl.solve_lp([-1] * 30, table, [1] * 30).objective < 0
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", threads)
        solver.addVar(0, 1)
        assert solver.run() == highspy.HighsStatus.kOk
    highspy.Highs.resetGlobalScheduler(True)


def test_the_users_precision_in_flint_changes_nothing(monkeypatch):
    def eigenvalues():
        return gl.SymmetricGame([[0, 6, -4], [-3, 0, 5], [-1, 3, 0]]).rest_points()[-1].eigenvalues

    usual = eigenvalues()
    monkeypatch.setattr(flint.ctx, "prec", 5)
    assert (eigenvalues(), flint.ctx.prec) == (usual, 5)


def test_an_option_that_numba_does_not_know():
    done = python(
        "import gamelcp as gl, gamelcp.kernels.compiler as compiler\n"
        "compiler._OPTIONS['_dropped'] = False\n"
        "game = gl.catalog.random_game(45)\n"
        "print(bool(game.check(*game.equilibrium())))"
    )
    assert (done.stdout, "Numba cannot be used" in done.stderr) == ("True\n", True)


def test_sweeps_inside_tasks_that_fill_a_dask_cluster():
    done = python(
        "import joblib, gamelcp as gl\n"
        "from distributed import Client\n"
        "def count(C):\n"
        "    found = gl.sweep(gl.catalog.hawk_dove, {'V': range(8), 'C': [C]}, n_jobs=2)\n"
        "    return len(found.cells)\n"
        "cluster = dict(n_workers=1, threads_per_worker=2, dashboard_address=None)\n"
        "with Client(**cluster, host='127.0.0.1'), joblib.parallel_config(backend='dask'):\n"
        "    print(joblib.Parallel(2, batch_size=1)(joblib.delayed(count)(C) for C in (3, 4)))"
    )
    assert done.stdout == "[8, 8]\n"


def study(dtype, folder):
    rows = [(k, a, b, 2 * k + (a == b)) for k in (1, 2) for a in "HD" for b in "HD"]
    frame = pd.DataFrame(rows, columns=["k", "a", "b", "p"]).astype({"p": dtype})
    return gl.study(frame, by="k", row="a", col="b", payoffs="p", checkpoint=folder)


def test_a_checkpoint_knows_values_and_not_dtypes(tmp_path, monkeypatch):
    """The stored folder was written by 0.2.0 under NumPy 1.26."""
    study("Int64", tmp_path / "new")
    shutil.copytree(Path(__file__).parent / "release" / "0.2.0-numpy-1", tmp_path / "old")
    monkeypatch.setattr(Worker, "__init__", lambda *_: pytest.fail("a chunk was solved again"))
    assert all(study(dtype, tmp_path / "new").complete for dtype in ("int32", float, object))
    assert study("Int64", tmp_path / "old").complete
    with pytest.raises(gl.InputError, match="different study"):
        study("float32", tmp_path / "new")


@pytest.mark.parametrize(("typed", "passed"), [(MICRO, MU), (MU, MICRO)])
def test_the_micro_sign_is_mu(typed, passed):
    family = gl.GameFamily([[typed, 0], [0, f"1 - {typed}"]], kind="symmetric")
    found = family.regimes(**{passed: (0, 1)})
    assert found.at(**{passed: 1}).formulas[0].payoff(**{passed: 1}) == 1
    assert r"\mu" in found.to_latex()
    assert family(**{passed: 2}).A[0, 0] == 2
    assert gl.sweep(lambda μ: family(μ=μ), {typed: [0, 1]}).complete


def test_defaults_must_be_a_dict():
    with pytest.raises(gl.InputError, match="defaults must be a dict"):
        gl.GameFamily([["t"]], kind="symmetric", defaults=3)


HUGE = 10**400
PICTURES = {
    **dict.fromkeys(["phase_line", "invasion_graph"], gl.SymmetricGame([[HUGE, 0], [0, 1]])),
    "simplex": gl.SymmetricGame(np.diag([HUGE, 1, 2])),
    "tetrahedron": gl.SymmetricGame(np.diag([HUGE, 1, 2, 3])),
    "invasibility": gl.SymmetricGame([[HUGE, 0], [0, 1]], strategies=[1, HUGE]),
    **dict.fromkeys(
        ["best_replies", "upper_envelope", "payoff_region", "phase_square", "qre"],
        gl.Game([[HUGE, 0], [0, 1]], [[0, HUGE], [1, 0]]),
    ),
    "distribution": gl.Game([[1]], [[1]], rows=[HUGE]).equilibrium(),
    "tree": gl.ExtensiveGame(gl.Decision(0, {"a": (HUGE, 0), "b": (0, Fraction(1, HUGE))})),
    "complementary_cones": gl.LCP([[HUGE, 0], [0, 1]], [-1, HUGE]),
}


@pytest.mark.parametrize("name", PICTURES)
def test_a_number_past_the_floats_is_drawn_or_refused(name):
    try:
        axes = getattr(gl.plot, name)(PICTURES[name])
    except gl.InputError as error:
        outcome = "rescale" in str(error)
    else:
        axes.figure.canvas.draw()
        outcome = axes.has_data() or bool(axes.texts)
    assert outcome
