"""This yields every choice of a support for each player, smallest first, one at a time.

For example, if the players keep the strategies [0, 1] and [0], the order is ((0,), (0,)), then
((1,), (0,)), and then ((0, 1), (0,)).
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

from gamelcp.games.form import Kept

# For each player, this lists the strategies that they use.
Supports = tuple[tuple[int, ...], ...]


def supports_by_size(kept: Kept) -> Iterator[Supports]:
    """Yield the supports among the kept strategies, by their total number of strategies."""
    counts = [len(strategies) for strategies in kept]
    for total in range(len(counts), sum(counts) + 1):
        for sizes in _sizes(counts, total):
            yield from _choices(kept, sizes)


def _sizes(counts: Sequence[int], total: int) -> Iterator[tuple[int, ...]]:
    """Yield each way to give every player from 1 to all of their strategies, `total` in all."""
    if not counts:
        yield ()
        return
    count, *others = counts
    # The size must leave each of the others at least one strategy, and no more than they have.
    for size in range(max(1, total - sum(others)), min(count, total - len(others)) + 1):
        for rest in _sizes(others, total - size):
            yield size, *rest


def _choices(kept: Kept, sizes: Sequence[int]) -> Iterator[Supports]:
    """Yield the supports of these sizes lazily, unlike `product`, which stores its inputs."""
    if not kept:
        yield ()
        return
    for first in combinations(kept[0], sizes[0]):
        for rest in _choices(kept[1:], sizes[1:]):
            yield first, *rest
