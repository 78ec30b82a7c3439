"""Basins of attraction, estimated by seeded sampling."""

from collections.abc import Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.matrix import Array
from gamelcp.bimatrix.dynamics import orbits, unit_payoffs
from gamelcp.bimatrix.sets import EquilibriumSet
from gamelcp.errors import InputError, listing, quoted, require_integer
from gamelcp.evolution.equilibria import SymmetricEquilibrium
from gamelcp.evolution.population import Population
from gamelcp.reporting.render import PLAIN
from gamelcp.reporting.table import Table

if TYPE_CHECKING:
    import pandas as pd

_NEAR = 0.01
_BATCH = 2000


def basin_frame(
    game: Population,
    equilibria: EquilibriumSet[SymmetricEquilibrium],
    samples: int,
    seed: int,
    horizon: float,
) -> "pd.DataFrame":
    """An orbit from inside the simplex can settle only on an equilibrium."""
    samples = require_integer("samples", samples, 1)
    if not isinstance(horizon, Real) or not 0 < float(horizon) < np.inf:
        raise InputError(f"horizon must be a positive time, not {quoted(horizon)}")
    if not equilibria.complete:
        raise KeyboardInterrupt
    (table,), _ = unit_payoffs(game._payoffs)
    starts = (
        np.random.default_rng(require_integer("seed", seed, 0))
        .dirichlet(np.ones(len(table)), samples)
        .T
    )
    ends = np.hstack(
        [
            _settle(table, starts[:, at : at + _BATCH], float(horizon))
            for at in range(0, samples, _BATCH)
        ]
    )
    unsettled = np.ones(samples, dtype=bool)
    outcomes: list[tuple[str, bool, int]] = []
    for component in equilibria.components:
        arrived = unsettled & np.any(
            [_is_near(table, ends, corners) for corners in component.subsets], axis=0
        )
        unsettled &= ~arrived
        names = [PLAIN.cell(corner._in_words(0)) for corner in component.equilibria]
        name = names[0] if len(names) == 1 else f"continuum of {listing(names, '({})'.format)}"
        outcomes.append((name, component.equilibria[0].stability.is_ess, int(arrived.sum())))
    outcomes.append(("not settled", False, int(unsettled.sum())))
    rows: list[list[Any]] = [
        [name, stable, hits / samples, (hits * (samples - hits) / samples**3) ** 0.5]
        for name, stable, hits in outcomes
        if hits or stable
    ]
    return Table(["outcome", "is_ess", "share", "standard_error"], rows).to_frame()


def _settle(table: Array, starts: Array, horizon: float) -> Array:
    return orbits(table, starts, np.array([horizon]), atol=1e-7)[..., 0]


def _is_near(table: Array, ends: Array, corners: Sequence[SymmetricEquilibrium]) -> Array:
    points = np.array([corner._mixes[0].floats for corner in corners])
    low, high = points.min(axis=0)[:, np.newaxis], points.max(axis=0)[:, np.newaxis]
    fitness = table @ ends
    regret = fitness.max(axis=0) - fitness[points.any(axis=0)].min(axis=0)
    near: Array = ((low - _NEAR < ends) & (ends < high + _NEAR)).all(axis=0) & (regret < _NEAR)
    return near
