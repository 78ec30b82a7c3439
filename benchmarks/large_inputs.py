"""Inputs on which each public call runs long, and inputs that are past a limit."""

import contextlib
import io
from fractions import Fraction
from functools import partial
from itertools import count, permutations

import numpy as np
import pandas as pd
import records
import ties

import gamelcp as gl
from gamelcp import catalog


def whole(*shape):
    return np.random.default_rng(0).integers(1, 1001, shape)


def floats(*shape):
    return np.random.default_rng(0).random(shape)


def rates(*shape):
    """Each cell has its own denominator."""
    wins, trials = whole(*shape).astype(object), 1000 + whole(*shape).T.astype(object)
    return np.vectorize(Fraction, [object])(wins, trials.reshape(shape))


def random_group(strategies, size):
    payoffs = iter(whole(10**6).tolist())
    return gl.GroupGame.from_function(lambda *_: next(payoffs), range(strategies), size)


def random_tree(types):
    prior, payoffs = dict.fromkeys(range(types), Fraction(1, types)), whole(types, types, types, 2)
    return gl.ExtensiveGame.signalling(prior, range(types), range(types), lambda *k: payoffs[k])


def in_turn(bids):
    """Three players, of whom the last has 2^bids plans."""
    replies = {
        bid: gl.Decision("C", {"Yes": (0, bid, 2), "No": (1, 0, 1)}, bid) for bid in range(bids)
    }
    moves = {"Deny": (9, 1, 1), "Defer": (9, 1, 1), "Allow": gl.Decision("B", replies)}
    return gl.ExtensiveGame(gl.Decision("A", moves))


def ring(players):
    tables = whole(players, 3, 3)
    return gl.MultiplayerGame.polymatrix(
        {(i, (i + 1) % players): tables[i] for i in range(players)}
    )


def polynomial_family(order, degree, names):
    cells = [
        [
            " + ".join(
                f"{c - 500}*{names[k % len(names)]}^{degree - k}" for k, c in enumerate(cell)
            )
            for cell in row
        ]
        for row in whole(order, order, min(degree, 3) + 1)
    ]
    return gl.GameFamily(cells, kind="symmetric")


def long_table(order, replicates=1, games=1):
    game, own, other, _ = np.indices((games, order, order, replicates)).reshape(4, -1)
    return pd.DataFrame({"game": game, "own": own, "other": other, "w": whole(len(game))})


def estimate(order, **options):
    table = long_table(order, 3, 2 if options else 1)
    return gl.estimate(table, row="own", col="other", payoff="w", **options)


def lcp(order):
    return gl.LCP(whole(order, order) - 500, whole(order) - 500)


def repeated_lcp(order):
    A = whole(order, order)
    return gl.LCP(A + A.T - 300, whole(order))


