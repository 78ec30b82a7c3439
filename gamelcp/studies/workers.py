"""A worker solves a run of games. A game that fails is recorded, and the rest go on.

A study is one call that solves many games, which are numbered from 0. They are cut into runs of
consecutive numbers, and each run is one worker's task. The worker collects its answers in a
`Chunk`, which holds error messages and `Part`s. A part has some solved games as arrays.

Small matrix games with the same labels (the names of their strategies) are solved together, as a
batch, in floats with bounds on their error. Any other game is solved alone and exactly, and so is
any game whose answer those bounds could not prove.

Each game gets a regime, which is a name for its outcome. In one population it lists the supports of
the evolutionarily stable strategies (ESS), and otherwise those of all the extreme equilibria. For
example, Hawk-Dove with the cost 2 and the prizes 1 and 3 gives:

    number   payoffs                  regime        values (Hawk, Dove, payoff)
    0        [[-1/2, 1], [0, 1/2]]    "Hawk+Dove"   [[0.5, 0.5, 0.25]]
    1        [[1/2, 3], [0, 3/2]]     "Hawk"        [[1.0, 0.0, 0.5]]

In a sweep, the games come from the user's function of some parameters, which may later build other
games than it did. So the worker hashes what was built, in two ways. One SHA-256 of the whole chunk
is saved with it, to be compared when an interrupted study resumes. A short CRC of each game stays
in memory, so that `Study.game` can check one game without building the rest of its chunk. Games
that come as arrays need neither, since the study keeps its own copy of those.
"""

import hashlib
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
from gamelcp.budget import Relayed, Stop, relaying_interrupts
from gamelcp.errors import InputError, error_text
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.labelled.labels import Labels
from gamelcp.models.game_model import AnyGame
from gamelcp.models.trait_game import TraitGame
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import BaseEquilibriumSet
from gamelcp.results.regime_names import attractors_name, regime_name
from gamelcp.results.rows import EquilibriumRow
from gamelcp.studies import batches, trait_rows
from gamelcp.studies.digests import game_digest
from gamelcp.studies.measures import Measure, measured
from gamelcp.studies.parts import Chunk, Part

# This builds the game that has a given number in the study.
Build = Callable[[int], AnyGame | TraitGame]
Equilibria = BaseEquilibriumSet[BaseEquilibrium]

# As a refinement, this keeps the equilibria in which no one mixes.
PURE = "pure"
# A part gives a game's regime as a position in its list of names. A game that is solved alone has
# one name, or none if its search was cut short.
_ONLY_REGIME, _UNKNOWN_REGIME = 0, -1
# Only one population has ESS verdicts. Other games store this filler, which is never shown.
_FILLER_VERDICT = 0
_NO_REFINE = "this kind of game takes no refine="


@dataclass(frozen=True)
class Settings:
    """The settings are the options that hold for a whole study.

    Attributes:
        exact: Keep shares and payoffs as fractions, and not as floats.
        time_limit: The seconds allowed for each game that is solved alone.
        compiled: Use the batch solver. This is decided once, so that no result depends on how the
            study is split.
        digests: Hash the games that are built. Only a sweep does so.
        refine: Keep only this kind of equilibrium, such as "subgame-perfect" or `PURE`.
        attractors: Also name each game's sinks. A sink is a rest point of the replicator dynamics
            whose eigenvalues all have negative real parts, so that it attracts nearby orbits.
            An ESS always attracts, so it counts even if it has the eigenvalue 0.
        measure: The user's function of a game, whose values are kept beside the equilibria.
    """

    exact: bool
    time_limit: float | None
    compiled: bool
    digests: bool
    refine: str | None = None
    attractors: bool = False
    measure: Measure | None = None


