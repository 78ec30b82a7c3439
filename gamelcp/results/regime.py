"""One regime of a family of games, with its equilibria as formulas."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any

from gamelcp.arithmetic.algebraic import Real
from gamelcp.arithmetic.rational_functions import RationalFunction
from gamelcp.labelled.labels import Labels
from gamelcp.parametric.intervals import Named
from gamelcp.parametric.pieces import Branch
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Math, Phrase, Table, mixture, tuple_of
from gamelcp.results.regime_names import regime_name, supports_name
from gamelcp.results.rows import share_columns

UNDEFINED_NAME = "undefined"


@dataclass(frozen=True, repr=False, eq=False)
class Formulas(Mapping[Hashable, RationalFunction]):
    """One equilibrium's shares by label. Two players' are under "row:T" and "col:L", or bare.

    >>> mix = gl.catalog.family("hawk_dove").regimes(V=(1, 3), C=4)[0].formulas[0]
    >>> mix, mix.payoff
    ({'Hawk': V/4, 'Dove': (4 - V)/4}, V*(4 - V)/8)
    """

    _labels: tuple[Labels, ...]
    branch: Branch

    @property
    def row(self) -> dict[Hashable, RationalFunction]:
        """The row player's shares, or the population's."""
        return dict(zip(self._labels[0], self.branch.shares[0], strict=True))

    shares = row

    @property
    def col(self) -> dict[Hashable, RationalFunction]:
        """The column player's shares."""
        return dict(zip(self._labels[-1], self.branch.shares[-1], strict=True))

    @property
    def payoffs(self) -> tuple[RationalFunction, ...]:
        """What each player earns."""
        return self.branch.payoffs

    @property
    def payoff(self) -> RationalFunction:
        """What the population earns, or the row player."""
        return self.branch.payoffs[0]

    @property
    def _by_key(self) -> dict[Hashable, RationalFunction]:
        keys = self._labels[0] if len(self._labels) == 1 else share_columns(self._labels)
        return dict(zip(keys, chain(*self.branch.shares), strict=True))

    def __getitem__(self, key: Hashable) -> RationalFunction:
        owners = [own for own in (self.row, self.col) if key in own]
        return owners[0][key] if len(owners) == 1 else self._by_key[key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._by_key)

    def __len__(self) -> int:
        return sum(map(len, self._labels))

    def __repr__(self) -> str:
        return repr(self._by_key)


@dataclass(frozen=True, repr=False, eq=False)
class Regime(Report):
    """Where the same equilibria follow the same formulas.

    With one range it runs from `low` to `high`, and `includes_low` and `includes_high` say which
    ends belong to it. With two, those are None.

    >>> first, second = gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=4)
    >>> second.name, second.condition, second.low, second.includes_low
    ('Hawk', '4 <= V <= 5', Fraction(4, 1), True)
    """

    _labels: tuple[Labels, ...]
    _players: Labels
    named: Named
    where: Phrase
    low: Real | None = None
    high: Real | None = None
    includes_low: bool | None = None
    includes_high: bool | None = None

    @property
    def name(self) -> str:
        """As in a sweep's `regime` column, or "undefined" where a payoff divides by zero."""
        if self.named is None:
            return UNDEFINED_NAME
        return regime_name(supports_name(self._labels, own.supports) for own in self.named)

    @property
    def formulas(self) -> tuple[Formulas, ...]:
        """For each ESS, or with two players for each extreme equilibrium."""
        return tuple(Formulas(self._labels, own) for own in self.named or ())

    @property
    def condition(self) -> str:
        """Where it holds, within the ranges."""
        return "".join(map(str, self.where.parts))

    def to_table(self) -> Table:
        return Table(regime_headings(self._labels, self._players), self.printed_rows())

    def printed_rows(self) -> Iterator[list[Any]]:
        """One for each equilibrium. The name of two players' regime would only repeat those."""
        first = [self.where, *[self.name] * (len(self._labels) == 1)]
        if not self.named:
            yield [self.where, self.name, None, None]
        for branch in self.named or ():
            mixes = map(mixture, self._labels, (list(map(in_print, own)) for own in branch.shares))
            payoffs = list(map(in_print, branch.payoffs))
            yield [*first, *mixes, tuple_of(payoffs) if payoffs[1:] else payoffs[0]]
            first = [None] * len(first)


def regime_headings(labels: tuple[Labels, ...], players: Labels) -> list[str]:
    return (
        ["where", "regime", "ESS", "payoff"]
        if len(labels) == 1
        else ["where", *map(str, players), "payoffs"]
    )


def in_print(function: RationalFunction) -> Fraction | Math:
    """0 and 1 stay numbers, which a mix leaves out."""
    return function() if function in (0, 1) else Math(str(function), function.to_latex())
