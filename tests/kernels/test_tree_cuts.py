"""Every cut that the compiled tree makes in floats is checked again in exact arithmetic.

The games have faces that are barely feasible, so the cuts are wrong without their margins. The
tests that take a margin away show that the check would notice.
"""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import gamelcp as gl
from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.budget import Budget
from gamelcp.kernels import ceilings, definiteness, faces, frames, proofs
from gamelcp.lcp.tree import compiled as compiled_tree
from gamelcp.lcp.tree.unit_box import unit_box
from tests.kernels.interpreter import interpret
from tests.support import dot, times

pytestmark = pytest.mark.parametrize("engine", ["compiled"], indirect=True)


class Audit:
    """Counts the cuts by kind, and by whether exact arithmetic bears them out."""

    def __init__(self, monkeypatch):
        interpret(monkeypatch)
        self.cuts, self._matrices, self._monkeypatch = Counter(), {}, monkeypatch
        self._watch(compiled_tree, "_polytope", self._keep_matrix)
        self._watch(compiled_tree, "curvature_of", self._keep_distances)
        self._watch(faces, "proves_empty", self._check_empty)
        self._watch(faces, "proves_stuck", self._check_stuck)
        self._watch(ceilings, "proved_ceiling", self._check_ceiling)
        self._watch(definiteness, "_proves_not_definite", self._check_not_definite)

    @property
    def wrong(self):
        return {kind for kind, holds in self.cuts if not holds}

    def _watch(self, module, name, after):
        function = getattr(module, name)

        def watched(*arguments):
            if result := function(*arguments):
                after(result, *arguments)
            return result

        self._monkeypatch.setattr(module, name, watched)

    def _keep_matrix(self, polytope, box, _is_precise, _levels):
        """The columns of the exact [C | b], in the kernel's units."""
        columns = zip(box.polytope.table.T.tolist(), box.exponents, strict=True)
        self._matrices[polytope.matrix.ctypes.data] = [
            [Fraction(entry, 2**exponent) for entry in column] for column, exponent in columns
        ]

    def _keep_distances(self, _curvature, distances):
        self._distances = distances

    def _identity(self, polytope, with_low_parts=False):
        """y.b = coefficients . variables, with the coefficients of fixed variables dropped."""
        slacks = range(polytope.width, polytope.width + polytope.height)
        y = [Fraction(polytope.scratch[at]) for at in slacks]
        if with_low_parts:
            y = [
                high + Fraction(polytope.scratch[frames.padded(slacks.stop) + at])
                for high, at in zip(y, slacks, strict=True)
            ]
        *g, total = times(self._matrices[polytope.matrix.memory.ctypes.data], y)
        return total, {v: value for v, value in enumerate([*g, *y]) if polytope.upper[v]}

    def _check_empty(self, _, polytope, _frame, _row):
        total, coefficients = self._identity(polytope, polytope.low)
        self.cuts[
            "precisely empty" if polytope.low else "empty",
            total > sum(max(value, 0) for value in coefficients.values()),
        ] += 1

    def _check_stuck(self, _, polytope, frame, row):
        total, coefficients = self._identity(polytope)
        holds = total <= 0 and min(coefficients.values()) >= 0 < coefficients[frame.basic[row]]
        self.cuts["stuck", holds] += 1

    def _check_ceiling(self, ceiling, polytope, frame, row):
        total, coefficients = self._identity(polytope, polytope.low)
        most = total - sum(min(value, 0) for value in coefficients.values())
        self.cuts["ceiling", coefficients[frame.basic[row]] == 1 and ceiling >= min(most, 1)] += 1

    def _check_not_definite(self, _, form, count, _strategy):
        z = [Fraction(form.witness[k]) for k in range(1, count + 1)]
        z, members = [-sum(z), *z], [form.members[k] for k in range(count + 1)]
        block = [[self._distances[i][j] for j in members] for i in members]
        self.cuts["not definite", any(z) and dot(z, times(block, z)) >= 0] += 1


def long_integers(random, shape):
    high, middle, low = random.integers(0, 10**15, (3, *shape)).astype(object)
    return (high * 10**15 + middle) * 10**15 + low


def barely_feasible(random, order=4):
    """Row 1 lies between rows 0 and 2, very near the first, so where two of them tie all three do.

    The multipliers that show this are in the millions. They magnify round-off past the tolerances
    that steer the search, and so make a face that exists look empty.
    """
    A, ratio = long_integers(random, (order, order)), 5_000_000
    step = (A[2] - A[0]) // ratio
    A[1], A[2] = A[0] + step, A[0] + ratio * step
    return A


