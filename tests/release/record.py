"""What a release promises, in a form that later code can be held to.

At a release, run `python -m tests.release.record tests/release/NAME` from the project's root and
commit the folder. A folder is never written again: `test_release.py` checks against each of them.
"""

import contextlib
import enum
import inspect
import io
import json
import re
import sys
import warnings
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd

import gamelcp as gl
from gamelcp.cli.arguments import build_parser
from gamelcp.cli.main import main
from tests.support import ROOT

API_PAGE = ROOT / "docs" / "api.md"
MATRIX_MEMBERS = ["shape", "T", "index", "count"]
COMMANDS = [
    "solve games/entry-deterrence.csv",
    "solve games/battle-of-the-sexes.csv --refine",
    "solve games/ultimatum.nfg --method williams",
    "solve games/inspection.csv --one",
    "solve games/hawk-dove-retaliator.csv --refine",
    "solve games/hawk-dove.csv --method tracing",
    "ess games/war-of-attrition.csv",
    "ess games/hawk-dove-retaliator.csv --screen",
    "ess games/hawk-dove.csv --resident Dove",
    "lcp games/lcp/kostreva.csv --method lemke --trace",
    "lcp games/lcp/lemke-fails.csv --method lemke-omega",
    "lcp games/lcp/infeasible.csv",
    "lcp games/lcp/ray-of-solutions.csv --all",
    "lcp games/lcp/williams.json --all --trace",
    "lcp games/lcp/kostreva.csv --classes",
    "sweep games/studies/hawk-dove-formulas.csv --grid V=1:3:3 --grid C=2,4 --exact",
    "study games/studies/sites.csv --by site --row own --col other --payoffs fitness --equilibria",
    "study games/studies/sites.csv --by site --row own --col other --payoffs fitness --attractors",
    "solve games/beer-quiche.efg",
    "solve games/beer-quiche.efg --refine",
    "solve games/beer-quiche.efg --refinement intuitive",
    "solve games/beer-quiche.efg --one --refinement sequential",
    "solve games/three-firms.nfg",
    "solve games/three-firms.nfg --one",
    "solve games/threshold-public-goods.json",
    "solve games/threshold-public-goods.json --one",
    "regimes games/studies/hawk-dove-formulas.csv --range V=1:5 --set C=4",
    "regimes games/studies/hawk-dove-formulas.csv --range V=1:5 --range C=1:5",
]
BUILT_BY_USERS = "Game SymmetricGame LCP ExtensiveGame Decision Chance MultiplayerGame GameFamily"


def examples():
    """One object of each kind that a program can get hold of."""
    return _matrix_examples() | _tree_examples() | _many_player_examples() | _regime_examples()


def _matrix_examples():
    game, population = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]]), gl.catalog.hawk_dove()
    problem = gl.LCP([[1, -1], [-1, 1]], [-1, 1])
    runs = pd.DataFrame({"own": "X", "other": "X", "fitness": [1, 2]})
    return {
        "game": game,
        "equilibria": game.equilibria(),
        "equilibrium": game.equilibrium(),
        "component": game.equilibria().components[0],
        "check": game.check(0, 0),
        "degeneracy": game.degeneracy(),
        "correlated": game.correlated_equilibrium(),
        "adjustment": gl.SymmetricGame([[0.1 + 0.2]]).adjustments[0],
        "symmetric game": population,
        "symmetric equilibria": population.equilibria(),
        "symmetric equilibrium": population.equilibrium(),
        "ess": population.ess(),
        "stability": population.stability("Dove"),
        "screening": population.screen(),
        "rest points": population.rest_points(),
        "rest point": population.rest_points()[0],
        "lcp": problem,
        "lcp result": problem.solve(),
        "ray": gl.LCP([[0, 1], [1, 0]], [-1, -2]).solve("lemke").ray,
        "trace": problem.solve(trace=True).trace,
        "step": problem.solve(trace=True).trace[0],
        "solutions": problem.solutions(),
        "face": problem.solutions().faces[0],
        "stage": problem.solutions(trace=True).trace[0],
        "classes": problem.matrix_classes(),
        "membership": problem.matrix_classes().P,
        "cone": problem.complementary_cones()[0],
        "program": gl.solve_lp([1]),
        "stationary point": gl.stationary_point([[1]], [0], [[1]], [1]),
        "study": gl.sweep(gl.catalog.hawk_dove, {"V": [1]}),
        "estimate": gl.estimate(runs, row="own", col="other", payoff="fitness"),
        "estimates": gl.estimate(
            runs.assign(site="a"), row="own", col="other", payoff="fitness", by="site"
        ),
        "optimal strategies": gl.catalog.matching_pennies().optimal_strategies(),
        "commitment": game.stackelberg(),
        "maxmin": game.maxmin(),
        "stable sets": population.stable_sets(),
        "quantal response": game.qre(1),
        "fit": game.fit([[3, 1], [1, 3]]),
    }


