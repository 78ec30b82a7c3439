"""This runs tasks on joblib's workers, or on a Dask cluster, and survives a worker's death.

A task is a tuple of arguments for one function. A task may kill its worker, most likely by using up
the memory. It then yields a `Lost` in place of its result, and the other tasks go on.

joblib runs tasks in a pool of processes on this machine, and Dask runs them on a cluster. Dask is
used if the caller has made it joblib's active backend. For example,

    in_parallel(pow, [(2, 3), (3, 2)], n_jobs=2)

yields 8 and 9, in either order. Had the second task killed its worker, it would yield 8 and
`Lost(task=(3, 2))`. An ordinary exception in a task is not caught. With n_jobs=1 there are no
workers, and the tasks run here in order.
"""

import pickle
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from itertools import islice
from numbers import Integral
from typing import Any, NamedTuple, TypeVar

from gamelcp.errors import InputError, quoted

Result = TypeVar("Result")
Task = tuple[Any, ...]
# A parcel is a task's number, with its function and arguments as bytes.
Parcel = tuple[int, bytes]
# An outcome is a task's number with its result, or with the class `Lost` if it killed its worker.
Outcome = tuple[int, Any]

# After this many tasks have killed their workers, the rest would probably do so too. The number is
# a rule of thumb.
_MOST_LOST = 3


class Lost(NamedTuple):
    """This stands for the result of a task that killed its worker."""

    task: Task


def checked_jobs(n_jobs: object) -> int:
    """Check the user's `n_jobs`, and return it as an int."""
    if not isinstance(n_jobs, Integral) or isinstance(n_jobs, bool) or n_jobs == 0:
        raise InputError(f"n_jobs must be a number of workers, or -1 for all, not {quoted(n_jobs)}")
    return int(n_jobs)


def worker_count(n_jobs: int) -> int:
    """Return how many workers `n_jobs` stands for, where -1 is all that there are."""
    if n_jobs == 1:
        return 1
    from joblib import effective_n_jobs

    return int(effective_n_jobs(n_jobs))


def in_parallel(
    function: Callable[..., Result], tasks: Iterable[Task], n_jobs: int
) -> Iterator[Result | Lost]:
    """Yield `function(*task)` for each task, in whatever order the results arrive.

    Leaving the loop early cancels the rest. It also ends early once a few tasks have been lost.
    """
    if n_jobs == 1:
        yield from (function(*task) for task in tasks)
        return
    import cloudpickle
    from joblib.parallel import get_active_backend

    pending: dict[int, Task] = {}

    def parcel(number: int, task: Task) -> Parcel:
        """Pack a task as bytes with cloudpickle, which can store a lambda.

        Bytes suit any backend, and keep joblib from copying large arrays to memory-mapped files.
        """
        pending[number] = task
        return number, cloudpickle.dumps((function, task))

    parcels = (parcel(number, task) for number, task in enumerate(tasks))
    backend, _ = get_active_backend()
    client = getattr(backend, "client", None)  # Only Dask's backend has one.
    outcomes = _on_joblib(parcels, n_jobs) if client is None else _on_dask(parcels, client)
    lost_count = 0
    with closing(outcomes):
        for number, result in outcomes:
            task = pending.pop(number)
            # The class itself marks a death. Only here is the task known, to make the instance.
            if result is not Lost:
                yield result
                continue
            yield Lost(task)
            lost_count += 1
            if lost_count == _MOST_LOST:
                return


def _opened(number: int, contents: bytes) -> Outcome:
    """Unpack a parcel and run its task. This is what a worker calls."""
    try:
        function, task = pickle.loads(contents)
    except (ImportError, AttributeError) as error:
        raise InputError(
            f"a worker cannot load the task ({error}): install the model's module on every "
            "worker, or define the model in the main script"
        ) from None
    return number, function(*task)


def _on_joblib(parcels: Iterator[Parcel], n_jobs: int) -> Generator[Outcome, None, None]:
    """Run the parcels on joblib's workers.

    A death takes the whole pool with it, and does not say which task was to blame. So the tasks
    that were under way are tried again one by one, and then the rest go on in parallel.
    """
    under_way: dict[int, bytes] = {}

    def noted() -> Iterator[Parcel]:
        for number, contents in parcels:
            under_way[number] = contents
            yield number, contents

    while True:
        with suppress(BrokenExecutor):
            for number, result in _in_pool(noted(), n_jobs):
                del under_way[number]
                yield number, result
            return
        # The pool broke. A task that also breaks a pool when it runs alone is the one to blame.
        for number in list(under_way):
            try:
                yield from _in_pool([(number, under_way.pop(number))], n_jobs)
            except BrokenExecutor:
                yield number, Lost


def _in_pool(parcels: Iterable[Parcel], n_jobs: int) -> Iterator[Outcome]:
    """Run the parcels in one pool of workers, which raises BrokenExecutor if any of them dies."""
    from joblib import Parallel, delayed
    from joblib.parallel import get_active_backend

    # The multiprocessing backend can neither stream results nor notice a death. So it is replaced
    # by loky, joblib's usual pool of processes. None keeps the active backend.
    active, _ = get_active_backend()
    backend = None if active.supports_return_generator else "loky"
    pool = Parallel(n_jobs, backend, return_as="generator_unordered", batch_size=1)
    results = pool(delayed(_opened)(*parcel) for parcel in parcels)
    try:
        for result in results:  # noqa: UP028 (`yield from` would close it outside the filter)
            yield result
    finally:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # joblib warns of the tasks that it cancels.
            results.close()


def _on_dask(parcels: Iterator[Parcel], client: Any) -> Generator[Outcome, None, None]:
    """Run the parcels through Dask's client, since joblib never hears of a future that failed."""
    from distributed import KilledWorker, as_completed

    numbers: dict[Any, int] = {}
    arrivals = as_completed(loop=client.loop)

    def submit(count: int) -> None:
        for number, contents in islice(parcels, count):
            # With pure=False, Dask runs the task even if it has seen the same one before.
            future = client.submit(_opened, number, contents, pure=False)
            numbers[future] = number
            arrivals.add(future)

    try:
        with _thread_given_up():
            # Keep two tasks in hand for each thread, and replace each as it ends.
            submit(2 * max(sum(client.nthreads().values()), 2))
            for future in arrivals:
                number = numbers.pop(future)
                submit(1)
                try:
                    yield future.result()
                except KilledWorker:
                    yield number, Lost
    finally:
        client.cancel(list(numbers))


def _thread_given_up() -> AbstractContextManager[Any]:
    """Inside a task, leave the worker's pool while waiting, or our own tasks might never start."""
    from distributed import get_worker, worker_client

    try:
        # This raises ValueError unless the code is itself running on a Dask worker.
        get_worker()
    except ValueError:
        return nullcontext()
    leaving: AbstractContextManager[Any] = worker_client()
    return leaving
