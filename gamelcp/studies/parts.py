"""Solved games are kept as arrays. This is what workers return and what checkpoints store.

A study solves many games, which are numbered from 0. A worker solves a run of them, and a
checkpoint is a folder in which such runs are saved. For example, let game 7 be Hawk-Dove with
A = [[-1/2, 1], [0, 1/2]]. Its one symmetric equilibrium is an evolutionarily stable strategy (ESS)
with equal shares and the payoff 1/4. A part of that game alone has

    labels=(("Hawk", "Dove"),)   names=["Hawk+Dove"]   games=[7]      counts=[1]
    regimes=[0]                  components=[0]        verdicts=[1]   values=[[0.5, 0.5, 0.25]]
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gamelcp.arithmetic.numbers import Array
from gamelcp.labelled.labels import Labels
from gamelcp.studies.measures import Record
from gamelcp.studies.trait_rows import TraitRows


class Part(NamedTuple):
    """A part holds some solved games that have the same labels.

    `labels` has one entry for a single population, and otherwise one for each player. A game's
    regime is a name for its outcome, such as "Hawk+Dove", made from the supports of its ESS or
    equilibria. `names` lists the regimes.

    These have an entry for each game:
        games: Its number in the study.
        counts: Its number of equilibria.
        regimes: A position in `names`, or -1 if the search was cut short.
        attractors: A name for the sinks of its replicator dynamics, if they were asked for.

    These have a row for each equilibrium, game by game:
        components: The number of its connected set of equilibria.
        verdicts: A position in (strict, ess, neutral, invadable, not_nash). If the game is not of
            one population, it is 0 and means nothing.
        values: The shares, and then the payoffs.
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
    """A chunk is the outcome of one task, which is a run of consecutive games of a study.

    `errors` has a message for each game that failed, by its number. In a sweep the user's function
    builds the games, and hashes show whether it still builds the same ones. `digest` hashes them
    all. `checksums` do so one by one, and are not kept in a checkpoint. `interrupt` carries a
    Ctrl-C back from the worker, with what was solved before it.

    `traits` has the results of games with a continuous trait, which fit no `Part`. `measures` has
    the values of the user's measure, or the text of its error. `measure_hash` is its fingerprint.
    """

    number: int
    parts: list[Part] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)
    digest: str = ""
    checksums: dict[int, int] = field(default_factory=dict)
    interrupt: type[KeyboardInterrupt] | None = None
    traits: dict[int, TraitRows] = field(default_factory=dict)
    measures: dict[int, Record | str] = field(default_factory=dict)
    measure_hash: str = ""

    @property
    def unbuilt(self) -> set[int]:
        """Return the numbers of the games that failed before any search."""
        searched = (part.games.tolist() for part in self.parts)
        return set(self.errors).difference(self.traits, *searched)
