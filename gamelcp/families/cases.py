"""This finds every course that a family's code can take, so that it can be stored as formulas.

The code is run on symbols, as in `parametric/tracing`, but at no particular point. At a comparison,
Z3 says which signs the earlier ones leave open, and the code is run again for each of those. Signs
that lead to the same result are then joined.

For example, the payoff max(t, 1) has two cases. It is 1 where t - 1 < 0, and t where t - 1 >= 0.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from gamelcp.arithmetic.formulas import DividesByZero
from gamelcp.arithmetic.rational_functions import Polynomial, RationalFunction
from gamelcp.budget import Budget
from gamelcp.errors import NeedsSweep
from gamelcp.families.question import Undefined, traced
from gamelcp.parametric.tracing import Trace, Value
from gamelcp.semialgebraic.nlsat import satisfying_values
from gamelcp.semialgebraic.polynomials import Constraint, Relation, Undecided

# Each comparison can triple the cases. A search gives up after this many signs, counting those of
# every run, or once its results have this many characters. Either takes some seconds.
_MOST_SIGNS, _MOST_TEXT = 3000, 1_000_000
# Z3 gives up after this much work. The sign then counts as open, which at worst adds an empty case.
_EFFORT = 100_000

Signs = tuple[tuple[Polynomial, int], ...]


class Condition(NamedTuple):
    """This says that a polynomial has one of these signs."""

    polynomial: RationalFunction
    signs: tuple[int, ...]


class Case(NamedTuple):
    """Where all the conditions hold, the code returns `result`, or else fails with `error`."""

    conditions: tuple[Condition, ...]
    result: object
    error: str | None = None


class _Fork(BaseException):
    """A run has met a sign that is open. It is no Exception, so the user's code lets it pass."""

    def __init__(self, polynomial: Polynomial, signs: list[int]) -> None:
        self.polynomial, self.signs = polynomial, signs


class CaseSearch:
    """`build` takes the parameters that have these `names`, and returns plain data."""

    def __init__(
        self, build: Callable[[Mapping[str, Value]], object], names: tuple[str, ...]
    ) -> None:
        self._build, self._names = build, names
        self._signs, self._text = 0, 0

    def cases(self, chosen: Signs = ()) -> list[Case]:
        """Return the cases that follow from the signs that have been `chosen`."""
        trace = Trace(self._names, partial(self._sign, chosen))
        try:
            result = traced(self._build, trace)
            self._text += len(repr(result))
            return [Case((), result)]
        except (DividesByZero, Undefined) as error:
            return [Case((), None, str(error))]
        except _Fork as fork:
            polynomial, signs = fork.polynomial, fork.signs
        following = {sign: self.cases((*chosen, (polynomial, sign))) for sign in signs}
        cases = []
        for sign, later in following.items():
            alike = tuple(other for other in signs if following[other] == later)
            if len(alike) == len(signs):
                return later
            if sign == alike[0]:
                condition = Condition(RationalFunction(polynomial, trace.one, self._names), alike)
                cases += [case._replace(conditions=(condition, *case.conditions)) for case in later]
        return cases

    def _sign(self, chosen: Signs, polynomial: Polynomial) -> int:
        """Return the one sign that the chosen ones allow, or raise `_Fork` if they allow more."""
        self._signs += 1
        if self._signs > _MOST_SIGNS or self._text > _MOST_TEXT:
            raise NeedsSweep("its comparisons make too many cases")
        for earlier, sign in chosen:
            if earlier == polynomial:
                return sign
        signs = [sign for sign in (-1, 0, 1) if _is_possible((*chosen, (polynomial, sign)))]
        if len(signs) > 1:
            raise _Fork(polynomial, signs)
        if not signs:
            raise Undefined("no values of the parameters lead here")
        return signs[0]


def _is_possible(signs: Signs) -> bool:
    constraints = [
        Constraint(sign * each, Relation.POSITIVE) if sign else Constraint(each, Relation.ZERO)
        for each, sign in signs
    ]
    try:
        return satisfying_values(constraints, Budget(), _EFFORT) is not None
    except Undecided:
        return True
