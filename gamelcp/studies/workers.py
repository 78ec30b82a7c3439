"""Solving one chunk of a study. A game that fails is recorded, and the rest go on."""

import hashlib
import warnings
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, exact_text, to_float
from gamelcp.batch.stacks import Stack, stack_of_games
from gamelcp.batch.verdicts import VERDICTS
from gamelcp.budget import Relayed, Stop
from gamelcp.dynamics.sinks import FEWEST_TO_SPIRAL, has_sink
from gamelcp.errors import InputError
from gamelcp.io.native import model_json
from gamelcp.labelled.labels import Labels
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game import Game
from gamelcp.models.group_game import GroupGame
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.results.regime_names import attractors_name, regime_name, supports_name
from gamelcp.results.rows import EquilibriumRow
from gamelcp.results.tree_equilibria import TreeEquilibrium, action_labels
from gamelcp.studies import batches
from gamelcp.studies.batches import MAX_BATCH_STRATEGIES
from gamelcp.studies.parts import Chunk, Part

MatrixGames = Game | SymmetricGame
AnyGame = MatrixGames | ExtensiveGame | MultiplayerGame | GroupGame


@dataclass(frozen=True)
class Settings:
    """`compiled` is decided for the whole study, so that no result depends on how it is split."""

    exact: bool
    time_limit: float | None
    compiled: bool
    digests: bool
    refine: str | None = None
    attractors: bool = False


@dataclass
class Worker:
    settings: Settings
    chunk: Chunk
    _waiting: dict[Any, list[tuple[int, MatrixGames]]] = field(
        default_factory=lambda: defaultdict(list)
    )

    def can_batch(self, labels: Sequence[Labels]) -> bool:
        return self.settings.compiled and max(map(len, labels)) <= MAX_BATCH_STRATEGIES

    def solve_arrays(
        self,
        numbers: Array,
        payoffs: Sequence[Array],
        labels: tuple[Labels, ...],
        stacked: Callable[[Sequence[Array]], Stack],
        build: Callable[[int], AnyGame],
    ) -> None:
        """`payoffs` are each player's own, by game. `build` makes one game when that is needed."""
        if len(numbers) and self.can_batch(labels) and all(map(_is_plain, payoffs)):
            part, left = batches.solve_stack(
                stacked(payoffs), labels, numbers, self._exactly(build)
            )
            self.chunk.parts.append(part)
            numbers = numbers[left]
        self.solve_built(numbers.tolist(), build)

    def solve_built(self, numbers: Iterable[int], build: Callable[[int], AnyGame]) -> None:
        digest = hashlib.sha256()
        try:
            for number in numbers:
                game = self._built(number, build)
                if self.settings.digests:
                    digest.update(contents := game_digest(game))
                    self.chunk.checksums[number] = zlib.crc32(contents)
                if isinstance(game, ExtensiveGame):
                    self._solve_tree(number, game)
                elif game is not None and self.settings.refine:
                    self.chunk.errors[number] = "refine= is for game trees"
                elif isinstance(game, (MultiplayerGame, GroupGame)):
                    self._solve_many(number, game)
                elif game is not None and self.can_batch(game.form.labels):
                    self._waiting[game.form.labels, repr(game.form.labels)].append((number, game))
                elif game is not None:
                    self._solve_exactly(number, game)
        finally:
            self._flush()
        self.chunk.digest = digest.hexdigest()

    def _exactly(self, build: Callable[[int], Any]) -> Callable[[int], Matrix] | None:
        return (lambda number: build(number).A) if self.settings.attractors else None

    def _built(self, number: int, build: Callable[[int], AnyGame]) -> AnyGame | None:
        outcome = built_or_error(number, build)
        if isinstance(outcome, str):
            self.chunk.errors[number] = outcome
            return None
        return outcome

    def _flush(self) -> None:
        while self._waiting:
            (labels, _), waiting = self._waiting.popitem()
            numbers, games = zip(*waiting, strict=True)
            part, left = batches.solve_stack(
                stack_of_games([game.form for game in games]),
                labels,
                np.array(numbers),
                self._exactly(dict(waiting).__getitem__),
            )
            self.chunk.parts.append(part)
            for position in left.tolist():
                self._solve_exactly(*waiting[position])

    def _solve_tree(self, number: int, game: ExtensiveGame) -> None:
        """A regime is named by the actions on the path, since play off it is not unique."""
        settings, labels = self.settings, action_labels(game.form)
        try:
            if len(labels) == 1:
                raise InputError("a study needs games of two or more players")
            found = game.equilibria(settings.refine, time_limit=settings.time_limit, progress=False)
        except InputError as error:
            self.chunk.errors[number] = str(error)
            return
        self._record(number, labels, regime_name(map(_path_name, found)), found)

    def _solve_many(self, number: int, game: MultiplayerGame | GroupGame) -> None:
        found: Any = game.equilibria(time_limit=self.settings.time_limit, progress=False)
        labels, is_group = game.form.labels, isinstance(game, GroupGame)
        if is_group and any(own.verdict is None for own in found):
            self.chunk.errors[number] = "the stability of an equilibrium is undecided"
            return

        def names(points: Iterable[Any]) -> Iterable[str]:
            return (supports_name(labels, [mix.support for mix in own.profile]) for own in points)

        sinks = (
            e for e in found if (e.is_ess or e.dynamics == "sink" if is_group else e.is_strict)
        )
        attractors = attractors_name(names(sinks)) if found.complete else None
        self._record(
            number,
            labels,
            regime_name(names(e for e in found if not is_group or e.is_ess)),
            found,
            attractors,
        )

    def _solve_exactly(self, number: int, game: MatrixGames) -> None:
        found: Any = game.equilibria(time_limit=self.settings.time_limit, progress=False)
        symmetric, labels = isinstance(game, SymmetricGame), tuple(game.form.labels)
        named = (e for e in found if not symmetric or e.stability.is_ess)
        name = regime_name(supports_name(labels, [mix.support for mix in e.profile]) for e in named)
        sinks = None
        if self.settings.attractors and found.complete:
            supports = ([mix.support for mix in e.profile] for e in found if _is_sink(e))
            sinks = attractors_name(supports_name(labels, own) for own in supports)
        self._record(number, labels, name, found, sinks)

    def _record(
        self,
        number: int,
        labels: tuple[Labels, ...],
        name: str,
        found: Any,
        sinks: str | None = None,
    ) -> None:
        rows: list[EquilibriumRow] = [equilibrium.to_row() for equilibrium in found]
        codes = [VERDICTS.index(row.verdict) if row.verdict else 0 for row in rows]
        values = (
            np.array([row.numbers for row in rows], object)
            if self.settings.exact
            else np.array([list(map(to_float, row.numbers)) for row in rows])
        )
        games, counts, regimes = np.array([[number], [len(found)], [0 if found.complete else -1]])
        per_equilibrium = np.array(found.component_numbers, np.int64), np.array(codes, np.int8)
        width = sum(map(len, labels)) + len(labels)
        self.chunk.parts.append(
            Part(
                labels,
                [name] * found.complete,
                games,
                counts,
                regimes,
                *per_equilibrium,
                values.reshape(-1, width),
                [sinks] * self.settings.attractors,
            )
        )
        if found.stopped:
            self.chunk.errors[number] = found.stopped.phrase
        if found.stopped is Stop.INTERRUPTED:
            raise Relayed


