"""The jobs on finite populations and on noisy data."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
from peers import Peer
from timing import Job

import gamelcp as gl


def uniform(count, rng):
    return (rng.random((count, count)),)


def rare_mutations(A):
    game = gl.SymmetricGame(A)
    return game.fixation(1000, 0.01).to_numpy(), game.stationary(1000, 0.01).to_numpy()


def _egttools(A):
    """Its compiled class, with a large cache. Selection is weak, so it rounds no chance to 0."""
    import egttools

    game = egttools.games.Matrix2PlayerGameHolder(len(A), A)
    model = egttools.analytical.PairwiseComparison(1000, game, 10**6)
    steps, fixation = model.calculate_transition_and_fixation_matrix_sml(0.01)
    return fixation, egttools.utils.calculate_stationary_distribution(steps.T)


def _same_chances(_, ours, theirs):
    others = ~np.identity(len(ours[0]), bool)
    return np.allclose(ours[0][others], theirs[0][others], 1e-8, 0) and np.allclose(
        ours[1], theirs[1], 1e-6, 0
    )


STEPS = 2_000_000


def simulated(A, mutation):
    with warnings.catch_warnings(action="ignore", category=gl.MixingWarning):
        return gl.SymmetricGame(A).simulate(100, mutation=mutation, steps=STEPS)


def _egttools_simulated(A, mutation):
    """One run of the same steps, with the cache that was quickest."""
    import egttools

    game = egttools.games.Matrix2PlayerGameHolder(len(A), A)
    model = egttools.numerical.PairwiseComparisonNumerical(100, game, 10**4)
    return model.estimate_strategy_distribution(1, STEPS, STEPS // 10, 1.0, mutation)


def _within_errors(_, ours, theirs):
    return not ours.has_mixed or (abs(ours.shares - theirs) < 6 * ours.errors + 0.01).all()


def simulation(mutation):
    peer = Peer(
        "EGTtools", "egttools", partial(_egttools_simulated, mutation=mutation), _within_errors
    )
    title = f"Two million steps, 5 strategies, size 100, mutation {mutation:g}"
    return Job(
        title, uniform, 5, partial(simulated, mutation=mutation), [peer], ratio=5, warm_size=2
    )


def lab_table(rows, rng, unit):
    shares = rng.dirichlet(np.ones(10), rows)
    amounts = shares if unit == "shares" else rng.multinomial(200, shares)
    return rng.random((10, 10)), pd.DataFrame(amounts).assign(well=range(rows))


def screening(unit):
    def screened(A, table):
        return gl.SymmetricGame(A).screen(table).to_frame()

    title = f"Screening 20,000 candidates of 10 strategies, as {unit}, to a frame"
    return Job(title, partial(lab_table, unit=unit), 20_000, screened, limit=5, seeds=1)


def replicates(count, rng):
    A = rng.random((count, count))
    lines = [
        (i, j, value + rng.normal(0, 0.1)) for (i, j), value in np.ndenumerate(A) for _ in range(3)
    ]
    return (gl.estimate(pd.DataFrame(lines), row=0, col=1, payoff=2),)


def memory_one(count, rng):
    return (dict(enumerate(rng.random((count, 5)))),)


JOBS = {
    "fixation-16": Job(
        "Fixation and the long run, 16 strategies, size 1,000",
        uniform,
        16,
        rare_mutations,
        [Peer("EGTtools", "egttools", _egttools, _same_chances)],
        ratio=100,
        warm_size=3,
    ),
    "fixation-500": Job(
        "The long run, 500 strategies, size 1,000",
        uniform,
        500,
        lambda A: gl.SymmetricGame(A).stationary(1000),
        limit=10,
        seeds=1,
    ),
    "chain": Job(
        "The whole chain, 3 strategies, size 300",
        uniform,
        3,
        lambda A: gl.SymmetricGame(A).stationary(300, mutation=0.001),
        limit=3,
        seeds=1,
        warm_size=2,
    ),
    "simulate": simulation(0.01),
    "simulate-rare": simulation(0.00001),
    "screen-counts": screening("counts"),
    "screen-shares": screening("shares"),
    "bootstrap": Job(
        "1,000 draws of an estimated 3x3 game",
        replicates,
        3,
        lambda found: found.bootstrap(1000),
        limit=0.1,
        warm_size=2,
    ),
    "endless": Job(
        "Building the endless dilemma of 100 stochastic strategies",
        memory_one,
        100,
        lambda rules: gl.catalog.repeated_prisoners_dilemma(rules, continuation=1, error=0.01),
        limit=1,
    ),
}
