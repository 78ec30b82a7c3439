"""Split the tree search into subtrees for joblib's workers, when that is asked for."""

import math
from collections.abc import Iterator
from contextlib import suppress

from gamelcp.budget import Budget, Stop, Stopped
from gamelcp.kernels.availability import can_compile
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System, Vertex
from gamelcp.lcp.tree.ess_cuts import EssCuts
from gamelcp.lcp.tree.exact import Move
from gamelcp.lcp.tree.search import bases_of, complementary_vertices
from gamelcp.lcp.tree.unit_box import unit_box
from gamelcp.parallel import Lost, in_parallel, worker_count

# Subtrees differ greatly in size, so many are needed to keep every worker busy to the end.
_SUBTREES_PER_WORKER = 64
# Splitting a few levels at once saves setting up a search for each node.
_SPLIT_DEPTH = 3
# A search with fewer bases than this ends before workers have started.
_WORTH_SHARING = math.comb(40, 20)
# With less time than this, one process finds more than workers that have yet to start.
_STARTING_SECONDS = 6.0


def vertices_in_parallel(
    system: System[Polyhedron], n_jobs: int, budget: Budget, cuts: EssCuts | None = None
) -> Iterator[tuple[Vertex, ...]]:
    """Yield what `complementary_vertices` does, in some order."""
    is_brief = bases_of(system) < _WORTH_SHARING or budget.remaining < _STARTING_SECONDS
    if is_brief or worker_count(n_jobs) == 1 or not can_compile(budget):
        yield from complementary_vertices(system, budget, cuts=cuts)
        return
    paths = _subtrees(system, _SUBTREES_PER_WORKER * worker_count(n_jobs), budget, cuts)
    tasks = ((system, path, cuts, budget.wall_deadline) for path in paths if budget.remaining)
    seen: set[tuple[Vertex, ...]] = set()
    finished, reason = 0, Stop.TIME_LIMIT
    # Workers stop at the deadline by themselves. Waiting for them keeps what they have found.
    for outcome in in_parallel(_search_subtree, tasks, n_jobs):
        solutions, stopped = ([], Stop.WORKER_DIED) if isinstance(outcome, Lost) else outcome
        yield from (vertices for vertices in solutions if vertices not in seen)
        seen.update(solutions)
        if stopped is Stop.INTERRUPTED:
            raise Stopped(stopped)
        if stopped is None:
            finished += 1
        else:
            reason = stopped
        budget.done = finished / len(paths)
        with suppress(Stopped):
            budget.check()
    if finished < len(paths):
        raise Stopped(reason)


def _subtrees(
    system: System[Polyhedron], wanted: int, budget: Budget, cuts: EssCuts | None
) -> list[list[Move]]:
    """Return paths to about `wanted` nodes that cover every solution, the likely largest first."""
    with budget.paused():
        from gamelcp.lcp.tree.compiled import CompiledTree

    def narrowness(path: list[Move]) -> int:
        """Score how small a subtree is. A zero slack shrinks it far more than a zero x does."""
        return sum(3 if move.variable >= system[move.side].width else 1 for move in path)

    boxes = [box for polyhedron in system if (box := unit_box(polyhedron, budget))]
    splittable: list[list[Move]] = [[]] if len(boxes) == len(system) else []
    settled: list[list[Move]] = []
    while splittable and len(splittable) + len(settled) < wanted:
        path = min(splittable, key=narrowness)
        splittable.remove(path)
        depth = len(path) + _SPLIT_DEPTH
        for child in CompiledTree(boxes, path, depth, cuts.distances if cuts else ()).paths(budget):
            if len(child) == depth:
                splittable.append(child)
            else:
                settled.append(child)
    return sorted([*splittable, *settled], key=narrowness)


def _search_subtree(
    system: System[Polyhedron], path: list[Move], cuts: EssCuts | None, wall_deadline: float
) -> tuple[list[tuple[Vertex, ...]], Stop | None]:
    """Search one subtree in a worker. Return its solutions, and why it stopped early if it did."""
    budget, solutions = Budget.until(wall_deadline), []
    with budget.guard():
        for vertices in complementary_vertices(system, budget, path, cuts):
            solutions.append(vertices)
    return solutions, budget.stopped
