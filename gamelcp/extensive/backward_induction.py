"""Take a step of backward induction, for any number of players, keeping every way to break a tie.

H. W. Kuhn, "Extensive games and the problem of information", 1953. With ties, a subgame can have
several equilibria, which are called its plays here. An action can be chosen with a given play after
it exactly if each other action has some play that pays the mover no more. So the play must reach
the floor, which is the most that the mover is sure of when each action gets its worst play.

Say that Left has two plays, which pay the mover 1 and 4, and Right has two, which pay 2 and 3. The
floor is 2. So Left can be chosen with 4, and Right with 2 or 3, but Left cannot be chosen with 1.

Information sets are known by their numbers, and a mix lists the probabilities of a set's actions.
An outcome is the probability of each leaf. Ties can make a continuum of outcomes. Each connected
set of them is a component, and is listed by its corners, the extreme outcomes. A `budget` is the
time limit, and `budget.check()` raises an exception once it has passed.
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
    """A play is an equilibrium of a subgame.

    `mixes` covers the information sets at its top, and `below` has the plays of the subgames under
    those. They are shared between plays, and never copied.
    """

    payoffs: Payoffs
    mixes: dict[int, Vector]
    below: Sequence["Play"] = ()

    def all_mixes(self) -> dict[int, Vector]:
        """Return the mix at each information set of the whole subgame."""
        mixes, stack = {}, [self]
        while stack:
            play = stack.pop()
            mixes.update(play.mixes)
            stack += play.below
        return mixes


class Solved(NamedTuple):
    """A solved subgame has a play for each extreme outcome, listed by connected component.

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
    """Solve a chance move, by combining the plays of its branches in every way."""

    def combined(plays: tuple[Play, ...]) -> Play:
        budget.check()
        by_player = zip(*(play.payoffs for play in plays), strict=True)
        expected = tuple(dot(chances, payoffs) for payoffs in by_player)
        return Play(expected, {infoset: chances}, plays)

    options, is_whole = [], True
    for chance, branch in zip(chances, branches, strict=True):
        if chance:
            options.append(branch.components)
            is_whole = is_whole and branch.is_whole
        else:
            # A branch that is never taken does not change the outcome, so one play will do.
            options.append([branch.plays[:1]])
    # One component from each branch makes a component of the whole.
    components = [list(map(combined, product(*choice))) for choice in product(*options)]
    return Solved(components, is_whole)


class _Option(NamedTuple):
    """An option is a component after an action. It pays the mover from `low` to `high`."""

    action: int
    plays: list[Play]
    low: Exact
    high: Exact


def after_choice(infoset: int, player: int, branches: Sequence[Solved], budget: Budget) -> Solved:
    """Solve a player's move. Each action that is not chosen gets the mover's worst play."""
    threats = [branch.worst_for(player) for branch in branches]
    floor = max(threat.payoffs[player] for threat in threats)
    options = [option for option in _options(player, branches) if option.high >= floor]
    # A continuum that the floor cuts, or that ties with another action inside its range, has
    # extreme outcomes that are not among its corners.
    is_cut = any(option.low < floor for option in options)
    is_whole = not is_cut and all(branch.is_whole for branch in branches)
    # The mover can mix between two actions that pay the same, which connects their outcomes.
    linked = Partition(len(options), ())
    for (position, one), (other_position, other) in combinations(enumerate(options), 2):
        budget.check()
        if one.action != other.action and max(one.low, other.low) <= min(one.high, other.high):
            linked.join([position, other_position])
            # The tie may add a new corner, unless both options pay the mover one fixed amount.
            is_whole = is_whole and one.low == one.high == other.low == other.high

    def chosen(option: _Option) -> Iterator[Play]:
        mixes, below = {infoset: pure(option.action, len(threats))}, list(threats)
        for play in option.plays:
            if play.payoffs[player] >= floor:
                below[option.action] = play
                yield Play(play.payoffs, mixes, tuple(below))

    components = []
    for group in linked.sets():
        components.append([play for position in group for play in chosen(options[position])])
    return Solved(components, is_whole)


def _options(player: int, branches: Sequence[Solved]) -> Iterator[_Option]:
    for action, branch in enumerate(branches):
        for plays in branch.components:
            earned = [play.payoffs[player] for play in plays]
            yield _Option(action, plays, min(earned), max(earned))
