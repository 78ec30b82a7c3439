"""The index of a component of equilibria.

It is the sum of the indices of the equilibria near the component in a slightly perturbed game.
One that is regular, with supports of size k, has index (-1)^(k+1) times the signs of the
determinants of the payoffs on them. Only best replies to the component matter near it.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from random import Random

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.linalg import determinant, tying_weights
from gamelcp.bimatrix.dominance import restricted
from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.bimatrix.mixes import Mix, Payoffs, best_replies
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.omega import proved_omega
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope, System, Vertex
from gamelcp.lcp.tree.exact import Move
from gamelcp.lcp.tree.search import complementary_vertices

Corners = Sequence[tuple[Mix, ...]]


def relevant_strategies(payoffs: Payoffs, corners: Corners) -> list[list[int]]:
    """For each side, its best replies at any of a component's corners."""
    return [
        sorted(
            {
                reply
                for mix in {mixes[-1 - side] for mixes in corners}
                for reply in best_replies(table, mix)
            }
        )
        for side, table in enumerate(payoffs)
    ]


def component_index(payoffs: Payoffs, corners: Corners, budget: Budget) -> int:
    kept = relevant_strategies(payoffs, corners)
    polytopes = reply_polytopes(restricted(payoffs, kept))
    total, known = 0, set(corners)
    for equilibrium in _perturbed_equilibria(polytopes, list(_forced_moves(corners, kept)), budget):
        limit, sign = [], 1
        for polytope, corner, own, table in zip(polytopes, equilibrium, kept, payoffs, strict=True):
            played, tight = _basis(polytope, corner)
            block = [[polytope.matrix[i][j] for j in played] for i in tight]
            weights = [
                w * polytope.units[j]
                for w, j in zip(tying_weights(block) or [], played, strict=True)
            ]
            limit.append(Mix.on([own[j] for j in played], weights, len(table)))
            sign *= 1 if determinant(block) > 0 else -1
        if tuple(limit) in known:
            total += sign if len(played) % 2 else -sign
    return total


def _forced_moves(corners: Corners, kept: Sequence[Sequence[int]]) -> Iterator[Move]:
    """A strategy that every corner plays is a best reply all around the component."""
    for side, own in enumerate(kept):
        other = len(kept) - 1 - side
        for position, strategy in enumerate(own):
            if all(mixes[side].weights[strategy] for mixes in corners):
                yield Move(other, len(kept[other]) + position, False)


def _basis(polytope: Polyhedron, corner: Vertex) -> tuple[list[int], list[int]]:
    """The strategies played at a vertex, and the best replies to it."""
    slack, played = divmod(corner.support, 1 << polytope.width)
    return members(played), members(~slack & (1 << polytope.height) - 1)


def _perturbed_equilibria(
    polytopes: Sequence[ReplyPolytope], start: list[Move], budget: Budget
) -> list[tuple[Vertex, ...]]:
    """Draw perturbations until all the equilibria are regular. The first nearly always does."""
    for seed in count():
        random = Random(seed)
        system = System(_perturbed(polytope, random) for polytope in polytopes)
        found = [
            corners
            for corners in complementary_vertices(system, budget, start)
            if any(corners[0].x)
        ]
        bases = (_basis(*pair) for corners in found for pair in zip(system, corners, strict=True))
        if all(len(played) == len(tight) for played, tight in bases):
            break
    return found


def _perturbed(polytope: ReplyPolytope, random: Random) -> Polyhedron:
    """Bounds of K + r, with K above every minor in r, so that a smaller change would act alike."""
    changes = [random.getrandbits(40) for _ in polytope.bounds]
    scale = proved_omega(polytope, changes)
    return Polyhedron(polytope.matrix, [scale + change for change in changes])
