"""In games of many players and of groups, payoffs are polynomials. Their lists share two things.

An equilibrium may be irrational, such as a share of sqrt(1/2). It is then enclosed: it is given as
fractions, and is proved to lie within a `radius` of them. Its payoffs are then known only to within
an error, so Pareto efficiency is judged on an `Enclosure`, which is the payoffs with that error.

A support may hold equilibria that could not be described, such as a continuum. It is then
unsettled, and a note under the table names it.

`form` is the game's plain data. `only` is a word such as "pure" if the list is of just those.
`budget.over` checks the time limit before each item.
"""

from collections.abc import Iterator
from typing import TypeVar

from gamelcp.arithmetic.numbers import ZERO
from gamelcp.budget import Budget
from gamelcp.errors import counted, listing
from gamelcp.games.form import StrategicForm
from gamelcp.games.pareto import Enclosure, efficiency
from gamelcp.games.regret import payoff_error
from gamelcp.reporting.table import Phrase
from gamelcp.results.base_set import BaseEquilibriumSet, Columns
from gamelcp.results.regime_names import supports_name
from gamelcp.results.strategic import StrategicEquilibrium

Item = TypeVar("Item", bound=StrategicEquilibrium, covariant=True)


class PolynomialSet(BaseEquilibriumSet[Item]):
    """A list that may hold enclosed equilibria, and may leave supports unsettled."""

    form: StrategicForm

    def _refinements(self, budget: Budget) -> Columns:
        """Efficiency needs all the equilibria to compare with, so it is None in any other list."""
        efficient: list[bool | None] = [None] * len(self)
        if self.complete and not self.only:
            enclosures = [
                Enclosure(item.payoffs, payoff_error(self.form, item.profile, item.radius or ZERO))
                for item in budget.over(self)
            ]
            efficient = efficiency(enclosures, budget)
        strict = [item.is_strict for item in budget.over(self)]
        return {"is_strict": strict, "pareto_efficient": efficient}

    def _notes(self, extra: Columns) -> Iterator[str | Phrase]:
        names = [supports_name(self.form.labels, support) for support in self.found.unsettled]
        if names:
            yield f"Not settled: {counted(len(names), 'support')}, {listing(names, '({})'.format)}."
