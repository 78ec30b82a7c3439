"""The other solvers, each from arrays to its answer, with a check of that against ours."""

import importlib.util
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

LRS_SECONDS = 600


class Peer(NamedTuple):
    """`agrees` takes the data, our answer and the peer's. `needs` is a module or a program.

    With a `cap`, the peer is stopped after so many seconds. If it `may_fail`, a wrong answer of its
    own is reported, and does not stop the run.
    """

    name: str
    needs: str
    solve: Callable
    agrees: Callable
    cap: float | None = None
    may_fail: bool = False

    @property
    def is_installed(self):
        return bool(shutil.which(self.needs) or importlib.util.find_spec(self.needs))


def _lrsnash(A, B):
    rows = (" ".join(map(str, row)) for table in (A, B) for row in table)
    with tempfile.NamedTemporaryFile("w") as file:
        file.write("\n".join([" ".join(map(str, A.shape)), *rows, ""]))
        file.flush()
        run = subprocess.run(
            ["lrsnash", file.name], capture_output=True, text=True, check=True, timeout=LRS_SECONDS
        )
    found, replies = set(), []
    for words in map(str.split, run.stdout.splitlines()):
        if not words:
            replies = []
        elif words[0] == "2":
            replies.append(tuple(map(Fraction, words[1:-1])))
        elif words[0] == "1":
            found.update((tuple(map(Fraction, words[1:-1])), y) for y in replies)
    return found


def _normal_form(A, B):
    from quantecon.game_theory import NormalFormGame, Player

    return NormalFormGame((Player(A), Player(B.T)))


def _vertex_enumeration(A, B):
    from quantecon.game_theory import vertex_enumeration

    return vertex_enumeration(_normal_form(A, B))


def _support_enumeration(stack_a, stack_b):
    from quantecon.game_theory import support_enumeration

    return [support_enumeration(_normal_form(A, B)) for A, B in zip(stack_a, stack_b, strict=True)]


def _lemke_howson(A, B, capping):
    from quantecon.game_theory import lemke_howson

    return lemke_howson(_normal_form(A, B), capping=capping)


def _lcp_lemke(M, q):
    from quantecon.optimize import lcp_lemke

    return lcp_lemke(M, q).z


def _nashpy(A, B):
    import nashpy

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return list(nashpy.Game(A, B).vertex_enumeration())


def _fracessa(A, mode):
    import pyfracessa

    text = f"{len(A)}#{','.join(map(str, A[np.triu_indices(len(A))]))}"
    return pyfracessa.run(mode, pyfracessa.Matrix(1, text))


def _fracessa_circular(A):
    import pyfracessa

    text = f"{len(A)}#{','.join(map(str, A[0, 1 : len(A) // 2 + 1]))}"
    return pyfracessa.run("safe", pyfracessa.Matrix(1, text))


def _minmax(A, _):
    from quantecon.optimize import minmax

    return minmax(A.astype(float))[1:]


def _gambit(method, **options):
    def solve(A, B):
        import pygambit

        game = getattr(pygambit, "StrategicGame", pygambit.Game).from_arrays(A, B)
        result = getattr(pygambit.nash, method)(game, **options)
        found = result.equilibria if hasattr(result, "equilibria") else [result.equilibrium]
        return [
            tuple(tuple(Fraction(share) for _, share in mix) for mix in profile)
            for profile in found
        ]

    return solve


def _linprog(*arguments):
    from scipy.optimize import linprog

    return linprog(*arguments)


def _highs_minimax(A, _):
    height, width = A.shape
    rows, total = np.column_stack([A.astype(float), -np.ones(height)]), [[*[1] * width, 0]]
    bounds = [*[(0, None)] * width, (None, None)]
    found = _linprog([*[0] * width, 1], rows, np.zeros(height), total, [1], bounds)
    return -found.ineqlin.marginals, found.x[:-1]


def _highs_correlated(A, B):
    from scipy.sparse import block_diag, vstack

    rows, cols = (block_diag([own - row for row in own], "csc") for own in (A, B.T))
    incentives = vstack([rows, cols[:, np.arange(A.size).reshape(B.T.shape).T.ravel()]])
    zeros, total = np.zeros(incentives.shape[0]), np.ones((1, A.size))
    return -_linprog(-(A + B).ravel(), incentives, zeros, total, [1]).fun


