"""The jobs on exact regimes. Each payoff is linear in the parameters, with whole coefficients."""

from functools import partial

from calls import TIME_LIMIT, completed
from timing import Job

import gamelcp as gl


def linear(size, rng, names):
    def formula():
        return " + ".join(f"{rng.integers(-99, 100)}*{name}" for name in ["1", *names])

    return names, *([[formula() for _ in range(size)] for _ in range(size)] for _ in "AB")


def regimes(names, A, B, symmetric=False):
    family = gl.GameFamily(A, kind="symmetric") if symmetric else gl.GameFamily(A, B)
    return completed(
        family.regimes(**dict.fromkeys(names, (-1, 1)), time_limit=TIME_LIMIT, progress=False)
    )


job = partial(Job, solve=regimes, warm_size=2, shown=lambda found: f"{len(found)} regimes")
one, two, stable = (
    partial(linear, names="t"),
    partial(linear, names="st"),
    partial(regimes, symmetric=True),
)

JOBS = {
    "regimes-5": job("One parameter, 5x5", one, 5, limit=5),
    "regimes-7": job("The same, 7x7", one, 7, seeds=1),
    "regimes-8": job("The same, 8x8", one, 8, seeds=1),
    "plane-3": job("Two parameters, 3x3", two, 3, limit=5),
    "plane-4": job("The same, 4x4", two, 4, seeds=1),
    "plane-ess-3": job("Two parameters, the ESS of 3 strategies", two, 3, solve=stable, limit=5),
    "plane-ess-4": job("The same, 4 strategies", two, 4, solve=stable, seeds=1),
}
