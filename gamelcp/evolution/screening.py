"""Verdicts for many residents at once, and who invades whom."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gamelcp.bimatrix.columns import share_columns
from gamelcp.bimatrix.mixes import Mix, expected_payoff, given_shares
from gamelcp.bimatrix.sets import EquilibriumSet
from gamelcp.budget import Budget, Stop
from gamelcp.errors import InputError, quoted
from gamelcp.evolution.equilibria import SymmetricEquilibrium
from gamelcp.evolution.judging import judge
from gamelcp.evolution.population import Population
from gamelcp.evolution.stability import Stability
from gamelcp.labelled.wide import is_frame
from gamelcp.reporting.render import PLAIN
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.table import Table, mixture

if TYPE_CHECKING:
    import pandas as pd

_FACTS = ["verdict", "is_ess", "invader", "margin", "fragile", "reason"]


@dataclass(frozen=True)
class Candidate:
    name: Hashable
    kind: str
    stability: Stability


@dataclass(frozen=True, repr=False)
class Screening(Report, Listing[Stability]):
    """A `Stability` for each candidate resident.

    >>> SymmetricGame([[-1, 2], [0, 1]], strategies=["Hawk", "Dove"]).screen()
    1 ESS among 3 candidates
    resident              kind         verdict   invader
    --------------------  -----------  --------  -------
    Hawk                  pure         not_nash  Dove
    Dove                  pure         not_nash  Hawk
    Hawk: 1/2, Dove: 1/2  equilibrium  ess
    """

    _game: Population
    _candidates: tuple[Candidate, ...]
    stopped: Stop | None
    _continua: tuple[str, ...] = ()

    @property
    def complete(self) -> bool:
        """Whether every candidate was found and judged."""
        return self.stopped is None

    @cached_property
    def _items(self) -> tuple[Stability, ...]:
        return tuple(candidate.stability for candidate in self._candidates)

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """A row for each candidate. Shares are floats unless `exact`."""
        frame = self._wide().to_frame(exact)
        frame.attrs["complete"] = self.complete
        return frame

    def _wide(self) -> Table:
        shares = share_columns(self._game._labels, ["resident", "kind", *_FACTS])
        rows = []
        for candidate in self._candidates:
            found = candidate.stability
            invader = found._invader_in_words and PLAIN.cell(found._invader_in_words)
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

    def _table(self) -> Table:
        def resident(candidate: Candidate) -> object:
            words = mixture(self._game.strategies, candidate.stability.resident)
            return str(candidate.name) if candidate.kind == "given" else words

        rows = (
            [resident(c), c.kind, c.stability._verdict_in_words, c.stability._invader_in_words]
            for c in self._candidates
        )
        title = (
            f"{sum(found.is_ess for found in self) or 'No'} ESS among {len(self):,} "
            f"candidate{'s' * (len(self) != 1)}"
        )
        if self.stopped:
            title = f"INCOMPLETE, {self.stopped.phrase}: {title}"
        rounded = [found.reason for found in self if found.nearby]
        return Table(
            ["resident", "kind", "verdict", "invader"],
            rows,
            title,
            [*self._continua, *rounded, *self._game._input_notes],
        )


def stability_of(
    game: Population, resident: Any, budget: Budget, name: str = "resident"
) -> Stability:
    shares = given_shares(resident, game.strategies, name)
    mix = Mix.of(shares)
    return Stability(game, mix, judge(game.A, mix, budget), sum(shares) != 1)


def screen_given(game: Population, candidates: Any, budget: Budget) -> Screening:
    found = []
    with budget.guard():
        for position, (name, resident) in enumerate(_named(candidates)):
            budget.check()
            stability = stability_of(
                game, resident, budget, f"candidate {quoted(position if name is None else name)}"
            )
            found.append(
                Candidate(
                    _default_name(game, stability) if name is None else name, "given", stability
                )
            )
    return Screening(game, tuple(found), budget.stopped)


def _named(candidates: Any) -> Iterator[tuple[Hashable, Any]]:
    if is_frame(candidates):
        return ((name, candidates.iloc[at]) for at, name in enumerate(candidates.index.tolist()))
    if isinstance(candidates, Mapping):
        return iter(candidates.items())
    if isinstance(candidates, str) or not hasattr(candidates, "__iter__"):
        raise InputError(
            "candidates must be a list, a dict or a DataFrame of residents, not "
            f"{quoted(candidates)}"
        )
    return ((None, c.x if isinstance(c, SymmetricEquilibrium) else c) for c in candidates)


def _default_name(game: Population, stability: Stability) -> Hashable:
    support = stability._resident.support
    return (
        game.strategies[support[0]]
        if len(support) == 1
        else PLAIN.cell(mixture(game.strategies, stability.resident))
    )


def screen_all(
    game: Population, equilibria: EquilibriumSet[SymmetricEquilibrium], budget: Budget
) -> Screening:
    """Every pure strategy and extreme equilibrium. Continua are described in the notes."""
    known = {equilibrium._mixes[0]: equilibrium.stability for equilibrium in equilibria}
    pure, continua = [], []
    with budget.guard():
        for mix in map(game._pure, range(len(game.strategies))):
            pure.append(known.get(mix) or Stability(game, mix, judge(game.A, mix, budget)))
        for component in equilibria.components if equilibria.complete else ():
            continua += [
                _continuum(game, corners, budget)
                for corners in component.subsets
                if len(corners) > 1
            ]
    tied = {
        e._mixes[0] for c in equilibria.components if len(c.equilibria) > 1 for e in c.equilibria
    }
    mixed = [stability for mix, stability in known.items() if len(mix.support) > 1]
    candidates = [
        Candidate(
            _default_name(game, found),
            "continuum corner" if found._resident in tied else kind,
            found,
        )
        for kind, group in (("pure", pure), ("equilibrium", mixed))
        for found in group
    ]
    return Screening(game, tuple(candidates), equilibria.stopped or budget.stopped, tuple(continua))


def _continuum(game: Population, corners: Sequence[SymmetricEquilibrium], budget: Budget) -> str:
    """All points inside a convex set share their support and best replies, and so a verdict."""
    centre = Mix.of(
        sum(shares, Fraction(0)) for shares in zip(*(corner.x for corner in corners), strict=True)
    )
    ends = "; ".join(f"{game._name(c._mixes[0])} is {c.stability.verdict}" for c in corners[:6])
    return (
        f"A continuum of equilibria has {len(corners)} corners "
        f"({ends}{'; ...' * (len(corners) > 6)}). "
        f"Every point inside it is {judge(game.A, centre, budget).verdict}, and none is an ESS."
    )


def invasion(game: Population, resident: Mix, mutant: Mix) -> tuple[str, Fraction]:
    """The fate of a rare mutant, and what it gains over the resident against residents."""
    first, second = (
        expected_payoff(game.A, mutant, other) - expected_payoff(game.A, resident, other)
        for other in (resident, mutant)
    )
    advantage = first or second
    return "invades" if advantage > 0 else "repelled" if advantage else "neutral", first


def invasion_frame(game: Population, candidates: Any, fitness: bool) -> "pd.DataFrame":
    import pandas as pd

    if candidates is None:
        names, mixes = list(game.strategies), list(map(game._pure, range(len(game.strategies))))
    else:
        screened = screen_given(game, candidates, Budget())
        if screened.stopped:
            raise KeyboardInterrupt
        names, mixes = (
            [c.name for c in screened._candidates],
            [found._resident for found in screened],
        )
    cells = [[invasion(game, resident, mutant)[fitness] for mutant in mixes] for resident in mixes]
    frame = Table(names, cells).to_frame()
    frame.index = pd.Index(names, name="resident", tupleize_cols=False)
    return frame.rename_axis(columns="mutant")
