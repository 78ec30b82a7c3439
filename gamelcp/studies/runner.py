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

import warnings
import zlib
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.pickling import by_value
from gamelcp.batch.by_minors import MOST_FOR_MINORS
from gamelcp.budget import Budget, Stop, all_or_nothing
from gamelcp.errors import InputError, counted, hinted, require_integer
from gamelcp.hints import PathLike
from gamelcp.kernels.availability import can_compile
from gamelcp.labelled.labels import Labels
from gamelcp.parallel import Lost, checked_jobs, in_parallel
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.rows import readable_columns
from gamelcp.studies import frames
from gamelcp.studies.batches import MAX_BATCH_STRATEGIES, suits_a_batch
from gamelcp.studies.checkpoints import Checkpoint
from gamelcp.studies.digests import game_digest
from gamelcp.studies.fingerprints import digests_of, fingerprint
from gamelcp.studies.parts import Chunk
from gamelcp.studies.refinements import refinement_frame
from gamelcp.studies.sources import Points, Source, Tables
from gamelcp.studies.workers import PURE, Settings, Worker, built_or_error

# Fewer games than this are solved one by one in less time than the compiler, Numba, takes to load.
_FEW_GAMES = 256


class StudyWarning(UserWarning):
    """Some games of a study were not solved, or its data cannot support what was asked.

    >>> issubclass(gl.StudyWarning, UserWarning)
    True
    """


@dataclass(frozen=True, repr=False, eq=False)
class Study(Report):
    """A study holds the equilibria of many games, as two DataFrames.

    `cells` has one row for each game, in input order, and `equilibria` has one for each extreme
    equilibrium. `stopped` says why the whole run ended early, if it did. `share_names` maps each
    column of shares to the name of its strategy. A game's `regime` names the supports of its
    evolutionarily stable strategies, or with several players those of its equilibria.

    >>> gl.sweep(gl.catalog.hawk_dove, {"V": [1, 3], "C": [2]}).cells.regime.tolist()
    ['Hawk+Dove', 'Hawk']
    """

    equilibria: pd.DataFrame
    cells: pd.DataFrame
    stopped: Stop | None
    _source: Source = field(repr=False)
    share_names: dict[Hashable, str] = field(repr=False)
    _checksums: dict[int, int] = field(repr=False)
    _refine: str | None = field(repr=False)

    @property
    def complete(self) -> bool:
        """Say whether every game's list of equilibria is proved to be whole."""
        return bool(self.cells["complete"].all())

    @property
    def keys(self) -> list[Hashable]:
        """List the columns that identify a game.

        One that is named like a column of results, as "error" is, gets the prefix "key:".
        """
        columns = list(self.cells.columns)
        return columns[: columns.index(frames.CELL_COLUMNS[0])]

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle by value, since the model may be a lambda, which plain pickle refuses."""
        return by_value(self)

    def game(self, position: int) -> Any:
        """Build the game in a row of `cells` again, with its `adjustments`. It may be of any kind.

        >>> gl.sweep(gl.catalog.hawk_dove, {"V": [0.1 + 0.2], "C": [1]}).game(0).A[0][1]
        Fraction(3, 10)
        """
        position = require_integer("position", position, 0, len(self.cells) - 1)
        # A sweep kept a checksum of each game, since its model may no longer build the same one.
        game, checksum = self._source.game(position), self._checksums.get(position)
        if checksum is not None and checksum != zlib.crc32(game_digest(game)):
            raise InputError(
                f"the model no longer builds the game that was solved in row {position}: undo the "
                "change to it, or seed it if it is random"
            )
        return game

    def to_frame(
        self, *, refinements: bool = False, time_limit: float | None = None
    ) -> pd.DataFrame:
        """Copy `equilibria`, and add the refinements of `EquilibriumSet.to_frame` if asked to.

        Those solve each game again, and raise TimeoutError after `time_limit` seconds in all.

        >>> found = gl.sweep(gl.catalog.hawk_dove, {"V": [1, 3], "C": [2]})
        >>> found.to_frame(refinements=True).is_strict.tolist()
        [False, True]
        """
        extra = []
        if refinements:
            with all_or_nothing(time_limit, None) as budget:
                extra = [refinement_frame(self.cells, self.game, self._refine, budget)]
        frame = pd.concat([self.equilibria, *extra], axis=1)
        frame.attrs["complete"] = self.complete
        return frame

    def headings(self) -> dict[Hashable, str]:
        """Return readable headings for the share and payoff columns, with the players' names."""
        solved = np.flatnonzero(self.cells["complete"])
        players: Labels = ()
        if len(solved):
            game = built_or_error(int(solved[0]), self._source.game)
            if not isinstance(game, str):
                players = game.form.players
        return readable_columns(self.equilibria.columns[len(self.keys) :], players)

    def to_table(self) -> Table:
        """Count the games of each regime, and of each set of attractors if those were found."""
        result_columns = self.cells.columns[len(self.keys) :]
        shown = [name for name in result_columns if name in ("regime", "attractors")]
        if shown == ["regime"]:
            counts = self.cells["regime"].value_counts()
        else:
            counts = self.cells[shown].value_counts()
        rows = (
            [*map(str, np.ravel(names)), int(count)] for names, count in counts.items() if count
        )
        contents = (
            f"{counted(len(self.cells), 'game')}, with "
            f"{counted(len(self.equilibria), 'extreme equilibrium', 'extreme equilibria')}"
        )
        title, notes = f"A study of {contents}", []
        if unsolved := int((~self.cells["complete"]).sum()):
            title = f"INCOMPLETE: a study of {contents}"
            notes.append(
                hinted(f"INCOMPLETE for {counted(unsolved, 'game')}{{}}.", ": see cells.error")
            )
        notes.append(
            hinted("{}", "Any floats were read by the float rule: see game(i).adjustments.")
        )
        return Table([*shown, "games"], rows, title, notes)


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
    )
    size, folder = _chunk_size(source, settings), None
    if checkpoint is not None:
        folder = _opened(checkpoint, source, settings, size)
        size = folder.chunk_size
    spans = [range(start, min(start + size, count)) for start in range(0, count, size)]
    done = _resumed(folder, source, spans) if folder else {}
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
                folder.save(chunk)
            budget.done = len(done) / len(spans)
            budget.found += sum(len(part.values) for part in chunk.parts)
            budget.check()
    chunks = [done[number] for number in sorted(done)]
    return _assembled(source, keys, chunks, budget.stopped, settings)


