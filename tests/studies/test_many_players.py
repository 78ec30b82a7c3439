"""Stacks of many players' games, and pure equilibria, against solving each game alone."""

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl

COUNT = 260


def normal(*shape):
    return np.random.default_rng(0).normal(size=(COUNT, *shape))


def whole(top, *shape):
    return np.random.default_rng(0).integers(0, top, (COUNT, *shape))


def entry():
    """A firm that enters earns its own profit, less 1 for each rival who does."""
    enters = np.indices((2, 2, 2))
    return enters * (1 + normal(3, 1, 1, 1) / 2 - (enters.sum(axis=0) - enters))


def assert_as_alone(*stacks, **options):
    together = gl.solve_many(*stacks, attractors=True, **options)
    alone = gl.solve_many(*stacks, attractors=True, exact=True, **options)
    assert together.complete
    pd.testing.assert_frame_equal(together.cells.astype(str), alone.cells.astype(str))
    expected = alone.equilibria.astype(together.equilibria.dtypes)
    pd.testing.assert_frame_equal(together.equilibria, expected, atol=1e-9)
    return together


@pytest.mark.parametrize("stack", [normal(3, 2, 2, 2), whole(60, 3, 2, 2, 2), entry()])
def test_all_equilibria_of_two_by_two_by_two_games(stack):
    found = assert_as_alone(stack, kind="multiplayer")
    assert found.cells.regime.str.contains(r"0\+1.*0\+1.*0\+1").any()
    assert found.game(7) == gl.MultiplayerGame(stack[7])


@pytest.mark.parametrize(
    ("stacks", "kind"),
    [
        ([whole(3, 3, 2, 3, 2)], "multiplayer"),
        ([normal(4, 2, 2, 2, 2)], "multiplayer"),
        ([whole(3, 2, 3, 2)], "multiplayer"),
        ([whole(3, 3, 4), whole(4, 3, 4)[::-1]], None),
        ([whole(3, 3, 3)], "symmetric"),
        ([whole(3, 3, 2) / 7], "zero-sum"),
    ],
)
def test_only_the_pure_ones(stacks, kind):
    found = assert_as_alone(*stacks, kind=kind, pure=True)
    counts = [len(found.game(at).pure_equilibria()) for at in range(COUNT)]
    assert found.cells.n_equilibria.tolist() == counts
    assert min(counts) == 0 < max(counts)
    assert found.cells.regime[counts.index(0)].startswith("no pure")


def test_labels_other_shapes_and_checkpoints(tmp_path):
    stack, labels = normal(3, 3, 2, 2)[:5], [list("abc"), list("de"), list("fg")]
    found = gl.solve_many(stack, kind="multiplayer", strategies=labels, checkpoint=tmp_path)
    assert found.cells.n_equilibria.tolist() == [
        len(gl.MultiplayerGame(A).equilibria()) for A in stack
    ]
    assert "player3:g" in found.to_frame(refinements=True)
    with pytest.raises(gl.InputError, match="checkpoint"):
        gl.solve_many(stack, kind="multiplayer", strategies=labels, checkpoint=tmp_path, pure=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"A": np.zeros((4, 2, 2, 2, 2))}, r"such as \(1000, 3, 2, 2, 2\)"),
        ({"strategies": [[0, 1]]}, "a list for each of the 3 players"),
        ({"rows": [0, 1]}, "leave out B, rows= and cols="),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(gl.InputError, match=message):
        gl.solve_many(**({"A": np.zeros((4, 3, 2, 2, 2)), "kind": "multiplayer"} | options))
