"""Games with planted symmetries, and their symmetries by trying every permutation."""

from itertools import permutations, product

import numpy as np

import gamelcp as gl


def averaged(table, rows, cols):
    """Give each orbit of cells under the pair of permutations one of its payoffs."""
    while ((lower := np.minimum(table, table[np.ix_(rows, cols)])) != table).any():
        table = lower
    return table


def planted(seed, size, levels, is_population):
    """One or two random permutations keep the payoffs. Every third game lets the players swap."""
    random = np.random.default_rng(seed)
    width = size if is_population or seed % 3 == 0 else size - seed % 2
    cells = [np.arange(size * width).reshape(size, width)] * 2
    maps = [[_short_cycles(count, random) for count in (size, width)] for _ in range(1 + seed % 2)]
    if is_population or seed % 3 == 0:
        maps = [(rows, rows) for rows, _ in maps]
    for _ in range(size):
        for rows, cols in maps:
            cells = [averaged(table, rows, cols) for table in cells]
    A, B = (random.integers(0, levels, size * width)[table] for table in cells)
    if is_population:
        return gl.SymmetricGame(A)
    return gl.Game(A, A.T if seed % 3 == 0 else B)


def _short_cycles(count, random):
    order, length, permutation = random.permutation(count), random.integers(2, 5), np.arange(count)
    for start in range(0, random.integers(count // 2, count + 1) - length + 1, length):
        cycle = order[start : start + length]
        permutation[cycle] = np.roll(cycle, 1)
    return permutation


def every_symmetry(tensors):
    """Yield each as (players, strategies), for a payoff array with an axis for each player."""
    shape = tensors[0].shape
    for players in permutations(range(len(shape))):
        if tuple(shape[target] for target in players) != shape:
            continue
        for strategies in product(*(permutations(range(count)) for count in shape)):
            images = (tensors[to].transpose(players)[np.ix_(*strategies)] for to in players)
            if all(map(np.array_equal, images, tensors)):
                yield players, strategies


def symmetries_by_trial(game):
    if isinstance(game, gl.SymmetricGame):
        A = game.A.exact
        orders = permutations(range(len(A)))
        return [((0,), (order,)) for order in orders if (A[np.ix_(order, order)] == A).all()]
    return list(every_symmetry([game.form.tensor(player) for player in range(len(game.players))]))


def image(mixes, symmetry):
    players, strategies = symmetry
    return tuple(
        tuple(mixes[source][at] for at in order)
        for source, order in zip(players, strategies, strict=True)
    )
