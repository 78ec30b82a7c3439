"""This names the places where orbits end, and reports the share of starts that reach each.

Under the replicator dynamics, strategies that earn more than the mean grow. An orbit is the
path of the mix from one random start, and an outcome's basin is the set of starts that lead to
it. An attractor is a connected set of equilibria at which orbits may stay, given by its
`corners`. An orbit that stays at none cycles, approaches the boundary of the simplex, or has
not settled in the time allowed.

For example, if 30 of 100 orbits end at Stag, its basin has the share p = 0.3. The starts are
independent, so the standard error is the binomial one, sqrt(p * (1 - p) / 100) = 0.046.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.dynamics.attractors import Attractor
from gamelcp.dynamics.basins import BOUNDARY, CYCLE, UNSETTLED, Ends, destinations
from gamelcp.errors import listing
from gamelcp.games.form import StrategicForm
from gamelcp.reporting.cells import PLAIN
from gamelcp.reporting.table import Table
from gamelcp.results.strategic import mixes_in_words

if TYPE_CHECKING:
    import pandas as pd

# These are the fates of an orbit that stays at no attractor.
OTHER_FATES = (CYCLE, BOUNDARY, UNSETTLED)


class Fates(NamedTuple):
    """The possible outcomes, whether each is an ESS, and each orbit's position among them."""

    names: list[str]
    is_ess: list[bool | None]
    positions: Array


def fates_of(game: StrategicForm, ends: Ends, attractors: Sequence[Attractor]) -> Fates:
    """Name the attractors and then the `OTHER_FATES`, and assign each orbit to one of those."""
    positions = destinations(ends, [attractor.convex_sets for attractor in attractors])
    # An orbit at no attractor has the position -1 so far. `ends.fates` says what it did instead.
    for position, fate in enumerate(OTHER_FATES, len(attractors)):
        positions[(positions < 0) & (ends.fates == fate)] = position
    names = [_name(game, attractor) for attractor in attractors]
    is_ess = [attractor.is_ess for attractor in attractors]
    return Fates([*names, *OTHER_FATES], [*is_ess, *[False] * len(OTHER_FATES)], positions)


def _name(game: StrategicForm, attractor: Attractor) -> str:
    """Name an attractor by its corners, such as "Stag" or "continuum of (A), (B)"."""
    names = [
        "; ".join(map(PLAIN.cell, mixes_in_words(game, corner))) for corner in attractor.corners
    ]
    # Here only the strategies in use are known, and not the equilibria among them.
    if not attractor.is_settled:
        return f"at rest among {listing(names)}"
    return names[0] if len(names) == 1 else f"continuum of {listing(names, '({})'.format)}"


def basin_frame(fates: Fates) -> "pd.DataFrame":
    """Return a row for each outcome that some orbit reaches, and for each ESS in any case."""
    samples = len(fates.positions)
    counts = np.bincount(fates.positions, minlength=len(fates.names)).tolist()
    rows = [
        [name, is_ess, hits / samples, (hits * (samples - hits) / samples**3) ** 0.5]
        for name, is_ess, hits in zip(fates.names, fates.is_ess, counts, strict=True)
        if hits or is_ess
    ]
    return Table(["outcome", "is_ess", "share", "standard_error"], rows).to_frame()
