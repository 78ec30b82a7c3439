"""Split the tree search into subtrees for joblib's workers, when that is asked for.

The tree search lists the points of one polyhedron, or of two (its sides), at which each variable or
its partner is zero. These are a game's equilibria, or the solutions of a complementarity problem.
Each move down the tree holds one more variable at zero, and at a leaf every pair has such a
variable. A path is the list of moves that leads to a node. Subtrees below different nodes can be
searched apart, and between them they hold every solution.

For example, two workers want 128 subtrees. The root is split three levels down, into at most 8
nodes. The one that looks largest is split in the same way, and so on until there are enough.

`budget` holds the time limit and the progress, and `Stopped` tells the caller that the list is
incomplete. `cuts` lets the search skip equilibria that cannot be evolutionarily stable. The
constants below are rules of thumb, which affect the speed and the order but not the solutions.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

from gamelcp.budget import Budget, Stop, Stopped
from gamelcp.kernels.availability import can_compile
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System
from gamelcp.lcp.tree.ess_cuts import EssCuts
from gamelcp.lcp.tree.exact import Move
from gamelcp.lcp.tree.orbital_branching import orbital_roots
from gamelcp.lcp.tree.race import Leaf
from gamelcp.lcp.tree.search import bases_of, solution_leaves
from gamelcp.lcp.tree.structure import is_tied_and_graded
from gamelcp.lcp.tree.unit_box import unit_box
from gamelcp.parallel import Lost, in_parallel, worker_count
from gamelcp.symmetry.symmetries import Symmetries

# Subtrees differ greatly in size, so many are needed to keep every worker busy to the end.
_SUBTREES_PER_WORKER = 64
# Splitting a few levels at once saves setting up a search for each node.
_SPLIT_DEPTH = 3
# A search with fewer bases than a 20 by 20 game has ends before workers have started.
_WORTH_SHARING = math.comb(40, 20)
# With less time than this, one process finds more than workers that have yet to start.
_STARTING_SECONDS = 6.0


def leaves_in_parallel(
    system: System[Polyhedron],
    n_jobs: int,
    budget: Budget,
    cuts: EssCuts | None = None,
    symmetries: Symmetries | None = None,
) -> Iterator[Leaf]:
    """Yield the leaves of `solution_leaves`, in whatever order they arrive.

    With `symmetries`, it yields at least one image of each, and perhaps no more.
    """
    roots: Iterator[list[Move]] = (
        orbital_roots(system, symmetries, budget, cuts) if symmetries else iter([[]])
    )
    is_brief = bases_of(system) < _WORTH_SHARING or budget.remaining < _STARTING_SECONDS
    # Splitting would fix the first branches. On a tied and graded table, a race must choose them.
    is_alone = is_brief or worker_count(n_jobs) == 1 or is_tied_and_graded(system)
    if is_alone or not can_compile(budget):
        for finished, root in enumerate(roots, 1):
            yield from solution_leaves(system, budget, root, cuts)
            # How many roots remain is not known, but the first are by far the largest.
            budget.done = max(budget.done, 1 - 0.7**finished)
        return
    paths = _subtrees(
        system, list(roots), _SUBTREES_PER_WORKER * worker_count(n_jobs), budget, cuts
    )
    tasks = ((system, path, cuts, budget.wall_deadline) for path in paths if budget.remaining)
    # Tasks are no longer handed out once time is up, so that is the reason unless another is given.
    finished, reason = 0, Stop.TIME_LIMIT
    # Workers stop at the deadline by themselves. Waiting for them keeps what they have found.
    for outcome in in_parallel(_search_subtree, tasks, n_jobs):
        leaves, stopped = ([], Stop.WORKER_DIED) if isinstance(outcome, Lost) else outcome
        yield from leaves
        if stopped is Stop.INTERRUPTED:
            raise Stopped(stopped)
        if stopped is None:
            finished += 1
        else:
            reason = stopped
        budget.done = finished / len(paths)
        # `check` redraws the progress bar. Its signal that time is up is ignored, so that the
        # workers' last results still come in.
        with suppress(Stopped):
            budget.check()
    if finished < len(paths):
        raise Stopped(reason)


def _subtrees(
    system: System[Polyhedron],
    roots: list[list[Move]],
    wanted: int,
    budget: Budget,
    cuts: EssCuts | None,
) -> list[list[Move]]:
    """Return paths to about `wanted` nodes that cover the roots, the likely largest first."""
    with budget.paused():
        from gamelcp.lcp.tree.compiled import CompiledTree

    def narrowness(path: list[Move]) -> int:
        """Score how small a subtree is. A zero slack shrinks it far more than a zero x does."""
        return sum(3 if move.variable >= system[move.side].width else 1 for move in path)

    # The compiled search needs each side rescaled to a unit box. An empty side has none, and then
    # there is nothing to search.
    boxes = [box for polyhedron in system if (box := unit_box(polyhedron, budget))]
    splittable = roots if len(boxes) == len(system) else []
    settled: list[list[Move]] = []
    while splittable and len(splittable) + len(settled) < wanted:
        path = min(splittable, key=narrowness)
        splittable.remove(path)
        depth = len(path) + _SPLIT_DEPTH
        for child in CompiledTree(boxes, path, depth, cuts.distances if cuts else ()).paths(budget):
            # A shorter path ends at a leaf, or at a node that floats could not decide.
            if len(child) == depth:
                splittable.append(child)
            else:
                settled.append(child)
    return sorted([*splittable, *settled], key=narrowness)


def _search_subtree(
    system: System[Polyhedron], path: list[Move], cuts: EssCuts | None, wall_deadline: float
) -> tuple[list[Leaf], Stop | None]:
    """Search one subtree in a worker. Return its leaves, and why it stopped early if it did."""
    budget, leaves = Budget.until(wall_deadline), []
    with budget.guard():
        for leaf in solution_leaves(system, budget, path, cuts):
            leaves.append(leaf)
    return leaves, budget.stopped
