"""The games of a study, which solves many at once, come from a source of one of four kinds.

    source   holds                                          game 1 is
    Stacks   arrays A and B of shape (games, rows, cols)    Game(A[1], B[1])
    Tables   an array of shape (games, players, ...)        MultiplayerGame(A[1])
    Groups   a table with a line for each payoff            made of the second group of lines
    Points   a model f, and a grid such as {"V": [1, 3]}    f(V=3)

A source keeps the user's data, and builds a game only when it is asked to. So the batch solver,
which solves many small games together, can take arrays straight from it. And a worker, which may be
another process, is sent only the slice that it needs.

Below, `labels` names the strategies of each player, or has one entry if the games are symmetric.
So `labels[0]` is always the rows' and `labels[-1]` the columns'. `floats` names the rule by which a
float is read as a fraction. A checkpoint is a folder of results from which a study can resume.
"""

import builtins
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import prod

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.batch.stacks import REDUCTIONS, stack_of, stack_of_replicates
from gamelcp.errors import InputError
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels
from gamelcp.models.family_models import called
from gamelcp.models.game import Game
from gamelcp.models.game_model import AnyGame
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.models.trait_game import TraitGame
from gamelcp.studies.digests import game_digest
from gamelcp.studies.workers import Worker, built_or_error

# Several lines for one payoff are replicates. In a batch, every payoff gets room for as many as the
# fullest has. So a game with over this many times the mean, a rule of thumb, is solved alone.
_PADDING = 8


@dataclass(frozen=True)
class Source(ABC):
    """A source holds the games with these `numbers`. A slice of it is one worker's task."""

    numbers: range

    @abstractmethod
    def game(self, number: int) -> AnyGame | TraitGame:
        """Build the game that has this number in the study."""

    @abstractmethod
    def slice(self, numbers: range) -> "Source":
        """Return a source of only these games, which keep their numbers."""

    @abstractmethod
    def solve(self, worker: Worker) -> None:
        """Hand every game to the worker, as arrays where that is possible."""

    @abstractmethod
    def contents(self) -> list[object]:
        """List the data by which a checkpoint knows this source. Its form must never change."""

    @property
    def size(self) -> int | None:
        """Return the most strategies on a side, if that is known before the games are built."""
        return None

    def _within(self, numbers: range) -> builtins.slice:
        """Return the positions of these games in this source's own arrays."""
        return np.s_[numbers.start - self.numbers.start : numbers.stop - self.numbers.start]


@dataclass(frozen=True)
class Stacks(Source):
    """These games are stacks of payoff matrices, with the games along the first axis.

    `arrays` has A and B, or A alone for symmetric or zero-sum games. `labels` has one entry if the
    games are symmetric, and otherwise two.
    """

    arrays: tuple[Array, ...]
    labels: tuple[Labels, ...]
    floats: str

    def game(self, number: int) -> AnyGame:
        tables = [array[number - self.numbers.start] for array in self.arrays]
        if len(self.labels) == 1:
            return SymmetricGame(tables[0], strategies=self.labels[0], floats=self.floats)
        make = Game if len(tables) == 2 else Game.zero_sum
        return make(*tables, rows=self.labels[0], cols=self.labels[1], floats=self.floats)

    def slice(self, numbers: range) -> "Stacks":
        arrays = tuple(array[self._within(numbers)] for array in self.arrays)
        return replace(self, numbers=numbers, arrays=arrays)

    def solve(self, worker: Worker) -> None:
        A = self.arrays[0]
        # The batch solver takes each player's payoffs with their own strategies as the rows.
        payoffs = [A]
        if len(self.arrays) == 2:
            payoffs.append(self.arrays[1].swapaxes(1, 2))
        # Two players with one array play a zero-sum game.
        elif len(self.labels) == 2 and A.dtype.kind in "iubf":
            # Negating integers could wrap around. The batch solver allows for rounding in floats.
            B = -A if A.dtype.kind == "f" else -A.astype(float)
            payoffs.append(B.swapaxes(1, 2))
        stacked = partial(stack_of, rule=self.floats)
        worker.solve_arrays(np.array(self.numbers), payoffs, self.labels, stacked, self.game)

    def contents(self) -> list[object]:
        return [*self.arrays, self.labels, self.floats]

    @property
    def size(self) -> int:
        return max(map(len, self.labels))


