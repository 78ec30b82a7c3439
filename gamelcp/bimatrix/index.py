"""The index of a component of equilibria.

L. S. Shapley, "A note on the Lemke-Howson algorithm", 1974, and for components K. Ritzberger, "The
theory of normal form games from the differentiable viewpoint", 1994.

It is the sum of the indices of the equilibria near the component in a slightly perturbed game.
One that is regular, with supports of size k, has index (-1)^(k+1) times the signs of the
determinants of the payoffs on them. Only best replies to the component matter near it.
"""

from collections.abc import Iterator, Sequence
from itertools import count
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
    """For each player, the best replies at any of a component's extreme equilibria."""
    relevant = []
    for player, table in enumerate(game.tables):
        faced = {profile[game.opponent(player)] for profile in extremes}
        relevant.append(sorted({reply for mix in faced for reply in best_replies(table, mix)}))
    return relevant


def component_index(game: MatrixGame, extremes: Extremes, budget: Budget) -> int:
    kept = _relevant_strategies(game, extremes)
    polytopes, start = reply_polytopes(game.restricted(kept)), _forced_moves(game, extremes, kept)
    total, known = 0, set(extremes)
    for equilibrium in _perturbed_equilibria(polytopes, list(start), budget):
        limit, sign = [], 1
        for player, (polytope, vertex) in enumerate(zip(polytopes, equilibrium, strict=True)):
            played, tight = _basis(polytope, vertex)
            block = [[polytope.matrix[i][j] for j in played] for i in tight]
            unperturbed = zip(tying_weights(block) or [], played, strict=True)
            weights = [weight * polytope.units[j] for weight, j in unperturbed]
            support = [kept[player][j] for j in played]
            limit.append(Mix.on(support, weights, len(game.labels[player])))
            sign *= 1 if determinant(block) > 0 else -1
        if tuple(limit) in known:
            total += sign if len(played) % 2 else -sign
    return total


def _forced_moves(game: MatrixGame, extremes: Extremes, kept: Kept) -> Iterator[Move]:
    """A strategy that every extreme equilibrium plays is a best reply all around the component."""
    for player, own in enumerate(kept):
        opponent = game.opponent(player)
        for position, strategy in enumerate(own):
            if all(profile[player].weights[strategy] for profile in extremes):
                yield Move(opponent, len(kept[opponent]) + position, exclusive=False)


def _basis(polytope: Polyhedron, vertex: Vertex) -> tuple[list[int], list[int]]:
    """The strategies played at a vertex, and the best replies to it."""
    slack, played = divmod(vertex.support, 1 << polytope.width)
    return members(played), members(~slack & (1 << polytope.height) - 1)


def _perturbed_equilibria(
    polytopes: Sequence[ReplyPolytope], start: list[Move], budget: Budget
) -> list[tuple[Vertex, ...]]:
    """Draw perturbations until all the equilibria are regular. The first nearly always does."""
    for seed in count():
        random = Random(seed)
        system = System(_perturbed(polytope, random) for polytope in polytopes)
        found = [
            vertices
            for vertices in complementary_vertices(system, budget, start)
            if any(vertices[0].x)
        ]
        bases = (_basis(*pair) for vertices in found for pair in zip(system, vertices, strict=True))
        if all(len(played) == len(tight) for played, tight in bases):
            break
    return found


def _perturbed(polytope: ReplyPolytope, random: Random) -> Polyhedron:
    """Bounds of K + r, with K above every minor in r, so that a smaller change would act alike."""
    changes = [random.getrandbits(40) for _ in polytope.bounds]
    scale = proved_omega(polytope, changes)
    return Polyhedron(polytope.matrix, [scale + change for change in changes])
