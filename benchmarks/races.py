"""Jobs that people run in loops or use as benchmarks: one equilibrium, symmetry and win rates."""

import tempfile
from functools import cache, partial
from math import comb

import calls
import inputs
import numpy as np
import peers
import ties
from inputs import RANDOM
from timing import Job

import gamelcp as gl

# One small game is too quick to time alone, so each job solves this many, one call at a time.
LOOP = 100


def random_floats(size, random):
    return tuple(random.random((2, size, size)))


def looped(make):
    return lambda size, random: ([make(size, random) for _ in range(LOOP)],)


def each(solve):
    return lambda games: [solve(*game) for game in games]


def for_each(peer):
    """Floats may go astray at a tie, so one game in a hundred may disagree."""

    def agrees(data, ours, theirs):
        return sum(map(peer.agrees, data[0], ours, theirs)) >= 0.99 * LOOP

    return peer._replace(solve=each(peer.solve), agrees=agrees)


def in_floats(A, B):
    return tuple(gl.Game(A, B).equilibrium(exact=False))


def in_fractions(A, B):
    return tuple(gl.Game(A, B).equilibrium())


def listed(A, B):
    return [(e.x, e.y) for e in gl.Game(A, B).equilibria()]


@cache
def load_kernels():
    """Small games use them only after a large game, or a long loop."""
    calls.load_tree_kernel()
    gl.catalog.random_game(50).equilibrium(exact=False)
    for _ in range(600):
        listed([[1]], [[1]])


def generated(name, *sizes, **options):
    """One of QuantEcon's generators, with its own arguments."""

    def make(_, random):
        import quantecon.game_theory as generators

        seed = {} if name == "sgc_game" else {"random_state": int(random.integers(1000))}
        A, B = getattr(generators, name)(*sizes, **options, **seed).payoff_arrays
        return A, np.ascontiguousarray(B.T)

    return make


def covariant(size, random):
    draws = random.multivariate_normal([0, 0], [[1, -0.5], [-0.5, 1]], (size, size))
    return tuple((1000 * draws).round().astype(int).transpose(2, 0, 1))


def within(seconds, A, B):
    try:
        return tuple(gl.Game(A, B).equilibrium(time_limit=seconds))
    except TimeoutError:
        return None


def win_rates(size, random):
    wins = random.integers(200, 500, (size, size))
    return (wins / (wins + wins.T),)


def stack_of_rates(count, random):
    return (np.array([win_rates(14, random)[0] for _ in range(count)]),)


def shuffled_circular(size, random):
    (A,), order = inputs.circular(size, random), random.permutation(size)
    return (A[np.ix_(order, order)],)


def coordination(size, _):
    return (np.identity(size, int),) * 2


def orbit_sizes(A, B):
    found = gl.Game(A, B).equilibria(up_to_symmetry=True, progress=False)
    return [equilibrium.multiplicity for equilibrium in calls.completed(found)]


def saved(number_format, size, random):
    file = tempfile.NamedTemporaryFile(suffix=".csv")  # noqa: SIM115 (it lasts as long as the job)
    np.savetxt(file.name, random.random((size, size)), number_format, delimiter=",")
    return (file,)


def read(file):
    return gl.read(file.name, "zero-sum")


loop = partial(Job, prepare=load_kernels, warm_size=3, seeds=1)
hard = partial(Job, solve=calls.one_equilibrium, prepare=load_kernels, warm_size=None)
CAPS = [peers.capped(cap) for cap in (None, 10, 40)]
LOOPED_CAPS = list(map(for_each, CAPS))
PATIENT_CAPS = [peer._replace(cap=10, may_fail=True) for peer in CAPS]
ENUMERATORS = list(map(for_each, [peers.VERTEX_PAIRS, peers.SUPPORT_PAIRS]))
GENERATORS = {
    "blotto": ("`blotto_game(3, 30, 0.5)`", generated("blotto_game", 3, 30, 0.5)),
    "ranking": ("`ranking_game(500)`", generated("ranking_game", 500)),
    "tournament": ("`tournament_game(33, 2)`", generated("tournament_game", 33, 2)),
    "unit-vector": ("`unit_vector_game(500)`", generated("unit_vector_game", 500)),
}

