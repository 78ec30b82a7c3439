"""Set aside strategies that are copies of each other, for both players' payoffs.

An extreme equilibrium plays at most one copy of each. So a search needs only the first copies, and
every way of putting others in their places then gives the rest.

That is because a mix which plays two copies is an average of two that each put all that weight on
one of them, and nobody's payoffs tell these apart.

For example, let both players have the payoffs [[1, 0], [1, 0], [0, 1]], and number strategies from
0. Rows 0 and 1 are copies. So the search keeps rows 0 and 2, and the copies are [{0: [0, 1]}, {}].
Its equilibrium (row 0, column 0) then stands for (row 1, column 0) too.

`kept` lists each player's strategies that are still in the search. An `Extreme` holds an extreme
equilibrium's mixes, and two bit masks in `supports`: z for the strategies played, and w for those
that are not best replies. A player's bits start at their `offset`. A symmetric game has only one
player here, who stands for a population.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, product
from math import prod

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme
from gamelcp.games.form import Kept, offsets_of
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.tree.corners import expect_corners
from gamelcp.symmetry.symmetries import Symmetries

# For each player, this maps each strategy that has later copies to all its copies, itself included.
Copies = list[dict[int, list[int]]]


def first_copies(game: MatrixGame, kept: Kept) -> tuple[Kept, Copies]:
    """Return the kept strategies that are no copy of an earlier one, and the copies of each.

    Only payoffs among the kept strategies are compared.
    """
    reduced, firsts, copies = game.restricted(kept), [], []
    for player, strategies in enumerate(kept):
        groups = defaultdict(list)
        columns = zip(*reduced.replies_to(player).lists, strict=True)
        rows = reduced.table(player).lists
        for strategy, row, column in zip(strategies, rows, columns, strict=True):
            # Copies earn the same (`row`), and give the opponent the same (`column`).
            groups[*row, *column].append(strategy)
        firsts.append([group[0] for group in groups.values()])
        copies.append({group[0]: group for group in groups.values() if len(group) > 1})
    return firsts, copies


def unlike_copies(game: MatrixGame, copies: Copies, symmetries: Symmetries, budget: Budget) -> Kept:
    """Return all strategies but those copies that a symmetry exchanges with an earlier copy.

    Not every copy is such. A strategy that was set aside, by strict dominance or by a refinement,
    may tell two of them apart.
    """
    wanted = []
    for offset, groups, strategies in zip(
        offsets_of(game), copies, game.all_strategies, strict=True
    ):
        alike = set()
        for group in groups.values():
            unlike: list[int] = []
            for copy in budget.over(group):
                if any(symmetries.can_exchange(offset + copy, offset + other) for other in unlike):
                    alike.add(copy)
                else:
                    unlike.append(copy)
        wanted.append([strategy for strategy in strategies if strategy not in alike])
    return wanted


def with_every_copy(
    game: MatrixGame, extreme: Extreme, copies: Copies, wanted: Kept, budget: Budget
) -> Iterator[Extreme]:
    """Yield the extreme equilibria on the `wanted` strategies that this one stands for."""
    worse, choices = extreme.supports.w, []
    for offset, mix, groups, own in zip(
        offsets_of(game), extreme.profile, copies, wanted, strict=True
    ):
        for first, group in groups.items():
            # The copies of a best reply are best replies too, so their bits are cleared.
            if not worse & (1 << (offset + first)):
                worse &= ~(mask_of(group) << offset)
        alike = [groups.get(strategy, [strategy]) for strategy in mix.support]
        choices.append([[copy for copy in group if copy in own] for group in alike])
    expect_corners(prod(len(group) for groups in choices for group in groups), budget)
    for chosen in _product_of_products(choices):
        profile, played = [], 0
        for offset, mix, support in zip(offsets_of(game), extreme.profile, chosen, strict=True):
            weights = [weight for weight in mix.weights if weight]
            profile.append(Mix.on(support, weights, len(mix.weights)))
            played |= mask_of(support) << offset
        yield Extreme(tuple(profile), Supports(played, worse))


def _product_of_products(choices: list[list[list[int]]]) -> Iterator[list[tuple[int, ...]]]:
    """Yield each way to choose a copy of every strategy played, as a support for each player.

    They come one at a time, since they may be very many.
    """
    split = len(choices[0])
    for chosen in product(*chain.from_iterable(choices)):
        if len(choices) == 1:
            yield [chosen]
        else:
            yield [chosen[:split], chosen[split:]]
