"""This is the simplex method with Bland's rule, on numbers that may be formulas.

V. Chvatal, "Linear Programming", 1983. Every variable is at least 0. A dictionary gives each basic
variable as a constant plus multiples of the others, and the current vertex has those others at 0.

Which pivot is taken proves nothing, so it is chosen by `peek`, which leaves no guard. Only the row
or the column that shows a result is read by `sign`. Dividing by a pivot leaves a guard too. So the
result holds for all parameters at which those few signs are the same.

For example, let x + y = 1, and require x >= t. With t = 2 the slack x - t ends as 1 - t - y. Its
constant is negative and so is its one coefficient, so the system is empty, under the guard t > 1.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from gamelcp.budget import Budget
from gamelcp.parametric.tracing import Symbolic, Value, guard, peek, sign

# A linear form has a coefficient for each variable, and its constant at ONE. A point is a form too,
# with its coordinates by variable. Whatever is 0 for all parameters is left out.
Form = dict[int, Value]
ONE = -1
# The slacks of added inequalities are numbered from here, above any variable of the caller's.
_FIRST_SLACK = 10**9


def plus(first: Mapping[int, Value], second: Mapping[int, Value], factor: Value = 1) -> Form:
    """Return the first form plus a multiple of the second."""
    total = dict(first)
    for variable, coefficient in second.items():
        total[variable] = total.get(variable, Fraction(0)) + factor * coefficient
        if not isinstance(total[variable], Symbolic) and total[variable] == 0:
            del total[variable]
    return total


def value_at(form: Mapping[int, Value], point: Mapping[int, Value]) -> Value:
    terms = (coefficient * point[key] for key, coefficient in form.items() if key in point)
    return sum(terms, Fraction(0))


class Polyhedron:
    """This holds a vertex of a system. A method that adds to it says whether any point is left."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._rows: dict[int, Form] = {}
        self._zeros: frozenset[int] = frozenset()
        self._next_slack = _FIRST_SLACK

    def copy(self) -> "Polyhedron":
        copy = Polyhedron(self._budget)
        vars(copy).update(vars(self), _rows=dict(self._rows))
        return copy

    def define(self, variable: int, form: Form) -> bool:
        """Add a variable that equals this form, which must therefore be at least 0."""
        self._rows[variable] = self._expressed(form)
        return self._restore()

    def require(self, form: Form, is_equation: bool = False) -> bool:
        """Require a form to be at least 0, or to be 0."""
        slack, self._next_slack = self._next_slack, self._next_slack + 1
        self._rows[slack] = self._expressed(form)
        return self.hold_at_zero(slack) if is_equation else self._restore()

    def hold_at_zero(self, variable: int) -> bool:
        if variable in self._rows:
            row = self._rows[variable]
            usable = [other for other, entry in row.items() if other != ONE and peek(entry)]
            if usable:
                # A pivot that is a plain number needs no guard.
                self._pivot(variable, min(usable, key=lambda at: isinstance(row[at], Symbolic)))
            else:
                guard(self._rows.pop(variable).values())
                if sign(row.get(ONE, 0)):
                    return False
        self._zeros |= {variable}
        for basic, row in self._rows.items():
            if variable in row:
                self._rows[basic] = {other: row[other] for other in row if other != variable}
        return self._restore()

    def can_be_positive(self, variable: int, is_guarded: bool = False) -> bool:
        """Say whether a variable can be above 0. A yes leaves guards only if that is asked for."""
        if not self.can_be_negative({variable: Fraction(-1)}, is_enough=True):
            return False
        if is_guarded:
            guard(row.get(ONE, 0) for row in self._rows.values())
            # Where the variable has no upper bound, a ray shows it, and its column is guarded.
            guard([self._expressed({variable: Fraction(1)}).get(ONE, 0)])
        return True

    def can_be_negative(self, form: Form, is_enough: bool = False) -> bool:
        """Move to a vertex at which the form is least, and say whether it can be below 0.

        If any such vertex `is_enough`, stop at the first. A no always leaves guards.
        """
        while True:
            objective = self._expressed(form)
            is_negative = peek(objective.get(ONE, 0)) < 0
            falling = [at for at, entry in objective.items() if at != ONE and peek(entry) < 0]
            if is_negative and (is_enough or not falling):
                return True
            if not falling:
                guard(objective.values())
                return False
            entering = min(falling)
            leaving = self._blocking(entering)
            if leaving is None:
                guard(row.get(entering, 0) for row in (objective, *self._rows.values()))
                return True
            self._pivot(leaving, entering)

    def vertex(self, variables: Iterable[int]) -> Form:
        """Return these coordinates of the current vertex, with guards that keep it feasible."""
        values = {basic: row[ONE] for basic, row in self._rows.items() if sign(row.get(ONE, 0))}
        return {ONE: Fraction(1)} | {at: values[at] for at in variables if at in values}

    def _expressed(self, form: Form) -> Form:
        """Return the form in the variables that are not basic."""
        total = {
            at: entry
            for at, entry in form.items()
            if at not in self._rows and at not in self._zeros
        }
        for variable in form.keys() & self._rows.keys():
            total = plus(total, self._rows[variable], form[variable])
        return total

    def _blocking(self, entering: int) -> int | None:
        """Return the lowest basic variable that falls to 0 first as this one rises, if any does."""
        first, least = None, None
        for basic in sorted(self._rows):
            row = self._rows[basic]
            if peek(row.get(entering, 0)) < 0:
                # Each ratio is kept as a top and a positive bottom, since dividing leaves a guard.
                top, bottom = row.get(ONE, Fraction(0)), -row[entering]
                if least is None or peek(top * least[1] - least[0] * bottom) < 0:
                    first, least = basic, (top, bottom)
        return first

    def _restore(self) -> bool:
        """Pivot until no basic variable is negative, by the dual method. Fail if one must be."""
        while negative := [at for at, row in self._rows.items() if peek(row.get(ONE, 0)) < 0]:
            row = self._rows[min(negative)]
            rising = [at for at, entry in row.items() if at != ONE and peek(entry) > 0]
            if not rising:
                guard(row.values())
                return False
            self._pivot(min(negative), min(rising))
        return True

    def _pivot(self, leaving: int, entering: int) -> None:
        self._budget.check()
        old = self._rows.pop(leaving) | {leaving: Fraction(-1)}
        factor = Fraction(-1) / old.pop(entering)
        solved = {variable: entry * factor for variable, entry in old.items()}
        for basic, row in self._rows.items():
            if entering in row:
                self._budget.work += len(solved)
                rest = {variable: row[variable] for variable in row if variable != entering}
                self._rows[basic] = plus(rest, solved, row[entering])
        self._rows[entering] = solved