def _tree_examples():
    tree = gl.catalog.beer_quiche()
    return {
        "tree": tree,
        "tree equilibrium": tree.equilibrium(),
        "outcomes": tree.equilibria(),
        "outcome component": tree.equilibria().components[0],
    }


def _many_player_examples():
    game, group = gl.read(ROOT / "games/three-firms.nfg"), gl.catalog.threshold_public_goods()
    return {
        "multiplayer game": game,
        "multiplayer equilibrium": game.equilibrium(),
        "multiplayer equilibria": game.equilibria(),
        "multiplayer correlated": game.correlated_equilibrium(),
        "group game": group,
        "group point": group.equilibrium(),
        "group points": group.equilibria(),
    }


def _regime_examples():
    family = gl.GameFamily([["t^2", 0], [2, 1]], kind="symmetric")
    regimes = family.regimes(t=(0, 2))
    return {
        "family": family,
        "regimes": regimes,
        "regime": regimes[0],
        "formulas": regimes[0].formulas[0],
        "formula": regimes[0].formulas[0].payoff,
        "algebraic number": regimes.breakpoints[0],
        "border": gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=(1, 5)).borders[0],
    }


def parameters(function):
    """Each one's name, kind and default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def _member(value):
    if isinstance(value, type) and issubclass(value, enum.Enum):
        return {"values": [[member.name, member.value] for member in value]}
    is_built_by_users = isinstance(value, type) and value.__name__ in BUILT_BY_USERS.split()
    if inspect.isfunction(value) or inspect.ismethod(value) or is_built_by_users:
        return {"parameters": parameters(value)}
    return {}


def surface():
    """Every public name, by the module or the example that has it."""
    modules = {module.__name__: module for module in (gl, gl.catalog, gl.plot)}
    owners = {name: (module, module.__all__) for name, module in modules.items()}
    for name, example in examples().items():
        owners[name] = example, [member for member in dir(example) if member[0] != "_"]
    owners["matrix"] = gl.catalog.hawk_dove().A, MATRIX_MEMBERS
    return {
        f"{owner}: {name}": _member(getattr(value, name))
        for owner, (value, names) in owners.items()
        for name in names
    }


def promised_surface():
    """The names that the API page lists. The others only join the package's layers."""
    listed = set(re.findall(r"\w+", " ".join(re.findall("`(.*?)`", API_PAGE.read_text()))))
    return {name: own for name, own in surface().items() if name.split(": ")[1] in listed}


def flags():
    (commands,) = (a.choices for a in build_parser()._actions if a.dest == "command")
    return {
        f"{name} {flag}": {
            "nargs": action.nargs,
            "default": action.default,
            "required": action.required,
            "choices": action.choices and list(action.choices),
        }
        for name, command in commands.items()
        for action in command._actions
        for flag in action.option_strings or [action.metavar]
    }


def output_of(command):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        code = main(command.split())
    return {"exit": code, "output": printed.getvalue()}


