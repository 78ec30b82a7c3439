"""The Wu-Ritt method splits a system of polynomial equations into triangular ones, called chains.

Wu Wen-tsün, "Basic principles of mechanical theorem proving in elementary geometries", Journal of
Automated Reasoning 2, 1986. It is Gaussian elimination for polynomials. Pick a variable, and an
equation of least degree in it, the pivot. The coefficient of its highest power is called its
initial. Where that is not zero, dividing by the pivot lowers the other equations' degrees, until
only one has the variable. Where it is zero, the pivot has a lower degree, and that case is taken
separately. So is each factor of an equation, and the case in which the last pivot's derivative is
zero.

Each link of a chain binds one variable, which the later links do not have. Its derivative by that
variable is not zero. So by the implicit function theorem, a chain's real points are a smooth
manifold, with a dimension for each unbound variable, or else there are none. No two chains share a
point.

For example, take x - y = 0 and xy - z = 0, with y > 0. The first binds x, and turns the second into
y^2 - z = 0, which binds z. That is one chain, a curve on which y is free.

`budget` holds the time limit.
"""

from collections.abc import Iterator, Sequence
from math import prod
from typing import NamedTuple

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Relation,
    checked,
    coefficients_in,
    degree_in,
    factors_of,
    nonzero,
    variables_of,
    with_solved,
    zero,
)


class Link(NamedTuple):
    """This equation binds a variable. `coefficients` are those of the variable's powers."""

    variable: int
    polynomial: Polynomial
    coefficients: list[Polynomial]

    @property
    def is_linear(self) -> bool:
        return len(self.coefficients) == 2


class Chain(NamedTuple):
    """This is where every link's polynomial is zero, and none of the `assumed` ones is.

    Those are irreducible, are filed under their text, and have no variable that a linear link
    binds.
    """

    links: tuple[Link, ...]
    assumed: dict[str, Polynomial]

    def reduced(self, polynomial: Polynomial, budget: Budget) -> Polynomial:
        """Take out the linear links' variables, in a way that keeps the sign on the chain."""
        for link in self.links:
            if link.is_linear:
                polynomial = with_solved(polynomial, link.variable, link.coefficients, budget)
        return polynomial

    def remainder(self, budget: Budget) -> list[Constraint]:
        """Return what the chain asks of the variables that no linear link binds."""
        equations = [link.polynomial for link in self.links if not link.is_linear]
        reduced = (zero(self.reduced(equation, budget)) for equation in equations)
        return [*reduced, *map(nonzero, self.assumed.values())]

    def completed(self, point: Point) -> Point:
        """Fill in the linear links' variables, at a point that meets the `remainder`."""
        for link in reversed(self.links):
            if link.is_linear:
                constant, slope = link.coefficients
                point = point.with_ratio(link.variable, -constant, slope)
        return point

    def slope_along(self, free: int, polynomial: Polynomial) -> Polynomial:
        """Return a nonzero multiple of a polynomial's derivative along the chain, by one variable.

        This is implicit differentiation. `direction` has each variable's rate of change.
        """
        direction = {free: polynomial**0}

        def rate(function: Polynomial) -> Polynomial:
            return sum(function.derivative(each) * speed for each, speed in direction.items())

        for link in reversed(self.links):
            change, slope = rate(link.polynomial), link.polynomial.derivative(link.variable)
            direction = {variable: speed * slope for variable, speed in direction.items()}
            direction[link.variable] = -change
        return rate(polynomial)

    def assuming(self, polynomials: Sequence[Polynomial], budget: Budget) -> "Chain | None":
        """Return the chain on which these are not zero either, or None if one always is."""
        assumed = dict(self.assumed)
        for polynomial in polynomials:
            sign, factors = factors_of(polynomial, budget)
            if sign == 0:
                return None
            assumed |= {str(factor): factor for factor, _ in factors}
        return Chain(self.links, assumed)


def chains_of(constraints: Sequence[Constraint], budget: Budget) -> Iterator[Chain]:
    """Yield chains that hold every point of the set. Signs are ignored, except that of zero."""
    equations = [each.polynomial for each in constraints if each.is_equation]
    strict = (Relation.POSITIVE, Relation.NONZERO)
    never_zero = [each.polynomial for each in constraints if each.relation in strict]
    return _factored(Chain((), {}).assuming(never_zero, budget), [], equations, None, budget)


