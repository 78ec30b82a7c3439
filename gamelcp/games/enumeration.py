"""Running a search for equilibria, and keeping what it finds in a fixed order."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.budget import Budget, Stop
from gamelcp.games.form import GameForm, Kept
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.convex_sets import Supports


class Extreme(NamedTuple):
    """An extreme equilibrium. In `supports`, z is the strategies played and w the worse replies.

    Both number all the players' strategies in turn, from `offsets_of`.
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


def offsets_of(game: GameForm) -> list[int]:
    """The number of each player's first strategy, when all are numbered in turn."""
    return [0, *accumulate(map(len, game.labels[:-1]))]


def extreme_at(game: GameForm, profile: Profile) -> Extreme:
    played = worse = 0
    for player, offset in enumerate(offsets_of(game)):
        everything = (1 << len(game.labels[player])) - 1
        played |= mask_of(profile[player].support) << offset
        worse |= (everything & ~mask_of(game.best_replies(player, profile))) << offset
    return Extreme(tuple(profile), Supports(played, worse))


class SearchPlan(NamedTuple):
    """The strategies that are left to search, and the equilibria as they are found."""

    kept: Kept
    extremes: Iterable[Extreme]


def collect(
    game: GameForm,
    quick: Iterable[Extreme],
    search: Callable[[], SearchPlan],
    build: Callable[[Extreme], Any],
    budget: Budget,
) -> Enumeration:
    """Keep the `quick` equilibria, and then what the search finds, even if that is cut short.

    `build` makes the result for one equilibrium, or returns None to leave it out.
    """
    kept = game.all_strategies
    found: dict[Supports, tuple[Any, Any]] = {}

    def keep(extremes: Iterable[Extreme]) -> None:
        for extreme in extremes:
            budget.check()
            if extreme.supports not in found and (equilibrium := build(extreme)) is not None:
                found[extreme.supports] = extreme.rank, equilibrium
                budget.found += 1

    with budget.guard():
        budget.check()
        keep(quick)
        kept, extremes = search()
        keep(extremes)
    order = sorted(found, key=lambda supports: found[supports][0])
    return Enumeration(tuple(found[key][1] for key in order), order, kept, budget.stopped)
