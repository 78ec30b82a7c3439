"""A screening holds the verdicts on many residents of one population.

A resident is a mix that the whole population plays. A verdict says how a population stands up to
rare mutants: "strict" or "ess" if it repels them all, "neutral" if some can drift in, "invadable"
if it is an equilibrium that some invade, and "not_nash" if it is no equilibrium.

In a frame, `margin` says how clear the verdict is, as a share of the range of payoffs, and
`fragile` that round-off could have decided it. A resident that is no equilibrium may have a
`nearby` one, of which it looks like a rounding, and then gets a note. `stopped` says why a search
ended early, such as a time limit, or is None if the list is whole.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from gamelcp.budget import Stop
from gamelcp.errors import counted
from gamelcp.games.form import StrategicForm
from gamelcp.games.mixes import Mix
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.cells import PLAIN
from gamelcp.reporting.report import Listing
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table, mixture
from gamelcp.results.rows import share_columns
from gamelcp.results.stability import Stability, invader_in_words, mix_in_words, verdict_in_words

if TYPE_CHECKING:
    import pandas as pd

_FACTS = ["verdict", "is_ess", "invader", "margin", "fragile", "reason"]
# A note on a continuum names at most this many of its corners.
_NAMED_CORNERS = 6


class Candidate(NamedTuple):
    """A resident's name and verdict. `kind` says why it was screened, such as "given" or "pure"."""

    name: Hashable
    kind: str
    stability: Stability


class Continuum(NamedTuple):
    """A convex set of equilibria: the verdicts at its corners, and the one inside it.

    In a group game that can vary, and unless it `is_uniform` it is only the verdict at the centre.
    """

    corners: tuple[Stability, ...]
    inside: Stability
    is_uniform: bool = True


@dataclass(frozen=True, repr=False)
class Screening(SearchResult, Listing[Stability]):
    """A `Stability` for each candidate resident.

    >>> gl.SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"]).screen()
    1 ESS among 3 candidates
    resident              kind         verdict   invader
    --------------------  -----------  --------  -------
    Hawk                  pure         not_nash  Dove
    Dove                  pure         not_nash  Hawk
    Hawk: 1/2, Dove: 1/2  equilibrium  ess
    """

    _game: StrategicForm
    _candidates: tuple[Candidate, ...]
    stopped: Stop | None
    continua: tuple[Continuum, ...] = ()

    @cached_property
    def _items(self) -> tuple[Stability, ...]:
        return tuple(candidate.stability for candidate in self._candidates)

    def to_data(self) -> Table:
        # The list names the other columns, which the columns of shares must not clash with.
        shares = share_columns(self._game.labels, ["resident", "kind", *_FACTS])
        rows = []
        for name, kind, stability in self._candidates:
            invader = invader_in_words(stability)
            facts = [
                stability.verdict.value if stability.verdict else None,
                stability.is_ess,
                PLAIN.cell(invader) if invader else None,
                stability.margin,
                stability.fragile,
                stability.reason,
            ]
            rows.append([name, kind, *stability.resident, *facts])
        return Table(["resident", "kind", *shares, *_FACTS], rows)

    def to_table(self) -> Table:
        stable = sum(stability.is_ess for stability in self)
        title = f"{stable or 'No'} ESS among {counted(len(self), 'candidate')}"
        if self.stopped:
            title = incomplete_title(self.stopped, title)
        notes = [
            *map(self._continuum_in_words, self.continua),
            *(stability.reason for stability in self if stability.nearby),
            *self._game.origin.notes(),
        ]
        rows = map(self._printed_row, self._candidates)
        return Table(["resident", "kind", "verdict", "invader"], rows, title, notes)

    def _printed_row(self, candidate: Candidate) -> list[object]:
        name, kind, stability = candidate
        labels = self._game.labels[0]
        resident = str(name) if kind == "given" else mixture(labels, stability.resident)
        return [resident, kind, verdict_in_words(stability), invader_in_words(stability)]

    def _continuum_in_words(self, continuum: Continuum) -> str:
        corners, inside, is_uniform = continuum
        clauses = [
            f"{mix_in_words(self._game.labels[0], Mix.of(corner.resident))} is "
            f"{corner.verdict or 'undecided'}"
            for corner in corners[:_NAMED_CORNERS]
        ]
        if len(corners) > _NAMED_CORNERS:
            clauses.append("...")
        where = "Every point inside it" if is_uniform else "Its centre"
        return (
            f"A continuum of equilibria has {len(corners)} corners ({'; '.join(clauses)}). "
            f"{where} is {inside.verdict or 'undecided'}, and none is an ESS."
        )


def default_name(labels: Labels, stability: Stability) -> Hashable:
    """Name a resident by its label if it is pure, and otherwise by its shares."""
    if 1 in stability.resident:  # A share of 1 makes it pure.
        return labels[stability.resident.index(1)]
    return PLAIN.cell(mixture(labels, stability.resident))


def invasion_frame(names: Sequence[Hashable], cells: Sequence[Sequence[object]]) -> "pd.DataFrame":
    """Label a square table that has a row for each resident and a column for each mutant."""
    import pandas as pd

    frame = Table(names, cells).to_frame()
    frame.index = pd.Index(names, name="resident", tupleize_cols=False)
    return frame.rename_axis(columns="mutant")
