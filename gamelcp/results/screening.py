"""A screening holds the verdicts on many residents of one population.

A resident is a mix that the whole population plays. A verdict says how a population stands up to
rare mutants: "strict" or "ess" if it repels them all, "neutral" if some can drift in, "invadable"
if it is an equilibrium that some invade, and "not_nash" if it is no equilibrium.

In a frame, `margin` says how clear the verdict is, as a share of the range of payoffs, and
`fragile` that round-off could have decided it. A resident that is no equilibrium may have a
`nearby` one, of which it looks like a rounding, and in a short list it then gets a note. `stopped`
says why a search ended early, such as a time limit, or is None if the list is whole.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from gamelcp.budget import Stop
from gamelcp.errors import counted, label_text, quoted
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
# The search for a nearby equilibrium takes far longer than a verdict, so longer lists skip it.
_MOST_WITH_HINTS = 100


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
    # These are the columns of the user's frame that hold no strategy.
    _identifiers: "pd.DataFrame | None" = field(default=None, compare=False)

    @cached_property
    def _items(self) -> tuple[Stability, ...]:
        return tuple(candidate.stability for candidate in self._candidates)

    def to_data(self) -> Table:
        # The list names the other columns, which the columns of shares must not clash with.
        shares = share_columns(self._game.labels, ["resident", "kind", *_FACTS])
        blanks, rows = [None] * len(shares), []
        for name, kind, stability in self._candidates:
            invader = invader_in_words(stability)
            facts = [
                stability.verdict.value if stability.verdict else None,
                None if stability.error else stability.is_ess,
                PLAIN.cell(invader) if invader else None,
                stability.margin,
                None if stability.error else stability.fragile,
                stability.reason if self._has_hints else stability.brief_reason,
            ]
            rows.append([name, kind, *(stability.resident or blanks), *facts])
        return Table(["resident", "kind", *shares, *_FACTS], rows)

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """Return a row for each candidate, after any columns that identified it.

        Args:
            exact: Keep the shares and the regret as fractions. By default they are floats.

        >>> import pandas as pd
        >>> counts = pd.DataFrame({"well": ["A1", "A2"], "Hawk": [20, 30], "Dove": [20, 10]})
        >>> gl.catalog.hawk_dove().screen(counts).to_frame()[["well", "verdict", "regret"]]
          well   verdict  regret
        0   A1       ess   0.000
        1   A2  not_nash   0.375
        """
        import pandas as pd

        frame = super().to_frame(exact=exact)
        further = [[stability.regret, stability.error] for stability in self]
        # A strategy keeps its own name, even if that is one of these two.
        names = [f"screen:{name}" if name in frame else name for name in ("regret", "error")]
        frame = pd.concat([frame, Table(names, further).to_frame(exact)], axis=1)
        if any(stability.error for stability in self):
            frame = frame.astype({"is_ess": "boolean", "fragile": "boolean"})
        if self._identifiers is not None and self._identifiers.shape[1]:
            identifiers = self._identifiers.iloc[: len(self)].reset_index(drop=True)
            renamed = {name: f"key:{name}" for name in frame.columns}
            frame = pd.concat([identifiers.rename(columns=renamed), frame], axis=1)
        return self._flagged(frame)

    @property
    def _has_hints(self) -> bool:
        return len(self) <= _MOST_WITH_HINTS

    def to_table(self) -> Table:
        stable = sum(stability.is_ess for stability in self)
        title = f"{stable or 'No'} ESS among {counted(len(self), 'candidate')}"
        if self.stopped:
            title = incomplete_title(self.stopped, title)
        notes = list(map(self._continuum_in_words, self.continua))
        if self._has_hints:
            notes += [stability.reason for stability in self if stability.nearby]
        if bad := [candidate for candidate in self._candidates if candidate.stability.error]:
            first = f"{quoted(bad[0].name)}: {bad[0].stability.error}"
            notes.append(f"{counted(len(bad), 'row')} could not be judged, such as {first}.")
        notes += self._game.origin.notes()
        headings, rows = (
            ["resident", "kind", "verdict", "invader"],
            map(self._printed_row, self._candidates),
        )
        if self._identifiers is None or not self._identifiers.shape[1]:
            return Table(headings, rows, title, notes)
        identifiers = self._identifiers.astype(object).itertuples(index=False, name=None)
        shown = (
            [*map(label_text, keys), *row] for keys, row in zip(identifiers, rows, strict=False)
        )
        return Table([*self._identifiers.columns, *headings], shown, title, notes)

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
