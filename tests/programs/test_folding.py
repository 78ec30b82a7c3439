"""A folded linear program has the optimum of the whole one."""

import numpy as np
import pytest

from gamelcp.budget import Budget
from gamelcp.lcp.linear import folding
from gamelcp.lcp.linear.program import LinearProgram
from gamelcp.lcp.linear.solver import optimum_of


def with_copies(seed):
    """Each entry becomes a block whose rows are rotations of one another."""
    rng = np.random.default_rng(seed)
    blocks = [
        [[np.roll(row, k) for k in range(3)] for row in rng.integers(1, 9, (4, 3))] for _ in "abc"
    ]
    matrix = np.block([[np.array(block) for block in row] for row in blocks])
    bounds, gains = (np.repeat(rng.integers(1, 9, size), 3).tolist() for size in (3, 4))
    return LinearProgram.of(matrix, bounds, gains)


def value(program, optimum):
    return np.array(optimum.x.vector) @ program.gains


@pytest.fixture(autouse=True)
def always_fold(monkeypatch):
    monkeypatch.setattr(folding, "_WORTH_FOLDING", 0)


@pytest.mark.parametrize("seed", range(10))
def test_classes_get_equal_shares_of_the_same_optimum(seed):
    program = with_copies(seed)
    optimum = folding.folded_optimum(program, Budget())
    assert value(program, optimum) == value(program, optimum_of(program, Budget()))
    assert np.array(optimum.prices.vector) @ program.bounds == value(program, optimum)
    assert optimum.x.vector[::3] == optimum.x.vector[1::3]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("sizes", [(9, 3), (3, 12)])
def test_colours_that_collide_do_no_harm(seed, sizes, monkeypatch):
    classes = np.arange(9) // sizes[0], np.arange(12) // sizes[1]
    monkeypatch.setattr(folding, "_classes", lambda *_: classes)
    program = with_copies(seed)
    optimum = folding.folded_optimum(program, Budget())
    assert value(program, optimum) == value(program, optimum_of(program, Budget()))
