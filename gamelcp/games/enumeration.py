"""This runs a search for extreme equilibria, and keeps what it finds in a fixed order.

With two players, or with payoffs that are sums over pairs of players, the equilibria form finitely
many convex sets. An equilibrium is extreme if it is a corner of such a set. Consider the linear
equations that hold at it: unplayed strategies have the share 0, each player's best replies earn the
same, and each mix sums to 1. It is their only solution, for with a second one it could move a
little either way along the line through both, and would be no corner. So it is identified by which
strategies it leaves unplayed and which are best replies, and that is how repeats are recognised.

For example, take the prisoner's dilemma, with each player's strategies in the order C, D. Bits 0
and 1 stand for the first player's, and bits 2 and 3 for the second's. At (D, D) the played
strategies are 0b1010, and the worse replies, which earn less than the best, are 0b0101.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol, TypeVar

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.budget import Budget
from gamelcp.games.form import Kept, MultilinearForm, offsets_of
from gamelcp.games.found import FoundExtremes, OrbitSizes
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.convex_sets import Supports

Point = TypeVar("Point")
# This is a key to sort by.
Rank = tuple[int | tuple[int, ...], ...]


class Extreme(NamedTuple):
    """This is an extreme equilibrium, with the strategies that identify it.

    In `supports`, z has the strategies played and w the worse replies. Both are bit masks, which
    number all the players' strategies in turn, from `offsets_of`. If it was made from another
    equilibrium by a symmetry of the game, `image_of` has that one's supports.
    """

    profile: tuple[Mix, ...]
    supports: Supports
    image_of: Supports | None = None

    @property
    def rank(self) -> Rank:
        """Lists go by the number of strategies played, then by support, then by worse replies."""
        played, worse = self.supports
        return played.bit_count(), *[mix.support for mix in self.profile], worse


def extreme_at(game: MultilinearForm, profile: Profile) -> Extreme:
    """Work out the `supports` of a profile."""
    played = worse = 0
    for player, offset in enumerate(offsets_of(game)):
        everything = (1 << len(game.labels[player])) - 1
        played |= mask_of(profile[player].support) << offset
        worse |= (everything & ~mask_of(game.best_replies(player, profile))) << offset
    return Extreme(tuple(profile), Supports(played, worse))


def profile_of(extreme: Extreme) -> tuple[Mix, ...]:
    return extreme.profile


class SearchPlan(NamedTuple):
    """A plan has each player's strategies that are `kept` for the search, and its lazy results."""

    kept: Kept
    extremes: Iterable[Extreme]


class OneOfEach(Protocol):
    """This is what `collect` needs of the class `Orbits`, which explains it."""

    multiplicities: dict[Supports, int]
    moves_players: bool

    def representatives(self, extremes: Iterable[Extreme]) -> Iterable[Extreme]: ...

    def has_continuum(self) -> bool | None: ...


def collect(
    game: MultilinearForm,
    quick: Iterable[Extreme],
    search: Callable[[], SearchPlan],
    describe: Callable[[Extreme], Point | None],
    budget: Budget,
    fallback: Callable[[], Iterable[Extreme]] | None = None,
    orbits: OneOfEach | None = None,
) -> FoundExtremes[Point]:
    """Keep the `quick` equilibria, and then what the search finds, even if that is cut short.

    The `quick` ones are cheap to find, so they come first in case the time limit is short.
    `fallback` is tried whenever the search has gone on for long and there is still nothing to show.
    `describe` returns what to keep of one equilibrium, or None to leave it out. It runs during the
    search, so any time that it takes counts against the limit. With `orbits`, only one
    equilibrium of each orbit is kept.
    """
    kept, has_continuum = game.all_strategies, None
    points: dict[Supports, Point] = {}
    ranks: dict[Supports, Rank] = {}

    def keep(extremes: Iterable[Extreme]) -> None:
        for extreme in orbits.representatives(extremes) if orbits else extremes:
            budget.check()
            if extreme.supports not in points and (point := describe(extreme)) is not None:
                ranks[extreme.supports] = extreme.rank
                points[extreme.supports] = point
                budget.found += 1

    # When time is up `check` raises an exception, which `guard` catches and notes in `stopped`.
    with budget.guard():
        budget.check()
        keep(quick)
        if fallback:
            budget.while_empty_handed(lambda: keep(fallback()))
        kept, extremes = search()
        keep(extremes)
        has_continuum = orbits.has_continuum() if orbits else None
    order = sorted(points, key=ranks.__getitem__)
    sizes = None
    if orbits:
        multiplicities = [orbits.multiplicities[supports] for supports in order]
        sizes = OrbitSizes(multiplicities, has_continuum, orbits.moves_players)
    return FoundExtremes(
        [points[supports] for supports in order],
        budget.stopped,
        supports=order,
        strategy_count=sum(map(len, game.labels)),
        kept=kept,
        has_many_corners=budget.has_many_corners,
        orbits=sizes,
    )
