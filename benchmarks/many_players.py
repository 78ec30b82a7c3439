"""The jobs on three or more players, and on quantal response."""

from functools import partial
from itertools import permutations

import numpy as np
from calls import TIME_LIMIT, completed
from peers import Peer
from timing import Job

import gamelcp as gl

NEAR = 1e-4


def tables(players):
    return lambda size, rng: (rng.integers(1, 1001, (players, *[size] * players)),)


def pairs(size, rng):
    return ({pair: rng.integers(1, 1001, (size, size)) for pair in permutations(range(size), 2)},)


def choices(size, rng):
    """A game, and a thousand choices by each player from one of its logit equilibria."""
    (payoffs,) = tables(2)(size, rng)
    return payoffs, [rng.multinomial(1000, mix) for mix in gl.Game(*payoffs).qre(0.02).mixes]


def flat(mixes):
    return np.array([float(share) for mix in mixes for share in mix])


def every(payoffs):
    found = gl.MultiplayerGame(payoffs).equilibria(time_limit=TIME_LIMIT, progress=False)
    return [flat(equilibrium) for equilibrium in completed(found)]


def one(payoffs):
    return gl.MultiplayerGame(payoffs).equilibrium()


def gambit_game(payoffs):
    import pygambit

    return pygambit, pygambit.StrategicGame.from_arrays(*payoffs)


def gambit_shares(game, profile):
    return flat([profile[own][s] for s in game.get_strategies(own)] for own in game.players)


def gambit_every(payoffs):
    gambit, game = gambit_game(payoffs)
    return [gambit_shares(game, own) for own in gambit.nash.enumpoly_solve(game).equilibria]


def gambit_end(payoffs):
    gambit, game = gambit_game(payoffs)
    return gambit_shares(game, gambit.nash.logit_solve(game).equilibrium)


def gambit_fit(payoffs, counts):
    gambit, game = gambit_game(payoffs)
    data = game.mixed_strategy_profile([own.tolist() for own in counts])
    return gambit.qre.logit_estimate(data).lam


def quantecon_one(matrices):
    from quantecon.game_theory import PolymatrixGame, polym_lcp_solver

    return polym_lcp_solver(PolymatrixGame({pair: own / 1 for pair, own in matrices.items()}))


def has_little_regret(data, _, theirs):
    return max(gl.MultiplayerGame.polymatrix(*data).check(list(theirs)).regrets) < NEAR


def are_among_ours(_, ours, theirs):
    return all(any(abs(own - point).max() < NEAR for own in ours) for point in theirs)


def is_same_end(_, ours, theirs):
    return abs(ours - theirs).max() < 10 * NEAR


ENUMPOLY = Peer("pygambit, unproved", "pygambit", gambit_every, are_among_ours, 60)
LOGIT = Peer("pygambit, floats", "pygambit", gambit_end, is_same_end)
FIT = Peer("pygambit", "pygambit", gambit_fit, lambda _, a, b: abs(a / b - 1) < NEAR)
HOWSON = Peer("QuantEcon, floats", "quantecon", quantecon_one, has_little_regret)

listed = partial(Job, solve=every, warm_size=3, shown=lambda found: f"{len(found)} equilibria")
proved = partial(Job, solve=lambda own: flat(one(own)), peers=[LOGIT], limit=0.5, warm_size=3)

JOBS = {
    "many-444": listed("All equilibria, 4x4x4", tables(3), 4, peers=[ENUMPOLY], limit=3),
    "many-3333": listed("The same, 3x3x3x3", tables(4), 3, peers=[ENUMPOLY], limit=3),
    "many-555": listed("The same, 5x5x5", tables(3), 5, seeds=1),
    "many-one-3": proved("One equilibrium, 10x10x10", tables(3), 10),
    "many-one-5": proved("The same, 5 players with 5 strategies", tables(5), 5),
    "polymatrix": Job(
        "One equilibrium, polymatrix, 10 players with 10 strategies",
        pairs,
        10,
        lambda matrices: gl.MultiplayerGame.polymatrix(matrices).equilibrium(),
        [HOWSON],
        ratio=1,
        warm_size=4,
    ),
    "qre": Job(
        "The logit branch, 50x50",
        tables(2),
        50,
        lambda payoffs: gl.Game(*payoffs).qre_branch().to_numpy()[-1, 1:],
        [LOGIT],
        ratio=1,
    ),
    "qre-fit": Job(
        "A fit of lambda, 50x50",
        choices,
        50,
        lambda payoffs, counts: gl.Game(*payoffs).fit(counts).parameters["lambda"],
        [FIT],
        ratio=1,
    ),
}
