"""Running a search for equilibria, and keeping what it finds in a fixed order."""

from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from gamelcp.budget import Budget, Stop
from gamelcp.games.dominance import surviving
from gamelcp.games.form import GameForm, Kept
from gamelcp.games.mixes import Mix
from gamelcp.lcp.convex_sets import Supports


class Extreme(NamedTuple):
    """An extreme equilibrium. In `supports`, z is the strategies played and w the worse replies.

    Both number the strategies that dominance kept, the first player's first.
    """

    profile: tuple[Mix, ...]
    supports: Supports

    @property
    def rank(self) -> tuple[Any, ...]:
        """Fewest strategies first, then by each player's support, then by the worse replies."""
        played, worse = self.supports
        return played.bit_count(), *[mix.support for mix in self.profile], worse


class Enumeration(NamedTuple):
    """What a search found, in order, with the `Supports` of each."""

    equilibria: tuple[Any, ...]
    supports: Sequence[Supports]
    kept: Kept
    stopped: Stop | None


def collect(
    game: GameForm,
    search: Callable[[Kept], Iterable[Extreme]],
    build: Callable[[Extreme], Any],
    budget: Budget,
) -> Enumeration:
    """Remove dominated strategies, search the rest, and keep what is found if that is cut short.

    `build` makes the result for one equilibrium, or returns None to leave it out.
    """
    kept, found = game.all_strategies, []
    with budget.guard():
        kept = surviving(game, budget)
        for extreme in search(kept):
            if (equilibrium := build(extreme)) is not None:
                found.append((extreme.rank, equilibrium, extreme.supports))
                budget.found += 1
    found.sort(key=itemgetter(0))
    equilibria, supports = tuple(row[1] for row in found), [row[2] for row in found]
    return Enumeration(equilibria, supports, kept, budget.stopped)
