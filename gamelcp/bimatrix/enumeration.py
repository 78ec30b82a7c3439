"""List every extreme equilibrium of a matrix game.

They are the completely labelled vertex pairs of the best-reply polytopes: D. Avis, G. Rosenberg,
R. Savani and B. von Stengel, "Enumeration of Nash equilibria for two-player games", 2010.

Such a pair, as defined below, is an equilibrium because only best replies are played. Any other
equilibrium lies inside a pair of faces, whose vertices keep all its zeros and so pair up as
equilibria too. It is therefore a mixture of extreme ones. The method "auto" takes these steps.

1. If the game is zero-sum in disguise, or symmetric and stable, its equilibria form a convex set.
   `convex_games` finds that with no branching, and its corners are listed.
2. Otherwise dominated strategies and copies are set aside, and step 1 is tried on what is left.
3. Failing that, the tree search of `gamelcp.lcp.tree` lists the vertex pairs. If the game has
   symmetries, it finds some of each orbit, and those are permuted to give the rest.

Below, `kept` lists each player's strategies that are still in the search. Sets of strategies are
bit masks, in which the second player's follow the first's.

A player's best-reply polytope holds their mixes, not scaled to sum to 1, against which no reply
earns more than 1. A reply's slack is how far it falls short of 1. A pair of vertices is completely
labelled if each strategy is unplayed or has zero slack. An `Extreme` holds the two mixes, with
masks of the strategies played and of the worse replies.

For example, let both players earn 1 if they match and 0 if not. Each polytope is the unit square,
and the pairs are those in which both are at (1, 0), at (0, 1) or at (1, 1). Scaled to sum to 1,
they are the two pure equilibria and the mixed one. In the first, the mask of the strategies played
is 0b0101, and that of the worse replies is 0b1010.

A game is zero-sum in disguise if some zero-sum game has the same best replies. A symmetric game is
stable if z'Az <= 0 for every z that sums to zero. It has one player here, who stands for a
population. An LCP is a linear complementarity problem: find z >= 0 with w = Mz + q >= 0 and
z.w = 0. The method "tree" is a search that branches on whether each strategy is a best reply or
unplayed, and "williams" solves the game's LCP by elimination. `budget` holds the time limit, and
the advice to show if the search is slow.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from gamelcp.arithmetic.bitsets import union
from gamelcp.bimatrix.convex_games import convex_equilibria
from gamelcp.bimatrix.duplicates import first_copies, unlike_copies, with_every_copy
from gamelcp.bimatrix.formulation import block_lcp, blocks, reply_polytopes, zeros_for
from gamelcp.bimatrix.symmetric_search import useful_symmetries
from gamelcp.budget import Budget
from gamelcp.games.dominance import kept_for_search
from gamelcp.games.embedding import Embedding
from gamelcp.games.enumeration import Extreme, SearchPlan, extreme_at
from gamelcp.games.form import Kept, offsets_of
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.games.orbits import Images
from gamelcp.games.symmetries import narrowed
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System, Vertex
from gamelcp.lcp.tree.corners import corners_of, corners_of_one
from gamelcp.lcp.tree.ess_cuts import EssCuts
from gamelcp.lcp.tree.race import Leaf
from gamelcp.lcp.tree.search import is_worth_compiling
from gamelcp.lcp.tree.subtrees import leaves_in_parallel
from gamelcp.lcp.williams import williams_vertices
from gamelcp.symmetry.symmetries import Symmetries


def search_for(
    game: MatrixGame, method: str, n_jobs: int, budget: Budget, modulo: Symmetries | None = None
) -> SearchPlan:
    """Choose how to search. Return the kept strategies, and a lazy stream of the equilibria.

    With the game's symmetries as `modulo`, the stream need only reach each orbit.
    """
    if method == "auto" and (extremes := _without_branching(game, game.all_strategies, budget)):
        return SearchPlan(game.all_strategies, extremes)
    budget.advice = "equilibrium() (--one) finds one far sooner."
    if game.is_symmetric:
        budget.advice += " ess() (gamelcp ess) finds only the stable ones."
    kept = kept_for_search(game, budget)
    if method == "williams":
        return SearchPlan(kept, _by_elimination(game, kept, budget))
    if method == "tree":
        return SearchPlan(kept, _by_plain_tree(game, kept, n_jobs, budget))
    firsts, copies = first_copies(game, kept)
    is_smaller = sum(map(len, firsts)) < sum(map(len, game.labels))
    extremes = _without_branching(game, firsts, budget) if is_smaller else None
    if extremes is None:
        among_firsts = modulo and narrowed(modulo, game, firsts, copies)
        extremes = by_tree(game, firsts, n_jobs, budget, modulo=among_firsts)
    if any(copies):
        wanted = unlike_copies(game, copies, modulo, budget) if modulo else game.all_strategies
        extremes = (
            copy
            for extreme in extremes
            for copy in with_every_copy(game, extreme, copies, wanted, budget)
        )
    return SearchPlan(kept, extremes)


def _without_branching(game: MatrixGame, kept: Kept, budget: Budget) -> Iterator[Extreme] | None:
    """List the equilibria if they are known to form one convex set, and otherwise return None."""
    reduced = game.restricted(kept)
    convex = convex_equilibria(reduced, budget)
    if convex is None:
        return None
    inner = extreme_at(reduced, convex.inner)
    if convex.dimension == 0:
        return iter([Embedding(game, kept).extreme(inner)])
    polytopes = reply_polytopes(reduced)
    corners = corners_of_one(zeros_for(inner.supports, polytopes), polytopes, budget)
    return _extremes(game, kept, corners, polytopes)


def by_tree(
    game: MatrixGame,
    kept: Kept,
    n_jobs: int,
    budget: Budget,
    cuts: EssCuts | None = None,
    modulo: Symmetries | None = None,
) -> Iterator[Extreme]:
    """List the extreme equilibria on the kept strategies, by the tree search.

    With `modulo`, which has symmetries of the kept strategies, list at least one of each orbit.
    """
    reduced = game.restricted(kept)
    polytopes = reply_polytopes(reduced)
    if modulo:
        symmetries = modulo if modulo.group.order > 1 and is_worth_compiling(polytopes) else None
    else:
        symmetries = useful_symmetries(reduced, polytopes, budget)
    leaves = leaves_in_parallel(polytopes, n_jobs, budget, cuts, symmetries)
    if modulo or not symmetries:
        return _at_leaves(game, kept, leaves, polytopes, budget)
    some = _at_leaves(reduced, reduced.all_strategies, leaves, polytopes, budget)
    extremes = Images(reduced, symmetries.group, budget).of_each(some)
    return extremes if reduced is game else map(Embedding(game, kept).extreme, extremes)


def _by_plain_tree(game: MatrixGame, kept: Kept, n_jobs: int, budget: Budget) -> Iterator[Extreme]:
    polytopes = reply_polytopes(game.restricted(kept))
    return _at_leaves(game, kept, leaves_in_parallel(polytopes, n_jobs, budget), polytopes, budget)


def _at_leaves(
    game: MatrixGame,
    kept: Kept,
    leaves: Iterable[Leaf],
    polytopes: System[ReplyPolytope],
    budget: Budget,
) -> Iterator[Extreme]:
    pairs = corners_of(leaves, polytopes, budget)
    # The origin solves the LCP, but is no pair of strategies.
    return _extremes(game, kept, (pair for pair in pairs if any(pair[0].x)), polytopes)


def _extremes(
    game: MatrixGame,
    kept: Kept,
    pairs: Iterable[Sequence[Vertex]],
    polytopes: Sequence[ReplyPolytope],
) -> Iterator[Extreme]:
    """Turn vertices on the kept strategies into equilibria of the whole game."""
    offsets, everything = offsets_of(game), (1 << sum(map(len, game.labels))) - 1
    numberings = [
        _numbering(strategies, len(labels), offset)
        for strategies, labels, offset in zip(kept, game.labels, offsets, strict=True)
    ]
    # Where nothing was set aside, a range tells `Mix.on` at once that no weight has to move.
    kept = [
        own if len(own) < len(whole) else whole
        for own, whole in zip(kept, game.all_strategies, strict=True)
    ]
    opponents = list(map(game.opponent, range(len(kept))))
    # A vertex can be part of many equilibria, so each is translated only once.
    known: list[dict[int, tuple[Mix, int, int]]] = [{} for _ in kept]

    def translated(player: int, vertex: Vertex) -> tuple[Mix, int, int]:
        """Return the mix, the strategies that it plays, and the best replies to it."""
        weights = polytopes[player].weights(vertex.x)
        mix = Mix.on(kept[player], weights, len(game.labels[player]))
        opponent = opponents[player]
        # `support` marks the positive variables: the strategies, and above them the slacks.
        slacks, played = divmod(vertex.support, 1 << len(vertex.x))
        tight = ~slacks & ((1 << len(kept[opponent])) - 1)
        return mix, numberings[player](played), numberings[opponent](tight)

    for vertices in pairs:
        profile, played, best = [], 0, 0
        for player, vertex in enumerate(vertices):
            if vertex.support not in known[player]:
                known[player][vertex.support] = translated(player, vertex)
            mix, support, replies = known[player][vertex.support]
            profile.append(mix)
            played, best = played | support, best | replies
        yield Extreme(tuple(profile), Supports(played, everything & ~best))


def _numbering(kept: Sequence[int], count: int, offset: int) -> Callable[[int], int]:
    """Return a function that renumbers a set of a player's kept strategies among all strategies.

    If strategies 0 and 2 are kept and the offset is 3, it turns 0b11 into 0b101000.
    """
    if len(kept) == count:
        return lambda mask: mask << offset
    return partial(union, [1 << (offset + strategy) for strategy in kept])


def _by_elimination(game: MatrixGame, kept: Kept, budget: Budget) -> Iterator[Extreme]:
    """List the extreme equilibria on the kept strategies, by Williams's method."""
    reduced = game.restricted(kept)
    for vertex in williams_vertices(block_lcp(reduced).polyhedron, budget):
        if vertex.scale:  # Rays have a scale of zero, and are no equilibria.
            profile = [
                Mix.on(strategies, vertex.x[block], len(labels))
                for strategies, block, labels in zip(
                    kept, blocks(reduced), game.labels, strict=True
                )
            ]
            yield extreme_at(game, profile)
