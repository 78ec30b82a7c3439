"""Every extreme equilibrium, by the tree search or by Williams's elimination."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gamelcp.bimatrix.dominance import restricted
from gamelcp.bimatrix.formulation import block_lcp, blocks, reply_polytopes
from gamelcp.bimatrix.mixes import Mix, Payoffs
from gamelcp.budget import Budget
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.parallel import shared_tree_corners
from gamelcp.lcp.polyhedra import ReplyPolytope
from gamelcp.lcp.williams import complementary_corners

Kept = Sequence[Sequence[int]]


class Extreme(NamedTuple):
    """In `supports`, z is the strategies played and w those that are not best replies.

    Both number the strategies that dominance kept, the first side's first.
    """

    mixes: tuple[Mix, ...]
    supports: Supports


def extreme_equilibria(
    payoffs: Payoffs, kept: Kept, method: str, n_jobs: int, budget: Budget
) -> Iterator[Extreme]:
    if method == "williams":
        return _by_elimination(payoffs, kept, budget)
    return by_tree(payoffs, kept, reply_polytopes(restricted(payoffs, kept)), n_jobs, budget)


def by_tree(
    payoffs: Payoffs, kept: Kept, polytopes: Sequence[ReplyPolytope], n_jobs: int, budget: Budget
) -> Iterator[Extreme]:
    offsets = [0, len(kept[0])][: len(kept)]
    known: list[dict[int, Mix]] = [{} for _ in kept]
    for corners in shared_tree_corners(polytopes, n_jobs, budget):
        if not any(corners[0].x):
            continue  # The origin solves the LCP, but is no pair of strategies.
        mixes, played, worse = [], 0, 0
        for side, (polytope, corner) in enumerate(zip(polytopes, corners, strict=True)):
            mix = known[side].get(corner.support)
            if mix is None:
                mix = Mix.on(kept[side], polytope.weights(corner.x), len(payoffs[side]))
                known[side][corner.support] = mix
            mixes.append(mix)
            slacks, weights = divmod(corner.support, 1 << polytope.width)
            played |= weights << offsets[side]
            worse |= slacks << offsets[-1 - side]
        yield Extreme(tuple(mixes), Supports(played, worse))


def _by_elimination(payoffs: Payoffs, kept: Kept, budget: Budget) -> Iterator[Extreme]:
    reduced = restricted(payoffs, kept)
    lcp, places = block_lcp(reduced), blocks(reduced)
    strategies = (1 << places[-1].stop) - 1
    for corner in complementary_corners(lcp.polyhedron, budget):
        if corner.scale:
            sides = zip(kept, places, payoffs, strict=True)
            mixes = tuple(Mix.on(own, corner.x[place], len(table)) for own, place, table in sides)
            yield Extreme(
                mixes,
                Supports(corner.support & strategies, corner.support >> lcp.order & strategies),
            )