def barely_definite(random, order=5):
    """Squared distances between points on a circle, plus 1: definite only in the last digit."""
    angles = random.random(order) * 2 * np.pi
    points = (10**12 * np.column_stack([np.cos(angles), np.sin(angles)])).astype(int).astype(object)
    squares = ((points[:, np.newaxis] - points) ** 2).sum(axis=2)
    return squares + 1 - np.identity(order, int)


def nearly_tied(random, order=5):
    """Small whole numbers as floats, with differences that floats cannot hold."""
    small, last_digit = random.integers(0, 3, (2, order, order)).astype(object)
    return small * 2**70 + last_digit


def search(make, seeds=20):
    """Two players, a general LCP, and the search for ESS with its own cuts."""
    for seed in range(seeds):
        random = np.random.default_rng(seed)
        gl.Game(make(random), make(random).T).equilibria("tree")
        gl.LCP(make(random) * random.choice([-1, 1, 1], 1), -make(random)[0]).solutions("tree")
        gl.SymmetricGame(make(random)).ess()


@pytest.mark.parametrize(
    ("make", "kinds"),
    [
        (lambda random: random.integers(0, 1000, (6, 6)), {"empty", "not definite"}),
        (lambda random: random.integers(0, 3, (5, 5)), {"empty", "stuck", "not definite"}),
        (barely_feasible, {"empty"}),
        (barely_definite, {"empty"}),
        (nearly_tied, {"empty"}),
    ],
    ids=["random", "ties", "barely feasible", "barely definite", "nearly tied"],
)
def test_every_cut_holds_exactly(make, kinds, engine, monkeypatch):
    audit = Audit(monkeypatch)
    search(make, 100 if make is barely_feasible else 20)
    assert audit.wrong == set()
    assert kinds <= {kind for kind, _ in audit.cuts}


def test_the_farkas_margin_is_needed(engine, monkeypatch):
    audit = Audit(monkeypatch)
    monkeypatch.setattr(proofs, "farkas_margin", lambda *_: 0.0)
    search(barely_feasible, 100)
    assert "empty" in audit.wrong


def test_the_margin_of_the_quadratic_form_is_needed(engine, monkeypatch):
    audit = Audit(monkeypatch)
    monkeypatch.setattr(definiteness, "form_margin", lambda *_: 0.0)
    search(barely_definite)
    assert audit.wrong == {"not definite"}


def test_exact_signs_are_needed(engine, monkeypatch):
    audit, allocate = Audit(monkeypatch), frames.allocate
    monkeypatch.setattr(frames, "allocate", lambda *given: allocate(*given)._replace(limb_count=1))
    search(nearly_tied)
    assert audit.wrong == {"stuck"}


def search_precisely(seeds=60):
    for seed in range(seeds):
        random = np.random.default_rng(seed)
        game = gl.Game(*(barely_feasible(random) for _ in range(2)))
        boxes = [unit_box(polytope, Budget()) for polytope in reply_polytopes(game.form)]
        list(compiled_tree.CompiledTree(boxes, is_precise=True).paths(Budget()))


def test_cuts_with_two_floats_hold_and_need_their_margin(engine, monkeypatch):
    """Tolerances only steer, so cuts must hold even with tolerances below the round-off."""
    audit = Audit(monkeypatch)
    monkeypatch.setattr("gamelcp.kernels.pivoting._PRECISE", 1e-30)
    search_precisely()
    assert set(audit.cuts) >= {("precisely empty", True)}
    assert audit.wrong == set()
    monkeypatch.setattr(proofs, "farkas_margin", lambda *_: 0.0)
    search_precisely()
    assert audit.wrong == {"precisely empty"}


def test_ceilings_on_payoffs_hold_and_need_their_margin(engine, monkeypatch):
    def search_for_the_best():
        for seed in range(10):
            A, noise = np.random.default_rng(seed).integers(0, 1000, (2, 5, 5))
            gl.Game(A, noise - A).best_equilibrium(worst=seed % 2)
        # Large multipliers magnify the round-off past what the last four roundings allow for.
        for seed in range(40):
            random = np.random.default_rng(seed)
            A = barely_feasible(random)
            gl.Game(A, barely_feasible(random).T - A).best_equilibrium(worst=seed % 2)
            gl.Game(A, barely_feasible(random).T).best_equilibrium(worst=seed % 2)

    audit = Audit(monkeypatch)
    search_for_the_best()
    assert audit.cuts["ceiling", True] > 100
    assert audit.wrong == set()
    monkeypatch.setattr(proofs, "farkas_margin", lambda *_: 0.0)
    search_for_the_best()
    assert "ceiling" in audit.wrong
