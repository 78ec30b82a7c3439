"""One step of backward induction, for any number of players, keeping every way to break a tie.

H. W. Kuhn, "Extensive games and the problem of information", 1953. An action can be chosen with a
continuation exactly if each other action has some continuation that pays the mover no more.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import Exact, Vector
from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Budget
from gamelcp.extensive.behaviour import pure
from gamelcp.extensive.tree import Payoffs


@dataclass(frozen=True, eq=False, repr=False)
class Play:
    """An equilibrium of a subgame. It shares the plays of those below, and copies none."""

    payoffs: Payoffs
    mixes: dict[int, Vector]
    below: Sequence["Play"] = ()

    def all_mixes(self) -> dict[int, Vector]:
        """By information set, for the whole subgame."""
        mixes, stack = {}, [self]
        while stack:
            play = stack.pop()
            mixes.update(play.mixes)
            stack += play.below
        return mixes


class Solved(NamedTuple):
    """A play for each extreme outcome of a subgame, by component.

    Unless it `is_whole`, mixing between tied actions may give more.
    """

    components: list[list[Play]]
    is_whole: bool = True

    @property
    def plays(self) -> list[Play]:
        return [play for component in self.components for play in component]

    def worst_for(self, player: int) -> Play:
        return min(self.plays, key=lambda play: play.payoffs[player])


def after_chance(
    infoset: int, chances: Vector, branches: Sequence[Solved], budget: Budget
) -> Solved:
    """Every choice of a play for each branch that chance can take."""

    def combined(plays: tuple[Play, ...]) -> Play:
        budget.check()
        by_player = zip(*(play.payoffs for play in plays), strict=True)
        return Play(tuple(dot(chances, own) for own in by_player), {infoset: chances}, plays)

    pairs = list(zip(chances, branches, strict=True))
    options = [own.components if chance else [own.plays[:1]] for chance, own in pairs]
    components = [list(map(combined, product(*choice))) for choice in product(*options)]
    return Solved(components, all(own.is_whole for chance, own in pairs if chance))


class _Option(NamedTuple):
    """A component that follows an action, and the least and the most that it pays the mover."""

    action: int
    plays: list[Play]
    low: Exact
    high: Exact


def after_choice(infoset: int, player: int, branches: Sequence[Solved], budget: Budget) -> Solved:
    """The actions that are not chosen are followed by what is worst for the mover."""
    threats = [branch.worst_for(player) for branch in branches]
    floor = max(threat.payoffs[player] for threat in threats)
    options = [option for option in _options(player, branches) if option.high >= floor]
    # A continuum that the floor cuts, or that ties with another action inside its range, has
    # extreme outcomes that are not among its corners.
    is_whole = all(branch.is_whole for branch in branches) and all(o.low >= floor for o in options)
    linked = Partition(len(options), ())
    for (at, one), (to, other) in combinations(enumerate(options), 2):
        budget.check()
        if one.action != other.action and max(one.low, other.low) <= min(one.high, other.high):
            linked.join([at, to])
            is_whole &= one.low == one.high == other.low == other.high

    def chosen(option: _Option) -> Iterator[Play]:
        mixes, others = {infoset: pure(option.action, len(threats))}, list(threats)
        for play in option.plays:
            if play.payoffs[player] >= floor:
                others[option.action] = play
                yield Play(play.payoffs, mixes, tuple(others))

    components = [[play for at in group for play in chosen(options[at])] for group in linked.sets()]
    return Solved(components, is_whole)


def _options(player: int, branches: Sequence[Solved]) -> Iterator[_Option]:
    for action, branch in enumerate(branches):
        for plays in branch.components:
            earned = [play.payoffs[player] for play in plays]
            yield _Option(action, plays, min(earned), max(earned))
