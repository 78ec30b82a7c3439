"""Where a study's games come from: stacks of arrays, a grouped long table, or a model."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import prod
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.batch.stacks import REDUCTIONS, stack_of, stack_of_replicates
from gamelcp.errors import InputError
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels
from gamelcp.models.game import Game
from gamelcp.models.game_model import AnyGame, GameModel
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.studies.digests import game_digest
from gamelcp.studies.workers import Worker, built_or_error

# Cells are padded to one number of replicates, so a game with this many times the usual goes alone.
_PADDING = 8


@dataclass(frozen=True)
class Source(ABC):
    """The games with these numbers. A slice of a source is one worker's task."""

    numbers: range

    @abstractmethod
    def game(self, number: int) -> AnyGame: ...

    @abstractmethod
    def slice(self, numbers: range) -> "Source": ...

    @abstractmethod
    def solve(self, worker: Worker) -> None: ...

    @abstractmethod
    def contents(self) -> list[Any]:
        """What a checkpoint must have been made from."""

    @property
    def size(self) -> int | None:
        """The most strategies on a side, if that is known before the games are built."""
        return None

    def _within(self, numbers: range) -> Any:
        return np.s_[numbers.start - self.numbers.start : numbers.stop - self.numbers.start]


@dataclass(frozen=True)
class Stacks(Source):
    """A alone for symmetric or zero-sum games, or A and B."""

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
        return replace(
            self,
            numbers=numbers,
            arrays=tuple(array[self._within(numbers)] for array in self.arrays),
        )

    def solve(self, worker: Worker) -> None:
        first, *rest = self.arrays
        if len(self.labels) == 2 and not rest and first.dtype.kind in "iubf":
            # Negating integers could wrap around. The kernel allows for the rounding of floats.
            rest = [-first if first.dtype.kind == "f" else -first.astype(float)]
        payoffs = [first, *(array.transpose(0, 2, 1) for array in rest)]
        worker.solve_arrays(
            np.array(self.numbers),
            payoffs,
            self.labels,
            partial(stack_of, rule=self.floats),
            self.game,
        )

    def contents(self) -> list[Any]:
        return [*self.arrays, self.labels, self.floats]

    @property
    def size(self) -> int:
        return max(map(len, self.labels))


