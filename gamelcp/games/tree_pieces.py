"""Turn the leaves of a tree search into convex sets of a game's equilibria.

The tree search works on one or two polyhedra, and a leaf is a face of each. `Pieces` finds all the
variables that are zero on those faces. The caller says how to read from them which strategies are
played and which are worse replies, as the two bit masks of a `Supports`.

For example, let both players earn 1 if they match and 0 if not. The leaf at which both play their
first strategy has the supports 0b0101 and 0b1010. The leaf at the origin plays nothing, so it is no
equilibrium, and is left out. `budget` holds the time limit.
"""

from collections.abc import Callable, Iterable, Iterator

from gamelcp.budget import Budget
from gamelcp.games.pairwise import PiecePlan
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System
from gamelcp.lcp.tree.pieces import Pieces, Zeros
from gamelcp.lcp.tree.race import Leaf


def plan_for_leaves(
    leaves: Iterable[Leaf],
    system: System[Polyhedron],
    supports_of: Callable[[Zeros], Supports],
    budget: Budget,
    images: Callable[[Iterable[Leaf]], Iterable[Leaf]] | None = None,
) -> PiecePlan:
    """`images` gives each leaf's orbit. It is needed if the search used the game's symmetries."""
    pieces = Pieces(system, budget)
    zeros_of: dict[Supports, Zeros] = {}

    def new_sets(more: Iterable[Leaf], is_closed: bool) -> Iterator[Supports]:
        for leaf in budget.over(more):
            if (zeros := pieces.add(leaf, is_closed)) and (supports := supports_of(zeros)).z:
                zeros_of[supports] = zeros
                yield supports

    def sets() -> Iterator[Supports]:
        yield from new_sets(leaves, is_closed=False)
        if images:
            maximal = [pieces.closed_leaf(zeros) for zeros in pieces.maximal()]
            yield from new_sets(images(maximal), is_closed=True)

    def components(maximal: list[Supports]) -> list[list[int]]:
        return pieces.components([zeros_of[supports] for supports in maximal])

    return PiecePlan(sets(), components)
