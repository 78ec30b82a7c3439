"""Every extreme equilibrium, by the tree search or by Williams's elimination.

They are the completely labelled vertex pairs of the best-reply polytopes: D. Avis, G. Rosenberg,
R. Savani and B. von Stengel, "Enumeration of Nash equilibria for two-player games", 2010.
"""

from collections.abc import Iterator

from gamelcp.bimatrix.formulation import block_lcp, blocks, reply_polytopes
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme
from gamelcp.games.form import Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.tree.search import EssCuts
from gamelcp.lcp.tree.subtrees import vertices_in_parallel
from gamelcp.lcp.williams import williams_vertices


def extreme_equilibria(
    game: MatrixGame, kept: Kept, method: str, n_jobs: int, budget: Budget
) -> Iterator[Extreme]:
    if method == "williams":
        return _by_elimination(game, kept, budget)
    return by_tree(game, kept, n_jobs, budget)


def by_tree(
    game: MatrixGame, kept: Kept, n_jobs: int, budget: Budget, cuts: EssCuts | None = None
) -> Iterator[Extreme]:
    polytopes = reply_polytopes(game.restricted(kept))
    offsets = [0, len(kept[0])]
    known: list[dict[int, Mix]] = [{} for _ in kept]
    for vertices in vertices_in_parallel(polytopes, n_jobs, budget, cuts):
        if not any(vertices[0].x):
            continue  # The origin solves the LCP, but is no pair of strategies.
        profile, played, worse = [], 0, 0
        for player, (polytope, vertex) in enumerate(zip(polytopes, vertices, strict=True)):
            mix = known[player].get(vertex.support)
            if mix is None:
                mix = Mix.on(kept[player], polytope.weights(vertex.x), len(game.labels[player]))
                known[player][vertex.support] = mix
            profile.append(mix)
            slacks, weights = divmod(vertex.support, 1 << polytope.width)
            played |= weights << offsets[player]
            worse |= slacks << offsets[game.opponent(player)]
        yield Extreme(tuple(profile), Supports(played, worse))


def _by_elimination(game: MatrixGame, kept: Kept, budget: Budget) -> Iterator[Extreme]:
    reduced = game.restricted(kept)
    lcp, places = block_lcp(reduced), blocks(reduced)
    strategies = (1 << places[-1].stop) - 1
    for vertex in williams_vertices(lcp.polyhedron, budget):
        if vertex.scale:
            players = zip(kept, places, game.labels, strict=True)
            profile = tuple(Mix.on(own, vertex.x[at], len(labels)) for own, at, labels in players)
            played, worse = vertex.support & strategies, vertex.support >> lcp.order & strategies
            yield Extreme(profile, Supports(played, worse))