def _highs_mixed_integer(A, B):
    """Sandholm, Gilpin and Conitzer's program: each strategy is unplayed or has no regret."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    count, zero = sum(A.shape), np.zeros
    A, B = ((table - table.min()) / np.ptp(table) for table in (A, B))
    owner = np.repeat(np.identity(2), A.shape, axis=0)
    payoffs = np.block([[zero((len(A),) * 2), A], [B.T, zero((len(B.T),) * 2)]])
    identity, regrets = np.identity(count), np.hstack([-payoffs, owner])
    constraints = [
        LinearConstraint(np.hstack([owner.T, zero((2, 2 + count))]), 1, 1),
        LinearConstraint(np.hstack([regrets, 0 * identity]), 0, np.inf),
        LinearConstraint(np.hstack([regrets, -identity]), -np.inf, 0),
        LinearConstraint(np.hstack([identity, zero((count, 2)), identity]), -np.inf, 1),
    ]
    is_whole = np.arange(2 * count + 2) >= count + 2
    found = milp(
        zero(len(is_whole)), integrality=is_whole, bounds=Bounds(0, 1), constraints=constraints
    )
    return np.split(found.x[:count], [len(A)])


def _same_in_floats(_, ours, theirs):
    exact = np.array([[*x, *y] for x, y in ours], float)
    return len(theirs) == len(exact) and all(
        np.abs(exact - np.concatenate(pair)).max(axis=1).min() < 1e-6 for pair in theirs
    )


def _both_are_equilibria(data, *answers):
    A, B = (table.astype(float) for table in data)
    pairs = ([np.array(mix, float) for mix in answer] for answer in answers)
    return all(
        max((A @ y).max() - x @ A @ y, (x @ B).max() - x @ B @ y) < 1e-5 * np.ptp(A)
        for x, y in pairs
    )


def _same_counts(_, study, theirs):
    """Support enumeration in floats is reliable only without ties, so a few games may differ."""
    return (study.cells.n_equilibria != list(map(len, theirs))).mean() < 0.02


def _same_support_sizes(_, ours, theirs):
    sizes, counts = np.unique([np.count_nonzero(x) for x in ours], return_counts=True)
    return dict(zip(sizes.tolist(), counts.tolist(), strict=True)) == theirs["ess_structure"]


def _import_numpy(_):
    subprocess.run([sys.executable, "-c", "import numpy"], check=True)


def capped(cap):
    """QuantEcon's Lemke-Howson, which tries the next label after this many pivots."""
    name = f"QuantEcon, capping={cap}"
    return Peer(name, "quantecon", lambda A, B: _lemke_howson(A, B, cap), _both_are_equilibria)


LRSNASH = Peer("lrsnash", "lrsnash", _lrsnash, lambda _, ours, theirs: set(ours) == theirs)
VERTICES = Peer("QuantEcon", "quantecon", _vertex_enumeration, _same_in_floats)
NASHPY = Peer("Nashpy", "nashpy", _nashpy, _same_in_floats)
SUPPORTS = Peer("QuantEcon", "quantecon", _support_enumeration, _same_counts)
VERTEX_PAIRS = VERTICES._replace(name="QuantEcon, vertices")
SUPPORT_PAIRS = VERTICES._replace(
    name="QuantEcon, supports", solve=lambda A, B: _support_enumeration([A], [B])[0]
)
CAPPED = capped(40)
LEMKE = Peer(
    "QuantEcon",
    "quantecon",
    _lcp_lemke,
    lambda _, ours, theirs: np.allclose(ours, theirs, atol=1e-8),
)
FRACESSA = Peer("pyfracessa", "pyfracessa", lambda A: _fracessa(A, "safe"), _same_support_sizes)
FAST_FRACESSA = Peer(
    "pyfracessa, fast, with no guarantee",
    "pyfracessa",
    lambda A: _fracessa(A, "fast"),
    _same_support_sizes,
)
CIRCULAR = Peer("pyfracessa, circular input", "pyfracessa", _fracessa_circular, _same_support_sizes)
MINMAX = Peer("QuantEcon minmax", "quantecon", _minmax, _both_are_equilibria)
GAMBIT_ALL = Peer(
    "pygambit",
    "pygambit",
    _gambit("enummixed_solve"),
    lambda _, ours, theirs: set(ours) == set(theirs),
)
GAMBIT_LP = Peer(
    "pygambit, exact",
    "pygambit",
    _gambit("lp_solve"),
    lambda data, ours, theirs: _both_are_equilibria(data, ours, theirs[0]),
)
GAMBIT_LP_FLOATS = GAMBIT_LP._replace(
    name="pygambit, floats", solve=_gambit("lp_solve", rational=False)
)
HIGHS_MINIMAX = Peer(
    "HiGHS, one in floats",
    "scipy",
    _highs_minimax,
    lambda data, ours, theirs: _both_are_equilibria(data, ours[0], theirs),
)
HIGHS_CORRELATED = Peer(
    "HiGHS, floats",
    "scipy",
    _highs_correlated,
    lambda _, ours, theirs: np.isclose(float(ours), theirs),
)
HIGHS_MIXED_INTEGER = Peer(
    "HiGHS, mixed-integer", "scipy", _highs_mixed_integer, _both_are_equilibria
)
LINPROG = Peer(
    "SciPy, floats", "scipy", _linprog, lambda _, ours, theirs: np.isclose(float(ours), theirs.fun)
)
NUMPY = Peer("import numpy", "numpy", _import_numpy, lambda _, ours, __: "3 extreme" in ours)