@dataclass(frozen=True)
class Tables(Source):
    """These games have three players or more. `array` goes by game, player and profile."""

    array: Array
    labels: tuple[Labels, ...]
    floats: str

    def game(self, number: int) -> AnyGame:
        payoffs = self.array[number - self.numbers.start]
        return MultiplayerGame(payoffs, self.labels, floats=self.floats)

    def slice(self, numbers: range) -> "Tables":
        return replace(self, numbers=numbers, array=self.array[self._within(numbers)])

    def solve(self, worker: Worker) -> None:
        payoffs, stacked = list(self.array.swapaxes(0, 1)), partial(stack_of, rule=self.floats)
        worker.solve_arrays(np.array(self.numbers), payoffs, self.labels, stacked, self.game)

    def contents(self) -> list[object]:
        return [self.array, self.labels, self.floats]

    @property
    def size(self) -> int:
        return max(map(len, self.labels))


@dataclass(frozen=True)
class Groups(Source):
    """These games are the groups of a long table, whose lines are sorted by game.

    Each array has an entry for each line. `owners` has its game's number. `rows` and `cols` have
    positions in `labels`, or -1 where a label is missing. `payoffs` has one column for symmetric
    games, and otherwise two. An error names a line by `place_name` and its entry in `places`.
    `agg`, such as "mean", combines the replicates in a cell, which is one row and column of a game.
    """

    owners: Array
    rows: Array
    cols: Array
    payoffs: tuple[Array, ...]
    places: Array
    labels: tuple[Labels, ...]
    place_name: str
    agg: long.Aggregate
    floats: str

    def game(self, number: int) -> AnyGame:
        lines = self.slice(range(number, number + 1))

        def place(line: int) -> str:
            # `tolist` gives Python's own value, which prints without NumPy's type around it.
            return f"{self.place_name} {lines.places[line : line + 1].tolist()[0]!r}"

        if unlabelled := np.flatnonzero(~lines.is_labelled).tolist():
            raise InputError(f"{place(unlabelled[0])} has no label")
        row_labels, col_labels = self.labels[0], self.labels[-1]
        records = long.Records(
            [row_labels[row] for row in lines.rows.tolist()],
            [col_labels[col] for col in lines.cols.tolist()],
            lines.payoffs,
            place,
        )
        tables = long.pivoted(records, len(self.labels) == 1, self.agg, self.floats)
        # The game has only the strategies in its own lines, but in the order of the whole study.
        rows = [row_labels[row] for row in np.unique(lines.rows)]
        cols = [col_labels[col] for col in np.unique(lines.cols)]
        matrices = [table.in_order(rows, cols) for table in tables]
        if len(matrices) == 1:
            return SymmetricGame(matrices[0], strategies=rows)
        return Game(*matrices, rows=rows, cols=cols)

    def slice(self, numbers: range) -> "Groups":
        start = np.searchsorted(self.owners, numbers.start)
        stop = np.searchsorted(self.owners, numbers.stop)
        return self.with_lines(np.s_[start:stop], numbers)

    def with_lines(self, chosen: Array | builtins.slice, numbers: range | None = None) -> "Groups":
        """Keep the chosen lines. `numbers` are the games that they make, if those are fewer."""
        return replace(
            self,
            numbers=self.numbers if numbers is None else numbers,
            owners=self.owners[chosen],
            rows=self.rows[chosen],
            cols=self.cols[chosen],
            payoffs=tuple(column[chosen] for column in self.payoffs),
            places=self.places[chosen],
        )

    def solve(self, worker: Worker) -> None:
        numbers = np.array(self.numbers)
        is_regular = np.zeros(len(numbers), bool)
        # Regular games go to the batch solver as arrays, if it knows how to do this `agg`.
        if worker.can_batch(self.labels) and (self.agg is None or self.agg in list(REDUCTIONS)):
            counts, is_regular = self._counts()
            tables = self._replicates(counts, is_regular)
            agg = str(self.agg or "sum")  # Without `agg` a cell has one line, which is its own sum.
            stacked = partial(
                stack_of_replicates, counts=counts[is_regular], agg=agg, rule=self.floats
            )
            payoffs = [tables[0], *(table.swapaxes(1, 2) for table in tables[1:])]
            worker.solve_arrays(numbers[is_regular], payoffs, self.labels, stacked, self.game)
        worker.solve_built(numbers[~is_regular].tolist(), self.game)

    @property
    def is_labelled(self) -> Array:
        """Mark the lines that have both their labels."""
        return (self.rows >= 0) & (self.cols >= 0)

    @property
    def cells(self) -> Array:
        """Return each line's position among all the games' cells, by game, row and column."""
        height, width = len(self.labels[0]), len(self.labels[-1])
        cells: Array = ((self.owners - self.numbers.start) * height + self.rows) * width + self.cols
        return cells

    def _counts(self) -> tuple[Array, Array]:
        """Count the lines in each cell, and mark the regular games, which can be stacked.

        Such a game has no missing label, no empty cell, and no cell with too many lines.
        """
        shape = len(self.numbers), len(self.labels[0]), len(self.labels[-1])
        is_labelled = self.is_labelled
        counts = np.bincount(self.cells[is_labelled], minlength=prod(shape)).reshape(shape)
        most = 1 if self.agg is None else _PADDING * counts.mean()
        is_regular = np.asarray(((counts > 0) & (counts <= most)).all(axis=(1, 2)))
        is_regular[self.owners[~is_labelled] - self.numbers.start] = False
        return counts, is_regular

    def _replicates(self, counts: Array, is_regular: Array) -> list[Array]:
        """Lay out each payoff column by regular game, row, column and replicate. Zeros pad it."""
        lines = np.flatnonzero(is_regular[self.owners - self.numbers.start])
        lines = lines[np.argsort(self.cells[lines], kind="stable")]
        counts = counts[is_regular]
        # A cell with k lines fills its first k slots. The mask and `lines` both go cell by cell.
        is_filled = np.arange(counts.max(initial=1)) < counts[..., np.newaxis]
        tables = [np.zeros(is_filled.shape, column.dtype) for column in self.payoffs]
        for table, column in zip(tables, self.payoffs, strict=True):
            table[is_filled] = column[lines]
        return tables

    def contents(self) -> list[object]:
        return [
            self.owners,
            self.rows,
            self.cols,
            *self.payoffs,
            self.labels,
            self.agg,
            self.floats,
        ]

    @property
    def size(self) -> int:
        return max(map(len, self.labels))


