"""A branch is one equilibrium as formulas, and a solution lists the branches at a point.

For example, Hawk-Dove with V < C has one branch. It has the support (0, 1), the shares V/C and
(C - V)/C, and the payoff V (C - V)/(2C).
"""

from collections.abc import Hashable
from typing import NamedTuple

from gamelcp.arithmetic.algebraic_functions import AlgebraicFunction
from gamelcp.arithmetic.rational_functions import RationalFunction

Formula = RationalFunction | AlgebraicFunction


class Branch(NamedTuple):
    """This is an extreme equilibrium. Each tuple has an entry for each player.

    In a tree a player's `shares` are those of all their actions, and are None off the path. A
    continuous trait has just one, which is the trait itself. `is_stable` means that it is an ESS,
    or attracts, or for two players is strict. It has a `name` if its supports do not make one.
    """

    supports: tuple[tuple[int, ...], ...]
    shares: tuple[tuple[Formula | None, ...], ...]
    payoffs: tuple[Formula, ...]
    is_stable: bool
    name: str = ""

    @property
    def formulas(self) -> list[Formula | None]:
        """These are all the shares, and then the payoffs."""
        return [*(share for shares in self.shares for share in shares), *self.payoffs]


# These branches tell a regime from its neighbours, as each ESS does. The value is None where the
# game is undefined, as it is where a payoff divides by zero.
Named = tuple[Branch, ...] | None


class Solution(NamedTuple):
    """A solution has every equilibrium in `branches`, and in `named` those that were asked for."""

    branches: tuple[Branch, ...]
    named: Named

    @classmethod
    def of(cls, branches: tuple[Branch, ...], only_stable: bool) -> "Solution":
        return cls(branches, tuple(each for each in branches if each.is_stable or not only_stable))


UNDEFINED = Solution((), None)


def identity(named: Named) -> Hashable:
    """Return a key that is equal for the same formulas, in any order.

    It leaves out `is_stable`, since a regime of all the equilibria does not depend on that.
    """
    if named is None:
        return None
    return frozenset(branch._replace(is_stable=False) for branch in named)