# For each class, its large instances by name.
INSTANCES = {
    "Game": {
        "100x100": lambda: gl.Game(*whole(2, 100, 100)),
        "1000x1000 floats": lambda: gl.Game(*floats(2, 1000, 1000)),
        "60x60 rates": lambda: gl.Game(*rates(2, 60, 60)),
        "zero-sum 400x400": lambda: gl.Game.zero_sum(whole(400, 400)),
        "all-pay, 200 bids": lambda: catalog.all_pay_auction(200),
        "grab the dollar, 100": lambda: gl.Game(*ties.grab_the_dollar(100)),
        "first-price, 300": lambda: gl.Game(*ties.first_price(300)),
        "coordination, 300": lambda: gl.Game(*[np.identity(300, int)] * 2),
        "sales, 1500": lambda: gl.Game(*ties.sales(1500)),
        "demands, 100": lambda: gl.Game(*ties.nash_demand(100)),
    },
    "SymmetricGame": {
        "100": lambda: gl.SymmetricGame(whole(100, 100)),
        "1500 floats": lambda: gl.SymmetricGame(floats(1500, 1500)),
        "60 rates": lambda: gl.SymmetricGame(rates(60, 60)),
        "attrition, 200": lambda: gl.SymmetricGame.from_function(
            lambda own, other: 50 * (own > other) + 25 * (own == other) - min(own, other),
            range(200),
        ),
        "a Latin square of 400": lambda: gl.SymmetricGame(
            np.subtract.outer(range(400), range(400)) % 400
        ),
        "3": lambda: gl.SymmetricGame([[9, 0, 0], [0, 9, 0], [0, 0, 9]]),
    },
    "MultiplayerGame": {
        "6x6x6": lambda: gl.MultiplayerGame(whole(3, 6, 6, 6)),
        "100x100x100": lambda: gl.MultiplayerGame(whole(3, 100, 100, 100)),
        "16 players": lambda: gl.MultiplayerGame(whole(16, *[2] * 16)),
        "5x5x5, ties": lambda: gl.MultiplayerGame(whole(3, 5, 5, 5) % 2),
        "10x10x10 of zeros": lambda: gl.MultiplayerGame(np.zeros((3, 10, 10, 10))),
        "3x11x2048, ties": lambda: in_turn(11).to_game(),
        "polymatrix 12x30": lambda: gl.MultiplayerGame.polymatrix(
            dict(zip(permutations(range(12), 2), whole(132, 30, 30), strict=True))
        ),
        "ring of 3000": lambda: ring(3000),
    },
    "GroupGame": {
        "volunteers 300": lambda: catalog.volunteers_dilemma(300),
        "volunteers 5000": lambda: catalog.volunteers_dilemma(5000),
        "2 random, 3000": lambda: random_group(2, 3000),
        "optional 50": lambda: catalog.optional_public_goods(50),
        "optional 200": lambda: catalog.optional_public_goods(200),
        "3 random, 300": lambda: random_group(3, 300),
        "12 random, 5": lambda: random_group(12, 5),
    },
    "RoleGame": {
        "turnout 101": lambda: catalog.turnout(101, 100, cost="1/100"),
        "turnout 300": lambda: catalog.turnout(300, 300, cost="1/100"),
    },
    "ExtensiveGame": {
        "signalling 25": lambda: random_tree(25),
        "signalling 5": lambda: random_tree(5),
        "auction 40": lambda: catalog.first_price_auction(40),
        "Leduc": catalog.leduc_poker,
        "ultimatum 3000": lambda: catalog.ultimatum(3000),
        "centipede 50,000": lambda: catalog.centipede(50_000),
        "three in turn": lambda: in_turn(13),
        "3 bidders, 8 values": lambda: catalog.first_price_auction(8, bidders=3),
        "chain store 7": lambda: catalog.chain_store(7),
        "jury 5": lambda: catalog.jury(5),
        "cheap talk 8": lambda: catalog.cheap_talk(8, 5),
        "repeated 4 times": lambda: gl.Game(*whole(2, 3, 3)).repeated(4),
    },
    "TraitGame": {
        "degree 90": lambda: gl.TraitGame(lambda y, x: (y + x) ** 45 * (1 - y) ** 45, 0, 1),
        "slow, in floats": lambda: gl.TraitGame(lambda y, x: np.sin(y - floats(10**5)).sum(), 0, 9),
    },
    "GameFamily": {
        "11x11": lambda: polynomial_family(11, 1, "t"),
        "5x5, degree 20": lambda: polynomial_family(5, 20, "t"),
        "6x6, two ranges": lambda: polynomial_family(6, 2, "st"),
        "3x3, degree 20, two ranges": lambda: polynomial_family(3, 20, "st"),
    },
    "LCP": {
        "100": lambda: lcp(100),
        "1000": lambda: lcp(1000),
        "symmetric 100": lambda: repeated_lcp(100),
    },
    "Matches": {
        size: lambda size=size: records.read(
            records.log(size, 200 * size, np.random.default_rng(0))
        )
        for size in (60, 500)
    },
    "Estimate": {"8": lambda: estimate(8), "30": lambda: estimate(30)},
    "Estimates": {"8": lambda: estimate(8, by="game")},
    "EquilibriumSet": {
        "24x24": lambda: gl.Game(*whole(2, 24, 24)).equilibria(),
        "ties": lambda: catalog.all_pay_auction(40).equilibria(time_limit=2),
        "strict, 100x100": lambda: gl.Game(*whole(2, 100, 100)).ess(),
    },
    "MultiplayerEquilibria": {
        "pure, 40x40x40 of ties": lambda: gl.MultiplayerGame(
            np.zeros((3, 40, 40, 40))
        ).pure_equilibria(),
        "polymatrix, coordination": lambda: gl.MultiplayerGame.polymatrix(
            dict.fromkeys([(0, 1), (1, 0)], np.diag(range(1, 12)))
        ).equilibria(),
    },
    "GroupPoints": {"2 random, 300": lambda: random_group(2, 300).equilibria()},
    "NashSet": {"first-price, 50": lambda: gl.Game(*ties.first_price(50)).nash_set()},
    "Piece": {"Blotto": lambda: catalog.blotto(12, 4).nash_set()[0]},
    "OptimalStrategies": {"Blotto": lambda: catalog.blotto(12, 4).optimal_strategies()},
    "OutcomeSet": {"signalling 12": lambda: random_tree(12).equilibria(time_limit=2)},
    "TreeEquilibrium": {"signalling 14": lambda: random_tree(14).equilibrium()},
    "Study": {"2000 of 8x8": lambda: gl.solve_many(*whole(2, 2000, 8, 8))},
}


