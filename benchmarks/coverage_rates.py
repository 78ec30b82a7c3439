"""How often each kind of interval covers the truth, in seeded simulations at the level 0.95.

python benchmarks/coverage_rates.py [RUNS]
"""

import sys
import warnings
from functools import partial
from itertools import combinations, product

import numpy as np
import pandas as pd
from scipy.special import expit

import gamelcp as gl


def covers(interval, truth):
    return interval[0] - 1e-9 <= truth <= interval[1] + 1e-9


def ranking(size, per_pair, method, rng, least=0.01):
    """Strengths and cycles are drawn afresh. Only shares of `least` or more are judged."""
    strengths, cycles = 0.5 * rng.normal(size=size), 0.5 * rng.normal(size=(size, size))
    chances = expit(strengths[:, None] - strengths + cycles - cycles.T)
    pairs = list(combinations(range(size), 2))

    def ranked(wins, total, draws):
        lines = [(*pair, won, total - won) for pair, won in zip(pairs, wins, strict=True)]
        log = pd.DataFrame(lines, columns=list("abwl"))
        found = gl.matches(log, first="a", second="b", wins="w", losses="l")
        return found.ranking(method, draws, seed=0).sort_index()

    truth = ranked([round(chances[pair] * 10**6) for pair in pairs], 10**6, 0).share
    frame = ranked([rng.binomial(per_pair, chances[pair]) for pair in pairs], per_pair, 400)
    is_covered = (frame.share_low <= truth + 1e-9) & (truth - 1e-9 <= frame.share_high)
    return is_covered[truth >= least].tolist()


def first_share(found, truth):
    """If no draw has the mixed equilibrium, the interval has missed."""
    rows = found.bootstrap(500).query("support == '0+1, 0+1'")
    return [len(rows) > 0 and covers(rows[["row:0_low", "row:0_high"]].iloc[0].tolist(), truth)]


def kicks(per_cell, rng):
    rates = [[0.58, 0.95], [0.93, 0.70]]
    lines = [
        (i, j, int(rng.random() < rates[i][j]))
        for i, j, _ in product((0, 1), (0, 1), range(per_cell))
    ]
    table = pd.DataFrame(lines, columns=list("rcg"))
    return first_share(gl.estimate(table, row="r", col="c", payoff="g", kind="zero-sum"), 23 / 60)


def two_players(per_cell, rng):
    A, B = [[3, 0], [0, 2]], [[0, 2], [3, 0]]
    lines = [(i, j, A[i][j], B[i][j]) for i, j, _ in product((0, 1), (0, 1), range(per_cell))]
    table = pd.DataFrame(lines, columns=list("rcab"))
    noise = rng.multivariate_normal([0, 0], [[0.5, 0.3], [0.3, 0.5]], len(table))
    table[["a", "b"]] = (table[["a", "b"]] + noise).round(3)
    return first_share(gl.estimate(table, row="r", col="c", payoffs=("a", "b")), 3 / 5)


def pennies(r):
    """These are three treatments of matching pennies, for players with the risk aversion r."""

    def utility(money):
        return np.array(money, float) ** (1 - r) / (1 - r)

    return {
        top: gl.Game(utility([[top, 4], [4, 8]]), utility([[4, 8], [8, 4]])) for top in (5, 12, 32)
    }


def experiment(subjects, likeness, rng):
    """Each subject makes 20 choices. `likeness` is the correlation between two of them."""
    lines = []
    for top, game in pennies(0.4).items():
        mixes = game.qre(1.2).mixes
        for subject in range(subjects):
            player = subject % 2
            mix = (
                rng.dirichlet(np.array(mixes[player]) * (1 / likeness - 1))
                if likeness
                else mixes[player]
            )
            counts = rng.multinomial(20, mix)
            lines += [(top, f"{top}-{subject}", player, *each) for each in enumerate(counts)]
    return pd.DataFrame(lines, columns=["game", "id", "player", "choice", "count"])


def pooled(subjects, likeness, subject, rng):
    found = gl.fit(pennies(0.4), experiment(subjects, likeness, rng), by="game", subject=subject)
    return [covers(found.intervals["lambda"], 1.2)]


def risk_aversion(likeness, subject, rng):
    data = experiment(40, likeness, rng)
    found = gl.fit(pennies, data, by="game", subject=subject, parameters={"r": (-0.5, 0.9)})
    return [covers(found.intervals["lambda"], 1.2), covers(found.intervals["r"], 0.4)]


def levels(rng):
    game = gl.catalog.travellers_dilemma(2, 9)
    counts = [rng.multinomial(60, mix) for mix in game.level_k(1.5).mixes]
    return [
        covers(
            gl.fit(
                {0: game, 1: game}, {0: counts[:1] + [None], 1: [None, counts[1]]}, "level-k"
            ).intervals["tau"],
            1.5,
        )
    ]


# Each has its simulation, and the part of the runs that it gets.
CASES = {
    "Nash share, 8 competitors, 10 matches a pair": (partial(ranking, 8, 10, "nash"), 1),
    "The same, 100 matches a pair": (partial(ranking, 8, 100, "nash"), 1),
    "The same, 30 competitors, 5 matches a pair": (partial(ranking, 30, 5, "nash"), 0.25),
    "The same, counting the shares that are truly under 1% too": (
        partial(ranking, 30, 5, "nash", least=0),
        0.25,
    ),
    "Alpha-rank share, 8 competitors, 100 matches a pair": (
        partial(ranking, 8, 100, "alpha-rank"),
        0.25,
    ),
    "Kicker's share, 30 kicks a cell": (partial(kicks, 30), 1),
    "The same, 200 kicks a cell": (partial(kicks, 200), 1),
    "Two players' share, 5 noisy payoffs a cell": (partial(two_players, 5), 1),
    "The same, 30 a cell": (partial(two_players, 30), 1),
    "Pooled λ, independent choices": (partial(pooled, 20, 0, None), 1),
    "The same, correlated choices, without `subject`": (partial(pooled, 20, 0.3, None), 1),
    "The same, resampling 60 subjects": (partial(pooled, 20, 0.3, "id"), 1),
    "The same, resampling 24 subjects": (partial(pooled, 8, 0.3, "id"), 1),
    "λ and risk aversion, independent choices": (partial(risk_aversion, 0, None), 0.125),
    "The same, correlated choices, resampling 120 subjects": (
        partial(risk_aversion, 0.3, "id"),
        0.125,
    ),
    "Pooled τ of level-k, 120 choices": (levels, 1),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    runs = int(sys.argv[1]) if sys.argv[1:] else 400
    for title, (simulate, part) in CASES.items():
        seeds = range(round(runs * part))
        verdicts = [each for seed in seeds for each in simulate(np.random.default_rng(seed))]
        print(f"| {title} | {len(seeds)} | {np.mean(verdicts):.1%} |", flush=True)
