"""Where orbits end up, by name."""

from collections.abc import Iterator
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import SAFE_SIZE
from gamelcp.bimatrix.enumeration import search_for
from gamelcp.budget import Budget, require_finished
from gamelcp.dynamics.basins import (
    BOUNDARY,
    CYCLE,
    MAX_SHARES,
    UNSETTLED,
    ConvexSets,
    Ends,
    destinations,
    ends_of,
    random_starts,
)
from gamelcp.dynamics.rest_points import Dynamics, signs_at
from gamelcp.errors import InputError, listing, quoted, require_integer
from gamelcp.evolution.ess import ess_test
from gamelcp.games.enumeration import Extreme, SearchPlan, collect, extreme_at
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.games.pure import pure_equilibria
from gamelcp.groups.form import GroupForm
from gamelcp.reporting.cells import PLAIN
from gamelcp.reporting.table import Table, mixture
from gamelcp.results.components import Component, components_of
from gamelcp.results.dynamics import flow_of
from gamelcp.results.equilibria import MatrixEquilibrium
from gamelcp.results.group_points import points_of
from gamelcp.results.play import mixes_in_words

if TYPE_CHECKING:
    import pandas as pd

# Up to this many strategies in all, listing every equilibrium takes less time than the orbits.
_FEW_STRATEGIES = 12


class Fates(NamedTuple):
    """The possible outcomes, whether each is an ESS, and each orbit's position among them."""

    names: list[str]
    is_ess: list[bool]
    positions: Array


def basin_frame(
    game: MatrixGame | GroupForm, samples: int, seed: int, horizon: float, budget: Budget
) -> "pd.DataFrame":
    sizes, seed = list(map(len, game.labels)), require_integer("seed", seed, 0)
    samples = require_integer("samples", samples, 1, MAX_SHARES // sum(sizes))
    if not isinstance(horizon, Real) or horizon <= 0 or not horizon < SAFE_SIZE:
        raise InputError(f"horizon must be a positive time, not {quoted(horizon)}")
    budget.check()
    starts = random_starts(sizes, samples, seed)
    names, stable, positions = fates_of(game, starts, float(horizon), budget)
    counts = np.bincount(positions, minlength=len(names)).tolist()
    rows: list[list[Any]] = [
        [name, is_ess, hits / samples, (hits * (samples - hits) / samples**3) ** 0.5]
        for name, is_ess, hits in zip(names, stable, counts, strict=True)
        if hits or is_ess
    ]
    return Table(["outcome", "is_ess", "share", "standard_error"], rows).to_frame()


def fates_of(game: MatrixGame | GroupForm, starts: Array, horizon: float, budget: Budget) -> Fates:
    if isinstance(game, GroupForm) and game.size == 2:
        game = game.in_pairs()
    ends = ends_of(flow_of(game, 0, budget), starts, horizon, budget)
    targets = (
        _group_targets(game, budget)
        if isinstance(game, GroupForm)
        else _targets(game, ends, budget)
    )
    positions, others = (
        destinations(ends, [own.convex_sets for own in targets]),
        [CYCLE, BOUNDARY, UNSETTLED],
    )
    for at, fate in enumerate(others, len(targets)):
        positions[(positions < 0) & (ends.fates == fate)] = at
    return Fates(
        [*(own.name for own in targets), *others],
        [own.is_ess for own in targets] + [False] * len(others),
        positions,
    )


class _Target(NamedTuple):
    name: str
    is_ess: bool
    convex_sets: ConvexSets


def _group_targets(game: GroupForm, budget: Budget) -> list[_Target]:
    points = points_of(game, "equilibria", budget)
    require_finished(budget.stopped)
    kept = (own for own in points if own.dynamics in (Dynamics.SINK, Dynamics.UNDECIDED))
    (labels,) = game.labels
    targets = [
        _Target(PLAIN.cell(mixture(labels, point.x)), point.is_ess, [[point.profile]])
        for point in kept
    ]
    # An orbit can also come to rest in a support that is not settled, as on a continuum.
    for support in points.unsettled:
        corners = [[Mix.pure(labels.index(label), len(labels))] for label in support]
        targets.append(_Target(f"at rest among {listing(support)}", False, [corners]))
    return targets


def _targets(game: MatrixGame, ends: Ends, budget: Budget) -> list[_Target]:
    plan = SearchPlan(game.all_strategies, _nearby_equilibria(game, ends, budget))
    found = collect(game, (), lambda: plan, lambda e: MatrixEquilibrium(game, e.profile), budget)
    require_finished(found.stopped)
    # Orbits only pass by an isolated equilibrium that has a growing direction.
    components = [
        own
        for own in components_of(game, found, False)
        if own.positions[1:] or 1 not in signs_at(game, own.equilibria[0].profile)
    ]
    return [
        _Target(
            _name(c),
            _is_ess(game, c.equilibria[0], budget),
            [[e.profile for e in own] for own in c.subsets],
        )
        for c in components
    ]


def _nearby_equilibria(game: MatrixGame, ends: Ends, budget: Budget) -> Iterator[Extreme]:
    """In a large game, only those among the strategies that do about best where orbits end."""
    if len(ends.shares) <= _FEW_STRATEGIES:
        yield from search_for(game, "auto", 1, budget).extremes
        return
    yield from pure_equilibria(game, budget, strict=True)
    for flags in budget.over(ends.near_best_replies()):
        by_player = np.split(flags, [len(game.labels[0])])[: len(game.labels)]
        kept = [np.flatnonzero(is_near).tolist() for is_near in by_player]
        for found in search_for(game.restricted(kept), "auto", 1, budget).extremes:
            each = zip(kept, found.profile, game.labels, strict=True)
            extreme = extreme_at(
                game, [Mix.on(own, mix.weights, len(labels)) for own, mix, labels in each]
            )
            if not extreme.supports.z & extreme.supports.w:
                yield extreme


def _is_ess(game: MatrixGame, equilibrium: MatrixEquilibrium, budget: Budget) -> bool:
    if game.is_symmetric:
        return ess_test(game.table(0), equilibrium.profile[0], budget).verdict.is_ess
    return equilibrium.is_strict


def _name(component: Component[Any]) -> str:
    names = ["; ".join(map(PLAIN.cell, mixes_in_words(own))) for own in component.equilibria]
    return names[0] if len(names) == 1 else f"continuum of {listing(names, '({})'.format)}"
