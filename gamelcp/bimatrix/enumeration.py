"""Every extreme equilibrium, by the tree search or by Williams's elimination."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gamelcp.bimatrix.dominance import restricted
from gamelcp.bimatrix.formulation import block_lcp, blocks, reply_polytopes
from gamelcp.bimatrix.mixes import Mix, Payoffs
from gamelcp.budget import Budget
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System
from gamelcp.lcp.tree.search import EssCuts
from gamelcp.lcp.tree.subtrees import vertices_in_parallel
from gamelcp.lcp.williams import williams_vertices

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
    payoffs: Payoffs,
    kept: Kept,
    polytopes: System[ReplyPolytope],
    n_jobs: int,
    budget: Budget,
    cuts: EssCuts | None = None,
) -> Iterator[Extreme]:
    offsets = [0, len(kept[0])][: len(kept)]
    known: list[dict[int, Mix]] = [{} for _ in kept]
    for vertices in vertices_in_parallel(polytopes, n_jobs, budget, cuts):
        if not any(vertices[0].x):
            continue  # The origin solves the LCP, but is no pair of strategies.
        mixes, played, worse = [], 0, 0
        for side, (polytope, vertex) in enumerate(zip(polytopes, vertices, strict=True)):
            mix = known[side].get(vertex.support)
            if mix is None:
                mix = Mix.on(kept[side], polytope.weights(vertex.x), len(payoffs[side]))
                known[side][vertex.support] = mix
            mixes.append(mix)
            slacks, weights = divmod(vertex.support, 1 << polytope.width)
            played |= weights << offsets[side]
            worse |= slacks << offsets[-1 - side]
        yield Extreme(tuple(mixes), Supports(played, worse))


def _by_elimination(payoffs: Payoffs, kept: Kept, budget: Budget) -> Iterator[Extreme]:
    reduced = restricted(payoffs, kept)
    lcp, places = block_lcp(reduced), blocks(reduced)
    strategies = (1 << places[-1].stop) - 1
    for vertex in williams_vertices(lcp.polyhedron, budget):
        if vertex.scale:
            sides = zip(kept, places, payoffs, strict=True)
            mixes = tuple(Mix.on(own, vertex.x[place], len(table)) for own, place, table in sides)
            yield Extreme(
                mixes,
                Supports(vertex.support & strategies, vertex.support >> lcp.order & strategies),
            )
