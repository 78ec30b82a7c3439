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
    """`agrees` takes the data, our answer and the peer's. `needs` is a module or a program."""

    name: str
    needs: str
    solve: Callable
    agrees: Callable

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


def _fracessa(A):
    import pyfracessa

    text = f"{len(A)}#{','.join(map(str, A[np.triu_indices(len(A))]))}"
    return pyfracessa.run("safe", pyfracessa.Matrix(1, text))


def _same_in_floats(_, ours, theirs):
    exact = np.array([[*x, *y] for x, y in ours], float)
    return len(theirs) == len(exact) and all(
        np.abs(exact - np.concatenate(pair)).max(axis=1).min() < 1e-6 for pair in theirs
    )


def _both_are_equilibria(data, *answers):
    A, B = data
    pairs = ([np.array(mix, float) for mix in answer] for answer in answers)
    return all(max((A @ y).max() - x @ A @ y, (x @ B).max() - x @ B @ y) < 1e-6 for x, y in pairs)


def _same_counts(_, study, theirs):
    """Support enumeration in floats is reliable only without ties, so a few games may differ."""
    return (study.cells.n_equilibria != list(map(len, theirs))).mean() < 0.02


def _same_support_sizes(_, ours, theirs):
    sizes, counts = np.unique([np.count_nonzero(x) for x in ours], return_counts=True)
    return dict(zip(sizes.tolist(), counts.tolist(), strict=True)) == theirs["ess_structure"]


def _import_numpy(_):
    subprocess.run([sys.executable, "-c", "import numpy"], check=True)


LRSNASH = Peer("lrsnash", "lrsnash", _lrsnash, lambda _, ours, theirs: set(ours) == theirs)
VERTICES = Peer("QuantEcon", "quantecon", _vertex_enumeration, _same_in_floats)
NASHPY = Peer("Nashpy", "nashpy", _nashpy, _same_in_floats)
SUPPORTS = Peer("QuantEcon", "quantecon", _support_enumeration, _same_counts)
CAPPED = Peer("QuantEcon", "quantecon", lambda A, B: _lemke_howson(A, B, 10), _both_are_equilibria)
UNCAPPED = Peer(
    "QuantEcon", "quantecon", lambda A, B: _lemke_howson(A, B, None), _both_are_equilibria
)
LEMKE = Peer(
    "QuantEcon",
    "quantecon",
    _lcp_lemke,
    lambda _, ours, theirs: np.allclose(ours, theirs, atol=1e-8),
)
FRACESSA = Peer("pyfracessa", "pyfracessa", _fracessa, _same_support_sizes)
NUMPY = Peer("import numpy", "numpy", _import_numpy, lambda _, ours, __: "3 extreme" in ours)
