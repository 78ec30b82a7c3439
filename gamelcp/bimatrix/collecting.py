"""Running a search, and keeping what it finds in a fixed order."""

from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from gamelcp.bimatrix.contest import Contest, Profile
from gamelcp.bimatrix.dominance import surviving
from gamelcp.bimatrix.enumeration import Extreme, Kept
from gamelcp.budget import Budget, Stop
from gamelcp.lcp.convex_sets import Supports


class Findings(NamedTuple):
    """What a search found, in the fixed order, with each equilibrium's `Supports`."""

    equilibria: tuple[Any, ...]
    supports: Sequence[Supports]
    kept: Kept
    stopped: Stop | None


def collect(
    game: Contest,
    search: Callable[[Kept], Iterable[Extreme]],
    build: Callable[[Extreme], Profile | None],
    budget: Budget,
) -> Findings:
    """Remove dominated strategies, search the rest, and keep what is found if that is cut short."""
    kept: Kept = [range(len(labels)) for labels in game._labels]
    found = []
    with budget.guard():
        kept = surviving(game._payoffs, budget)
        for extreme in search(kept):
            if (equilibrium := build(extreme)) is not None:
                played, worse = extreme.supports
                order = played.bit_count(), *[mix.support for mix in extreme.mixes], worse
                found.append((order, equilibrium, extreme.supports))
                budget.found += 1
    found.sort(key=itemgetter(0))
    return Findings(tuple(row[1] for row in found), [row[2] for row in found], kept, budget.stopped)