def outputs():
    commands = (f"{command} --format {form}" for command in COMMANDS for form in ("json", "csv"))
    return {command: output_of(command) for command in commands}


def orders():
    """Results as text, in order, of games that are full of ties."""
    found = {}
    for seed in range(12):
        A, B = np.random.default_rng(seed).integers(0, 3, (2, 4, 4))
        answers = {
            "equilibria": [(*e.x, *e.y) for e in gl.Game(A, B).equilibria()],
            "zero-sum": [(*e.x, *e.y) for e in gl.Game.zero_sum(A).equilibria()],
            "equilibrium": gl.Game(A, B).equilibrium(),
            "correlated": gl.Game(A, B).correlated_equilibrium().distribution,
            "symmetric": [e.x for e in gl.SymmetricGame(A).equilibria()],
            "rest points": [point.x for point in gl.SymmetricGame(A).rest_points()],
            "solutions": gl.LCP(A, -B[0]).solutions().vertices,
            "lp": [gl.solve_lp(-B[0], A + 1, B[1] + 1).x],
        }
        for name, vectors in answers.items():
            found[f"{name} {seed}"] = "; ".join(" ".join(map(str, v)) for v in vectors)
    return found | {name: repr(answer) for name, answer in _orders_of_other_kinds()}


def _orders_of_other_kinds():
    for seed in range(8):
        random = np.random.default_rng(seed)
        talk = random.integers(0, 9, (2, 2, 2, 2))
        tree = gl.ExtensiveGame.signalling(
            {0: "1/3", 1: "2/3"}, [0, 1], [0, 1], lambda *play, talk=talk: tuple(talk[play])
        )
        for refine in (None, "sequential"):
            yield f"outcomes {refine} {seed}", [e.outcome for e in tree.equilibria(refine)]
        yield f"tree equilibrium {seed}", tree.equilibrium().outcome
        many = gl.MultiplayerGame(random.permutation(36).reshape(3, 2, 3, 2))
        yield f"many players {seed}", [_rounded(*e.mixes) for e in many.equilibria()]
        yield f"one of many players {seed}", _rounded(*many.equilibrium().mixes)
        pairs = {pair: random.integers(0, 3, (2, 2)) for pair in permutations(range(3), 2)}
        ring = gl.MultiplayerGame.polymatrix(pairs)
        yield f"polymatrix {seed}", [_rounded(*e.mixes) for e in ring.equilibria()]
        earned = iter(random.permutation(99).tolist())
        group = gl.GroupGame.from_function(lambda *_, earned=earned: next(earned), list("abc"), 3)
        yield f"group {seed}", [(_rounded(p.x), str(p.verdict)) for p in group.rest_points()]
        A, slopes = random.integers(-2, 3, (2, 3, 3))
        cells = np.char.add(np.char.add(A.astype(str), " + t * "), slopes.astype(str))
        regimes = gl.GameFamily(cells, kind="symmetric").regimes(t=(-2, 2))
        yield f"regimes {seed}", [(regime.condition, regime.name) for regime in regimes]


def _rounded(*mixes):
    """An irrational share is promised only to within its radius."""
    return [[round(float(share), 12) for share in mix] for mix in mixes]


def models():
    """By the name of the file that each is stored in."""
    labels = {"rows": ["Out", "In"], "cols": ["Fight", "=Share"]}
    game = gl.Game([[0, "1/3"], [-1, 0.1 + 0.2]], [[4, 4], [-1, 10**20]], **labels)
    named = gl.Game(game.A, game.B, rows=[(1, 2), 0.5], players=["Entrant", "Incumbent"])
    population, problem = gl.catalog.hawk_dove_retaliator(1, 3), gl.LCP([[2, "1/2"]] * 2, [-1, 3])
    return {
        **{f"game.{suffix}": game for suffix in ("json", "csv", "tsv", "xlsx")},
        "game.nfg": gl.Game(game.A, game.B, **labels, players=["Entrant", "Incumbent"]),
        "game.txt": gl.Game(game.A, game.B),
        "named.json": named,
        **{f"symmetric.{suffix}": population for suffix in ("json", "csv", "xlsx")},
        **{f"lcp.{suffix}": problem for suffix in ("json", "csv", "xlsx")},
        **_models_of_other_kinds(),
    }


