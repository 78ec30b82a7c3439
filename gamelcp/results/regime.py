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
from itertools import chain

from gamelcp.arithmetic.algebraic import Real
from gamelcp.families.question import Subject
from gamelcp.labelled.labels import Labels
from gamelcp.parametric.branches import Branch, Formula, Named
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Phrase, Table
from gamelcp.results.by_infoset import ByInfosetOf, by_action
from gamelcp.results.regime_rows import RegimeRows, branch_name, labels_of, mixes_on_path, name_of
from gamelcp.results.rows import share_columns


@dataclass(frozen=True, repr=False, eq=False)
class Formulas(Mapping[Hashable, Formula | None]):
    """This maps each strategy's label to its share in one equilibrium, as a formula.

    With two players the keys are like "row:T" and "col:L". A bare label works too, if only one
    player has it. In a tree the labels are like "Weak: Beer", and an action off the path has None.
    A continuous trait has the one key "trait".

    >>> mix = gl.catalog.family("hawk_dove").regimes(V=(1, 3), C=4)[0].formulas[0]
    >>> mix, mix.payoff
    ({'Hawk': V/4, 'Dove': (4 - V)/4}, V*(4 - V)/8)
    """

    _subject: Subject
    branch: Branch

    @property
    def _labels(self) -> tuple[Labels, ...]:
        return labels_of(self._subject)

    @property
    def name(self) -> str:
        """Its part of the regime's name, such as "Hawk+Dove" or "pooling on Beer"."""
        return branch_name(self._subject, self.branch)

    @property
    def row(self) -> dict[Hashable, Formula | None]:
        """The row player's shares, or the population's."""
        return dict(zip(self._labels[0], self.branch.shares[0], strict=True))

    shares = row

    @property
    def col(self) -> dict[Hashable, Formula | None]:
        """The column player's shares."""
        return dict(zip(self._labels[-1], self.branch.shares[-1], strict=True))

    @property
    def behaviour(self) -> ByInfosetOf[Formula] | None:
        """In a tree, the actions' probabilities by player and by information set on the path."""
        tree = self._subject.tree
        return None if tree is None else by_action(tree, mixes_on_path(tree, self.branch))

    @property
    def trait(self) -> Formula | None:
        """The singular point of a continuous trait, and None in any other kind of game."""
        return self.branch.shares[0][0] if self._subject.kind == "trait" else None

    @property
    def payoffs(self) -> tuple[Formula, ...]:
        """The payoff to each player."""
        return self.branch.payoffs

    @property
    def payoff(self) -> Formula | None:
        """The payoff to the population, or to the row player. A trait has none."""
        return self.branch.payoffs[0] if self.branch.payoffs else None

    @property
    def _by_key(self) -> dict[Hashable, Formula | None]:
        keys = self._labels[0] if len(self._labels) == 1 else share_columns(self._labels)
        return dict(zip(keys, chain(*self.branch.shares), strict=True))

    def __getitem__(self, key: Hashable) -> Formula | None:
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

    `named` has the equilibria that define it, such as each ESS. It is None where the game is
    undefined, as it is where a payoff divides by zero. `where` is `condition` as it prints.

    >>> first, second = gl.catalog.family("hawk_dove").regimes(V=(1, 5), C=4)
    >>> second.name, second.condition, second.low, second.includes_low
    ('Hawk', '4 <= V <= 5', Fraction(4, 1), True)
    """

    _subject: Subject
    named: Named
    where: Phrase
    low: Real | None = None
    high: Real | None = None
    includes_low: bool | None = None
    includes_high: bool | None = None

    @property
    def name(self) -> str:
        """The name that a sweep gives, or for a signalling game one like "pooling on Beer"."""
        return name_of(self._subject, self.named)

    @property
    def formulas(self) -> tuple[Formulas, ...]:
        """The formulas of each equilibrium that defines the regime."""
        return tuple(Formulas(self._subject, branch) for branch in self.named or ())

    @property
    def condition(self) -> str:
        """The condition on the parameters, such as "V < C", which holds within the ranges.

        It begins "part of" if the signs of the borders do not tell two regimes apart.
        """
        return "".join(map(str, self.where.parts))

    def to_table(self) -> Table:
        printer = RegimeRows(self._subject)
        rows = list(printer.rows(self.where, self.named))
        return Table(printer.headings, rows, "", list(printer.notes()))
