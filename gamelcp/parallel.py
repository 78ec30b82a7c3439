"""Running tasks on joblib's workers."""

from collections.abc import Callable, Iterable, Iterator
from numbers import Integral
from typing import Any, TypeVar

from gamelcp.errors import InputError, quoted

Result = TypeVar("Result")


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