def _is_sink(equilibrium: Any) -> bool:
    """An ESS attracts even where it has an eigenvalue of 0, so it counts."""
    if not equilibrium.form.is_symmetric:
        return bool(equilibrium.is_strict)
    table, support = equilibrium.form.table(0), equilibrium.profile[0].support
    return equilibrium.stability.is_ess or (
        len(support) >= FEWEST_TO_SPIRAL and has_sink(table, support)
    )


def _path_name(equilibrium: TreeEquilibrium) -> str:
    """Such as "Beer/Beer, Leave": by player, and then by information set on the path."""
    tree = equilibrium.form

    def played(at: int) -> str:
        mix = zip(tree.infosets[at].actions, equilibrium.mixes[at], strict=True)
        return "+".join(str(action) for action, share in mix if share)

    each = (
        [played(at) for at in own if at in equilibrium.on_path] for own in tree.players_infosets()
    )
    return ", ".join("/".join(own) for own in each if own)


def built_or_error(number: int, build: Callable[[int], AnyGame]) -> AnyGame | str:
    try:
        return build(number)
    except InputError as error:
        return str(error)
    except Exception as error:  # The user's model can fail in any way.
        return f"{type(error).__name__}: {error}"


def game_digest(game: AnyGame | str | None) -> bytes:
    if game is None or isinstance(game, str):
        return b"failed"
    if isinstance(game, (MultiplayerGame, GroupGame)):
        with warnings.catch_warnings(action="ignore"):
            return model_json(game).encode()
    if isinstance(game, ExtensiveGame):
        tree = game.form
        sets = [[*map(str, own[:3]), *map(exact_text, own.chances)] for own in tree.infosets]
        return repr([sets, tree.at, [list(map(exact_text, own)) for own in tree.payoffs]]).encode()
    tables = [
        [exact_text(value) for value in table.exact.ravel().tolist()] for table in game.form.tables
    ]
    return repr([[list(map(str, own)) for own in game.form.labels], tables]).encode()


def _is_plain(array: Array) -> bool:
    return array.dtype.kind in "iub" or array.dtype in (np.float64, np.float32)
