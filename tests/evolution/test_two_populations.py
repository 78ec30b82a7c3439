import numpy as np
import pytest

import gamelcp as gl


def random_games(count):
    draw = np.random.default_rng(0)
    for _ in range(count):
        yield gl.Game(*draw.integers(0, 4, (2, *draw.integers(1, 4, 2))))


def test_selten_the_ess_of_roles_are_the_strict_equilibria():
    for game in random_games(60):
        plans = [max(e.shares, key=e.shares.get) for e in game.symmetrized().ess()]
        assert plans == [(e.x.index(1), e.y.index(1)) for e in game.ess()]
        assert list(game.ess()) == [e for e in game.equilibria() if e.is_strict]


def test_rest_points_against_the_symmetrized_game_and_the_slopes_of_the_flow():
    for game in random_games(60):
        (height, _), points, roles = game.shape, game.rest_points(), game.symmetrized()
        A, B = np.array(game.A, float), np.array(game.B, float)

        def flow(z, A=A, B=B, height=height):
            x, y = (
                np.r_[z[: height - 1], 1 - z[: height - 1].sum()],
                np.r_[z[height - 1 :], 1 - z[height - 1 :].sum()],
            )
            return np.r_[(x * (A @ y - x @ A @ y))[:-1], (y * (x @ B - x @ B @ y))[:-1]]

        for point in points:
            assert point.verdict == roles.stability(np.kron(point.x, point.y)).verdict
            z = np.array([*point.x[:-1], *point.y[:-1]], float)
            assert flow(z) == pytest.approx(0 * z, abs=1e-12)
            if len(z):
                slopes = [flow(z + 1e-9j * step).imag / 1e-9 for step in np.identity(len(z))]
                assert np.poly(point.eigenvalues) == pytest.approx(np.poly(slopes), abs=1e-6)
            assert (point.dynamics == "sink") == point.verdict.is_ess
        assert sum(1 in p.x and 1 in p.y for p in points) == A.size


def test_basins():
    owners = gl.catalog.hawk_dove().to_game().basins(400)
    assert owners.outcome.tolist() == ["Hawk; Dove", "Dove; Hawk"]
    assert owners.share.tolist() == pytest.approx([0.5, 0.5], abs=0.07)
    assert gl.catalog.matching_pennies().basins(30).outcome.tolist() == ["cycle"]