@dataclass(frozen=True)
class Points(Source):
    """These games are what a model builds at the points of a grid.

    `values` has each parameter's exact values. `positions` has a row for each point, with its
    position in each of those. `keywords` are the parameters' `names` as the model spells them.
    """

    model: Callable[..., object]
    names: Sequence[Hashable]
    values: Sequence[Sequence[object]]
    positions: Array
    keywords: Sequence[str]

    def game(self, number: int) -> AnyGame | TraitGame:
        chosen = self.positions[number - self.numbers.start].tolist()
        point = {
            name: axis[position]
            for name, axis, position in zip(self.keywords, self.values, chosen, strict=True)
        }
        return called(self.model, point)

    def slice(self, numbers: range) -> "Points":
        # Each axis keeps only the values that these points use, so that a task stays small.
        values, positions = [], []
        for axis, column in zip(self.values, self.positions[self._within(numbers)].T, strict=True):
            used, renumbered = np.unique(column, return_inverse=True)
            values.append([axis[position] for position in used.tolist()])
            positions.append(renumbered)
        return replace(self, numbers=numbers, values=values, positions=np.column_stack(positions))

    def solve(self, worker: Worker) -> None:
        worker.solve_built(self.numbers, self.game)

    def contents(self) -> list[object]:
        return [self.names, self.values, self.positions]

    def digest(self, failed: set[int]) -> str:
        """Build the games again and hash them, as `Worker.solve_built` did when it solved them.

        Those that had `failed` then count as failed now, so mending them does not change the hash.
        """
        games = (
            None if number in failed else built_or_error(number, self.game)
            for number in self.numbers
        )
        return hashlib.sha256(b"".join(map(game_digest, games))).hexdigest()
