"""How far each long call runs past a time limit of one second, printing included.

python benchmarks/overruns.py
"""

import time
import warnings
from contextlib import suppress

import numpy as np
import pandas as pd

import gamelcp as gl

LIMIT = 1


def calls():
    """Each is a function, and the arguments that make it run long."""
    A, B, C = np.random.default_rng(0).integers(1, 1001, (3, 100, 100))
    large = np.random.default_rng(0).integers(1, 1001, (2, 400, 400))
    game, population, lcp = gl.Game(A, B), gl.SymmetricGame(A), gl.LCP(A - 500, B[0] - 500)
    runs = pd.DataFrame({"own": list("AABB") * 2, "other": list("ABAB") * 2, "w": range(8)})
    return [
        (game.equilibria,),
        (gl.Game(*large).equilibrium, "lemke"),
        (gl.Game(*large).undominated,),
        (gl.Game(*large).correlated_equilibrium,),
        (game.correlated_equilibrium,),
        (game.degeneracy,),
        (gl.Game.zero_sum(large[0]).optimal_strategies,),
        (population.equilibria,),
        (gl.SymmetricGame(large[0]).ess,),
        (population.screen,),
        (gl.SymmetricGame(large[0]).invasion_table,),
        (population.rest_points,),
        (population.replicator, np.full(100, 0.01), [0, 10**6]),
        (gl.SymmetricGame(A[:9, :9]).basins, 10**5),
        (lcp.solutions,),
        (lcp.complementary_cones,),
        (gl.LCP(A + A.T - 300, B[0]).matrix_classes,),
        (gl.solve_qp, -np.eye(50), [0] * 50, np.vstack([np.eye(50), -np.eye(50)]), [1] * 100),
        (gl.stationary_point, A - 500, B[0] - 500, C, C[0]),
        (gl.estimate(runs, row="own", col="other", payoff="w").bootstrap, 10**5),
        (gl.plot.payoff_region, gl.Game(A[:20, :20], B[:20, :20])),
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    gl.catalog.random_game(16).equilibria()
    gl.catalog.random_game(50).equilibrium()
    for function, *arguments in calls():
        start = time.perf_counter()
        with suppress(TimeoutError):
            str(function(*arguments, time_limit=LIMIT))
        print(
            f"{function.__qualname__:34} {time.perf_counter() - start - LIMIT:+.2f} s", flush=True
        )
