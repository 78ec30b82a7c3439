"""This lists the supports that may hold an equilibrium, by branching on each strategy in turn.

R. Porter, E. Nudelman and Y. Shoham, "Simple search methods for finding a Nash equilibrium", Games
and Economic Behavior 63, 2008. At each node some strategies must be played, and some more may be. A
strategy's rivals are its player's others. It cannot be played if a rival does as well against all
that may be, and better against something that must be, or against everything. If instead all that
may be played are best replies to each other, then every mix of them is an equilibrium, and no
smaller support is needed.

Where payoffs are concave, as in Cournot's market, a player mixes only neighbours. To catch that,
two strategies cannot both be played if moving each a step towards the other would beat them in sum.

For example, let a volunteer pay 1/2 so that each of three players earns 1. If the first player
never abstains, the others lose by volunteering, so that branch holds only one support.

A symmetry takes one support to another with the same equilibria, reordered. Of all such images only
the greatest is needed, in the dictionary order of the choices: J. Crawford, M. Ginsberg, E. Luks
and A. Roy, "Symmetry-breaking predicates for search problems", 1996. So a branch is dropped once
some symmetry is seen to make it greater. Only generators are tried, so more than one image may
remain.

A set of strategies, or of a table's columns, is held as the bits of an integer. All the players'
strategies are numbered in turn. `budget` holds the time limit.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of, row_masks
from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.games.form import Kept
from gamelcp.polynomial.earnings import Earnings

# For each player, the columns of this many sets of strategies are remembered.
_SETS_KEPT = 1024


class _Player(NamedTuple):
    """This has the sets of columns that are needed of one player's table.

    Attributes:
        strategies: The set of the player's own strategies.
        met: The set of the strategies that the player can meet.
        columns_among: This takes some of those, and gives the columns that use no other.
        rivals: For each own strategy's bit, the columns in which each rival earns more, and less.
        partners: For each one's bit, another's, and likewise the columns for moving both inwards.
    """

    strategies: int
    met: int
    columns_among: Callable[[int], int]
    rivals: dict[int, list[tuple[int, int]]]
    partners: dict[int, list[tuple[int, tuple[int, int]]]]


class Pruning:
    """This prunes the supports among the `kept` strategies of one game."""

    def __init__(self, earnings: Earnings, kept: Kept, budget: Budget) -> None:
        self._budget, self._kept = budget, mask_of(earnings.numbers(kept))
        self._players = [_player(earnings, kept, player, budget) for player in earnings.players]
        # Taking the players in turn, for each position in their lists, lets dominance cut soonest.
        places = [
            (position, offset + strategy)
            for offset, strategies in zip(earnings.offsets, kept, strict=True)
            for position, strategy in enumerate(strategies)
        ]
        self._order = [number for _, number in sorted(places)]

    def supports(self, generators: Sequence[Sequence[int]]) -> Iterator[int]:
        """Yield supports, whose images under the symmetries hold every equilibrium."""
        comparisons = [
            [(1 << at, 1 << generator[at]) for at in self._order if generator[at] != at]
            for generator in generators
        ]
        # A node has what must be played, what may be, and its share of the whole search.
        stack, done = [(0, self._kept, 1.0)], 0.0
        while stack:
            self._budget.check()
            must, may, share = stack.pop()
            narrowed = self._narrowed(must, may)
            if narrowed and not any(_has_greater_image(pairs, *narrowed) for pairs in comparisons):
                must, may = narrowed
                if must != may and not self._is_all_equilibria(may):
                    bit = next(1 << at for at in self._order if (may & ~must) >> at & 1)
                    stack += [(must | bit, may, share / 2), (must, may & ~bit, share / 2)]
                    continue
                yield may
            done += share
            # Larger supports come last and take longest, so a rough power slows the progress bar.
            self._budget.done = done**2

    def allows(self, support: int) -> bool:
        """Say whether the support passes both tests: dominance, and moving a pair inwards."""
        return self._narrowed(support, support) is not None

    def _narrowed(self, must: int, may: int) -> tuple[int, int] | None:
        """Remove dominated strategies until none is left. Return None if that leaves no support."""
        before = None
        while before != (must, may):
            before = must, may
            for player in self._players:
                possible = player.columns_among(may & player.met)
                certain = player.columns_among(must & player.met)
                for bit, rivals in player.rivals.items():
                    if may & bit and _is_dominated(rivals, possible, certain):
                        may &= ~bit
                for bit, partners in player.partners.items():
                    for other, inwards in partners if must & bit else ():
                        if may & other and _is_dominated([inwards], possible, certain):
                            may &= ~other
                left = may & player.strategies
                if not left or must & ~may:
                    return None
                if left.bit_count() == 1:
                    must |= left
        return must, may

    def _is_all_equilibria(self, may: int) -> bool:
        for player in self._players:
            possible = player.columns_among(may & player.met)
            for bit, rivals in player.rivals.items():
                if may & bit and any(more & possible for more, _ in rivals):
                    return False
        return True


def _is_dominated(rivals: list[tuple[int, int]], possible: int, certain: int) -> bool:
    for more, less in rivals:
        if not less & possible and (more & certain or more & possible == possible):
            return True
    return False


def _has_greater_image(pairs: list[tuple[int, int]], must: int, may: int) -> bool:
    """Compare each choice with its image's, in order, as far as both have been made."""
    for choice, image in pairs:
        if (choice | image) & may & ~must:
            return False
        if bool(must & choice) != bool(must & image):
            return bool(must & image)
    return False


