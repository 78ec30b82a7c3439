import math
import random
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest

import gamelcp as gl


@pytest.fixture(autouse=True)
def many_digits():
    with localcontext(prec=90, Emax=MAX_EMAX, Emin=MIN_EMIN):
        yield


def decimal(value):
    return Decimal(Fraction(value).numerator) / Fraction(value).denominator


def earned(A, counts, i):
    return Fraction(
        sum(a * c for a, c in zip(A[i], counts, strict=True)) - A[i][i], sum(counts) - 1
    )


def chance_of_switch(A, counts, old, new, selection, process):
    """That an individual who does not mutate goes from the old strategy to the new."""
    if process == "fermi":
        gain = earned(A, counts, new) - earned(A, counts, old)
        return decimal(Fraction(counts[new], sum(counts) - 1)) / (
            1 + decimal(-selection * gain).exp()
        )
    births = [c * (1 - selection + selection * earned(A, counts, i)) for i, c in enumerate(counts)]
    return decimal(births[new] / sum(births))


def fixation_by_sums(A, size, selection, process, resident, mutant):
    total = term = Decimal(1)
    for k in range(1, size):
        counts = [k * (i == mutant) + (size - k) * (i == resident) for i in range(len(A))]
        down = k * chance_of_switch(A, counts, mutant, resident, selection, process)
        term *= down / (
            (size - k) * chance_of_switch(A, counts, resident, mutant, selection, process)
        )
        total += term
    return 1 / total


def stationary_of(rates, states):
    """By removing one state after another, in decimals of any size."""
    for at, last in reversed(list(enumerate(states))[1:]):
        out = {j: rates[last, j] for j in states[:at] if (last, j) in rates}
        for i in (i for i in states[:at] if (i, last) in rates):
            rates[i, last] /= sum(out.values())
            for j, rate in out.items():
                rates[i, j] = rates.get((i, j), 0) + rates[i, last] * rate
    weights = [Decimal(1)]
    for state in states[1:]:
        weights.append(
            sum(w * rates.get((i, state), 0) for w, i in zip(weights, states, strict=False))
        )
    return [float(weight / sum(weights)) for weight in weights]


def random_table(seed, count, low=0):
    draw = random.Random(seed)
    return [[draw.randint(low, 4) for _ in range(count)] for _ in range(count)]


SETTINGS = [
    *(("fermi", s) for s in (0, Fraction(1, 1000), 1, 50, 10**12 + Fraction(1, 3))),
    *(("moran", s) for s in (Fraction(1, 10), Fraction(999_999, 10**6))),
]


@pytest.mark.parametrize(("process", "selection"), SETTINGS)
def test_fixation_and_rare_mutations_against_exact_sums(process, selection):
    for seed, size in enumerate([2, 3, 4, 5, 7, 9, 13, 40, 101]):
        A = random_table(seed, 4)
        game, pairs = gl.SymmetricGame(A), list(permutations(range(4), 2))
        truth = {pair: fixation_by_sums(A, size, selection, process, *pair) for pair in pairs}
        logs = game.fixation(size, selection, process, log=True).to_numpy()
        assert [logs[p] for p in pairs] == pytest.approx(
            [float(truth[p].ln()) for p in pairs], rel=1e-13, abs=1e-10
        )
        assert np.exp(logs.diagonal()) == pytest.approx(1 / size)
        favoured = game.fixation(size, selection, process, favoured=True).to_numpy()
        assert [favoured[p] for p in pairs] == [
            truth[p] * size > 1 + Decimal("1e-30") for p in pairs
        ]
        shares = game.stationary(size, selection, process).tolist()
        assert shares == pytest.approx(stationary_of(truth, range(4)), rel=1e-10, abs=1e-300)


def test_huge_logarithms_that_nearly_cancel():
    game = gl.SymmetricGame([[10**30, 0], [0, 10**30 + Fraction(2, 998)]])
    assert game.stationary(1000).tolist() == pytest.approx(
        [1 / (1 + math.e), 1 / (1 + 1 / math.e)], rel=1e-12
    )
    assert gl.SymmetricGame([[4, 0], [3, 2]]).stationary(100).iloc[0] == pytest.approx(
        2.6e-23, rel=0.01, abs=0
    )


