"""The error bounds of batches, against exact arithmetic, with and without each margin."""

from fractions import Fraction
from itertools import combinations, permutations
from math import prod

import numpy as np
import pytest

from gamelcp.batch import by_tree, verdicts
from gamelcp.batch.verdicts import VERDICTS
from gamelcp.kernels import batch
from tests.kernels.interpreter import interpret
from tests.support import brute_verdict, solve_square

ORDER = 4
# Whole numbers are given exactly. Other payoffs are moved by nearly all that the bound allows.
ROUNDINGS = {"whole": 0.0, "rounded": 2.0**-10}


def as_given(exact, rounding, random):
    return exact.astype(float) + random.choice([-0.9, 0.9], exact.shape) * rounding


def determinant(rows):
    return sum(
        (-1) ** sum(a > b for a, b in combinations(order, 2))
        * prod(row[col] for row, col in zip(rows, order, strict=True))
        for order in permutations(range(len(rows)))
    )


def minors_are_within_bounds(rounding, seed):
    random = np.random.default_rng(seed)
    exact = random.integers(0, 2**30, (ORDER, ORDER)).astype(object)
    side = batch._as_pointers(batch.side_of(as_given(exact, rounding, random)[np.newaxis]))
    batch._bound_errors(side, batch._shift_columns(side, side.payoffs), rounding)
    batch._expand_minors(side)
    minors = [
        (determinant([[1, *exact[i, list(cols)]] for i in rows]), side.errors[size])
        for size in range(ORDER)
        for rows in combinations(range(ORDER), size + 1)
        for cols in combinations(range(ORDER), size)
    ]
    return all(
        abs(Fraction(side.minors[2 * at]) - true) <= bound
        for at, (true, bound) in enumerate(minors)
    )


@pytest.mark.parametrize(("kind", "margin"), [("whole", "sum_margin"), ("rounded", "entry_margin")])
def test_minors_are_within_their_bounds_and_need_each_margin(kind, margin, monkeypatch):
    interpret(monkeypatch)
    assert all(minors_are_within_bounds(ROUNDINGS[kind], seed) for seed in range(20))
    monkeypatch.setattr(batch, margin, lambda *_: 0.0)
    assert not all(minors_are_within_bounds(ROUNDINGS[kind], seed) for seed in range(20))


def wrong_verdicts(rounding):
    """In these games the uniform mix is an equilibrium whose quadratic form is singular."""
    wrong = 0
    for seed in range(20):
        random = np.random.default_rng(seed)
        factors = random.integers(-(2**14), 2**14, (ORDER, 2)).astype(object)
        factors[-1] -= factors.sum(axis=0)
        exact = -factors @ factors.T
        given, everyone = as_given(exact, rounding, random), np.array([2**ORDER - 1])
        (code,) = verdicts.verdict_codes(
            given[np.newaxis], np.array([rounding]), everyone, everyone
        )
        if code != verdicts.IN_DOUBT:
            wrong += VERDICTS[code] != brute_verdict(exact.tolist(), (Fraction(1, ORDER),) * ORDER)
    return wrong


@pytest.mark.parametrize(
    ("kind", "margin"), [("whole", "difference_margins"), ("rounded", "entry_margins")]
)
def test_verdicts_are_right_or_in_doubt_and_need_each_margin(kind, margin, monkeypatch):
    assert wrong_verdicts(ROUNDINGS[kind]) == 0
    monkeypatch.setattr(verdicts, margin, lambda *arrays: np.zeros_like(arrays[-1]))
    assert wrong_verdicts(ROUNDINGS[kind]) > 0


def solutions_are_within_bounds(entry_error):
    random = np.random.default_rng(0)
    exact = random.integers(2**28, 2**31, (40, ORDER, ORDER)) / 2**30
    given = exact + random.choice([-0.9, 0.9], exact.shape) * entry_error
    solutions, bounds = by_tree._solved(given, np.full(len(exact), entry_error))
    return all(
        abs(Fraction(found) - true) <= bound
        for block, x, bound in zip(exact.tolist(), solutions, bounds, strict=True)
        for found, true in zip(x, solve_square(block, [1] * ORDER), strict=True)
    )


@pytest.mark.parametrize("entry_error", [0.0, 1e-9])
def test_leaves_are_within_their_bounds_and_need_the_margin(entry_error, monkeypatch):
    assert solutions_are_within_bounds(entry_error)
    monkeypatch.setattr(by_tree, "sum_margins", lambda *_: 0.0)
    assert not solutions_are_within_bounds(entry_error)