def _player(earnings: Earnings, kept: Kept, player: int, budget: Budget) -> _Player:
    table, _ = earnings.game.table(player).scaled
    make_ups = [earnings.make_ups(player, other) for other in earnings.players]
    # This has the bit of each strategy that can be met, and the columns without it.
    avoiding: list[tuple[int, int]] = []
    shape = list(map(len, make_ups))
    for other, counts in budget.over(enumerate(make_ups)):
        # This spreads a mark for each of the other's make-ups over all the columns.
        along = [length if axis == other else 1 for axis, length in enumerate(shape)]
        for strategy, is_absent in enumerate(counts.T == 0):
            if not is_absent.all():
                (without,) = row_masks(
                    np.broadcast_to(is_absent.reshape(along), shape).reshape(1, -1)
                )
                avoiding.append((1 << (earnings.offsets[other] + strategy), without))
    rivals = {}
    for strategy in budget.over(kept[player]):
        pairs = zip(
            row_masks(table > table[strategy]), row_masks(table < table[strategy]), strict=True
        )
        rivals[1 << (earnings.offsets[player] + strategy)] = [pair for pair in pairs if pair[0]]
    partners = _partners(table, kept[player], earnings.offsets[player], budget)

    @lru_cache(_SETS_KEPT)
    def columns_among(strategies: int) -> int:
        columns: int = (1 << table.shape[1]) - 1
        for bit, without in avoiding:
            if not strategies & bit:
                columns &= without
        return columns

    return _Player(sum(rivals), sum(bit for bit, _ in avoiding), columns_among, rivals, partners)


def _partners(
    table: Array, kept: Sequence[int], offset: int, budget: Budget
) -> dict[int, list[tuple[int, tuple[int, int]]]]:
    """Return the pairs of strategies that moving inwards mostly beats. Others are seldom of use."""
    partners = defaultdict(list)
    # Row s of this is what a step up from strategy s gains.
    steps = integer_array(np.diff(table.astype(object), axis=0))
    for low, high in budget.over(combinations(kept, 2)):
        more, less = row_masks(
            np.array([steps[low] > steps[high - 1], steps[low] < steps[high - 1]])
        )
        if more.bit_count() > 2 * less.bit_count():
            bits = 1 << (offset + low), 1 << (offset + high)
            partners[bits[0]].append((bits[1], (more, less)))
            partners[bits[1]].append((bits[0], (more, less)))
    return dict(partners)
