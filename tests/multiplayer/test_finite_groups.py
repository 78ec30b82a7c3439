"""Finite populations in groups, against a list of every group that could be drawn."""

from collections import Counter
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import numpy as np
import pytest

import gamelcp as gl
from tests.awkward import draws, each_kind
from tests.evolution.test_finite_populations import decimal, stationary_of
from tests.multiplayer.test_groups import in_pairs


@pytest.fixture(autouse=True)
def many_digits():
    with localcontext(prec=60, Emax=MAX_EMAX, Emin=MIN_EMIN):
        yield


class Population:
    """`table[own][a][b]` is what `own` earns beside a and b, where a <= b."""

    def __init__(self, table, size, selection, process):
        self.table, self.size, self.selection, self.process = table, size, selection, process
        self.strategies, self.earned = range(len(table)), cache(self._earned)

    def _earned(self, counts, own):
        others = [k for k in self.strategies for _ in range(counts[k] - (k == own))]
        groups = list(combinations(others, 2))
        return Fraction(sum(self.table[own][a][b] for a, b in groups)) / len(groups)

    def switch(self, counts, old, new):
        """The chance that an individual who does not mutate goes from one strategy to another."""
        if not counts[new]:
            return Decimal(0)
        if self.process == "fermi":
            gain = self.earned(counts, new) - self.earned(counts, old)
            copied = 1 / (1 + decimal(-self.selection * gain).exp())
            return copied * counts[new] / (self.size - 1)
        births = {
            k: counts[k] * (1 - self.selection + self.selection * self.earned(counts, k))
            for k in self.strategies
            if counts[k]
        }
        return decimal(births[new] / sum(births.values()))

    def fixation(self, resident, mutant):
        total = term = Decimal(1)
        for k in range(1, self.size):
            given = Counter({mutant: k, resident: self.size - k})
            counts = tuple(given[own] for own in self.strategies)
            term *= k * self.switch(counts, mutant, resident)
            term /= (self.size - k) * self.switch(counts, resident, mutant)
            total += term
        return 1 / total

    def chain(self, mutation):
        every = product(range(self.size + 1), repeat=len(self.table))
        states, rates = [counts for counts in every if sum(counts) == self.size], {}
        for counts, (old, new) in product(states, permutations(self.strategies, 2)):
            if counts[old]:
                after = tuple(n - (k == old) + (k == new) for k, n in enumerate(counts))
                change = (1 - mutation) * self.switch(counts, old, new)
                rates[counts, after] = counts[old] * (change + mutation / (len(self.table) - 1))
        return dict(zip(states, stationary_of(rates, states), strict=True))


def in_threes(table):
    def payoff(own, others):
        a, b = Counter(others).elements()
        return table[own][a][b]

    return gl.GroupGame.from_function(payoff, range(len(table)), 3)


@each_kind
@pytest.mark.parametrize(
    ("process", "selection"),
    [("fermi", Fraction(1, 3)), ("fermi", 10**4), ("moran", Fraction(1, 2))],
)
def test_against_every_possible_group(awkward, process, selection):
    for size, table in enumerate(draws(awkward, (3, 3, 3), 3), start=4):
        table = table - table.min() if process == "moran" else table
        game, reference = in_threes(table), Population(table, size, selection, process)
        pairs = list(permutations(range(3), 2))
        truth = {pair: reference.fixation(*pair) for pair in pairs}
        logs = game.fixation(size, selection, process, log=True).to_numpy()
        assert [logs[p] for p in pairs] == pytest.approx(
            [float(truth[p].ln()) for p in pairs], rel=1e-12, abs=1e-10
        )
        assert game.stationary(size, selection, process).tolist() == pytest.approx(
            stationary_of(truth, range(3)), rel=1e-9, abs=1e-300
        )
        states = game.stationary(size, selection, process, "1/50", states=True).to_dict()
        assert states == pytest.approx(reference.chain(Decimal("0.02")), rel=1e-9, abs=1e-300)


def test_ties_survive_any_selection():
    shares = in_pairs([[0, 3], [1, 0]]).stationary(4, 10**18, mutation=0.1)
    assert shares[0] == pytest.approx(0.7991, abs=1e-4)


@pytest.mark.parametrize("process", ["fermi", "moran"])
def test_a_takeover_longer_than_one_block(process):
    A = [[3, 1], [2, 2]]
    ours, theirs = (
        g.fixation(9000, 0.01, process, True) for g in (in_pairs(A), gl.SymmetricGame(A))
    )
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy(), rel=1e-9)


def test_the_rarest_states_keep_their_digits():
    """Two strategies make a chain whose weights are products of ratios."""
    table = np.array([[[1, 1], [1, 1]], [[0, 0], [0, 0]]]).tolist()
    reference = Population(table, 60, 30, "fermi").chain(Decimal("1e-6"))
    assert 0 < min(own for own in reference.values() if own) < 1e-280
    for game in in_threes(table), gl.SymmetricGame([[1, 1], [0, 0]]):
        states = game.stationary(60, 30, mutation=1e-6, states=True).to_dict()
        assert states == pytest.approx(reference, rel=1e-9, abs=1e-305)
