"""Work out the index of a component of equilibria.

L. S. Shapley, "A note on the Lemke-Howson algorithm", 1974, and for components K. Ritzberger, "The
theory of normal form games from the differentiable viewpoint", 1994.

A component is a maximal connected set of equilibria. Its index is the sum of the indices of the
equilibria near it in a slightly perturbed game. As the perturbation varies, these appear and vanish
only in pairs of opposite index, so any one perturbation gives the same sum. A component whose index
is not 0 therefore has an equilibrium near it in every nearby game.

An equilibrium is regular if each mix has just as many best replies as it plays, and the payoffs on
the supports fix it. With supports of size k, it then has index (-1)^(k+1) times the signs of the
determinants of the payoffs on them, once those are shifted to be nonnegative. Only best replies to
the component matter, since a worse reply is still worse near it.

Here the bounds of the best-reply polytopes are perturbed, and the tree search lists the equilibria.
As the perturbation shrinks, each tends to the point that its basis gives in the game itself. It is
near the component if that limit is one of the component's extreme equilibria.

For example, let both players earn 1 if they match and 0 if not. Each pure equilibrium has k = 1 and
determinants of 1, so its index is 1. The mixed one has k = 2 and determinants of 1, so its index is
-1. As in every game, the indices sum to 1.

A player's best-reply polytope holds their mixes, not scaled to sum to 1, against which no reply
earns more than 1. A reply's slack is how far it falls short of 1. Those 1s are the bounds. The tree
search lists the pairs of vertices at which each strategy is unplayed or has zero slack, and a
`Move` tells it to hold one variable at zero. A polytope numbers its strategies first, and then its
slacks. `kept` lists each player's strategies that matter. `budget` holds the time limit.
"""

from collections.abc import Iterator, Sequence
from itertools import compress, count
from random import Random

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.linalg import determinant, tying_weights
from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.budget import Budget
from gamelcp.games.form import Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import best_replies
from gamelcp.games.mixes import Mix
from gamelcp.lcp.pivoting.omega import proved_omega
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope, System, Vertex
from gamelcp.lcp.tree.exact import Move
from gamelcp.lcp.tree.search import complementary_vertices

Extremes = Sequence[tuple[Mix, ...]]


def _relevant_strategies(game: MatrixGame, extremes: Extremes) -> list[list[int]]:
    """Return each player's best replies at any of a component's extreme equilibria."""
    relevant = []
    for player, table in enumerate(game.tables):
        faced = {profile[game.opponent(player)] for profile in extremes}
        relevant.append(sorted({reply for mix in faced for reply in best_replies(table, mix)}))
    return relevant


def is_whole_component(game: MatrixGame, pure: Extremes, budget: Budget) -> bool:
    """Say whether a connected set of pure equilibria is joined to no other extreme equilibrium.

    Any other would be reached along a segment of equilibria from one of these. Near that end, only
    its best replies matter, and its own strategies stay best replies. So each search is confined
    to such segments, and the first that leads out of the set settles the question.
    """
    known = {tuple(tuple(mix.support) for mix in profile) for profile in pure}
    for profile in pure:
        kept = _relevant_strategies(game, [profile])
        system = System(reply_polytopes(game.restricted(kept)))
        start = list(_forced_moves(game, [profile], kept))
        for vertices in complementary_vertices(system, budget, start):
            supports = tuple(
                tuple(compress(strategies, vertex.x))
                for strategies, vertex in zip(kept, vertices, strict=True)
            )
            if supports not in known:
                return False
    return True


def component_index(game: MatrixGame, extremes: Extremes, budget: Budget) -> int:
    """Return the index of the component that has these extreme equilibria."""
    kept = _relevant_strategies(game, extremes)
    polytopes = reply_polytopes(game.restricted(kept))
    start = list(_forced_moves(game, extremes, kept))
    total, known = 0, set(extremes)
    for equilibrium in _perturbed_equilibria(polytopes, start, budget):
        limit, sign = [], 1
        for player, (polytope, vertex) in enumerate(zip(polytopes, equilibrium, strict=True)):
            played, tight = _basis(polytope, vertex)
            block = [[polytope.matrix[i][j] for j in played] for i in tight]
            # With equal bounds again, the basis gives the weights that make its best replies tie.
            # `units` undoes the scaling that the polytope gave each column.
            unperturbed = zip(tying_weights(block) or [], played, strict=True)
            weights = [weight * polytope.units[j] for weight, j in unperturbed]
            support = [kept[player][j] for j in played]
            limit.append(Mix.on(support, weights, len(game.labels[player])))
            sign *= 1 if determinant(block) > 0 else -1
        if tuple(limit) in known:
            # This is the factor (-1)^(k+1). Both players' supports have the same size k.
            total += sign if len(played) % 2 else -sign
    return total


def _forced_moves(game: MatrixGame, extremes: Extremes, kept: Kept) -> Iterator[Move]:
    """Yield moves that keep the tree search to where the component lies.

    A strategy that every extreme equilibrium plays is a best reply all around the component. So its
    slack in the opponent's polytope is held at zero.
    """
    for player, strategies in enumerate(kept):
        opponent = game.opponent(player)
        for position, strategy in enumerate(strategies):
            if all(profile[player].weights[strategy] for profile in extremes):
                yield Move(opponent, len(kept[opponent]) + position, exclusive=False)


def _basis(polytope: Polyhedron, vertex: Vertex) -> tuple[list[int], list[int]]:
    """Return the strategies played at a vertex, and the best replies to it."""
    slack, played = divmod(vertex.support, 1 << polytope.width)
    return members(played), members(~slack & ((1 << polytope.height) - 1))


def _perturbed_equilibria(
    polytopes: Sequence[ReplyPolytope], start: list[Move], budget: Budget
) -> list[tuple[Vertex, ...]]:
    """Return the equilibria of a perturbed game in which they are all regular.

    Perturbations are drawn until that holds. The first nearly always serves.
    """
    for seed in count():
        random = Random(seed)
        system = System(_perturbed(polytope, random) for polytope in polytopes)
        equilibria = [
            vertices
            for vertices in complementary_vertices(system, budget, start)
            if any(vertices[0].x)  # The origin is no equilibrium.
        ]
        bases = (
            _basis(*pair) for vertices in equilibria for pair in zip(system, vertices, strict=True)
        )
        # An equilibrium is regular here if each mix has as many best replies as it plays.
        if all(len(played) == len(tight) for played, tight in bases):
            break
    return equilibria


def _perturbed(polytope: ReplyPolytope, random: Random) -> Polyhedron:
    """Replace the bounds of 1 by K + r, for a random vector r.

    Up to scale, the bounds become 1 + r / K. By Cramer's rule a basic variable is in proportion to
    K a + b, for whole numbers a and b, where b is a minor that has r as a column. K exceeds every
    such minor, so a decides the sign unless it is 0, just as for any smaller change.
    """
    # The 40 bits are a rule of thumb. They make a tie rare, and a tie only costs another draw.
    changes = [random.getrandbits(40) for _ in polytope.bounds]
    # This is K, from Hadamard's bound on a determinant.
    scale = proved_omega(polytope, changes)
    return Polyhedron(polytope.matrix, [scale + change for change in changes])