def _opened(folder: PathLike, source: Source, settings: Settings, chunk_size: int) -> Checkpoint:
    """Open the study's checkpoint, which knows it by its games and by the options that matter."""
    model = fingerprint(source.model, through_names=True) if isinstance(source, Points) else ""
    # Existing checkpoints hold a hash of this list, so its form must not change.
    limit = float(settings.time_limit) if settings.time_limit else settings.time_limit
    inputs: list[object] = [source.contents(), settings.exact, limit]
    inputs += [option for option in (settings.refine, settings.attractors) if option]
    return Checkpoint(folder, digests_of(inputs), model, chunk_size)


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
        and suits
        and source.size is not None
        and source.size <= MAX_BATCH_STRATEGIES
    ):
        wanted = max(count // 2, _FEW_GAMES)
        most = 16_384 if source.size <= MOST_FOR_MINORS else 1024
    else:
        wanted = max(count // 32, 1)
        most = 1024 if source.size is None else 32
    return min(wanted, most)


def _resumed(folder: Checkpoint, source: Source, spans: list[range]) -> dict[int, Chunk]:
    """Return the finished chunks by number, less those in which a model failed but now does not.

    A sweep's folder is refused if the model now builds other games than those that were solved.
    """
    done = {chunk.number: chunk for chunk in folder.chunks() if chunk.number < len(spans)}
    if not isinstance(source, Points):
        return done
    compared = list(done)
    if not folder.model_changed:
        # No fingerprint sees everything that a model reads, so two or three chunks, spread over
        # the study, are still built again and compared by their hashes.
        compared = compared[:: max(len(compared) // 2, 1)]
    for number in compared:
        task, failed = source.slice(spans[number]), done[number].unbuilt
        digest = task.digest(failed)
        if digest == done[number].digest:
            continue
        # A model that draws random payoffs never builds the same games twice, so it may differ.
        # Building the chunk once more tells: the same hash again means a real change.
        if folder.model_changed or digest == task.digest(failed):
            raise folder.foreign()

    def still_fails(game: int) -> bool:
        return isinstance(built_or_error(game, source.game), str)

    return {number: chunk for number, chunk in done.items() if all(map(still_fails, chunk.unbuilt))}


def _solve_chunk(task: Source, settings: Settings, number: int) -> Chunk:
    """Do one task, perhaps in another process. After Ctrl-C, return what was solved by then."""
    worker = Worker(settings, Chunk(number))
    try:
        task.solve(worker)
    except KeyboardInterrupt as interrupt:
        worker.chunk.interrupt = type(interrupt)
    return worker.chunk


def _assembled(
    source: Source,
    keys: pd.DataFrame,
    chunks: list[Chunk],
    stopped: Stop | None,
    settings: Settings,
) -> Study:
    """Join the chunks into a `Study`, and warn if any game was not solved in full."""
    parts = [part for chunk in chunks for part in chunk.parts]
    errors = {number: text for chunk in chunks for number, text in chunk.errors.items()}
    cells = frames.cells_frame(keys, parts, errors, (stopped or Stop.INTERRUPTED).phrase)
    if settings.attractors:
        cells["attractors"] = frames.attractors_column(len(cells), parts)
    equilibria, shares = frames.equilibria_frame(keys, parts)
    unsolved = cells.index[~cells["complete"]]
    if len(unsolved):
        first = f"row {unsolved[0]} of cells: {cells['error'][unsolved[0]]}"
        warnings.warn(
            f"{len(unsolved):,} of {len(cells):,} games were not solved in full, such as {first}",
            StudyWarning,
            stacklevel=4,
        )
    checksums = {number: crc for chunk in chunks for number, crc in chunk.checksums.items()}
    return Study(equilibria, cells, stopped, source, shares, checksums, settings.refine)
