"""The calls that are timed."""

import compileall
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
from inputs import RANDOM

import gamelcp as gl
from gamelcp import catalog

ROOT = Path(__file__).parent.parent
TIME_LIMIT = 300


def completed(found):
    if not found.complete:
        raise SystemExit(f"not finished in {TIME_LIMIT} s")
    return found


def all_equilibria(A, B, n_jobs=1):
    return [
        (e.x, e.y)
        for e in completed(
            gl.Game(A, B).equilibria(time_limit=TIME_LIMIT, n_jobs=n_jobs, progress=False)
        )
    ]


def one_equilibrium(A, B):
    return tuple(gl.Game(A, B).equilibrium(time_limit=TIME_LIMIT))


def all_ess(A):
    return [e.x for e in completed(gl.SymmetricGame(A).ess(time_limit=TIME_LIMIT, progress=False))]


def retaliator_sweep(size):
    axis = np.linspace(0.1, 5, size)
    return (
        gl.sweep(catalog.hawk_dove_retaliator, {"V": axis, "C": axis}, progress=False)
        .cells.n_ess.value_counts()
        .to_dict()
    )


def example_file(*_):
    compileall.compile_dir(Path(gl.__file__).parent, quiet=1)
    return (ROOT / "games" / "hawk-dove-retaliator.csv",)


def command_line(*words):
    return subprocess.run(
        [Path(sys.executable).with_name("gamelcp"), *words],
        capture_output=True,
        text=True,
        check=True,
    ).stdout


def compile_kernels():
    """Compile every kernel. Returns the seconds that the slowest one took."""
    code = """if True:
        import numpy as np, gamelcp as gl
        from numba.core import event

        with event.install_recorder("numba:compile") as record:
            gl.catalog.random_game(16).equilibria()
            gl.catalog.random_game(12, levels=2).equilibria()
            gl.catalog.coordination(50).equilibrium(exact=False)
            gl.catalog.random_game(50, correlation=-1).equilibrium()
            gl.solve_many(np.ones((300, 1, 1)), kind="symmetric")
            gl.catalog.hawk_dove().simulate(10, steps=10**7)
            gl.MultiplayerGame(np.random.default_rng(0).random((3, 3, 3, 3))).equilibria()
        starts = {}
        for moment, step in record.buffer:
            print(moment - starts.setdefault(step.data["dispatcher"], moment))
    """
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"NUMBA_CACHE_DIR": empty}
        run = subprocess.run(
            [sys.executable, "-c", code], env=environment, check=True, stdout=subprocess.PIPE
        )
    return max(map(float, run.stdout.split()))


def all_solutions(M, q):
    return completed(gl.LCP(M, q).solutions(time_limit=TIME_LIMIT)).vertices


def without_dominance(A, B):
    with patch("gamelcp.bimatrix.enumeration.kept_for_search", lambda game, _: game.all_strategies):
        return all_equilibria(A, B)


def correlated_welfare(A, B):
    return sum(gl.Game(A, B).correlated_equilibrium(time_limit=TIME_LIMIT).payoffs)


def optimal_strategies(A, B):
    found = gl.Game(A, B).optimal_strategies(time_limit=TIME_LIMIT)
    return len(found.support), found.dimension, found.ranges


def many_games(A, B):
    return gl.solve_many(A, B, progress=False)


def mean_study(table):
    return gl.study(table, by="site", row="own", col="other", payoffs="w", agg="mean").complete


def study_command(file):
    columns = "--by site --row own --col other --payoffs w --format csv"
    return command_line("study", file.name, *columns.split())


def load_tree_kernel():
    """Small games use it only once it has loaded."""
    all_equilibria(*RANDOM(16, np.random.default_rng(0)))
