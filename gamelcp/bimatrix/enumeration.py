"""Every extreme equilibrium: with no branching where they form a convex set, and else by the tree.

They are the completely labelled vertex pairs of the best-reply polytopes: D. Avis, G. Rosenberg,
R. Savani and B. von Stengel, "Enumeration of Nash equilibria for two-player games", 2010.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np

from gamelcp.arithmetic.bitsets import union
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.bimatrix.duplicates import first_copies, with_every_copy
from gamelcp.bimatrix.formulation import block_lcp, blocks, reply_polytopes
from gamelcp.bimatrix.one_equilibrium import one_equilibrium
from gamelcp.bimatrix.zero_sum import ZeroSum, optimal_faces, zero_sum_form
from gamelcp.budget import Budget
from gamelcp.games.dominance import kept_for_search
from gamelcp.games.enumeration import Extreme, SearchPlan, extreme_at, offsets_of
from gamelcp.games.form import Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.games.pure import pure_equilibria
from gamelcp.lcp import monotone
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, Vertex
from gamelcp.lcp.tree.ess_cuts import EssCuts
from gamelcp.lcp.tree.subtrees import vertices_in_parallel
from gamelcp.lcp.williams import williams_vertices

# With fewer strategies in all than this, a search finds something within a fraction of a second.
_SLOW_TO_START = 44
# The most that a first equilibrium may delay the search by.
_QUICK_SECONDS = 1.0


def quick_equilibria(game: MatrixGame, method: str, budget: Budget) -> Iterator[Extreme]:
    """The pure equilibria, or else one from Lemke-Howson, in case the search is cut short."""
    if not may_be_cut_short(game, budget) and method != "williams":
        return
    has_pure = False
    for extreme in pure_equilibria(game, budget):
        has_pure = True
        yield extreme
    profile = None
    if not has_pure:
        with budget.at_most(_QUICK_SECONDS):
            profile = one_equilibrium(game, "auto", None, None, budget)
    if profile:
        yield extreme_at(game, profile)


def may_be_cut_short(game: MatrixGame, budget: Budget) -> bool:
    return sum(game.shape) >= _SLOW_TO_START or budget.remaining < _QUICK_SECONDS


def search_for(game: MatrixGame, method: str, n_jobs: int, budget: Budget) -> SearchPlan:
    if method == "auto" and (found := _without_branching(game, game.all_strategies, budget)):
        return SearchPlan(game.all_strategies, found)
    budget.advice = "equilibrium() (--one) finds one far sooner." + (
        " ess() (gamelcp ess) finds only the stable ones." * game.is_symmetric
    )
    kept = kept_for_search(game, budget)
    if method == "williams":
        return SearchPlan(kept, _by_elimination(game, kept, budget))
    if method == "tree":
        return SearchPlan(kept, by_tree(game, kept, n_jobs, budget))
    firsts, copies = first_copies(game, kept)
    is_smaller = sum(map(len, firsts)) < sum(map(len, game.labels))
    found = _without_branching(game, firsts, budget) if is_smaller else None
    found = by_tree(game, firsts, n_jobs, budget) if found is None else found
    if any(copies):
        found = (copy for extreme in found for copy in with_every_copy(game, extreme, copies))
    return SearchPlan(kept, found)


def _without_branching(game: MatrixGame, kept: Kept, budget: Budget) -> Iterator[Extreme] | None:
    """None unless the game is zero-sum in disguise, or symmetric and stable."""
    reduced = game.restricted(kept)
    if max(reduced.shape) <= monotone.WORTH_RECOGNISING:
        return None
    if game.is_symmetric:
        vertices = _stable_game_vertices(reduced.table(0), budget)
        return None if vertices is None else _extremes(game, kept, zip(vertices, strict=True))
    zero_sum = zero_sum_form(reduced, budget)
    return None if zero_sum is None else _extremes(game, kept, _optimal_pairs(zero_sum, budget))


def _optimal_pairs(game: ZeroSum, budget: Budget) -> Iterator[tuple[Vertex, ...]]:
    yield from product(*(face.vertices(budget) for face in optimal_faces(game, (0, 1), budget)))


def _stable_game_vertices(payoffs: Matrix, budget: Budget) -> list[Vertex] | None:
    lcp = stable_lcp(payoffs, budget)
    vertices = None if lcp is None else monotone.monotone_vertices(lcp, budget)
    return None if vertices is None else list(map(monotone.symmetric_equilibrium_at, vertices))


def stable_lcp(payoffs: Matrix, budget: Budget) -> LCPData | None:
    """`stable_game_lcp`, unless two strategies already show that the game is not stable."""
    payoffs.convert(budget.check)
    table = payoffs.scaled[0]
    return None if (distances_of(table) < 0).any() else monotone.stable_game_lcp(table)


def distances_of(table: Array) -> Array:
    """-z'Az for the step z between each two pure strategies."""
    own = table.diagonal()
    distances: Array = table + table.T - own - own[:, np.newaxis]
    return distances


