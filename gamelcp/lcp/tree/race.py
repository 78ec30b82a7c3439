"""Run several searches for the same solutions in turns, until one of them ends.

How long a tree search takes depends enormously on how it branches, and no one rule suits all games.
A search that gets a share s of the work ends the race within 1 / s times what it would take alone.
Each covers every solution, so the list is whole as soon as one has ended.

Turns go by the count of `budget.work`, and not by the clock. So the same problem always gives the
same solutions in the same order. A search is also charged for what the caller does with its leaves.

For example, let one search need 10 turns and another 1,000, all of equal work. With equal shares,
the race is over after about 20 turns.
"""

from collections.abc import Iterator, Mapping

from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Vertex

# A leaf of the tree is a convex set of solutions, with a part in each polyhedron. A part is a face,
# given by its vertices and rays if those are known, or else by a bit mask of variables held at
# zero.
Part = list[Vertex] | int
Leaf = tuple[Part, ...]
# A search yields each leaf that it finds, and None whenever it can let another take a turn.
Search = Iterator[Leaf | None]


class GaveUp(Exception):
    """A search raises this if it does not suit the problem, and leaves it to the others."""


def race(shares: Mapping[Search, int], budget: Budget, head_start: int = 0) -> Iterator[Leaf]:
    """Yield the leaves that any search finds, until one has ended. One of them must not give up.

    Each gets work in proportion to its entry in `shares`, once the first has had its `head_start`.
    """
    spent = dict.fromkeys(shares, 0.0)
    first = next(iter(shares))
    spent[first] = -head_start / shares[first]
    while len(spent) > 1:
        search, work_before = min(spent, key=spent.__getitem__), budget.work
        try:
            leaf = next(search)
        except StopIteration:
            return
        except GaveUp:
            del spent[search]
            continue
        if leaf:
            yield leaf
        spent[search] += (budget.work - work_before) / shares[search]
    (last,) = spent
    yield from filter(None, last)
