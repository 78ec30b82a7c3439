"""Plan the search for a matrix game's maximal convex sets of equilibria, which are called pieces.

For two players they are the maximal Nash subsets of M. J. M. Jansen, "Maximal Nash subsets for
bimatrix games", Naval Research Logistics Quarterly 28, 1981. Each is a face of one best-reply
polytope times a face of the other. The steps are those of `enumeration`, but no corner is listed.

1. If the game is zero-sum in disguise, or symmetric and stable, it has just one piece.
2. Otherwise dominated strategies and copies are set aside, and step 1 is tried on what is left.
3. Failing that, the tree search finds the pieces. If the game has symmetries, it finds some of each
   orbit, and those are permuted to give the rest.

Weight can move freely among copies, so a piece that plays one copy plays them all. For example, let
both players have the payoffs [[1, 0], [1, 0], [0, 1]]. The search finds (row 0, column 0), and that
stands for the piece in which any mix of rows 0 and 1 meets column 0.

`Supports` has two bit masks, which number all the players' strategies in turn: z for those that are
played, and w for the worse replies. `budget` holds the time limit.
"""

from functools import partial

from gamelcp.bimatrix.convex_games import convex_equilibria
from gamelcp.bimatrix.duplicates import first_copies
from gamelcp.bimatrix.formulation import reply_polytopes, supports_for
from gamelcp.bimatrix.symmetric_search import useful_symmetries, with_images
from gamelcp.budget import Budget
from gamelcp.games.dominance import kept_for_search
from gamelcp.games.embedding import Embedding
from gamelcp.games.enumeration import extreme_at
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.pairwise import PiecePlan
from gamelcp.games.tree_pieces import plan_for_leaves
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System
from gamelcp.lcp.tree.aspiration import promising_leaves
from gamelcp.lcp.tree.bounds import Bounds, Incumbent, PayoffPolytope
from gamelcp.lcp.tree.pieces import Zeros
from gamelcp.lcp.tree.subtrees import leaves_in_parallel


def plan_pieces(
    game: MatrixGame, n_jobs: int, budget: Budget, incumbent: Incumbent | None
) -> PiecePlan:
    """Plan to find every piece, or with an `incumbent` every one that could beat it."""
    if convex := convex_equilibria(game, budget):
        return _only(extreme_at(game, convex.inner).supports)
    firsts, copies = first_copies(game, kept_for_search(game, budget))
    reduced, embedding = game.restricted(firsts), Embedding(game, firsts, copies)
    if reduced is not game and (convex := convex_equilibria(reduced, budget)):
        return _only(embedding.supports(extreme_at(reduced, convex.inner).supports))
    polytopes: System[ReplyPolytope]
    images = None
    if incumbent is None:
        polytopes = reply_polytopes(reduced)
        symmetries = useful_symmetries(reduced, polytopes, budget)
        leaves = leaves_in_parallel(polytopes, n_jobs, budget, symmetries=symmetries)
        if symmetries:
            images = partial(with_images, reduced, symmetries.group, budget)
    else:
        tables = (reduced.replies_to(player).scaled for player in range(len(reduced.players)))
        polytopes = by_payoff = System(PayoffPolytope(*table) for table in tables)
        leaves = promising_leaves(polytopes, Bounds(by_payoff, incumbent), budget)

    def supports_of(zeros: Zeros) -> Supports:
        return embedding.supports(supports_for(zeros, polytopes))

    return plan_for_leaves(leaves, polytopes, supports_of, budget, images)


def _only(piece: Supports) -> PiecePlan:
    return PiecePlan([piece], components=lambda _: [[0]])