def _factored(
    chain: Chain | None,
    irreducible: list[Polynomial],
    others: list[Polynomial],
    variable: int | None,
    budget: Budget,
) -> Iterator[Chain]:
    """Take a case for each factor of the `others`, and go on to eliminate the `variable`."""
    if chain is None:
        return
    choices = []
    for equation in others:
        sign, factors = factors_of(equation, budget)
        if sign != 0:
            choices.append([factor for factor, _ in factors if str(factor) not in chain.assumed])
    if not all(choices) or any(str(equation) in chain.assumed for equation in irreducible):
        return
    irreducible = [*irreducible, *(factors[0] for factors in choices if len(factors) == 1)]
    products = [factors for factors in choices if len(factors) > 1]
    if not products:
        equations = list({str(equation): equation for equation in irreducible}.values())
        yield from _eliminated(chain, equations, variable, budget)
        return
    first, *rest = products
    waiting = [prod(factors) for factors in rest]
    for position, factor in enumerate(first):
        # To keep the cases apart, each one assumes that the factors before it are not zero.
        case = chain.assuming(first[:position], budget)
        yield from _factored(case, [*irreducible, factor], waiting, variable, budget)


def _eliminated(
    chain: Chain, equations: list[Polynomial], variable: int | None, budget: Budget
) -> Iterator[Chain]:
    """Take one step with a pivot. A `variable` that is under way is finished before any other."""
    if not equations:
        yield chain
        return
    link = _pivot(equations, variable)
    variable, pivot, initial = link.variable, link.polynomial, link.coefficients[-1]
    others = [equation for equation in equations if equation is not pivot]
    without = [equation for equation in others if not degree_in(equation, variable)]
    within = [equation for equation in others if degree_in(equation, variable)]
    usual = chain.assuming([initial], budget)
    assert usual is not None  # An initial is not the zero polynomial.
    if link.is_linear:
        solved = [with_solved(each, variable, link.coefficients, budget) for each in within]
        yield from _factored(_with_linear(usual, link, budget), without, solved, None, budget)
    elif within:
        remainders = [_pseudo_remainder(equation, link, budget) for equation in within]
        yield from _factored(usual, [*without, pivot], remainders, variable, budget)
    else:
        slope = pivot.derivative(variable)
        smooth = usual._replace(links=(*usual.links, link)).assuming([slope], budget)
        yield from _factored(smooth, without, [], None, budget)
        # An irreducible polynomial in one variable has no repeated root.
        if len(variables_of(pivot)) > 1:
            yield from _factored(usual, equations, [slope], variable, budget)
    if len(usual.assumed) > len(chain.assumed):
        highest = initial * pivot.context().gen(variable) ** (len(link.coefficients) - 1)
        yield from _factored(chain, others, [initial, pivot - highest], variable, budget)


def _pivot(equations: list[Polynomial], under_way: int | None) -> Link:
    """Choose a low degree, and then a simple initial, since that keeps the polynomials short."""
    pairs = [(variable, equation) for equation in equations for variable in variables_of(equation)]
    pairs = [pair for pair in pairs if pair[0] == under_way] or pairs
    least = min(degree_in(equation, variable) for variable, equation in pairs)
    links = (
        Link(variable, equation, coefficients_in(equation, variable))
        for variable, equation in pairs
        if degree_in(equation, variable) == least
    )

    def cost(link: Link) -> tuple[int, int, int]:
        initial = link.coefficients[-1]
        return initial.total_degree(), len(initial), len(link.polynomial)

    return min(links, key=cost)


def _with_linear(chain: Chain, link: Link, budget: Budget) -> Chain | None:
    """Add a linear link, and take its variable out of what is assumed."""
    kept, changed = {}, []
    for text, polynomial in chain.assumed.items():
        if degree_in(polynomial, link.variable):
            changed.append(with_solved(polynomial, link.variable, link.coefficients, budget))
        else:
            kept[text] = polynomial
    return Chain((*chain.links, link), kept).assuming(changed, budget)


def _pseudo_remainder(polynomial: Polynomial, pivot: Link, budget: Budget) -> Polynomial:
    """Cancel the highest powers against the pivot's. Multiplying by its initial avoids division."""
    symbol, degree = polynomial.context().gen(pivot.variable), len(pivot.coefficients) - 1
    while (excess := degree_in(polynomial, pivot.variable) - degree) >= 0:
        highest = coefficients_in(polynomial, pivot.variable)[-1] * symbol**excess
        cancelled = polynomial * pivot.coefficients[-1] - highest * pivot.polynomial
        polynomial = checked(cancelled, budget)
    return polynomial
