"""Running a study in chunks: in parallel, with progress, checkpoints and Ctrl-C."""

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
from gamelcp.kernels.availability import can_compile
from gamelcp.parallel import Lost, checked_jobs, in_parallel
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.rows import readable_columns
from gamelcp.studies import frames
from gamelcp.studies.batches import MAX_BATCH_STRATEGIES
from gamelcp.studies.checkpoints import Checkpoint
from gamelcp.studies.digests import game_digest
from gamelcp.studies.fingerprints import digests_of, fingerprint
from gamelcp.studies.parts import Chunk
from gamelcp.studies.refinements import refinement_frame
from gamelcp.studies.sources import Points, Source
from gamelcp.studies.workers import Settings, Worker, built_or_error

# Fewer games than this are solved before Numba has loaded.
_FEW_GAMES = 256


class StudyWarning(UserWarning):
    """Some games of a study were not solved, or its data cannot support what was asked.

    >>> issubclass(gl.StudyWarning, UserWarning)
    True
    """


@dataclass(frozen=True, repr=False, eq=False)
class Study(Report):
    """`cells` has one row for each game, in input order, and `equilibria` one for each of those.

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
        """Whether every game's list of equilibria is proved to be whole."""
        return bool(self.cells["complete"].all())

    @property
    def keys(self) -> list[Hashable]:
        """The columns that identify a game. One named like a result, as "error" is, gets "key:"."""
        columns = list(self.cells.columns)
        return columns[: columns.index(frames.CELL_COLUMNS[0])]

    def __reduce__(self) -> tuple[Any, ...]:
        """The model may be a lambda, which plain pickle refuses."""
        return by_value(self)

    def game(self, position: int) -> Any:
        """The game in a row of `cells`, built again, with its `adjustments`. It is of any kind.

        >>> gl.sweep(gl.catalog.hawk_dove, {"V": [0.1 + 0.2], "C": [1]}).game(0).A[0][1]
        Fraction(3, 10)
        """
        position = require_integer("position", position, 0, len(self.cells) - 1)
        game, solved = self._source.game(position), self._checksums.get(position)
        if solved is not None and solved != zlib.crc32(game_digest(game)):
            raise InputError(
                f"the model no longer builds the game that was solved in row {position}: undo the "
                "change to it, or seed it if it is random"
            )
        return game

    def to_frame(
        self, *, refinements: bool = False, time_limit: float | None = None
    ) -> pd.DataFrame:
        """A copy of `equilibria`, with the refinements of `EquilibriumSet.to_frame` if asked for.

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
        """The columns of shares and payoffs as people read them, with the players' own names."""
        solved = np.flatnonzero(self.cells["complete"])
        game = built_or_error(int(solved[0]), self._source.game) if len(solved) else ""
        players = () if isinstance(game, str) else game.form.players
        return readable_columns(self.equilibria.columns[len(self.keys) :], players)

    def to_table(self) -> Table:
        shown = [
            name
            for name in self.cells.columns[len(self.keys) :]
            if name in ("regime", "attractors")
        ]
        counts = (
            self.cells["regime"].value_counts()
            if shown == ["regime"]
            else self.cells[shown].value_counts()
        )
        rows = (
            [*map(str, np.ravel(names)), int(count)] for names, count in counts.items() if count
        )
        title = (
            f"A study of {counted(len(self.cells), 'game')}, with "
            f"{counted(len(self.equilibria), 'extreme equilibrium', 'extreme equilibria')}"
        )
        unsolved = int((~self.cells["complete"]).sum())
        notes = (
            [hinted(f"INCOMPLETE for {counted(unsolved, 'game')}{{}}.", ": see cells.error")]
            if unsolved
            else []
        )
        return Table(
            [*shown, "games"],
            rows,
            f"INCOMPLETE: {title[0].lower()}{title[1:]}" if unsolved else title,
            [
                *notes,
                hinted("{}", "Any floats were read by the float rule: see game(i).adjustments."),
            ],
        )