JOBS = {
    **{
        f"floats-{size}": loop(
            f"One equilibrium of each of {LOOP} games, `exact=False`, {size}x{size}",
            looped(random_floats),
            size,
            each(in_floats),
            LOOPED_CAPS,
            best_ratio=0.25,
        )
        for size in (3, 10, 25, 40, 100)
    },
    **{
        f"fractions-{size}": loop(
            f"The same in fractions, whole payoffs, {size}x{size}",
            looped(RANDOM),
            size,
            each(in_fractions),
            LOOPED_CAPS,
            best_ratio=0.07,
        )
        for size in (3, 10, 25, 40, 100)
    },
    **{
        f"small-{size}": loop(
            f"All equilibria of each of {LOOP} games, {size}x{size}",
            looped(inputs.payoffs(1, 10**6)),
            size,
            each(listed),
            ENUMERATORS,
            best_ratio=0.5,
        )
        for size in range(2, 9)
    },
    "sgc": hard(
        "One equilibrium, `sgc_game(100)`",
        generated("sgc_game", 100),
        0,
        peers=PATIENT_CAPS,
        best_ratio=0.33,
        seeds=1,
    ),
    **{
        f"one-{name}": hard(
            f"The same, {title}", make, 0, peers=PATIENT_CAPS, best_ratio=1, seeds=5
        )
        for name, (title, make) in GENERATORS.items()
    },
    "sales-200": hard("The same, Varian's sales, 200 prices", ties.sales, 200, limit=3, seeds=1),
    "sales-500": hard("The same, 500 prices", ties.sales, 500, limit=3, seeds=1),
    **{
        f"covariant-{size}": hard(
            f"The same, {size}x{size} with the correlation -0.5, for up to 30 s",
            covariant,
            size,
            solve=partial(within, 30),
            seeds=5,
            warm_size=50,
            tally=lambda answers: f"solved: {sum(map(bool, answers))} of {len(answers)}",
        )
        for size in (100, 200)
    },
    "ess-circular": Job(
        "All 4,410 ESS of the circular matrix, shuffled",
        shuffled_circular,
        21,
        calls.all_ess,
        [
            peers.CIRCULAR._replace(
                solve=lambda _: peers.CIRCULAR.solve(*inputs.circular(21, None))
            ),
            peers.FRACESSA,
        ],
        limit=0.13,
        seeds=1,
        prepare=calls.load_tree_kernel,
        holds=lambda found: len(found) == 4410,
    ),
    "orbits-40": Job(
        "Pure coordination, 40x40, up to symmetry",
        coordination,
        40,
        orbit_sizes,
        limit=3,
        seeds=1,
        holds=lambda sizes: sizes == [comb(40, size) for size in range(1, 41)],
    ),
    "rates-all": Job(
        "All equilibria, win rates of 90",
        win_rates,
        90,
        lambda A: [e.x for e in calls.completed(gl.SymmetricGame(A).equilibria())],
        limit=1,
        warm_size=41,
    ),
    "rates-ess": Job("All ESS of the same", win_rates, 90, calls.all_ess, limit=1, warm_size=41),
    "rates-batch": Job(
        "`solve_many`, 300 tables of win rates of 14",
        stack_of_rates,
        300,
        lambda A: gl.solve_many(A, kind="symmetric", progress=False).complete,
        limit=0.5,
        warm_size=300,
        holds=bool,
    ),
    "read-700": Job(
        "Reading a 700x700 CSV of floats",
        partial(saved, "%s"),
        700,
        read,
        limit=0.12,
        seeds=1,
    ),
    "read-savetxt": Job(
        "The same, as NumPy's `savetxt` writes it",
        partial(saved, "%.18e"),
        700,
        read,
        limit=4.4,
        seeds=1,
    ),
}
