"""The jobs, by name."""

import io
from functools import partial

import calls
import families
import inputs
import many_players
import peers
import populations
import races
import records
import ties
import trees
from inputs import RANDOM, named
from timing import Job

import gamelcp as gl
from gamelcp import catalog

every = partial(Job, solve=calls.all_equilibria, prepare=calls.load_tree_kernel)
stable = partial(Job, solve=calls.all_ess, prepare=calls.load_tree_kernel)
one = partial(Job, solve=calls.one_equilibrium, warm_size=50)


def has(count):
    return lambda found: len(found) == count


def ours(name, solve):
    return peers.Peer(name, "gamelcp", solve, lambda _, first, second: first == second)


RANDOM_GAMES = {
    # The third seed has a tie, where QuantEcon finds 9 of the 11 extreme equilibria.
    "all-8": every(
        "All equilibria, 8x8",
        RANDOM,
        8,
        peers=[peers.VERTICES, peers.NASHPY, peers.GAMBIT_ALL],
        warm_size=4,
        seeds=2,
    ),
    "all-14": every("All equilibria, 14x14", RANDOM, 14, peers=[peers.LRSNASH], ratio=100),
    "all-16": every(
        "All equilibria, 16x16", RANDOM, 16, peers=[peers.VERTICES, peers.LRSNASH], ratio=600
    ),
    "all-24": every("All equilibria, 24x24", RANDOM, 24, limit=10),
    "all-32": every("All equilibria, 32x32", RANDOM, 32, limit=1.6),
    "all-40": every("All equilibria, 40x40", RANDOM, 40, seeds=1),
    "two-cores": every(
        "All equilibria, 35x35, two workers",
        RANDOM,
        35,
        solve=partial(calls.all_equilibria, n_jobs=2),
        peers=[ours("one worker", calls.all_equilibria)],
        ratio=1.7,
        seeds=1,
        warm_size=22,
    ),
    "dominance": every(
        "20x20, where dominance removes nothing",
        inputs.undominated,
        20,
        peers=[ours("without it", calls.without_dominance)],
        ratio=0.95,
        seeds=5,
    ),
    "digits-14": every(
        "Ties: payoffs 0..9, 14x14", inputs.payoffs(0, 9), 14, peers=[peers.LRSNASH], ratio=20
    ),
    "bits-12": every(
        "Ties: payoffs 0 or 1, 12x12",
        inputs.payoffs(0, 1),
        12,
        peers=[peers.LRSNASH],
        ratio=10,
        seeds=5,
    ),
    "penalties": every("18x18, a tenth of the cells -10^9", inputs.penalties, 18, limit=3),
    "one-30": one(
        "One equilibrium, 30x30",
        inputs.no_pure_equilibrium,
        30,
        peers=[peers.CAPPED, peers.HIGHS_MIXED_INTEGER],
        warm_size=10,
    ),
    "one-500": one(
        "One equilibrium, 500x500",
        inputs.no_pure_equilibrium,
        500,
        peers=[peers.CAPPED],
        ratio=10,
        seeds=9,
    ),
    "one-1000": one(
        "One equilibrium, 1000x1000",
        inputs.no_pure_equilibrium,
        1000,
        peers=[peers.CAPPED],
        ratio=10,
        seeds=5,
    ),
    **{
        f"ess-{size}": stable(
            f"All ESS, symmetric matrix of order {size}",
            inputs.symmetric_matrix,
            size,
            peers=[peers.FRACESSA, peers.FAST_FRACESSA],
        )
        for size in (20, 22)
    },
    "ess-100": stable(
        "All ESS, 100 strategies", lambda size, random: RANDOM(size, random)[:1], 100, limit=10
    ),
}