@dataclass
class Worker:
    """A worker solves games, and adds what it finds to its `chunk`."""

    settings: Settings
    chunk: Chunk
    # These games wait for a batch. The outer key is their labels, and the inner a game's number.
    _waiting: dict[tuple[tuple[Labels, ...], str], dict[int, Any]] = field(
        default_factory=lambda: defaultdict(dict)
    )

    def can_batch(self, labels: Sequence[Labels]) -> bool:
        is_pure = self.settings.refine == PURE
        if self.settings.refine and not is_pure:  # A batch knows no other refinement.
            return False
        return self.settings.compiled and batches.suits_a_batch(labels, is_pure)

    def solve_arrays(
        self,
        numbers: Array,
        payoffs: Sequence[Array],
        labels: tuple[Labels, ...],
        stacked: Callable[[Sequence[Array]], Stack],
        build: Build,
    ) -> None:
        """Solve games that come as arrays of each player's own payoffs, with a game to each row.

        `stacked` turns the arrays into the batch solver's input. `build` makes one game as an
        object, which is slower, and is how a game is solved if the batch cannot prove it.
        """
        needs_objects = self.settings.measure is not None or not all(map(_is_plain, payoffs))
        if len(numbers) and self.can_batch(labels) and not needs_objects:
            stack = stacked(payoffs)
            exact_payoffs = self._exact_payoffs(build)
            part, unproved = batches.solve_stack(
                stack, labels, numbers, exact_payoffs, self.settings.refine == PURE
            )
            self._keep(part)
            numbers = numbers[unproved]
        self.solve_built(numbers.tolist(), build)

    def solve_built(self, numbers: Iterable[int], build: Build) -> None:
        """Build each game as an object, hash it if the settings ask for that, and solve it."""
        digest = hashlib.sha256()
        try:
            for number in numbers:
                game = built_or_error(number, build)
                if self.settings.digests:
                    contents = game_digest(game)  # These bytes describe the game.
                    digest.update(contents)
                    self.chunk.checksums[number] = zlib.crc32(contents)
                if isinstance(game, str):
                    self.chunk.errors[number] = game
                    continue
                if self.settings.measure is not None:
                    # A measure's own search would keep Ctrl-C to itself, and return a part.
                    with relaying_interrupts():
                        record = measured(self.settings.measure, game, self.settings.exact)
                    self.chunk.measures[number] = record
                if isinstance(game, TraitGame):
                    self._solve_trait(number, game)
                else:
                    self._solve_or_keep(number, game)
        finally:
            # Even after Ctrl-C, the games that were kept for a batch are solved and reported.
            self._solve_waiting()
        self.chunk.digest = digest.hexdigest()

    def _solve_or_keep(self, number: int, game: AnyGame) -> None:
        """Keep a small matrix game for a batch, and solve any other game now."""
        form = game.form  # This is the bare data of the game, such as its matrices or its tree.
        # A batch would ignore `refine`, so `equilibria_of` must solve such a game.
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
        """Return a function from a game's number to its exact payoffs, for the test of sinks.

        If attractors were not asked for, return None, which tells the batch to skip that test.
        """
        return (lambda number: build(number).A) if self.settings.attractors else None

    def _solve_waiting(self) -> None:
        """Solve the kept games, with one batch for each set of labels."""
        while self._waiting:
            (labels, _), games = self._waiting.popitem()
            numbers = np.array(list(games))
            stack = stack_of_games([game.form for game in games.values()])
            exact_payoffs = self._exact_payoffs(games.__getitem__)
            part, unproved = batches.solve_stack(stack, labels, numbers, exact_payoffs)
            self.chunk.parts.append(part)
            for number in numbers[unproved].tolist():
                self._solve_alone(number, games[number])

    def _solve_alone(self, number: int, game: AnyGame) -> None:
        """Solve one game by its own search, and record any error. Ctrl-C is passed on."""
        try:
            equilibria = equilibria_of(game, self.settings.refine, self.settings.time_limit)
            self._keep(self._part(number, equilibria))
        except InputError as error:
            self.chunk.errors[number] = str(error)
            return
        self._note_stop(number, equilibria.stopped)

    def _solve_trait(self, number: int, game: TraitGame) -> None:
        """Find the singular points of a continuous trait, and record any error."""
        try:
            if self.settings.refine:
                raise InputError(_NO_REFINE)
            points = game.singular_points(time_limit=self.settings.time_limit, progress=False)
        except Exception as error:  # The user's fitness can fail in any way.
            self.chunk.errors[number] = error_text(error)
            return
        self.chunk.traits[number] = trait_rows.rows_of(game, points, self.settings.exact)
        self._note_stop(number, points.stopped)

    def _note_stop(self, number: int, stopped: Stop | None) -> None:
        if stopped:
            self.chunk.errors[number] = stopped.phrase
        if stopped is Stop.INTERRUPTED:
            # The search caught a Ctrl-C, but the whole study must stop. `Relayed` is a
            # KeyboardInterrupt that is marked as already seen, so that it is not taken for a second
            # press, which would abandon the results so far.
            raise Relayed

    def _keep(self, part: Part) -> None:
        """If only pure equilibria were sought, the name of a game with none must say so."""
        if self.settings.refine == PURE:
            none = "no pure ESS" if len(part.labels) == 1 else "no pure equilibrium"
            part = part._replace(
                names=[none if name == regime_name([]) else name for name in part.names]
            )
        self.chunk.parts.append(part)

    def _part(self, number: int, equilibria: Equilibria) -> Part:
        """Put one game's equilibria into arrays, as a batch of many games is."""
        labels = equilibria.item_type.row_labels(equilibria.form)
        rows = [equilibrium.to_row() for equilibrium in equilibria]
        regime = _regime_of(equilibria, rows)
        if self.settings.exact:
            values = np.array([row.numbers for row in rows], object)
        else:
            values = np.array([list(map(to_float, row.numbers)) for row in rows])
        verdicts = [VERDICTS.index(row.verdict) if row.verdict else _FILLER_VERDICT for row in rows]
        # A row of `values` has a share for each strategy, and then a payoff for each player.
        width = sum(map(len, labels)) + len(labels)
        return Part(
            labels,
            names=[regime] if equilibria.complete else [],
            games=np.array([number]),
            counts=np.array([len(equilibria)]),
            regimes=np.array([_ONLY_REGIME if equilibria.complete else _UNKNOWN_REGIME]),
            components=np.array(equilibria.component_numbers, np.int64),
            verdicts=np.array(verdicts, np.int8),
            values=values.reshape(-1, width),
            attractors=[_attractors_of(equilibria)] if self.settings.attractors else [],
        )


def equilibria_of(game: AnyGame, refine: str | None, time_limit: float | None) -> Equilibria:
    """List the equilibria of one of a study's games, with no progress bar of its own."""
    if len(game.players) == 1 and not game.form.is_population:
        raise InputError("a study needs games of two or more players")
    if refine == PURE:
        return game.pure_equilibria(time_limit=time_limit, progress=False)
    return game.equilibria(refine=refine, time_limit=time_limit, progress=False)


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
    """Name the sinks, or return None if the search was cut short or the game has no dynamics."""
    if not equilibria.complete:
        return None
    are_sinks = [equilibrium.is_sink for equilibrium in equilibria]
    if None in are_sinks:
        return None
    return attractors_name(sink.support_name for sink in compress(equilibria, are_sinks))


def built_or_error(number: int, build: Build) -> AnyGame | TraitGame | str:
    """Return the game, or the text of whatever error kept it from being built."""
    try:
        return build(number)
    except Exception as error:  # The user's model can fail in any way.
        return error_text(error)


def _is_plain(array: Array) -> bool:
    """Tell whether the batch solver takes this type of number."""
    return array.dtype.kind in "iub" or array.dtype in (np.float64, np.float32)
