"""Payoffs of the kinds that break careless arithmetic, for the property tests of every call."""

from fractions import Fraction

import numpy as np
import pytest


def with_penalties(random, shape):
    """Small whole numbers, with about one cell in eight forbidden by a huge penalty."""
    cells = random.integers(0, 30, shape).astype(object)
    cells[random.random(shape) < 1 / 8] = -(10 ** int(random.choice([4, 6, 9, 12])))
    return cells


def near_a_pole(random, shape):
    """What a formula gives just beside a pole: some cells are huge, and of either sign."""
    gap = Fraction(int(random.choice([-1, 1])), 10**7 + 1)
    tops = random.integers(-2, 3, shape) * (random.random(shape) < 1 / 4)
    return random.integers(0, 30, shape).astype(object) + tops.astype(object) / gap


def nearly_symmetric(random, shape):
    """Each payoff is high where all choose alike, and the strategies differ by about a millionth.

    The first axis is that of the players.
    """
    choices = np.indices(shape)[1:]
    return 10**6 * (choices == choices[0]).all(axis=0) + random.integers(0, 4, shape).astype(object)


def measured_rates(random, shape):
    """Successes over trials, each with its own denominator."""
    trials = random.integers(500, 3000, shape)
    return np.vectorize(Fraction, [object])(
        random.integers(0, trials).astype(object), trials.astype(object)
    )


KINDS = [with_penalties, near_a_pole, nearly_symmetric, measured_rates]
each_kind = pytest.mark.parametrize("awkward", KINDS, ids=lambda kind: kind.__name__)


def draws(awkward, shape, count):
    """Seeded tables of exact numbers."""
    return [awkward(np.random.default_rng(seed), shape) for seed in range(count)]
