"""The tree search, split into subtrees for joblib's workers when that is asked for."""

import math
from collections.abc import Callable, Iterable, Iterator
from numbers import Integral
from typing import Any, TypeVar

from gamelcp.budget import Budget, Stop, Stopped
from gamelcp.errors import InputError, quoted
from gamelcp.lcp.exact_tree import Move
from gamelcp.lcp.polyhedra import Corner, System
from gamelcp.lcp.tree import is_worth_compiling, tree_corners

Result = TypeVar("Result")

_SUBTREES_PER_WORKER = 64
_SPLIT_DEPTH = 3
# By the number of bases: smaller searches end before workers have started.
_WORTH_SHARING = math.comb(40, 20)


def checked_jobs(n_jobs: object) -> int:
    if not isinstance(n_jobs, Integral) or isinstance(n_jobs, bool) or n_jobs == 0:
        raise InputError(f"n_jobs must be a number of workers, or -1 for all, not {quoted(n_jobs)}")
    return int(n_jobs)


def worker_count(n_jobs: int) -> int:
    if n_jobs == 1:
        return 1
    from joblib import effective_n_jobs

    return int(effective_n_jobs(n_jobs))


def in_parallel(
    function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]], n_jobs: int
) -> Iterator[Result]:
    """The results in any order, as they arrive. Leaving the loop early cancels the rest."""
    if n_jobs == 1:
        yield from (function(*task) for task in tasks)
        return
    import warnings

    from joblib import Parallel, delayed

    parallel = Parallel(n_jobs=n_jobs, return_as="generator_unordered", batch_size=1)
    results = parallel(delayed(function)(*task) for task in tasks)
    try:
        for result in results:  # noqa: UP028 (`yield from` would close it outside the filter)
            yield result
    finally:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # joblib warns of the tasks that it cancels.
            results.close()


def shared_tree_corners(
    system: System, n_jobs: int, budget: Budget
) -> Iterator[tuple[Corner, ...]]:
    """What `tree_corners` yields, in some order."""
    if math.comb(system[0].size, system[0].width) < _WORTH_SHARING or worker_count(n_jobs) == 1:
        yield from tree_corners(system, budget, is_worth_compiling(system))
        return
    paths = _subtrees(system, _SUBTREES_PER_WORKER * worker_count(n_jobs), budget)
    tasks = ((system, path, budget.wall_deadline) for path in paths if budget.remaining)
    seen: set[tuple[Corner, ...]] = set()
    finished = 0
    for found, stopped in in_parallel(_search_subtree, tasks, n_jobs):
        yield from (corners for corners in found if corners not in seen)
        seen.update(found)
        if stopped:
            raise Stopped(stopped)
        finished += 1
        budget.done = finished / len(paths)
        budget.check()
    if finished < len(paths):
        raise Stopped(Stop.TIME_LIMIT)


def _subtrees(system: System, wanted: int, budget: Budget) -> list[list[Move]]:
    """Paths to about `wanted` nodes that cover every solution, the likely largest first."""
    with budget.paused():
        from gamelcp.lcp.compiled_tree import CompiledTree

    def narrowness(path: list[Move]) -> int:
        """Making a slack zero shrinks a subtree far more than dropping a strategy does."""
        return sum(3 if move.variable >= system[move.side].width else 1 for move in path)

    splittable: list[list[Move]] = [[]]
    settled: list[list[Move]] = []
    while splittable and len(splittable) + len(settled) < wanted:
        splittable.remove(path := min(splittable, key=narrowness))
        depth = len(path) + _SPLIT_DEPTH
        for child in CompiledTree(system, path, depth).paths(budget):
            (splittable if len(child) == depth else settled).append(child)
    return sorted([*splittable, *settled], key=narrowness)


def _search_subtree(
    system: System, path: list[Move], wall_deadline: float
) -> tuple[list[tuple[Corner, ...]], Stop | None]:
    budget, found = Budget.until(wall_deadline), []
    with budget.guard():
        for corners in tree_corners(system, budget, compiled=True, start=path):
            found.append(corners)
    return found, budget.stopped
