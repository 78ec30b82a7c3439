"""A worker solves one chunk of a study. A game that fails is recorded, and the rest go on.

Small matrix games with the same labels are solved together, as a batch. Any other game is solved
alone, and so is any game that the batch solver could not prove.
"""

import hashlib
import inspect
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.batch.stacks import Stack, stack_of_games
from gamelcp.batch.verdicts import VERDICTS
from gamelcp.budget import Relayed, Stop
from gamelcp.errors import InputError
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.labelled.labels import Labels
from gamelcp.models.game_model import AnyGame
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import BaseEquilibriumSet
from gamelcp.results.regime_names import attractors_name, regime_name
from gamelcp.results.rows import EquilibriumRow
from gamelcp.studies import batches
from gamelcp.studies.batches import MAX_BATCH_STRATEGIES
from gamelcp.studies.digests import game_digest
from gamelcp.studies.parts import Chunk, Part

# This builds the game that has a given number in the study.
Build = Callable[[int], AnyGame]
Equilibria = BaseEquilibriumSet[BaseEquilibrium]


@dataclass(frozen=True)
class Settings:
    """The settings are the options that hold for a whole study.

    `compiled` says whether to use the batch solver. It is decided once, so that no result depends
    on how the study is split. `digests` says whether to record what each game was.
    """

    exact: bool
    time_limit: float | None
    compiled: bool
    digests: bool
    refine: str | None = None
    attractors: bool = False


@dataclass
class Worker:
    """A worker solves games, and adds what it finds to its `chunk`."""

    settings: Settings
    chunk: Chunk
    # These games wait to be solved in batches, by their labels, each under its number.
    _waiting: dict[tuple[tuple[Labels, ...], str], dict[int, Any]] = field(
        default_factory=lambda: defaultdict(dict)
    )

    def can_batch(self, labels: Sequence[Labels]) -> bool:
        return self.settings.compiled and max(map(len, labels)) <= MAX_BATCH_STRATEGIES

    def solve_arrays(
        self,
        numbers: Array,
        payoffs: Sequence[Array],
        labels: tuple[Labels, ...],
        stacked: Callable[[Sequence[Array]], Stack],
        build: Build,
    ) -> None:
        """Solve games that come as arrays of each player's own payoffs, with a game to each row.

        `build` makes one of them as a model, which is needed only if the batch leaves it.
        """
        if len(numbers) and self.can_batch(labels) and all(map(_is_plain, payoffs)):
            stack = stacked(payoffs)
            part, left = batches.solve_stack(stack, labels, numbers, self._exact_payoffs(build))
            self.chunk.parts.append(part)
            numbers = numbers[left]
        self.solve_built(numbers.tolist(), build)

    def solve_built(self, numbers: Iterable[int], build: Build) -> None:
        """Build each game as a model, and solve it."""
        digest = hashlib.sha256()
        try:
            for number in numbers:
                game = built_or_error(number, build)
                if self.settings.digests:
                    contents = game_digest(game)
                    digest.update(contents)
                    self.chunk.checksums[number] = zlib.crc32(contents)
                if isinstance(game, str):
                    self.chunk.errors[number] = game
                else:
                    self._solve_or_keep(number, game)
        finally:
            self._solve_waiting()
        self.chunk.digest = digest.hexdigest()

    def _solve_or_keep(self, number: int, game: AnyGame) -> None:
        """Keep a small matrix game for a batch, and solve any other game now."""
        form = game.form
        if (
            isinstance(form, MatrixGame)
            and self.can_batch(form.labels)
            and not self.settings.refine
        ):
            # The labels 1 and 1.0 are equal but print differently, so the key has their text too.
            self._waiting[form.labels, repr(form.labels)][number] = game
        else:
            self._solve_alone(number, game)

    def _exact_payoffs(self, build: Callable[[int], Any]) -> Callable[[int], Matrix] | None:
        """A batch needs some games' exact payoffs to find their attractors, and else none."""
        return (lambda number: build(number).A) if self.settings.attractors else None

    def _solve_waiting(self) -> None:
        """Solve the kept games, with one batch for each set of labels."""
        while self._waiting:
            (labels, _), games = self._waiting.popitem()
            numbers = np.array(list(games))
            stack = stack_of_games([game.form for game in games.values()])
            exact_payoffs = self._exact_payoffs(games.__getitem__)
            part, left = batches.solve_stack(stack, labels, numbers, exact_payoffs)
            self.chunk.parts.append(part)
            for number in numbers[left].tolist():
                self._solve_alone(number, games[number])

    def _solve_alone(self, number: int, game: AnyGame) -> None:
        """Solve one game by its own search, and record any error. Ctrl-C is passed on."""
        try:
            equilibria = equilibria_of(game, self.settings.refine, self.settings.time_limit)
            self.chunk.parts.append(self._part(number, equilibria))
        except InputError as error:
            self.chunk.errors[number] = str(error)
            return
        if equilibria.stopped:
            self.chunk.errors[number] = equilibria.stopped.phrase
        if equilibria.stopped is Stop.INTERRUPTED:
            raise Relayed

    def _part(self, number: int, equilibria: Equilibria) -> Part:
        """Put one game's equilibria into arrays, as a batch of many games is."""
        labels = equilibria.item_type.row_labels(equilibria.form)
        rows = [equilibrium.to_row() for equilibrium in equilibria]
        regime = _regime_of(equilibria, rows)
        if self.settings.exact:
            values = np.array([row.numbers for row in rows], object)
        else:
            values = np.array([list(map(to_float, row.numbers)) for row in rows])
        verdicts = [VERDICTS.index(row.verdict) if row.verdict else 0 for row in rows]
        return Part(
            labels,
            names=[regime] if equilibria.complete else [],
            games=np.array([number]),
            counts=np.array([len(equilibria)]),
            regimes=np.array([0 if equilibria.complete else -1]),
            components=np.array(equilibria.component_numbers, np.int64),
            verdicts=np.array(verdicts, np.int8),
            values=values.reshape(-1, sum(map(len, labels)) + len(labels)),
            attractors=[_attractors_of(equilibria)] if self.settings.attractors else [],
        )


