"""The regimes of one free parameter: runs of cells in which the same formulas hold."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

from gamelcp.arithmetic.algebraic import Real
from gamelcp.arithmetic.rational_functions import RationalFunction
from gamelcp.budget import Budget
from gamelcp.parametric.pieces import Branch
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.walk import Cell

# The equilibria that name a regime, or None at a pole.
Named = tuple[Branch, ...] | None


class Run(NamedTuple):
    low: Real
    high: Real
    has_low: bool
    has_high: bool
    named: Named


def add_to_runs(runs: list[Run], cell: Cell, budget: Budget) -> None:
    """Points and intervals alternate. A point joins a neighbour whose formulas hold there too."""
    low, high, (_, named) = cell
    place, is_point = Point(Line(), low), low == high
    if runs:
        last = runs[-1]
        if is_point:
            if agree_at(place, last.named, named, budget):
                runs[-1] = last._replace(has_high=True)
                return
        elif last.low == last.high:
            if agree_at(place, named, last.named, budget):
                runs[-1] = Run(low, high, True, False, named)
                return
        elif last.has_high and are_same(last.named, named):
            runs[-1] = last._replace(high=high, has_high=False)
            return
    runs.append(Run(low, high, is_point, is_point, named))


def identity(named: Named) -> Any:
    """Equal for the same formulas. Two players' regimes do not depend on which are strict."""
    return None if named is None else frozenset(own[:3] for own in named)


def are_same(first: Named, second: Named) -> bool:
    return first is second or bool(identity(first) == identity(second))


def agree_at(point: Point, first: Named, second: Named, budget: Budget) -> bool:
    """Whether two lists of formulas give the same equilibria at this point."""
    if first is None or second is None or first == second:
        return first == second

    def are_among(some: Iterable[Branch], others: Sequence[Branch]) -> bool:
        return all(any(_meet(point, own, other) for other in budget.over(others)) for own in some)

    return are_among(first, second) and are_among(second, first)


def _meet(point: Point, one: Branch, other: Branch) -> bool:
    pairs = zip(chain(*one.shares, one.payoffs), chain(*other.shares, other.payoffs), strict=True)
    return one.supports == other.supports and all(_are_equal(point, *pair) for pair in pairs)


def _are_equal(point: Point, f: RationalFunction, g: RationalFunction) -> bool:
    """Whether both are defined at the point, with the same value."""
    if not point.sign(f.bottom * g.bottom):
        return False
    return f == g or not point.sign(f.top * g.bottom - g.top * f.bottom)