def by_tree(
    game: MatrixGame, kept: Kept, n_jobs: int, budget: Budget, cuts: EssCuts | None = None
) -> Iterator[Extreme]:
    polytopes = reply_polytopes(game.restricted(kept))
    pairs = vertices_in_parallel(polytopes, n_jobs, budget, cuts)
    # The origin solves the LCP, but is no pair of strategies.
    return _extremes(game, kept, (pair for pair in pairs if any(pair[0].x)), polytopes)


def _extremes(
    game: MatrixGame,
    kept: Kept,
    pairs: Iterable[Sequence[Vertex]],
    polytopes: Sequence[ReplyPolytope] = (),
) -> Iterator[Extreme]:
    """From vertices on the kept strategies. Without `polytopes`, their entries are the weights."""
    offsets, everything = offsets_of(game), (1 << sum(map(len, game.labels))) - 1
    numberings = [
        _numbering(own, len(labels), offset)
        for own, labels, offset in zip(kept, game.labels, offsets, strict=True)
    ]
    known: list[dict[int, tuple[Mix, int, int]]] = [{} for _ in kept]

    def translated(player: int, vertex: Vertex) -> tuple[Mix, int, int]:
        """The mix, the strategies that it plays, and the best replies to it."""
        weights = polytopes[player].weights(vertex.x) if polytopes else vertex.x
        opponent, mix = (
            game.opponent(player),
            Mix.on(kept[player], weights, len(game.labels[player])),
        )
        slacks, played = divmod(vertex.support, 1 << len(vertex.x))
        tight = ~slacks & (1 << len(kept[opponent])) - 1
        return mix, numberings[player](played), numberings[opponent](tight)

    for vertices in pairs:
        profile, played, best = [], 0, 0
        for player, vertex in enumerate(vertices):
            if vertex.support not in known[player]:
                known[player][vertex.support] = translated(player, vertex)
            mix, own, replies = known[player][vertex.support]
            profile.append(mix)
            played, best = played | own, best | replies
        yield Extreme(tuple(profile), Supports(played, everything & ~best))


def _numbering(kept: Sequence[int], count: int, offset: int) -> Callable[[int], int]:
    """From a set of positions among a player's kept strategies to one among all strategies."""
    if len(kept) == count:
        return lambda mask: mask << offset
    return partial(union, [1 << offset + strategy for strategy in kept])


def _by_elimination(game: MatrixGame, kept: Kept, budget: Budget) -> Iterator[Extreme]:
    reduced = game.restricted(kept)
    for vertex in williams_vertices(block_lcp(reduced).polyhedron, budget):
        if vertex.scale:
            players = zip(kept, blocks(reduced), game.labels, strict=True)
            yield extreme_at(
                game, [Mix.on(own, vertex.x[at], len(names)) for own, at, names in players]
            )
