"""The jobs that start from records: logs of matches, and choices in experiments."""

import io
import warnings
from functools import partial

import numpy as np
import pandas as pd
from peers import Peer
from scipy.special import expit
from timing import Job

import gamelcp as gl


def log(size, lines, rng, spread=1.0):
    """Competitors differ in strength and in how often they play, and some beat others in cycles."""
    strengths, cycles = spread * rng.normal(size=size), 0.4 * rng.normal(size=(size, size))
    chances = expit(strengths[:, None] - strengths + cycles - cycles.T)
    weights = 0.2 + rng.random(size)
    firsts = rng.choice(size, lines, p=weights / weights.sum())
    seconds = (firsts + rng.integers(1, size, lines)) % size
    names = np.array([f"model-{at:03}" for at in range(size)], object)
    winners = np.where(rng.random(lines) < chances[firsts, seconds], names[firsts], names[seconds])
    winners[rng.random(lines) < 0.2] = "draw"
    return pd.DataFrame({"a": names[firsts], "b": names[seconds], "winner": winners})


def read(source):
    with warnings.catch_warnings(action="ignore"):
        return gl.matches(source, first="a", second="b", result="winner")


def tournament(size, rng, spread=1.0):
    """The peers start from the table in floats, and gamelcp from its exact game."""
    found = read(log(size, 10 * size**2, rng, spread))
    return found, np.asarray(found.game.A, float)


def shares(found, _, method="nash"):
    return found.ranking(method).share.sort_index().to_numpy()


def _nash_averaging(_, scores):
    import pyspiel
    from open_spiel.python.algorithms.nash_averaging import nash_averaging

    edges = (scores - scores.T) / 2
    return nash_averaging(pyspiel.create_matrix_game(edges, -edges))[0].ravel()


def _alpha_rank(_, scores):
    from open_spiel.python.egt import alpharank

    with warnings.catch_warnings(action="ignore"):
        return alpharank.compute([scores])[2]


def agrees(_, ours, theirs):
    return np.allclose(ours, theirs, atol=1e-3)


def claims(size, rng):
    game = gl.catalog.travellers_dilemma(80, 79 + size, bonus=5)
    return game, [rng.multinomial(100, mix) for mix in game.qre(0.5).mixes]


NASH = Peer("OpenSpiel", "cvxpy", _nash_averaging, agrees)
ALPHA = Peer("OpenSpiel", "networkx", _alpha_rank, agrees)

JOBS = {
    "rank-nash": Job("Nash averaging, 100 competitors", tournament, 100, shares, [NASH], ratio=1),
    "rank-cycles": Job(
        "The same, all equally strong", partial(tournament, spread=0), 100, shares, [NASH], ratio=1
    ),
    "rank-alpha": Job(
        "Alpha-rank, 100 competitors",
        tournament,
        100,
        partial(shares, method="alpha-rank"),
        [ALPHA],
        ratio=1,
    ),
    "log-frame": Job(
        "A million lines of 100 competitors, from a DataFrame to a ranking",
        lambda size, rng: (log(size, 10**6, rng),),
        100,
        lambda frame: read(frame).ranking(),
        limit=3,
        seeds=1,
    ),
    "log-file": Job(
        "The same, from CSV",
        lambda size, rng: (log(size, 10**6, rng).to_csv(index=False).encode(),),
        100,
        lambda data: read(io.BytesIO(data)).ranking(),
        limit=3,
        seeds=1,
    ),
    "rank-draws": Job(
        "1,000 resamples of 15 competitors",
        tournament,
        15,
        lambda found, _: found.ranking(draws=1000, seed=0),
        limit=3,
    ),
    "fit-claims": Job(
        "A fit of lambda, the traveller's dilemma with 121 claims",
        claims,
        121,
        lambda game, counts: game.fit(counts),
        limit=2,
    ),
}