def _sizes(game):
    return [len(labels) for labels in game.form.labels]


def _uniform(game):
    mixes = [np.ones(size, int) * Fraction(1, size) for size in _sizes(game)]
    return mixes if len(mixes) > 1 else mixes[0]


def _population(game):
    return max(200, 2 * getattr(game, "size", 0))


_REFINED = [{}, {"refine": "subgame-perfect"}, {"refine": "sequential"}]


def _refinements(game):
    return _REFINED if isinstance(game, gl.ExtensiveGame) else [{}]


def _fits(game):
    if isinstance(game, gl.ExtensiveGame):
        return [{"counts": [1] * len(game.form.leaves)}]
    return [{"counts": _uniform(game), "model": model} for model in ("qre", "cognitive-hierarchy")]


def _behaviours(tree):
    """Everyone takes the first action, or else plays an equilibrium if one is quick to find."""
    behaviour = [[0] * len(infosets) for infosets in tree.form.players_infosets()]
    with contextlib.suppress(TimeoutError):
        behaviour = tree.equilibrium(time_limit=3).behaviour
    return [{"behaviour": behaviour, **options} for options in _REFINED]


# For a method that needs arguments, or has slow options: from the instance to a list of them.
def _table_options(found):
    if isinstance(found, gl.NashSet):
        return [{"long": True}]
    return [{}] if isinstance(found, gl.Piece) else [{"refinements": True}]


