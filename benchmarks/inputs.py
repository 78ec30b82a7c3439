"""What is solved. Each maker takes a size and a random generator, and returns the arguments."""

import tempfile
from fractions import Fraction

import numpy as np

import gamelcp as gl
from gamelcp import catalog

CIRCULAR_ROW = [0, 15, 15, 7, 15, 15, 7, 7, 15, 7, 15, 15, 7, 15, 7, 7, 15, 15, 7, 15, 15]


def payoffs(low, high):
    return lambda size, random: tuple(random.integers(low, high + 1, (2, size, size)))


RANDOM = payoffs(1, 1000)


def named(model):
    """Payoffs are doubled, which makes them whole."""
    return lambda size, _: tuple(
        (2 * np.asarray(table)).astype(np.int64) for table in (model(size).A, model(size).B)
    )


def no_pure_equilibrium(size, random):
    while True:
        A, B = RANDOM(size, random)
        if not ((A.max(axis=0) == A) & (B.max(axis=1, keepdims=True) == B)).any():
            return A, B


def zero_sum(A):
    return A, -A


def positive_definite(size, random):
    G = random.normal(size=(size, size))
    return G @ G.T + np.identity(size), random.normal(size=size)


def symmetric_matrix(size, random):
    A = RANDOM(size, random)[0]
    return (np.triu(A) + np.triu(A, 1).T,)


def circular(size, _):
    row = np.array(CIRCULAR_ROW[:size])
    return (
        row[np.minimum(gaps := np.abs(np.subtract.outer(range(size), range(size))), size - gaps)],
    )


def stacks(order, highest=1000):
    return lambda size, random: tuple(random.integers(1, highest + 1, (2, size, order, order)))


def csv_text(size, random):
    return ("\n".join(",".join(map(str, row)) for row in random.random((size, size)).tolist()),)


def bertrand(size):
    return catalog.bertrand(size - 1, intercept=size - 1)


def all_pay(size):
    return catalog.all_pay_auction(size - 1)


def undominated(size, random):
    while (game := gl.Game(*(data := RANDOM(size, random)))).undominated() != game:
        pass
    return data


def random_zero_sum(size, random):
    return zero_sum(RANDOM(size, random)[0])


def tullock(size, _):
    """Bids from 0, and a prize of the highest bid that goes by the cubes of the bids."""

    def payoff(own, other):
        chance = Fraction(own**3, own**3 + other**3) if own or other else Fraction(1, 2)
        return (size - 1) * chance - own

    A = np.array([[payoff(own, other) for other in range(size)] for own in range(size)])
    return A, A.T


def tournament(size, random):
    wins = np.triu(random.choice([-1, 1], (size, size)), 1)
    return zero_sum(wins - wins.T)


def blotto(troops, _):
    return zero_sum(np.asarray(catalog.blotto(troops).A).astype(np.int64))


def memory_one(size, random):
    """The long-run payoffs, in floats, of random stochastic strategies in a prisoner's dilemma."""
    chances = random.random((size, 4))
    p, q = np.broadcast_arrays(chances[:, np.newaxis], chances[np.newaxis, :, [0, 2, 1, 3]])
    moves = np.stack([p * q, p * (1 - q), (1 - p) * q, (1 - p) * (1 - q)], axis=-1)
    return (np.linalg.matrix_power(moves, 4096)[..., 0, :] @ [3, 0, 5, 1],)


def penalties(size, random):
    A, B = random.integers(0, 100, (2, size, size))
    return tuple(np.where(random.random((2, size, size)) < 0.1, -(10**9), [A, B]))


def one_outlier(size, random):
    A = RANDOM(size, random)[0]
    A[size // 3, size // 2] = -(10**6)
    return zero_sum(A)


def varian(size, _):
    """Each shop has one loyal customer, and two more go to the cheaper shop."""
    own, other = np.indices((size, size))
    A = own * (2 + np.sign(other - own))
    return A, A.T


def cournot_maximin(size, _):
    """The arguments of `linprog` for the most that a firm can guarantee."""
    A = np.asarray(catalog.cournot(size - 1).A).astype(np.int64)
    rows, total = np.column_stack([-A.T, np.ones(size, int)]), [[*[1] * size, 0]]
    return [*[0] * size, -1], rows, [0] * size, total, [1], [*[(0, None)] * size, (None, None)]


def tridiagonal(size, random):
    """An obstacle problem: a stretched string over a bumpy floor."""
    from scipy.sparse import diags

    floor = np.sin(np.linspace(0, 9 * np.pi, size)) - 0.3 + 0.001 * random.random(size)
    M = diags([-1.0, 2.0, -1.0], [-1, 0, 1], (size, size), "csr")
    return M, M @ floor


def positive_lcp(size, random):
    return RANDOM(size, random)[0], -random.integers(1, 1001, size)


def replicates(games, random, repeats=5):
    """A long table of 3x3 symmetric games, with payoffs to two decimals."""
    import pandas as pd

    levels = [range(games), list("ABC"), list("ABC"), range(repeats)]
    index = pd.MultiIndex.from_product(levels, names=["site", "own", "other", "run"])
    return (pd.DataFrame({"w": random.integers(0, 1000, len(index)) / 100}, index).reset_index(),)


def study_file(games, random):
    file = tempfile.NamedTemporaryFile(suffix=".csv")  # noqa: SIM115 (it lasts as long as the job)
    replicates(games, random, 1)[0].drop(columns="run").to_csv(file.name, index=False)
    return (file,)
