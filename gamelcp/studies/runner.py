"""`run_study` solves many games and gathers the answers into a `Study`.

The games come from a source, which builds any one of them from its number. The source may hold
arrays or a table. In a sweep it is `Points`: a model, which is the user's function from parameters
to a game, with the values at which to call it. The keys are the columns that tell the games apart.

The games are cut into chunks of consecutive numbers. A chunk is one worker's task, one step of the
progress bar, and one file of a checkpoint, the folder from which an interrupted study resumes.
Ctrl-C keeps whatever has been solved by then. Many small matrix games are solved together, in
batches, by compiled code. Other games are solved one by one.

For example, 100 games are too few for batches, so they go in 34 chunks: games 0 to 2, 3 to 5, and
so on. If a checkpoint has the first ten chunks, the same call solves only games 30 to 99. But 1000
games of size 2x2 are solved in batches, as two chunks of 500.
"""

import pandas as pd

from gamelcp.batch.by_minors import MOST_FOR_MINORS
from gamelcp.budget import Budget, Stop
from gamelcp.hints import PathLike
from gamelcp.kernels.availability import can_compile
from gamelcp.parallel import Lost, checked_jobs, in_parallel
from gamelcp.studies import frames
from gamelcp.studies.assembly import assembled
from gamelcp.studies.batches import MAX_BATCH_STRATEGIES, suits_a_batch
from gamelcp.studies.fingerprints import fingerprint
from gamelcp.studies.measures import Measure, checked_measure
from gamelcp.studies.parts import Chunk
from gamelcp.studies.resuming import opened, resumed, still_measured
from gamelcp.studies.sources import Points, Source, Tables
from gamelcp.studies.study import Study
from gamelcp.studies.workers import PURE, Settings, Worker

# Fewer games than this are solved one by one in less time than the compiler, Numba, takes to load.
_FEW_GAMES = 256


def run_study(
    source: Source,
    keys: pd.DataFrame,
    n_jobs: int,
    exact: bool,
    time_limit: float | None,
    checkpoint: PathLike | None,
    progress: bool | None,
    refine: str | None = None,
    attractors: bool = False,
    measure: Measure | None = None,
) -> Study:
    """Solve every game of the source. `keys` has a row for each, and the rest is as in `sweep`."""
    Budget(time_limit)  # Refuse a bad limit now, and not once for each game.
    n_jobs, count = checked_jobs(n_jobs), len(source.numbers)
    result_columns = [*frames.CELL_COLUMNS, *frames.FACT_COLUMNS]
    if attractors:
        result_columns.append("attractors")
    keys = keys.rename(columns={name: f"key:{name}" for name in result_columns})
    # Batches give floats, and do not watch the time limit. So they suit neither exact results nor a
    # limit of zero. Only a model's games can change, so only those are hashed as `digests`.
    is_worth_batching = count >= _FEW_GAMES and not exact and time_limit != 0
    needs_no_kernel = refine == PURE or isinstance(source, Tables)
    settings = Settings(
        exact,
        time_limit,
        compiled=is_worth_batching and (needs_no_kernel or can_compile(Budget())),
        digests=isinstance(source, Points),
        refine=refine,
        attractors=attractors,
        measure=checked_measure(measure),
    )
    size, folder = _chunk_size(source, settings), None
    if checkpoint is not None:
        folder = opened(checkpoint, source, settings, size)
        size = folder.chunk_size
    spans = [range(start, min(start + size, count)) for start in range(0, count, size)]
    done = resumed(folder, source, spans) if folder else {}
    # The hash is taken before any call, since a measure may change what it refers to as it runs.
    measure_hash = ""
    if folder and measure is not None:
        measure_hash = fingerprint(measure, through_names=True)
        done = still_measured(done, folder, source, settings, measure_hash)
    # This budget has no time limit. It runs the progress bar, and its guard catches Ctrl-C.
    budget = Budget(None, progress)
    with budget.guard():
        tasks = (
            (source.slice(span), settings, number)
            for number, span in enumerate(spans)
            if number not in done
        )
        for chunk in in_parallel(_solve_chunk, tasks, n_jobs):
            if isinstance(chunk, Lost):  # The task's process died. The other chunks go on.
                budget.stopped = Stop.WORKER_DIED
                continue
            done[chunk.number] = chunk
            if chunk.interrupt:  # The chunk is unfinished, so it is reported but not saved.
                raise chunk.interrupt
            if folder:
                chunk.measure_hash = measure_hash
                folder.save(chunk)
            budget.done = len(done) / len(spans)
            budget.found += sum(len(part.values) for part in chunk.parts)
            budget.check()
    chunks = [done[number] for number in sorted(done)]
    return assembled(source, keys, chunks, budget.stopped, settings)


def _chunk_size(source: Source, settings: Settings) -> int:
    """Choose how many games a chunk has. Batches need long chunks, and games solved alone do not.

    It depends on the study alone, so results are the same for any number of workers. The numbers
    are rules of thumb. Long chunks spread the cost of starting a task, while short ones share the
    work more evenly and lose less of it to Ctrl-C. So cheaper games get longer chunks.
    """
    count = len(source.numbers)
    # `source.size` is the most strategies on a side. It is None for a sweep.
    suits = not isinstance(source, Tables) or suits_a_batch(source.labels, settings.refine == PURE)
    if (
        settings.compiled
        and settings.measure is None
        and suits
        and settings.refine in (None, PURE)
        and source.size is not None
        and source.size <= MAX_BATCH_STRATEGIES
    ):
        wanted = max(count // 2, _FEW_GAMES)
        most = 16_384 if source.size <= MOST_FOR_MINORS else 1024
    else:
        wanted = max(count // 32, 1)
        most = 1024 if source.size is None and settings.measure is None else 32
    return min(wanted, most)


def _solve_chunk(task: Source, settings: Settings, number: int) -> Chunk:
    """Do one task, perhaps in another process. After Ctrl-C, return what was solved by then."""
    worker = Worker(settings, Chunk(number))
    try:
        task.solve(worker)
    except KeyboardInterrupt as interrupt:
        worker.chunk.interrupt = type(interrupt)
    return worker.chunk
