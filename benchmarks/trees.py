"""The jobs on game trees. Each solver starts from the same .efg text, and reading is timed."""

import importlib.util
import io
import warnings
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from calls import TIME_LIMIT, completed
from peers import Peer
from timing import Job

import gamelcp as gl
from gamelcp import catalog
from gamelcp.errors import counted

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


def repeated(rounds, _):
    """The stage has two equilibria, so the better one can reward play that is no equilibrium."""
    A = np.array([[1, 5, 0], [0, 4, 0], [0, 0, 3]])
    return as_text(gl.Game(A, A.T).repeated(rounds))


def tied_doors(states, _):
    """In each state the picker is indifferent among three doors, which the keeper then shuts."""
    doors = {
        door: gl.Decision("Keeper", {"Shut": (1, -1), "Open": (2, -2)}, door) for door in "abc"
    }
    moves = {at: (Fraction(1, states), gl.Decision("Picker", doors, at)) for at in range(states)}
    return as_text(gl.ExtensiveGame(gl.Chance(moves)))


def in_turn(bids, rng):
    def leaf():
        return tuple(rng.integers(0, 100, 3))

    replies = {bid: gl.Decision("C", {"Yes": leaf(), "No": leaf()}, bid) for bid in range(bids)}
    root = gl.Decision("A", {"Deny": leaf(), "Allow": gl.Decision("B", replies)})
    return as_text(gl.ExtensiveGame(root))


def from_catalog(model, *arguments, **options):
    """The job's size is the model's first argument."""
    return lambda size, _: as_text(model(size, *arguments, **options))


def listing(question, refine=None, **options):
    def solve(text):
        search = getattr(read(text), question)
        return completed(search(refine, time_limit=TIME_LIMIT, progress=False, **options))

    return solve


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


def _gambit_logit(text):
    import pygambit

    result = pygambit.nash.logit_solve(pygambit.read_efg(io.StringIO(text)))
    return result.equilibria[0] if hasattr(result, "equilibria") else result.equilibrium


def _both_are_equilibria(data, ours, theirs):
    return (ours.radius or read(*data).check(ours)) and theirs.max_regret() < 1e-5


LOGIT = Peer("pygambit's logit, floats", "pygambit", _gambit_logit, _both_are_equilibria, CAP)


def _openspiel(text):
    import pyspiel
    from open_spiel.python.algorithms.sequence_form_lp import solve_zero_sum_game

    return solve_zero_sum_game(pyspiel.load_game(text.split('"')[1]))[0]


OPENSPIEL = Peer(
    "OpenSpiel, floats", "cvxpy", _openspiel, lambda _, e, v: abs(e.payoffs[0] - v) < 1e-5
)
LCP_SOLVE = [gambit("lcp_solve", True), gambit("lcp_solve", False)]

one = partial(Job, solve=one_equilibrium, peers=LCP_SOLVE, warm_size=4)
every = partial(
    Job, solve=all_outcomes, warm_size=2, shown=lambda found: counted(len(found), "outcome")
)
sequential = partial(every, solve=listing("equilibria", "sequential"), limit=5, seeds=1)
pure = partial(every, solve=listing("pure_equilibria", "subgame-perfect"), seeds=1)
many = partial(Job, solve=one_equilibrium, peers=[LOGIT], warm_size=3, seeds=1)
BIDDERS = from_catalog(catalog.first_price_auction, bidders=3)

JOBS = {
    "leduc": one(
        "Leduc poker's value, 1,093 sequences a side",
        poker,
        6,
        peers=[OPENSPIEL, gambit("lp_solve", False)],
        ratio=1,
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
    "auction-all-10": every("The same, 10 values", auction, 10, limit=2, seeds=1),
    "signal-all-4": every(
        "All outcomes, signalling, 4 types, messages and replies", signalling, 4, limit=2
    ),
    "signal-all-5": every("The same, 5 of each", signalling, 5, limit=2, seeds=1),
    "signal-all-5-more": every("The same, five games", signalling, 5, seeds=5, shown=lambda _: ""),
    "tied-doors": every("All outcomes, constant-sum with ties", tied_doors, 4, limit=1, seeds=1),
    "in-turn": every("All outcomes, three players in turn, 12 offers", in_turn, 12, limit=1),
    "talk-4": every(
        "Cheap talk up to symmetry, 4 types, 3 messages and 7 actions",
        from_catalog(catalog.cheap_talk, 3),
        4,
        solve=listing("equilibria", up_to_symmetry=True),
        limit=10,
        seeds=1,
    ),
    "talk-pure-10": every(
        "The same, but pure outcomes and 10 types",
        from_catalog(catalog.cheap_talk, 3),
        10,
        solve=listing("pure_equilibria", up_to_symmetry=True),
        seeds=1,
    ),
    "horse": sequential(
        "All sequential outcomes, Selten's horse", lambda *_: as_text(catalog.selten_horse()), 1
    ),
    "jury": sequential("The same, a jury of three", from_catalog(catalog.jury), 3, warm_size=3),
    "chain-store": sequential(
        "The same, a chain store with 2 markets", from_catalog(catalog.chain_store), 2
    ),
    "repeated-2": pure("Pure subgame-perfect outcomes, 3x3 played twice", repeated, 2, limit=1),
    "repeated-3": pure("The same, three times", repeated, 3, limit=5),
    "bidders-5": many("One equilibrium, three bidders with 5 values", BIDDERS, 5, limit=10),
    "bidders-10": many("The same, 10 values", BIDDERS, 10, peers=[]),
    "kuhn-3": many("One equilibrium, Kuhn poker for three", from_catalog(catalog.kuhn_poker), 3),
}
