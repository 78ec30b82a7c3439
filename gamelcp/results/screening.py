"""Verdicts for many residents at once, and who invades whom."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from gamelcp.arithmetic.containers import as_wide_frame, by_rows, is_frame
from gamelcp.budget import Budget, Stop
from gamelcp.errors import InputError, quoted
from gamelcp.evolution.ess import ess_test
from gamelcp.evolution.invasion import invasion
from gamelcp.games.given_mixes import given_shares
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.reporting.cells import PLAIN
from gamelcp.reporting.report import Listing
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table, mixture
from gamelcp.results.equilibria import SymmetricEquilibrium
from gamelcp.results.equilibrium_sets import EquilibriumSet
from gamelcp.results.rows import share_columns
from gamelcp.results.stability import (
    Stability,
    invader_in_words,
    mix_in_words,
    stability_inside,
    verdict_in_words,
)

if TYPE_CHECKING:
    import pandas as pd

# After a search that was cut short, pure strategies are still judged for this long.
_GRACE_SECONDS = 0.3
_FACTS = ["verdict", "is_ess", "invader", "margin", "fragile", "reason"]


@dataclass(frozen=True)
class Candidate:
    name: Hashable
    kind: str
    stability: Stability


class Continuum(NamedTuple):
    """A convex set of equilibria: the verdicts at its corners, and the one inside it."""

    corners: tuple[Stability, ...]
    inside: Stability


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

    _game: MatrixGame
    _candidates: tuple[Candidate, ...]
    stopped: Stop | None
    continua: tuple[Continuum, ...] = ()

    @cached_property
    def _items(self) -> tuple[Stability, ...]:
        return tuple(candidate.stability for candidate in self._candidates)

    def to_data(self) -> Table:
        shares = share_columns(self._game.labels, ["resident", "kind", *_FACTS])
        rows = []
        for candidate in self._candidates:
            found = candidate.stability
            invader = invader_in_words(found) and PLAIN.cell(invader_in_words(found))
            facts = [
                found.verdict.value,
                found.is_ess,
                invader,
                found.margin,
                found.fragile,
                found.reason,
            ]
            rows.append([candidate.name, candidate.kind, *found.resident, *facts])
        return Table(["resident", "kind", *shares, *_FACTS], rows)

    def to_table(self) -> Table:
        def resident(candidate: Candidate) -> object:
            words = mixture(self._game.labels[0], candidate.stability.resident)
            return str(candidate.name) if candidate.kind == "given" else words

        rows = (
            [resident(c), c.kind, verdict_in_words(c.stability), invader_in_words(c.stability)]
            for c in self._candidates
        )
        title = (
            f"{sum(found.is_ess for found in self) or 'No'} ESS among {len(self):,} "
            f"candidate{'s' * (len(self) != 1)}"
        )
        if self.stopped:
            title = incomplete_title(self.stopped, title)
        continua = [_continuum_in_words(self._game, own) for own in self.continua]
        rounded = [found.reason for found in self if found.nearby]
        return Table(
            ["resident", "kind", "verdict", "invader"],
            rows,
            title,
            [*continua, *rounded, *self._game.origin.notes()],
        )


def stability_of(
    game: MatrixGame, resident: Any, budget: Budget, name: str = "resident"
) -> Stability:
    shares = given_shares(resident, game.labels[0], name)
    mix = Mix.of(shares)
    return Stability(game, mix, ess_test(game.table(0), mix, budget), sum(shares) != 1)


def _judged(game: MatrixGame, candidates: Any, budget: Budget) -> Iterator[Candidate]:
    for position, (name, resident) in enumerate(_named(candidates)):
        budget.check()
        place = f"candidate {quoted(position if name is None else name)}"
        stability = stability_of(game, resident, budget, place)
        yield Candidate(
            _default_name(game, stability) if name is None else name, "given", stability
        )


def screen_given(game: MatrixGame, candidates: Any, budget: Budget) -> Screening:
    found = []
    with budget.guard():
        for candidate in _judged(game, candidates, budget):
            found.append(candidate)
    return Screening(game, tuple(found), budget.stopped)


def _named(candidates: Any) -> Iterator[tuple[Hashable, Any]]:
    candidates = as_wide_frame(candidates)
    if is_frame(candidates):
        import pandas as pd

        rows = (
            pd.Series(list(row), candidates.columns, object)
            for row in by_rows(candidates, "candidates")
        )
        return zip(candidates.index.tolist(), rows, strict=True)
    if isinstance(candidates, Mapping):
        return iter(candidates.items())
    if isinstance(candidates, str) or not hasattr(candidates, "__iter__"):
        raise InputError(
            "candidates must be a list, a dict or a DataFrame of residents, not "
            f"{quoted(candidates)}"
        )
    return ((None, c.x if isinstance(c, SymmetricEquilibrium) else c) for c in candidates)


def _default_name(game: MatrixGame, stability: Stability) -> Hashable:
    if 1 in stability.resident:
        return game.labels[0][stability.resident.index(1)]
    return PLAIN.cell(mixture(game.labels[0], stability.resident))


def _pure_mixes(game: MatrixGame) -> list[Mix]:
    count = len(game.labels[0])
    return [Mix.pure(strategy, count) for strategy in range(count)]


def screen_all(
    game: MatrixGame, equilibria: EquilibriumSet[SymmetricEquilibrium], budget: Budget
) -> Screening:
    """Every pure strategy and extreme equilibrium. Continua are described in the notes."""
    known = {equilibrium.profile[0]: equilibrium.stability for equilibrium in equilibria}
    pure, continua = [], []
    if equilibria.stopped:
        budget = Budget(_GRACE_SECONDS)
    with budget.guard():
        for mix in budget.over(_pure_mixes(game)):
            pure.append(
                known.get(mix) or Stability(game, mix, ess_test(game.table(0), mix, budget))
            )
        for component in equilibria.components if equilibria.complete else ():
            continua += [
                _continuum(game, corners, budget)
                for corners in component.subsets
                if len(corners) > 1
            ]
    tied = {e.x for c in equilibria.components if len(c.equilibria) > 1 for e in c.equilibria}
    mixed = [stability for mix, stability in known.items() if len(mix.support) > 1]
    candidates = [
        Candidate(
            _default_name(game, found),
            "continuum corner" if found.resident in tied else kind,
            found,
        )
        for kind, group in (("pure", pure), ("equilibrium", mixed))
        for found in group
    ]
    return Screening(game, tuple(candidates), equilibria.stopped or budget.stopped, tuple(continua))


def _continuum(
    game: MatrixGame, corners: Sequence[SymmetricEquilibrium], budget: Budget
) -> Continuum:
    inside = stability_inside(game, (corner.profile[0] for corner in corners), budget)
    return Continuum(tuple(corner.stability for corner in corners), inside)


def _continuum_in_words(game: MatrixGame, continuum: Continuum) -> str:
    corners, inside = continuum
    ends = "; ".join(
        f"{mix_in_words(game.labels[0], Mix.of(c.resident))} is {c.verdict}" for c in corners[:6]
    )
    return (
        f"A continuum of equilibria has {len(corners)} corners "
        f"({ends}{'; ...' * (len(corners) > 6)}). "
        f"Every point inside it is {inside.verdict}, and none is an ESS."
    )


def invasion_frame(
    game: MatrixGame, candidates: Any, fitness: bool, budget: Budget
) -> "pd.DataFrame":
    import pandas as pd

    names, mixes = list(game.labels[0]), _pure_mixes(game)
    if candidates is not None:
        given = list(_judged(game, candidates, budget))
        names, mixes = [c.name for c in given], [Mix.of(c.stability.resident) for c in given]
    cells = []
    for resident in mixes:
        fates = (invasion(game.table(0), resident, mutant) for mutant in budget.over(mixes))
        cells.append([gain if fitness else fate for fate, gain in fates])
    frame = Table(names, cells).to_frame()
    frame.index = pd.Index(names, name="resident", tupleize_cols=False)
    return frame.rename_axis(columns="mutant")
