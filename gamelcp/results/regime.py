"""A `Regime` is a part of a family's ranges in which the equilibria follow the same formulas.

A family is a game whose payoffs are formulas in parameters, and the user gives a range for one or
two of those. For example, take Hawk-Dove with the cost C = 4 and the prize V from 1 to 5. While
V < 4, the evolutionarily stable strategy (ESS) plays Hawk with the share V/4. From V = 4 on, it is
pure Hawk. Those are two regimes.

A `Branch` is one equilibrium as formulas, with `supports`, `shares` and `payoffs` by player. A
population is a single player, so it is both the first, [0], and the last, [-1]. A sweep is the
approximate counterpart of this: it solves the family at each point of a grid.
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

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
    """This maps each strategy's label to its share in one equilibrium, as a formula.

    With two players the keys are like "row:T" and "col:L". A bare label works too, if only one
    player has it.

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
        """The payoff to each player."""
        return self.branch.payoffs

    @property
    def payoff(self) -> RationalFunction:
        """The payoff to the population, or to the row player."""
        return self.branch.payoffs[0]

    @property
    def _by_key(self) -> dict[Hashable, RationalFunction]:
        keys = self._labels[0] if len(self._labels) == 1 else share_columns(self._labels)
        return dict(zip(keys, chain(*self.branch.shares), strict=True))

    def __getitem__(self, key: Hashable) -> RationalFunction:
        # A population holds each label as both `row` and `col`, so its labels go on to `_by_key`.
        holders = [shares for shares in (self.row, self.col) if key in shares]
        if len(holders) == 1:
            return holders[0][key]
        return self._by_key[key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._by_key)

    def __len__(self) -> int:
        return sum(map(len, self._labels))

    def __repr__(self) -> str:
        return repr(self._by_key)


@dataclass(frozen=True, repr=False, eq=False)
class Regime(Report):
    """A regime is a part of the ranges in which the same equilibria follow the same formulas.

    With one range it runs from `low` to `high`, and `includes_low` and `includes_high` say which
    ends belong to it. With two, those are None.

    `named` has the equilibria that define it: each ESS, or with two players each extreme
    equilibrium. It is None where a payoff divides by zero. `where` is `condition` as it prints.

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
        """The name in a sweep's `regime` column, or "undefined" if a payoff divides by zero."""
        if self.named is None:
            return UNDEFINED_NAME
        return regime_name(supports_name(self._labels, branch.supports) for branch in self.named)

    @property
    def formulas(self) -> tuple[Formulas, ...]:
        """The formulas of each ESS, or with two players of each extreme equilibrium."""
        return tuple(Formulas(self._labels, branch) for branch in self.named or ())

    @property
    def condition(self) -> str:
        """The condition on the parameters, such as "V < C", which holds within the ranges."""
        return "".join(map(str, self.where.parts))

    def to_table(self) -> Table:
        return Table(regime_headings(self._labels, self._players), self.printed_rows())

    def printed_rows(self) -> Iterator[list[object]]:
        """Yield a row for each equilibrium. Only the first says which regime this is."""
        if not self.named:
            yield [self.where, self.name, None, None]
            return
        leading: list[object] = [self.where]
        # With two players, the name would only repeat the equilibria.
        if len(self._labels) == 1:
            leading.append(self.name)
        for branch in self.named:
            mixes = []
            for labels, shares in zip(self._labels, branch.shares, strict=True):
                mixes.append(mixture(labels, [in_print(share) for share in shares]))
            payoffs = [in_print(payoff) for payoff in branch.payoffs]
            yield [*leading, *mixes, tuple_of(payoffs) if len(payoffs) > 1 else payoffs[0]]
            leading = [None] * len(leading)


def regime_headings(labels: tuple[Labels, ...], players: Labels) -> list[str]:
    """Return the headings over `Regime.printed_rows`."""
    if len(labels) == 1:
        return ["where", "regime", "ESS", "payoff"]
    return ["where", *map(str, players), "payoffs"]


def in_print(function: RationalFunction) -> Fraction | Math:
    """Return a formula as a table's cell. 0 and 1 stay numbers, so that a mix can omit them."""
    # Calling a constant formula with no arguments gives its value.
    return function() if function in (0, 1) else Math(str(function), function.to_latex())
