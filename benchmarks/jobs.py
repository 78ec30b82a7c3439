"""What is timed: from arrays to the final answer, as a geometric mean over seeded games."""

import compileall
import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import inputs
import numpy as np
import peers
from inputs import RANDOM
from timing import Job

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


def command_line(path):
    return subprocess.run(
        [Path(sys.executable).with_name("gamelcp"), "solve", path],
        capture_output=True,
        text=True,
        check=True,
    ).stdout


def compile_kernels():
    code = (
        "import gamelcp as gl, numpy as np; g = gl.catalog.coordination; "
        "g(11).equilibria(time_limit=0.02); g(50).equilibrium(); gl.solve_many(np.ones((300, 1, "
        "1)), kind='symmetric')"
    )
    with tempfile.TemporaryDirectory() as empty:
        subprocess.run(
            [sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": empty}, check=True
        )


def textbook(title, model, size, count):
    return Job(
        title,
        inputs.named(model),
        size,
        all_equilibria,
        limit=5,
        seeds=1,
        holds=lambda found: len(found) == count,
    )


def ess_job(size):
    return Job(
        f"All ESS, random symmetric matrix of order {size}",
        inputs.symmetric_matrix,
        size,
        all_ess,
        peers.FRACESSA,
        seeds=5,
    )


def without_dominance(A, B):
    with patch(
        "gamelcp.games.enumeration.surviving", lambda *_: [range(count) for count in A.shape]
    ):
        return all_equilibria(A, B)


WITHOUT_DOMINANCE = peers.Peer(
    "without it", "gamelcp", without_dominance, lambda _, ours, theirs: ours == theirs
)
ONE_WORKER = peers.Peer(
    "one worker", "joblib", all_equilibria, lambda _, ours, theirs: ours == theirs
)

JOBS = {
    "all-8": Job(
        "All equilibria, random 8x8", RANDOM, 8, all_equilibria, peers.NASHPY, warm_size=4
    ),
    "all-14": Job("All equilibria, random 14x14", RANDOM, 14, all_equilibria, peers.LRSNASH, 100),
    "all-16": Job("All equilibria, random 16x16", RANDOM, 16, all_equilibria, peers.LRSNASH, 100),
    "all-16q": Job("All equilibria, random 16x16", RANDOM, 16, all_equilibria, peers.VERTICES, 200),
    "all-24": Job("All equilibria, random 24x24", RANDOM, 24, all_equilibria, limit=10),
    "all-32": Job("All equilibria, random 32x32", RANDOM, 32, all_equilibria, limit=60),
    "two-cores": Job(
        "All equilibria, random 35x35, two workers",
        RANDOM,
        35,
        lambda A, B: all_equilibria(A, B, 2),
        ONE_WORKER,
        1.7,
        seeds=1,
        warm_size=22,
    ),
    "dominance": Job(
        "Random 20x20, where dominance removes nothing",
        inputs.undominated,
        20,
        all_equilibria,
        WITHOUT_DOMINANCE,
        0.95,
        seeds=5,
    ),
    "bertrand-15": Job(
        "Ties: Bertrand 15x15",
        inputs.named(inputs.bertrand),
        15,
        all_equilibria,
        peers.LRSNASH,
        20,
        seeds=1,
    ),
    "all-pay-15": Job(
        "Ties: all-pay 15x15",
        inputs.named(inputs.all_pay),
        15,
        all_equilibria,
        peers.LRSNASH,
        20,
        seeds=1,
    ),
    "digits-14": Job(
        "Ties: payoffs 0..9, 14x14", inputs.payoffs(0, 9), 14, all_equilibria, peers.LRSNASH, 20
    ),
    "bits-12": Job(
        "Ties: payoffs 0 or 1, 12x12",
        inputs.payoffs(0, 1),
        12,
        all_equilibria,
        peers.LRSNASH,
        1,
        seeds=5,
    ),
    "travellers": textbook(
        "Traveller's dilemma 2..100", lambda size: catalog.travellers_dilemma(2, size), 100, 1
    ),
    "cournot": textbook("Cournot 0..99", lambda size: catalog.cournot(size - 1), 100, 3),
    "bertrand": textbook("Bertrand 0..100", inputs.bertrand, 101, 2),
    "all-pay": textbook("All-pay auction 0..24", inputs.all_pay, 25, 4),
    "one-500": Job(
        "One equilibrium, random 500x500",
        inputs.no_pure_equilibrium,
        500,
        one_equilibrium,
        peers.CAPPED,
        10,
        seeds=9,
        warm_size=50,
    ),
    "one-1000": Job(
        "One equilibrium, random 1000x1000",
        inputs.no_pure_equilibrium,
        1000,
        one_equilibrium,
        peers.CAPPED,
        10,
        seeds=5,
        warm_size=50,
    ),
    "zero-sum": Job(
        "One equilibrium, zero-sum 200x200",
        lambda size, random: inputs.zero_sum(RANDOM(size, random)[0]),
        200,
        one_equilibrium,
        peers.UNCAPPED,
        1,
        seeds=5,
        warm_size=50,
    ),
    "zero-sum-floats": Job(
        "The same with 17-digit floats",
        lambda size, random: inputs.zero_sum(random.random((size, size))),
        200,
        one_equilibrium,
        peers.UNCAPPED,
        warm_size=50,
    ),
    "lcp-1000": Job(
        "Positive definite LCP of order 1000, in floats",
        inputs.positive_definite,
        1000,
        lambda M, q: gl.LCP(M, q).solve(exact=False).z,
        peers.LEMKE,
        3,
    ),
    "ess-20": ess_job(20),
    "ess-22": ess_job(22),
    "ess-24": ess_job(24),
    "ess-circular": Job(
        "All 4,410 ESS of the circular matrix",
        inputs.circular,
        21,
        all_ess,
        peers.FRACESSA,
        1,
        seeds=1,
        holds=lambda found: len(found) == 4410,
    ),
    "ess-100": Job(
        "All ESS, random game of 100 strategies",
        lambda size, random: RANDOM(size, random)[:1],
        100,
        all_ess,
        limit=10,
    ),
    "attrition": Job(
        "All ESS, 60-step war of attrition, prize 4",
        inputs.named(lambda size: catalog.war_of_attrition(4, size - 1).to_game()),
        60,
        lambda A, _: all_ess(A),
        limit=10,
        seeds=1,
    ),
    "batch": Job(
        "20,000 random 4x4 games to frames",
        inputs.stacks,
        20_000,
        lambda A, B: gl.solve_many(A, B, progress=False),
        peers.SUPPORTS,
        10,
        warm_size=300,
    ),
    "sweep": Job(
        "50x50 Hawk-Dove-Retaliator sweep",
        lambda size, _: (size,),
        50,
        retaliator_sweep,
        limit=3,
        seeds=1,
        warm_size=20,
        holds=lambda counts: counts == {0: 1275, 1: 1225},
    ),
    **{
        f"games-{name}": Job(
            f"{count:,} random 3x3 games",
            lambda size, random: tuple(random.integers(1, 1001, (2, size, 3, 3))),
            count,
            lambda A, B: gl.solve_many(A, B, progress=False).complete,
            seeds=1,
            warm_size=300,
            holds=bool,
        )
        for name, count in (("100k", 10**5), ("1m", 10**6))
    },
    "floats-in": Job(
        "Two 1000x1000 float arrays to a Game",
        lambda size, random: tuple(random.random((2, size, size))),
        1000,
        gl.Game,
        limit=0.5,
        seeds=1,
    ),
    "integers-in": Job(
        "Two 1000x1000 integer arrays to a Game", RANDOM, 1000, gl.Game, limit=0.05, seeds=1
    ),
    **{
        f"read-{size}": Job(
            f"Reading a {size}x{size} CSV of floats",
            inputs.csv_text,
            size,
            lambda text: gl.read(io.StringIO(text), "zero-sum"),
            seeds=1,
        )
        for size in (500, 2000)
    },
    "start-up": Job(
        "`gamelcp solve` on a 3x3 file, whole process",
        example_file,
        3,
        command_line,
        peers.NUMPY,
        1 / 3,
        seeds=9,
    ),
    "compile": Job(
        "Compiling all kernels, whole process",
        lambda *_: (),
        0,
        compile_kernels,
        limit=15,
        seeds=1,
        warm_size=None,
    ),
}