def run_study(
    source: Source,
    keys: pd.DataFrame,
    n_jobs: int,
    exact: bool,
    time_limit: float | None,
    checkpoint: Any,
    progress: bool | None,
    refine: str | None = None,
    attractors: bool = False,
) -> Study:
    Budget(time_limit)  # Refuse a bad limit now, and not once for each game.
    n_jobs, count = checked_jobs(n_jobs), len(source.numbers)
    taken = [*frames.CELL_COLUMNS, *frames.FACT_COLUMNS, *["attractors"] * attractors]
    keys = keys.rename(columns={name: f"key:{name}" for name in taken})
    settings = Settings(
        exact,
        time_limit,
        compiled=count >= _FEW_GAMES and not exact and time_limit != 0 and can_compile(Budget()),
        digests=isinstance(source, Points),
        refine=refine,
        attractors=attractors,
    )
    size, folder = _chunk_size(source, settings), None
    if checkpoint is not None:
        model = fingerprint(source.model, through_names=True) if isinstance(source, Points) else ""
        options = [exact, time_limit and float(time_limit), *filter(None, [refine, attractors])]
        folder = Checkpoint(
            checkpoint,
            digests_of([source.contents(), *options]),
            model,
            size,
        )
        size = folder.chunk_size
    spans = [range(start, min(start + size, count)) for start in range(0, count, size)]
    done = _resumed(folder, source, spans) if folder else {}
    budget = Budget(None, progress)
    with budget.guard():
        tasks = (
            (source.slice(span), settings, number)
            for number, span in enumerate(spans)
            if number not in done
        )
        for chunk in in_parallel(_solve_chunk, tasks, n_jobs):
            if isinstance(chunk, Lost):
                budget.stopped = Stop.WORKER_DIED
                continue
            done[chunk.number] = chunk
            if chunk.interrupt:
                raise chunk.interrupt
            if folder:
                folder.save(chunk)
            budget.done = len(done) / len(spans)
            budget.found += sum(len(part.values) for part in chunk.parts)
            budget.check()
    return _assembled(
        source, keys, [done[number] for number in sorted(done)], budget.stopped, settings
    )


def _chunk_size(source: Source, settings: Settings) -> int:
    """It depends on the study alone, so results are the same for any number of workers."""
    count = len(source.numbers)
    if settings.compiled and source.size is not None and source.size <= MAX_BATCH_STRATEGIES:
        return min(max(count // 2, _FEW_GAMES), 16_384 if source.size <= MOST_FOR_MINORS else 1024)
    return min(max(count // 32, 1), 1024 if source.size is None else 32)


def _resumed(folder: Checkpoint, source: Source, spans: list[range]) -> dict[int, Chunk]:
    """The finished chunks, less those in which a model failed but no longer does."""
    done = {chunk.number: chunk for chunk in folder.chunks() if chunk.number < len(spans)}
    if not isinstance(source, Points):
        return done
    # No fingerprint sees everything that a model reads, so a few chunks are always compared.
    numbers = list(done)
    for number in numbers if folder.model_changed else numbers[:: max(len(numbers) // 2, 1)]:
        task, failed = source.slice(spans[number]), done[number].unbuilt
        digest = task.digest(failed)
        # A model that draws random payoffs never builds the same games twice.
        if digest != done[number].digest and (
            folder.model_changed or digest == task.digest(failed)
        ):
            raise folder.foreign()
    return {
        number: chunk
        for number, chunk in done.items()
        if all(isinstance(built_or_error(at, source.game), str) for at in chunk.unbuilt)
    }


def _solve_chunk(task: Source, settings: Settings, number: int) -> Chunk:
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
    checksums = {at: own for chunk in chunks for at, own in chunk.checksums.items()}
    return Study(equilibria, cells, stopped, source, shares, checksums, settings.refine)
