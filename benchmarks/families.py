"""The jobs on exact regimes. A random payoff is linear in the parameters."""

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


def dense_group(size, rng, names):
    """Each make-up of the group has payoffs of its own, which is the hardest case."""
    terms = rng.integers(-9, 10, (2, size, 1 + len(names))).astype(object)

    def model(**point):
        table = terms @ [1, *(point[name] for name in names)]
        return gl.GroupGame.from_function(lambda own, others: table[own, others[0]], [0, 1], size)

    return gl.GameFamily.from_model(model, parameters=list(names)), dict.fromkeys(names, (-1, 1))


def public_good(size, _):
    given = {"size": size, "threshold": size // 2, "cost": (0.01, 2), "benefit": (1, 9)}
    return gl.catalog.family("threshold_public_goods"), given


def spence(years, _):
    return gl.catalog.family("spence_education"), {"years": years, "able": (0, 1)}


def repeated(rounds, _):
    stage = gl.SymmetricGame([[1, 5, 0], [0, 4, 0], [0, 0, 3]])
    return gl.GameFamily.from_model(lambda d: stage.repeated(rounds, d)), {"d": (0.1, 1)}


def of_model(family, values, **options):
    return completed(family.regimes(values, **options, time_limit=TIME_LIMIT, progress=False))


job = partial(Job, solve=regimes, warm_size=2, shown=lambda found: f"{len(found)} regimes")
one, two, stable = (
    partial(linear, names="t"),
    partial(linear, names="st"),
    partial(regimes, symmetric=True),
)

JOBS = {
    "regimes-5": job("One parameter, 5x5", one, 5, limit=5),
    "regimes-8": job("The same, 8x8", one, 8, seeds=1, limit=4),
    "regimes-10": job("The same, 10x10", one, 10, seeds=1),
    "regimes-ess-11": job("The ESS of 11 strategies", one, 11, solve=stable, seeds=1),
    "plane-3": job("Two parameters, 3x3", two, 3, limit=5),
    "plane-4": job("The same, 4x4", two, 4, seeds=1, limit=30),
    "plane-ess-4": job("Two parameters, the ESS of 4 strategies", two, 4, solve=stable, seeds=1),
    "fold-20": job(
        "A random group of 20, one parameter",
        partial(dense_group, names="t"),
        20,
        solve=of_model,
        limit=5,
        warm_size=3,
    ),
    "fold-good": job(
        "A threshold public good for 20, two parameters",
        public_good,
        20,
        solve=of_model,
        seeds=1,
        limit=5,
        warm_size=4,
    ),
    "fold-plane": job(
        "A random group of 12, two parameters",
        partial(dense_group, names="st"),
        12,
        solve=of_model,
        seeds=1,
        warm_size=3,
    ),
    "prior": job("Spence's prior, D1", spence, 4, solve=partial(of_model, refine="d1"), seeds=1),
    "discount": job(
        "The discount factor, 3x3 three times, pure",
        repeated,
        3,
        solve=partial(of_model, refine="subgame-perfect", pure=True),
        seeds=1,
    ),
}
