"""Orbits and basins of attraction, as frames."""

import math
from numbers import Real
from typing import TYPE_CHECKING, Any

from gamelcp.budget import Budget, require_finished
from gamelcp.dynamics.basins import settled_counts
from gamelcp.dynamics.replicator import checked_times, shares_over_time
from gamelcp.errors import InputError, listing, quoted, require_integer
from gamelcp.games.form import GameForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile
from gamelcp.reporting.render import PLAIN
from gamelcp.reporting.table import Table
from gamelcp.results.components import Component
from gamelcp.results.equilibria import SymmetricEquilibrium, mixes_in_words
from gamelcp.results.equilibrium_sets import EquilibriumSet
from gamelcp.results.rows import share_columns

if TYPE_CHECKING:
    import pandas as pd


def orbit_frame(game: GameForm, start: Profile, times: Any, budget: Budget) -> "pd.DataFrame":
    import pandas as pd

    moments = checked_times(times)
    columns = game.labels[0] if len(game.players) == 1 else share_columns(game.labels)
    return pd.DataFrame(
        shares_over_time(game, start, moments, budget),
        pd.Index(moments, name="time"),
        pd.Index(list(columns), tupleize_cols=False),
    )


def basin_frame(
    game: MatrixGame,
    equilibria: EquilibriumSet[SymmetricEquilibrium],
    samples: int,
    seed: int,
    horizon: float,
    budget: Budget,
) -> "pd.DataFrame":
    samples, seed = require_integer("samples", samples, 1), require_integer("seed", seed, 0)
    if not isinstance(horizon, Real) or not 0 < float(horizon) < math.inf:
        raise InputError(f"horizon must be a positive time, not {quoted(horizon)}")
    require_finished(equilibria.stopped)
    components = equilibria.components
    targets = [[[e.profile[0] for e in subset] for subset in c.subsets] for c in components]
    counts = settled_counts(game.table(0), targets, samples, seed, float(horizon), budget)
    outcomes = [
        (_name(component), component.equilibria[0].stability.is_ess, hits)
        for component, hits in zip(components, counts, strict=True)
    ]
    rows: list[list[Any]] = [
        [name, stable, hits / samples, (hits * (samples - hits) / samples**3) ** 0.5]
        for name, stable, hits in [*outcomes, ("not settled", False, samples - sum(counts))]
        if hits or stable
    ]
    return Table(["outcome", "is_ess", "share", "standard_error"], rows).to_frame()


def _name(component: Component[SymmetricEquilibrium]) -> str:
    names = [PLAIN.cell(mixes_in_words(extreme)[0]) for extreme in component.equilibria]
    return names[0] if len(names) == 1 else f"continuum of {listing(names, '({})'.format)}"