OPTIONS = {
    "basins": lambda game: [{"samples": 10**7 // sum(_sizes(game)) // 10}],
    "best_equilibrium": lambda game: [{}, {"worst": True}],
    "bootstrap": lambda found: [{"n": 10**4}, {"n": 10**5}],
    "equilibria": lambda game: {
        gl.ExtensiveGame: [*_REFINED, {"refine": "d1"}, {"up_to_symmetry": True}],
    }.get(type(game), [{}, {"refine": "undominated"}, {"up_to_symmetry": True}]),
    "equilibrium": lambda game: {
        gl.ExtensiveGame: [{}, {"refine": "sequential"}],
        gl.Game: [{}, {"exact": False}, {"method": "lemke"}, {"method": "tracing"}],
    }.get(type(game), [{}]),
    "check": _behaviours,
    "fit": _fits,
    "nash_set": _refinements,
    "pure_equilibria": _refinements,
    "fixation": lambda game: [
        {"size": 10**9},
        {"size": 10**9, "process": "moran", "selection": 1e-4},
    ],
    "level_k": lambda game: [{"tau": 2}],
    "cognitive_hierarchy": lambda game: [{"tau": 2}],
    "ranking": lambda found: [{"draws": 10**4}, {"method": "alpha-rank", "draws": 10**4}],
    "passes": lambda found: [{"refine": "d1"}],
    "qre": lambda game: [{"precision": 1000}],
    "regimes": lambda family: [dict.fromkeys(family.parameters, (-2, 2))],
    "replicator": lambda game: [{"start": _uniform(game), "times": [0, 10**6]}],
    "simulate": lambda game: [{"size": _population(game), "steps": 10**12}],
    "stability": lambda game: [
        {"resident": "1/2" if isinstance(game, gl.TraitGame) else _uniform(game)}
    ],
    "stationary": lambda game: [
        {"size": _population(game)},
        {"size": _population(game), "mutation": 0.01, "states": True},
    ],
    "undominated": lambda game: [{}, {"weak": True}],
    **dict.fromkeys(
        ["to_frame", "to_latex", "to_markdown", "to_text"],
        _table_options,
    ),
}

# For each function, its large arguments by name. A study's limit is for each game.
_COLUMNS = {"by": "game", "row": "own", "col": "other", "payoffs": "w"}
FUNCTIONS = {
    "solve_lp": {"600x600": lambda: ((-whole(600), whole(600, 600), whole(600)), {})},
    "solve_qp": {
        "concave 50": lambda: (
            (-np.eye(50), [0] * 50, np.vstack([np.eye(50), -np.eye(50)]), [1] * 100),
            {},
        )
    },
    "stationary_point": {
        "100": lambda: ((whole(100, 100) - 500, whole(100) - 500, whole(100, 100), whole(100)), {})
    },
    "solve_many": {"one 100x100": lambda: (whole(2, 1, 100, 100), {})},
    "fit": {
        "three games and a parameter": lambda: (
            (
                lambda bonus: {
                    high: catalog.travellers_dilemma(2, high, bonus=bonus) for high in (30, 40, 50)
                },
                {high: [[1] * (high - 1)] * 2 for high in (30, 40, 50)},
            ),
            {"parameters": {"bonus": (1, 9)}, "branches": "all"},
        )
    },
    "study": {"one of 100": lambda: ((long_table(100),), _COLUMNS)},
    "sweep": {
        "one group of 3000": lambda: ((random_group, {"strategies": [2], "size": [3000]}), {})
    },
    "payoff_region": {"20x20": lambda: ((gl.Game(*whole(2, 20, 20)),), {})},
}


def _read(make, **options):
    """The text is made before the clock starts."""
    return lambda: partial(gl.read, io.BytesIO(make().encode()), **options)


def _call(function, *arguments, **options):
    return lambda: lambda: function(*arguments, **options)


def _tree_text(players, leaves):
    names, actions = '"" ' * players, '"" ' * leaves
    return f'EFG 2 R "" {{ {names}}}\np "" 1 1 "" {{ {actions}}} 0\n' + 't "" 0\n' * leaves


# Each gives a function that must raise InputError.
PAST_A_LIMIT = {
    "a group of 10^9": _call(catalog.volunteers_dilemma, 10**9),
    "one strategy in a group of 10^9": _call(gl.GroupGame.from_function, max, [0], 10**9),
    "exact answers in a group of 10^5": lambda: catalog.volunteers_dilemma(10**5).equilibria,
    "logit for 24,000 strategies": lambda: ring(8000).qre_branch,
    "10^9 starts": _call(catalog.hawk_dove().basins, 10**9),
    "10^9 draws": lambda: partial(estimate(2).bootstrap, 10**9),
    "a chain of 10^9": _call(catalog.hawk_dove().stationary, 10**9, mutation=0.1),
    "10^9 strategies": _call(gl.SymmetricGame.from_function, max, range(10**9)),
    "endless strategies": _call(gl.SymmetricGame.from_function, max, count()),
    "10^6 strategies a side": _call(gl.Game.from_function, divmod, range(10**6), range(10**6)),
    "10^9 strategies of three": _call(gl.MultiplayerGame.from_function, max, [range(10**9)] * 3),
    "10^9 players": _call(gl.MultiplayerGame.from_function, max, range(10**9)),
    "10^9 strategies in groups": _call(gl.GroupGame.from_function, max, range(10**9), 2),
    "10^9 strategies in a family": _call(gl.GameFamily.from_function, max, range(10**9)),
    "10^9 messages": _call(gl.ExtensiveGame.signalling, {0: 1}, range(10**9), [0], max),
    "10^9 actions": _call(gl.ExtensiveGame.bayesian, {(0, 0): 1}, [range(10**9)] * 2, max),
    "10^9 rows": _call(gl.SymmetricGame, range(10**9)),
    "a row of 10^9": _call(gl.Game.zero_sum, [range(10**9)]),
    "a mix of 10^9": _call(catalog.hawk_dove().check, range(10**9)),
    "10^9 moments": _call(catalog.hawk_dove().replicator, "Hawk", range(10**9)),
    "a grid of 10^9": _call(gl.sweep, catalog.hawk_dove, {"V": range(10**9)}),
    "a centipede of 10^9": _call(catalog.centipede, 10**9),
    "an auction of 10^9": _call(catalog.first_price_auction, 10**9),
    "Blotto with 10^9 troops": _call(catalog.blotto, 10**9),
    "a random game of 10^9": _call(catalog.random_game, 10**9),
    ".efg, 20,000 players": _read(lambda: _tree_text(20_000, 50_000)),
    ".efg, 2.1 million nodes": _read(lambda: _tree_text(2, 2_100_000)),
    ".nfg, 20,000 a side": _read(lambda: 'NFG 1 R "" { "" "" } { 20000 20000 }' + " 1" * 10**7),
    "CSV, 20,000 a side": _read(lambda: ("1," * 20_000 + "1\n") * 500),
    "CSV, a million rows": _read(lambda: "1,2\n" * 10**6),
    "lrsnash, 10^9 a side": _read(lambda: "1000000000 1000000000\n" + "1 1 1\n" * 10**6),
    "a bracket and 200,000 spaces": _read(lambda: "A = [" + " " * 200_000),
    "30,000 unfinished records": _read(lambda: "('a', '" * 30_000),
    "15,000 unfinished LaTeX commands": _read(
        lambda: r"\begin{tabular}{c}1\\" + r"\endfirsthead\multirow{" * 15_000 + r"\end{tabular}"
    ),
    "a number of a million digits": _read(lambda: "1" * 10**6, kind="symmetric"),
}