@pytest.mark.parametrize("process", ["fermi", "moran"])
def test_a_population_longer_than_one_block(process):
    size, gain = 200_000, Fraction(1, 100_000)
    ratio = math.exp(-gain) if process == "fermi" else float(1 - gain)
    found = gl.SymmetricGame([[0, 0], [1, 1]]).fixation(size, gain, process).iloc[0, 1]
    assert found == pytest.approx((1 - ratio) / (1 - ratio**size), rel=1e-9)


def test_fixation_against_a_simulation():
    A, size, runs, draw = [[1, 3], [2, 2.5]], 6, 4000, random.Random(0)
    fixed = 0
    for _ in range(runs):
        people = [1, *[0] * (size - 1)]
        while 0 < sum(people) < size:
            pair = draw.sample(range(size), 2)
            own, other = (
                sum(A[people[i]][people[j]] for j in range(size) if j != i) / (size - 1)
                for i in pair
            )
            if draw.random() < 1 / (1 + math.exp(own - other)):
                people[pair[0]] = people[pair[1]]
        fixed += people[0]
    assert gl.SymmetricGame(A).fixation(size).iloc[0, 1] == pytest.approx(fixed / runs, abs=0.025)


def chain_by_hand(A, size, selection, process, mutation):
    states = [s for s in product(range(size + 1), repeat=len(A)) if sum(s) == size]
    rates = {}
    for state, (old, new) in product(states, permutations(range(len(A)), 2)):
        if state[old]:
            after = tuple(c - (i == old) + (i == new) for i, c in enumerate(state))
            copies = decimal(1 - mutation) * chance_of_switch(
                A, state, old, new, selection, process
            )
            rates[state, after] = state[old] * (copies + decimal(mutation / (len(A) - 1)))
    return dict(zip(states, stationary_of(rates, states), strict=True))


@pytest.mark.parametrize(("process", "selection"), SETTINGS)
def test_the_whole_chain(process, selection):
    for count, size, mutation in [(2, 9, "1/10"), (3, 6, "1/1000"), (4, 4, "1"), (5, 2, "1/3")]:
        A, rate = random_table(count, count), Fraction(mutation)
        truth, game = chain_by_hand(A, size, selection, process, rate), gl.SymmetricGame(A)
        found = game.stationary(size, selection, process, rate, states=True)
        assert found.to_dict() == pytest.approx(truth, rel=1e-10, abs=1e-200)
        means = sum(np.array(state) * p for state, p in truth.items()) / size
        assert game.stationary(size, selection, process, rate).tolist() == pytest.approx(means)


def test_basins_that_are_left_too_seldom_for_floats():
    A, mutation = [[9, 0, 1], [0, 10, 0], [1, 0, 9]], Fraction(1, 10**80)
    truth = chain_by_hand(A, 14, 300, "fermi", mutation)
    found = gl.SymmetricGame(A).stationary(14, 300, mutation=mutation, states=True)
    assert found.to_dict() == pytest.approx(truth, rel=1e-9, abs=1e-200)


def test_a_fitness_of_zero():
    dilemma = gl.catalog.prisoners_dilemma()
    assert dilemma.fixation(10, 1, "moran").iloc[1, 0] == 0
    assert dilemma.stationary(10, 1, "moran").tolist() == [0, 1]
    assert gl.SymmetricGame([[0, 0], [0, 0]]).fixation(4, 1, "moran").iloc[0, 1] == pytest.approx(
        1 / 4
    )
    with pytest.raises(gl.InputError, match="depends on the start"):
        gl.SymmetricGame([[1, 0], [0, 1]]).stationary(10, 1, "moran")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((10, 1, "moran"), "selection below 1/2, add a constant"),
        ((10, 2, "moran"), "from 0 to 1"),
        ((1,), "size"),
        ((2.5,), "size"),
        ((10, 1, "wright"), "process"),
        ((10, 1, "fermi", 2), "mutation"),
        ((10**6, 1, "fermi", 0.1), "200,000 states"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(gl.InputError, match=message):
        gl.catalog.hawk_dove().stationary(*arguments)