def _models_of_other_kinds():
    reply = gl.Decision("Bo", {"Left": (1, "1/3"), 'Say "no"': (0, 10**20)}, "unsure")
    root = gl.Chance({"Rain": ("1/3", reply), "Sun": ("2/3", gl.Decision("Al", {"Go": reply}))})
    tree = gl.ExtensiveGame(root, ["Al", "Bo"])
    many = gl.MultiplayerGame(np.arange(36).reshape(3, 2, 3, 2), map(list, ["ab", "cde", "fg"]))
    ring = {(i, (i + 1) % 3): [[i, 0.1 + 0.2], ["1/3", 0]] for i in range(3)}
    return {
        **{f"tree.{suffix}": tree for suffix in ("json", "efg")},
        **{f"many.{suffix}": many for suffix in ("json", "nfg")},
        "polymatrix.json": gl.MultiplayerGame.polymatrix(ring),
        "group.json": gl.catalog.optional_public_goods(3),
    }


def _own_many_players(cost):
    def payoffs(*enters):
        return [own * (5 + at - cost * sum(enters)) for at, own in enumerate(enters)]

    return gl.MultiplayerGame.from_function(payoffs, [[0, 1]] * 3)


def _own_model(V):
    return gl.Game([[V, 0], [0, 2]], [[2, 0], [0, 3]], rows=["T", "B"])


def studies():
    """By the name of the checkpoint folder, a function of that folder."""
    A, B = np.arange(2 * 300 * 4).reshape(2, 300, 2, 2) ** 3 % 7
    table = pd.DataFrame({"site": list("aaaabbbb"), "own": list("HHDD" * 2)})
    table = table.assign(other=list("HD" * 4), w=[-1, 2, 0, 1, 1, 2, 0, 1.5])
    whole, thirds = table.assign(w=range(8)), table.assign(w=[Fraction(k, 3) for k in range(8)])
    columns = {"by": "site", "row": "own", "col": "other", "payoffs": "w"}
    return {
        "catalog-sweep": lambda at: gl.sweep(gl.catalog.hawk_dove, {"V": [1, 4.5]}, checkpoint=at),
        "own-sweep": lambda at: gl.sweep(_own_model, {"V": [0, 0.1]}, exact=True, checkpoint=at),
        "stacks": lambda at: gl.solve_many(A, B, checkpoint=at),
        "groups": lambda at: gl.study(table, **columns, agg="mean", checkpoint=at),
        "nullable": lambda at: gl.study(whole.astype({"w": "Int64"}), **columns, checkpoint=at),
        "fractions": lambda at: gl.study(thirds, **columns, attractors=True, checkpoint=at),
        "tree-sweep": lambda at: gl.sweep(
            gl.catalog.entry_deterrence, {"war": [-1, 3]}, refine="subgame-perfect", checkpoint=at
        ),
        "many-sweep": lambda at: gl.sweep(_own_many_players, {"cost": [1.1, 2.2]}, checkpoint=at),
        "group-sweep": lambda at: gl.sweep(
            gl.catalog.threshold_public_goods, {"cost": [1, 2]}, attractors=True, checkpoint=at
        ),
    }


def record(folder):
    folder.mkdir()
    parts = {"surface": promised_surface, "flags": flags, "outputs": outputs, "orders": orders}
    for title, part in parts.items():
        lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in part().items())
        (folder / f"{title}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    (folder / "models").mkdir()
    for name, model in models().items():
        with warnings.catch_warnings(action="ignore"):
            gl.write(model, folder / "models" / name)
    for name, run in studies().items():
        run(folder / "checkpoints" / name)


if __name__ == "__main__":
    record(Path(sys.argv[1]))
