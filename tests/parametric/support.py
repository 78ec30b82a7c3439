"""Points at which to compare a family's regimes with solving its games one by one."""

from fractions import Fraction
from itertools import product

from gamelcp.arithmetic.algebraic import between


def points_of(found, steps=8):
    """A grid, which meets kinks, poles and straight borders, and a point in each regime."""
    ranges = found.scope.ranges
    axes = [
        [low + (high - low) * Fraction(step, steps) for step in range(steps + 1)]
        for low, high in ranges.values()
    ]
    if len(ranges) == 1:
        axes[0] += [between(each.low, each.high) for each in found if each.low < each.high]
        axes[0] += [value for value in found.breakpoints if isinstance(value, Fraction)]
    for values in product(*map(dict.fromkeys, axes)):
        yield dict(zip(ranges, values, strict=True))


def solved_points(family, found, steps=8):
    """Each point with its regime and its game. Where there is no game, the regime must say so."""
    assert found.complete
    for point in points_of(found, steps):
        regime = found.at(**point)
        try:
            game = family(**point, **found.scope.fixed)
        except (ValueError, ZeroDivisionError):
            assert regime.name == "undefined", point
        else:
            assert regime.name != "undefined", point
            yield point, regime, game


def random_payoff(draw, names):
    """A function of the parameters, which may have a kink or a pole."""
    name, other = draw.choice(names), draw.choice(names)
    constant, slope = draw.randint(-3, 3), draw.choice([-2, -1, 1, 2])
    return draw.choice(
        [
            *[lambda point: constant] * 6,
            *[lambda point: constant + slope * point[name]] * 3,
            lambda point: slope * abs(point[name]),
            lambda point: min(point[name], 1) + constant,
            lambda point: point[name] * point[other] - 1,
            lambda point: slope / point[name],
        ]
    )