@dataclass(frozen=True)
class Groups(Source):
    """Records sorted by game. `rows` and `cols` are positions in `labels`, or -1 where missing."""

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
        own = self.slice(range(number, number + 1))

        def place(index: int) -> str:
            return f"{self.place_name} {own.places[index : index + 1].tolist()[0]!r}"

        for index in np.flatnonzero((own.rows < 0) | (own.cols < 0)).tolist():
            raise InputError(f"{place(index)} has no label")
        names = (
            [self.labels[side][code] for code in codes.tolist()]
            for side, codes in ((0, own.rows), (-1, own.cols))
        )
        tables = long.pivoted(
            long.Records(next(names), next(names), own.payoffs, place),
            len(self.labels) == 1,
            self.agg,
            self.floats,
        )
        rows, cols = (
            [self.labels[side][code] for code in np.unique(codes)]
            for side, codes in ((0, own.rows), (-1, own.cols))
        )
        matrices = [table.in_order(rows, cols) for table in tables]
        return (
            SymmetricGame(matrices[0], strategies=rows)
            if len(matrices) == 1
            else Game(*matrices, rows=rows, cols=cols)
        )

    def slice(self, numbers: range) -> "Groups":
        part = np.s_[
            np.searchsorted(self.owners, numbers.start) : np.searchsorted(self.owners, numbers.stop)
        ]
        arrays: dict[str, Any] = {
            name: getattr(self, name)[part] for name in ("owners", "rows", "cols", "places")
        }
        return replace(
            self, numbers=numbers, payoffs=tuple(column[part] for column in self.payoffs), **arrays
        )

    def solve(self, worker: Worker) -> None:
        numbers, regular = np.array(self.numbers), np.zeros(len(self.numbers), bool)
        if worker.can_batch(self.labels) and (self.agg is None or self.agg in list(REDUCTIONS)):
            counts, regular = self._counts()
            counts, tables = counts[regular], self._replicates(counts, regular)
            stacked = partial(
                stack_of_replicates, counts=counts, agg=str(self.agg or "sum"), rule=self.floats
            )
            payoffs = [tables[0], *(table.swapaxes(1, 2) for table in tables[1:])]
            worker.solve_arrays(numbers[regular], payoffs, self.labels, stacked, self.game)
        worker.solve_built(numbers[~regular].tolist(), self.game)

    @property
    def cells(self) -> Array:
        """Each record's position among all the games' cells."""
        height, width = len(self.labels[0]), len(self.labels[-1])
        cells: Array = ((self.owners - self.numbers.start) * height + self.rows) * width + self.cols
        return cells

    def _counts(self) -> tuple[Array, Array]:
        """The records in each cell, and the games that can be stacked, having no gap or fault."""
        shape = len(self.numbers), len(self.labels[0]), len(self.labels[-1])
        known = (self.rows >= 0) & (self.cols >= 0)
        counts = np.bincount(self.cells[known], minlength=prod(shape)).reshape(shape)
        most = 1 if self.agg is None else _PADDING * counts.mean()
        regular = np.asarray(((counts > 0) & (counts <= most)).all(axis=(1, 2)))
        regular[self.owners[~known] - self.numbers.start] = False
        return counts, regular

    def _replicates(self, counts: Array, regular: Array) -> list[Array]:
        """Each payoff column by regular game, row, column and replicate, padded with zeros."""
        records = np.flatnonzero(regular[self.owners - self.numbers.start])
        records = records[np.argsort(self.cells[records], kind="stable")]
        is_real = np.arange(counts[regular].max(initial=1)) < counts[regular][..., np.newaxis]
        tables = [np.zeros(is_real.shape, column.dtype) for column in self.payoffs]
        for table, column in zip(tables, self.payoffs, strict=True):
            table[is_real] = column[records]
        return tables

    def contents(self) -> list[Any]:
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
    """A model, each parameter's exact values, and each point's positions in those.

    `keywords` are the `names` as the model takes them.
    """

    model: Callable[..., Any]
    names: Sequence[Hashable]
    values: Sequence[Sequence[Any]]
    positions: Array
    keywords: Sequence[str]

    def game(self, number: int) -> AnyGame:
        chosen = self.positions[number - self.numbers.start].tolist()
        point = {
            name: values[at]
            for name, values, at in zip(self.keywords, self.values, chosen, strict=True)
        }
        try:
            game = self.model(**point)
        except (TypeError, AttributeError, ValueError) as error:
            if isinstance(error, InputError) or not any(
                isinstance(v, Fraction) for v in point.values()
            ):
                raise
            # NumPy and SciPy functions refuse Fractions. Equal parameters stay equal as floats.
            game = self.model(
                **{k: to_float(v) if isinstance(v, Fraction) else v for k, v in point.items()}
            )
        if not isinstance(game, GameModel):
            raise InputError(
                "the model must return a Game or a SymmetricGame, or another kind of game, not "
                f"{type(game).__name__}"
            )
        return game

    def slice(self, numbers: range) -> "Points":
        columns = [
            np.unique(column, return_inverse=True)
            for column in self.positions[self._within(numbers)].T
        ]
        values = [
            [axis[at] for at in used.tolist()]
            for axis, (used, _) in zip(self.values, columns, strict=True)
        ]
        return replace(
            self,
            numbers=numbers,
            values=values,
            positions=np.column_stack([at for _, at in columns]),
        )

    def solve(self, worker: Worker) -> None:
        worker.solve_built(self.numbers, self.game)

    def contents(self) -> list[Any]:
        return [self.names, self.values, self.positions]

    def digest(self, failed: set[int]) -> str:
        """What `Worker.solve_built` records for these points, if those ones fail."""
        games = (None if at in failed else built_or_error(at, self.game) for at in self.numbers)
        return hashlib.sha256(b"".join(map(game_digest, games))).hexdigest()