ZERO_SUM_GAMES = {
    "zero-sum-all": every(
        "All equilibria, random 200x200",
        inputs.random_zero_sum,
        200,
        peers=[peers.HIGHS_MINIMAX],
        limit=2,
    ),
    "all-pay": every(
        "All equilibria, all-pay auction, prize 100",
        named(inputs.all_pay),
        101,
        limit=2,
        seeds=1,
        holds=has(4),
    ),
    "all-pay-15": every(
        "All equilibria, all-pay 15x15",
        named(inputs.all_pay),
        15,
        peers=[peers.LRSNASH],
        ratio=20,
        seeds=1,
    ),
    "tullock": every(
        "All equilibria, Tullock contest, 101 bids", inputs.tullock, 101, limit=2, seeds=1
    ),
    "tournament": every(
        "All equilibria, tournament of 201",
        inputs.tournament,
        201,
        peers=[peers.HIGHS_MINIMAX],
        limit=2,
        holds=has(1),
    ),
    "blotto-8": every(
        "All 4,096 equilibria, Blotto with 8 troops",
        inputs.blotto,
        8,
        limit=3,
        seeds=1,
        warm_size=4,
        holds=has(4096),
    ),
    "blotto-20": Job(
        "`optimal_strategies` with its ranges, Blotto with 20 troops",
        inputs.blotto,
        20,
        calls.optimal_strategies,
        limit=3,
        seeds=1,
        warm_size=6,
        holds=lambda found: found[:2] == (111, 76),
    ),
    "zero-sum-50": one(
        "One equilibrium, 50x50",
        inputs.random_zero_sum,
        50,
        peers=[peers.MINMAX, peers.GAMBIT_LP, peers.GAMBIT_LP_FLOATS],
    ),
    "zero-sum": one(
        "One equilibrium, 200x200",
        inputs.random_zero_sum,
        200,
        peers=[peers.MINMAX],
        ratio=1,
        seeds=5,
    ),
    "zero-sum-floats": one(
        "The same with 17-digit floats",
        lambda size, random: inputs.zero_sum(random.random((size, size))),
        200,
        peers=[peers.MINMAX],
    ),
    "outlier": one("One equilibrium, 300x300, one cell -10^6", inputs.one_outlier, 300, limit=0.5),
}

MODELS = {
    "bertrand-15": every(
        "All equilibria, Bertrand 15x15",
        named(inputs.bertrand),
        15,
        peers=[peers.LRSNASH],
        ratio=20,
        seeds=1,
    ),
    "bertrand": every(
        "All equilibria, Bertrand 0..100",
        named(inputs.bertrand),
        101,
        limit=5,
        seeds=1,
        holds=has(2),
    ),
    "cournot": every(
        "All equilibria, Cournot 0..99",
        named(lambda size: catalog.cournot(size - 1)),
        100,
        limit=5,
        seeds=1,
        holds=has(3),
    ),
    "travellers": every(
        "All equilibria, traveller's dilemma 2..100",
        named(partial(catalog.travellers_dilemma, 2)),
        100,
        limit=5,
        seeds=1,
        holds=has(1),
    ),
    "attrition": stable(
        "All ESS, `war_of_attrition(4, 200)`",
        lambda size, _: (catalog.war_of_attrition(4, size).A,),
        200,
        limit=5,
        seeds=1,
        holds=has(1),
    ),
    "memory-one": stable(
        "All ESS, 100 memory-one strategies, from floats", inputs.memory_one, 100, limit=2
    ),
    "stackelberg": Job(
        "`stackelberg`, Cournot 0..99",
        named(lambda size: catalog.cournot(size - 1)),
        100,
        lambda A, B: gl.Game(A, B).stackelberg().payoffs,
        limit=10,
        seeds=1,
        holds=lambda payoffs: payoffs[0] == 2 * 1250,
    ),
    "varian": Job(
        "Correlated equilibrium, Varian's sales, 21 prices",
        inputs.varian,
        21,
        calls.correlated_welfare,
        [peers.HIGHS_CORRELATED],
        limit=1,
        seeds=1,
    ),
    "correlated-50": Job(
        "Correlated equilibrium, random 50x50",
        RANDOM,
        50,
        calls.correlated_welfare,
        [peers.HIGHS_CORRELATED],
        limit=10,
    ),
}

