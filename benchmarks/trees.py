"""The jobs on game trees. Each solver starts from the same .efg text, and reading is timed."""

import importlib.util
import io
import warnings
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from calls import TIME_LIMIT, completed
from peers import Peer
from timing import Job

import gamelcp as gl
from gamelcp import catalog

CAP = 15


def as_text(game):
    with warnings.catch_warnings(action="ignore"), TemporaryDirectory() as folder:
        gl.write(game, path := Path(folder, "game.efg"))
        return (path.read_text("utf-8"),)


def random_tree(depth, rng):
    """Each player has a private type, and they take turns to go left or right in view."""

    types = 3 if depth < 5 else 5

    def grow(own, moves):
        if len(moves) == depth:
            return tuple(rng.integers(0, 100, 2))
        player = len(moves) % 2
        return gl.Decision(player, {a: grow(own, moves + a) for a in "lr"}, f"{own[player]}{moves}")

    pairs = list(product(range(types), repeat=2))
    return as_text(
        gl.ExtensiveGame(gl.Chance({p: (Fraction(1, len(pairs)), grow(p, "")) for p in pairs}))
    )


def signalling(size, rng):
    payoffs, weights = rng.integers(0, 100, (size, size, size, 2)), rng.integers(1, 10, size)
    prior = {kind: Fraction(int(own), int(weights.sum())) for kind, own in enumerate(weights)}
    return as_text(
        gl.ExtensiveGame.signalling(prior, range(size), range(size), lambda *at: payoffs[at])
    )


def auction(values, _):
    return as_text(catalog.first_price_auction(values))


def poker(size, _):
    """OpenSpiel's export of Kuhn's or Leduc's. Without it, the catalog's, which has no suits."""
    name = "leduc_poker" if size > 3 else "kuhn_poker"
    if not importlib.util.find_spec("pyspiel"):
        return as_text(getattr(catalog, name)())
    import pyspiel
    from open_spiel.python.algorithms.gambit import export_gambit

    return (export_gambit(pyspiel.load_game(name)),)


def read(text):
    return gl.read(io.StringIO(text))


def one_equilibrium(text):
    return read(text).equilibrium(time_limit=TIME_LIMIT, progress=False)


def all_outcomes(text):
    return completed(read(text).equilibria(time_limit=TIME_LIMIT, progress=False))


def gambit(method, rational):
    def solve(text):
        import pygambit

        if "Pl0" in text:  # Gambit refuses OpenSpiel's probabilities until they are repaired.
            (text,) = as_text(read(text))
        result = getattr(pygambit.nash, method)(
            pygambit.read_efg(io.StringIO(text)), rational=rational
        )
        return result.equilibria[0] if hasattr(result, "equilibria") else result.equilibrium

    def agrees(data, ours, theirs):
        return read(*data).check(ours) and (not rational or theirs.max_regret() == 0)

    return Peer(f"pygambit, {'exact' if rational else 'floats'}", "pygambit", solve, agrees, CAP)


def _openspiel(text):
    import pyspiel
    from open_spiel.python.algorithms.sequence_form_lp import solve_zero_sum_game

    return solve_zero_sum_game(pyspiel.load_game(text.split('"')[1]))[0]


OPENSPIEL = Peer(
    "OpenSpiel, floats", "cvxpy", _openspiel, lambda _, e, v: abs(e.payoffs[0] - v) < 1e-5
)
LCP_SOLVE = [gambit("lcp_solve", True), gambit("lcp_solve", False)]

one = partial(Job, solve=one_equilibrium, peers=LCP_SOLVE, warm_size=4)
every = partial(Job, solve=all_outcomes, warm_size=2, shown=lambda found: f"{len(found)} outcomes")

JOBS = {
    "leduc": one(
        "Leduc poker's value, 1,093 sequences a side",
        poker,
        6,
        peers=[OPENSPIEL, gambit("lp_solve", False)],
        limit=3,
        seeds=1,
        warm_size=3,
    ),
    "tree-4": one("One equilibrium, random tree, 31 and 61 sequences", random_tree, 4, ratio=30),
    "tree-5": one("The same, 211 and 101 sequences", random_tree, 5, limit=5),
    "auction-10": one("One equilibrium, auction with 10 values", auction, 10, ratio=30, seeds=1),
    "auction-20": one("The same, 20 values", auction, 20, limit=5, seeds=1),
    "signal-12": one(
        "One equilibrium, signalling, 12 types, messages and replies", signalling, 12, limit=5
    ),
    "auction-all-6": every("All outcomes, auction with 6 values", auction, 6, limit=2, seeds=1),
    "auction-all-10": every("The same, 10 values", auction, 10, seeds=1),
    "signal-all-4": every(
        "All outcomes, signalling, 4 types, messages and replies", signalling, 4, limit=2
    ),
    "signal-all-5": every("The same, 5 of each", signalling, 5, seeds=1),
}
