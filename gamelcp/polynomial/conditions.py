"""This writes a set of equilibria as a few short conditions on the probabilities.

Shares that are the same all over the set are `fixed`. The rest are tied by the set's equations and
inequalities, leaving out that each is at least 0 and that each mix sums to 1. That sum allows many
ways to write one condition, and a short one is sought, one player at a time. For example, if p and
q are the chances of two players' second strategies, then pq - p - q + 3/4 = 0 is better written in
their first strategies' chances, whose product is 1/4.

An irrational point has the equations of its support, and bounds that pick it out to 20 decimals.
All the players' strategies are numbered in turn. `budget` holds the time limit.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.games.form import StrategicForm
from gamelcp.polynomial.earnings import Earnings, Support
from gamelcp.polynomial.extents import share_extents
from gamelcp.polynomial.roots import Root
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    as_fraction,
    as_rational,
    at_least_zero,
    ring,
    variables_of,
    zero,
)
from gamelcp.semialgebraic.regions import Region
from gamelcp.semialgebraic.systems import System

# A polynomial with more terms than this is not worth trying to shorten.
_MOST_TERMS = 200


class Description(NamedTuple):
    """`fixed` has the played shares that do not vary, by number. `constraints` tie the others."""

    fixed: dict[int, Fraction]
    constraints: list[Constraint]


def description_of(game: StrategicForm, piece: Root | Region, budget: Budget) -> Description:
    earnings = Earnings(game)
    if isinstance(piece, Region):
        return _of_region(earnings, piece, budget)
    extents = enumerate(share_extents(piece, budget))
    fixed = {number: least for number, (least, most) in extents if least and least == most}
    return Description(fixed, list(_around_root(earnings, piece, fixed, budget)))


def _with_fixed(earnings: Earnings, support: Support, fixed: dict[int, Fraction]) -> System:
    """Return the system in which the mixes sum to 1, and only these shares are known besides."""
    shares, sums = earnings.simplices(support)
    values = [
        share * 0 + as_rational(fixed[at]) if at in fixed else share
        for at, share in enumerate(shares)
    ]
    system = System(tuple(values), ())
    for total, _ in sums:
        if not (equation := system.in_free(total)).is_constant():
            system = system.solved(equation)
    return system


def _of_region(earnings: Earnings, region: Region, budget: Budget) -> Description:
    coordinates, support = region.system.coordinates, earnings.support_of(region.support)
    fixed = {
        number: as_fraction(coordinate.leading_coefficient())
        for number, coordinate in enumerate(coordinates)
        if coordinate.is_constant() and not coordinate.is_zero()
    }
    constraints, known = [], _with_fixed(earnings, support, fixed)
    for equation in region.system.linear_equations:
        if not (new := known.in_free(equation.polynomial)).is_zero():
            constraints.append(equation)
            known = known.solved(new)
    bounds = {_monic(coordinate) for coordinate in coordinates if not coordinate.is_constant()}
    constraints += [
        constraint
        for constraint in region.system.constraints
        if constraint.is_equation or _monic(constraint.polynomial) not in bounds
    ]
    return Description(
        fixed,
        [shortened(each, _numbered(earnings, support), fixed, budget) for each in constraints],
    )


def _monic(polynomial: Polynomial) -> str:
    """Return a text that is the same for all positive multiples of a polynomial."""
    return str(polynomial / abs(polynomial.leading_coefficient()))


def _around_root(
    earnings: Earnings, root: Root, fixed: dict[int, Fraction], budget: Budget
) -> Iterator[Constraint]:
    if not root.error:
        return
    gains, symbols = earnings.gains(root.support, budget), ring(earnings.count).gens()
    values = {number: as_rational(share) for number, share in fixed.items()}
    for number in earnings.numbers([played[1:] for played in root.support]):
        tie = zero(gains[number].subs(values))
        equation = shortened(tie, _numbered(earnings, root.support), fixed, budget)
        if not equation.polynomial.is_zero():
            yield equation
    extents = share_extents(root, budget)
    for number in earnings.numbers([played[1:] for played in root.support]):
        least, most = extents[number]
        if least is not None and most is not None and least != most:
            yield at_least_zero(symbols[number] - as_rational(least))
            yield at_least_zero(as_rational(most) - symbols[number])


def _numbered(earnings: Earnings, support: Support) -> list[list[int]]:
    pairs = zip(earnings.offsets, support, strict=True)
    return [[offset + strategy for strategy in played] for offset, played in pairs]


def shortened(
    constraint: Constraint,
    mixes: Sequence[Sequence[int]],
    fixed: dict[int, Fraction],
    budget: Budget,
) -> Constraint:
    """In each mix, leave out the share whose replacement by the rest gives the fewest terms.

    Each of the `mixes` has the numbers of the strategies that one player uses.
    """
    polynomial = constraint.polynomial
    symbols = polynomial.context().gens()
    for numbers in mixes:
        varying = [number for number in numbers if number not in fixed]
        if len(polynomial) > _MOST_TERMS or not set(varying) & set(variables_of(polynomial)):
            continue
        total = as_rational(1 - sum(fixed.get(number, Fraction(0)) for number in numbers))
        excess = sum(symbols[number] for number in varying) - total
        forms = [polynomial]
        for number in budget.over(reversed(varying)):
            values: Sequence[Polynomial] = [
                *symbols[:number],
                symbols[number] - excess,
                *symbols[number + 1 :],
            ]
            forms.append(polynomial.compose(*values))
        polynomial = min(forms, key=_length)
    return Constraint(polynomial, constraint.relation)


def _length(polynomial: Polynomial) -> int:
    """Count the probabilities that are written."""
    return sum(int(power > 0) for powers in polynomial.monoms() for power in powers)