def equilibria_of(game: AnyGame, refine: str | None, time_limit: float | None) -> Equilibria:
    """List the equilibria of one of a study's games, with no progress bar of its own."""
    if len(game.players) == 1 and not game.form.is_population:
        raise InputError("a study needs games of two or more players")
    search: Callable[..., Equilibria] = game.equilibria
    if refine is None:
        return search(time_limit=time_limit, progress=False)
    if "refine" not in inspect.signature(search).parameters:
        raise InputError("refine= is for game trees")
    return search(refine=refine, time_limit=time_limit, progress=False)


def _regime_of(equilibria: Equilibria, rows: Sequence[EquilibriumRow]) -> str:
    """A population's regime is named by its ESS, and any other game's by all its equilibria."""
    if not equilibria.form.is_population:
        return regime_name(equilibrium.support_name for equilibrium in equilibria)
    names = []
    for equilibrium, row in zip(equilibria, rows, strict=True):
        if row.verdict is None:
            raise InputError("the stability of an equilibrium is undecided")
        if row.verdict.is_ess:
            names.append(equilibrium.support_name)
    return regime_name(names)


def _attractors_of(equilibria: Equilibria) -> str | None:
    """Name the sinks. They are not known if the list is not whole, or the game has no dynamics."""
    if not equilibria.complete:
        return None
    are_sinks = [equilibrium.is_sink for equilibrium in equilibria]
    if None in are_sinks:
        return None
    return attractors_name(sink.support_name for sink in compress(equilibria, are_sinks))


def built_or_error(number: int, build: Build) -> AnyGame | str:
    """Return the game, or the text of whatever error kept it from being built."""
    try:
        return build(number)
    except InputError as error:
        return str(error)
    except Exception as error:  # The user's model can fail in any way.
        return f"{type(error).__name__}: {error}"


def _is_plain(array: Array) -> bool:
    """Tell whether the batch solver takes this type of number."""
    return array.dtype.kind in "iub" or array.dtype in (np.float64, np.float32)