PROGRAMS = {
    "lp": Job(
        "`solve_lp`, the maximin of Cournot 100x100",
        inputs.cournot_maximin,
        100,
        lambda *given: gl.solve_lp(*given).objective,
        [peers.LINPROG],
        ratio=0.1,
        seeds=1,
        warm_size=30,
    ),
    "lcp-1000": Job(
        "Positive definite LCP of order 1000, in floats",
        inputs.positive_definite,
        1000,
        lambda M, q: gl.LCP(M, q).solve(exact=False).z,
        [peers.LEMKE],
        ratio=3,
    ),
    "tridiagonal": Job(
        "Tridiagonal LCP of order 5,000, in floats",
        inputs.tridiagonal,
        5000,
        lambda M, q: gl.LCP(M, q).solve(exact=False),
        limit=2,
        warm_size=300,
        holds=lambda found: found.residual < 1e-9,
    ),
    "lcp-all": Job(
        "All solutions, order 32, M > 0 and q < 0",
        inputs.positive_lcp,
        32,
        calls.all_solutions,
        limit=0.05,
        warm_size=24,
    ),
}

STUDIES = {
    "batch": Job(
        "20,000 random 4x4 games to frames",
        inputs.stacks(4),
        20_000,
        calls.many_games,
        [peers.SUPPORTS],
        ratio=15,
        warm_size=300,
    ),
    **{
        f"batch-{order}": Job(
            f"1,000 random {order}x{order} games",
            inputs.stacks(order),
            1000,
            calls.many_games,
            limit=limit,
            seeds=1,
            warm_size=300,
        )
        for order, limit in ((7, None), (8, 1.7), (9, 2.3))
    },
    "batch-ties": Job(
        "1,000 9x9 games with payoffs 1..10",
        inputs.stacks(9, 10),
        1000,
        calls.many_games,
        limit=12,
        seeds=1,
        warm_size=300,
    ),
    "games-1m": Job(
        "1,000,000 random 3x3 games",
        inputs.stacks(3),
        10**6,
        lambda A, B: calls.many_games(A, B).complete,
        seeds=1,
        warm_size=300,
        holds=bool,
    ),
    "sweep": Job(
        "50x50 Hawk-Dove-Retaliator sweep",
        lambda size, _: (size,),
        50,
        calls.retaliator_sweep,
        limit=3,
        seeds=1,
        warm_size=20,
        holds=lambda counts: counts == {0: 1275, 1: 1225},
    ),
    "means": Job(
        '`study(agg="mean")` on 450,000 rows',
        inputs.replicates,
        10_000,
        calls.mean_study,
        limit=1.4,
        seeds=1,
        warm_size=300,
        holds=bool,
    ),
    "study": Job(
        "`gamelcp study` on 100,000 games, whole process",
        inputs.study_file,
        100_000,
        calls.study_command,
        limit=2.3,
        seeds=1,
        warm_size=300,
    ),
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
    "read-2000": Job(
        "Reading a 2000x2000 CSV of floats",
        inputs.csv_text,
        2000,
        lambda text: gl.read(io.StringIO(text), "zero-sum"),
        limit=3.6,
        seeds=1,
    ),
    "start-up": Job(
        "`gamelcp solve` on a 3x3 file, whole process",
        calls.example_file,
        3,
        partial(calls.command_line, "solve"),
        [peers.NUMPY],
        ratio=1 / 3,
        seeds=9,
    ),
    "compile": Job(
        "Compiling all nine kernels",
        lambda *_: (),
        0,
        calls.compile_kernels,
        seeds=1,
        warm_size=None,
        shown=lambda seconds: f"the slowest: {seconds:.1f} s",
    ),
}

GROUPS = {
    "Random games": RANDOM_GAMES,
    "Loops, hard paths, symmetry and rates": races.JOBS,
    "Games with ties": ties.JOBS,
    "Zero-sum games": ZERO_SUM_GAMES,
    "Other models": MODELS,
    "Game trees": trees.JOBS,
    "Populations and data": populations.JOBS,
    "Logs and experiments": records.JOBS,
    "Exact regimes": families.JOBS,
    "Many players and behaviour": many_players.JOBS,
    "Programs and LCPs": PROGRAMS,
    "Studies, files and start-up": STUDIES,
}
JOBS = {name: job for group in GROUPS.values() for name, job in group.items()}
