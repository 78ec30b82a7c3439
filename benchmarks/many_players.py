"""The jobs on three or more players, and on quantal response."""

from functools import partial
from itertools import permutations

import numpy as np
import textbook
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


def with_ties(payoffs, seconds=TIME_LIMIT, **options):
    return gl.MultiplayerGame(payoffs).equilibria(time_limit=seconds, progress=False, **options)


def in_brief(found):
    if not found.complete:
        return f"incomplete: {len(found):,} found"
    components = found.components and f", components: {len(found.components):,}"
    return f"listed: {len(found):,}{components or ''}"


def random_group(strategies, rng):
    payoffs = iter(rng.integers(1, 1001, 10**4).tolist())
    return (gl.GroupGame.from_function(lambda *_: next(payoffs), range(strategies), 4),)


def turnout(voters, cost):
    return gl.catalog.turnout(voters, voters - 1, cost=cost).equilibria(
        time_limit=120, progress=False
    )


def load_kernel_and_z3():
    with_ties(*textbook.table(textbook.lowest_unique, 3)(3, None))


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


def are_equilibria(data, _, theirs):
    """Gambit gives some points of a continuum, so all that can be compared is their regrets."""
    game = gl.MultiplayerGame(*data)
    ends = np.cumsum(game.shape)[:-1]
    return all(max(game.check(np.split(point.clip(0), ends)).regrets) < NEAR for point in theirs)


def is_same_end(_, ours, theirs):
    return abs(ours - theirs).max() < 10 * NEAR


ENUMPOLY = Peer("pygambit, unproved", "pygambit", gambit_every, are_among_ours, 60)
ENUMPOLY_WITH_TIES = Peer("pygambit, unproved", "pygambit", gambit_every, are_equilibria, 10)
LOGIT = Peer("pygambit, floats", "pygambit", gambit_end, is_same_end)
FIT = Peer("pygambit", "pygambit", gambit_fit, lambda _, a, b: abs(a / b - 1) < NEAR)
HOWSON = Peer("QuantEcon, floats", "quantecon", quantecon_one, has_little_regret)

listed = partial(Job, solve=every, warm_size=3, shown=lambda found: f"{len(found)} equilibria")
proved = partial(Job, solve=lambda own: flat(one(own)), peers=[LOGIT], limit=0.5, warm_size=3)

tied = partial(Job, seeds=1, warm_size=None, prepare=load_kernel_and_z3, shown=in_brief)
stacked = partial(
    Job,
    make=lambda count, rng: (rng.normal(size=(count, 3, 2, 2, 2)),),
    size=100_000,
    seeds=1,
    warm_size=300,
    holds=lambda study: study.complete,
)

JOBS = {
    "many-444": listed("All equilibria, 4x4x4", tables(3), 4, peers=[ENUMPOLY], limit=0.14),
    "many-3333": listed("The same, 3x3x3x3", tables(4), 3, peers=[ENUMPOLY], limit=3),
    "many-555": listed("The same, 5x5x5", tables(3), 5, seeds=1, limit=4.7),
    "many-666": listed("The same, 6x6x6", tables(3), 6, seeds=1),
    **{
        f"ties-{name}": tied(
            f"The same, {title}, {players} players with {strategies} strategies",
            textbook.table(payoff, players),
            strategies,
            with_ties,
            [ENUMPOLY_WITH_TIES],
            limit=5,
            holds=lambda found: found.complete,
        )
        for name, (title, payoff, players, strategies) in textbook.SMALL.items()
    },
    **{
        f"large-{name}": tied(
            f"Up to symmetry, {title}, {players} players with {strategies} strategies",
            textbook.table(payoff, players),
            strategies,
            partial(with_ties, seconds=60, up_to_symmetry=True),
            limit=60,
        )
        for name, (title, payoff, players, strategies) in textbook.LARGE.items()
    },
    "turnout-11": tied(
        "Turnout, 11 voters against 10", lambda n, _: (n, "1/10"), 11, turnout, limit=5
    ),
    "turnout-101": tied("The same, 101 against 100", lambda n, _: (n, "1/100"), 101, turnout),
    "groups-8": tied(
        "A random game of 8 strategies in groups of 4",
        random_group,
        8,
        lambda game: game.equilibria(time_limit=TIME_LIMIT, progress=False),
        limit=10,
        seeds=3,
        holds=lambda found: found.complete,
    ),
    "batch-222": stacked(
        "`solve_many`, 100,000 random 2x2x2 games",
        solve=partial(gl.solve_many, kind="multiplayer", progress=False),
        limit=15,
    ),
    "batch-pure": stacked(
        "The same, with `pure=True`",
        solve=partial(gl.solve_many, kind="multiplayer", pure=True, progress=False),
        limit=1,
    ),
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
