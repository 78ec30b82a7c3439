"""Solved games as arrays. This is what workers return and what checkpoints store."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gamelcp.arithmetic.numbers import Array
from gamelcp.labelled.labels import Labels


class Part(NamedTuple):
    """Games with the same labels. `games` are their numbers in the study.

    `counts` and `regimes` have an entry for each game: its number of equilibria, and a position
    in `names`, or -1 if the search was cut short. The rest have a row for each equilibrium, game
    by game. `values` holds the shares and then the payoffs, and `verdicts` positions in VERDICTS.
    `attractors` has a name for each game, if they were asked for.
    """

    labels: tuple[Labels, ...]
    names: list[str]
    games: Array
    counts: Array
    regimes: Array
    components: Array
    verdicts: Array
    values: Array
    attractors: Sequence[str | None] = ()


@dataclass
class Chunk:
    """The outcome of one task. `digest` identifies the games that a model built.

    `checksums` do so one by one, and are not kept in a checkpoint.
    """

    number: int
    parts: list[Part] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)
    digest: str = ""
    checksums: dict[int, int] = field(default_factory=dict)
    interrupt: type[KeyboardInterrupt] | None = None

    @property
    def unbuilt(self) -> set[int]:
        """The games that failed before any search."""
        return set(self.errors).difference(*(part.games.tolist() for part in self.parts))
