"""This covers a closed set by cells that are proved to be connected. The set lies in the unit cube.

A fibre is the part of the set in which all the variables but one have given values. If every fibre
along some variable is an interval, the set is connected just if its projection on the other
variables is. That is called its shadow. So the variables are taken away one by one, in three ways:

1. Let every constraint be linear in a variable. Once the sign of each one's slope is fixed, each is
   a lower or an upper bound on it. The shadow is where every lower bound is below every upper one.
   That is Fourier-Motzkin elimination.
2. With two variables left, any degree will do. By Thom's lemma, fibres are intervals once the signs
   of all the derivatives are fixed: Bochnak, Coste and Roy, "Real Algebraic Geometry", 1998. They
   can start or stop being empty only above a root of a resultant or of a leading coefficient, so
   one test between each two such roots shows the gaps in the shadow.
3. Variables that share no constraint are taken separately, since a product of connected sets is
   connected. Those with only linear constraints are convex, and need no test.

If none of these applies, `Undecided` is raised.

For an example of the first way, take y >= 0 and (2x - 1)^2 >= y + 1/4.
The shadow on x is (2x - 1)^2 >= 1/4, which has a gap around 1/2. So the cells are the parts with x
at most 1/2, and at least 1/2.

A cell is given by the constraints that it has besides the set's. `budget` holds the time limit.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations, pairwise, product

from gamelcp.arithmetic.algebraic import Real, between
from gamelcp.arithmetic.partition import Partition
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.semialgebraic.decisions import (
    Constraints,
    implies,
    is_empty,
    roots_of,
    without_redundant,
)
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Undecided,
    as_rational,
    at_least_zero,
    checked,
    coefficients_in,
    degree_in,
    distinct,
    factors_of,
    variables_in,
    variables_of,
    with_solved,
    zero,
)
from gamelcp.semialgebraic.systems import System, cases_of

Cell = list[Constraint]


def connected_parts(constraints: Constraints, budget: Budget) -> list[list[Cell]]:
    """Return the cells of each connected component of a set that is not empty."""
    cells = _cells(constraints, budget)
    components = Partition(len(cells), [])
    for first, second in combinations(range(len(cells)), 2):
        if components.are_joined(first, second):
            continue
        if not is_empty([*constraints, *cells[first], *cells[second]], budget):
            components.join([first, second])
    return [[cells[position] for position in group] for group in components.sets()]


def _cells(constraints: Constraints, budget: Budget) -> list[Cell]:
    """Cover a set that is not empty by connected cells, none of which is empty."""
    by_block = [_cells_of_block(block, budget) for block in _blocks(constraints)]
    return [list(chain(*choice)) for choice in product(*by_block)]


def _blocks(constraints: Constraints) -> list[list[Constraint]]:
    """Sort the constraints that are not linear, and those tied to them, into independent blocks."""
    users: dict[int, list[int]] = {}
    for position, constraint in enumerate(constraints):
        for variable in variables_of(constraint.polynomial):
            users.setdefault(variable, []).append(position)
    groups = Partition(len(constraints), users.values()).sets()
    blocks = ([constraints[position] for position in group] for group in groups)
    return [block for block in blocks if not all(each.is_linear for each in block)]


def _cells_of_block(block: list[Constraint], budget: Budget) -> list[Cell]:
    variables = variables_in(block)
    if len(variables) == 1:
        return _between_gaps(block, variables[0], None, budget)
    linear = [
        variable
        for variable in variables
        if all(degree_in(each.polynomial, variable) <= 1 for each in block)
    ]
    if linear:
        chosen = min(linear, key=lambda variable: _elimination_cost(block, variable))
        return list(_by_elimination(block, chosen, budget))
    if len(variables) > 2:
        raise Undecided
    x, y = sorted(variables, key=lambda at: -max(degree_in(each[0], at) for each in block))
    return list(_by_thom(block, x, y, budget))


def _elimination_cost(block: Constraints, variable: int) -> tuple[bool, int]:
    """Prefer a variable that an equation gives, and then one with few and simple slopes."""
    users = [each for each in block if degree_in(each.polynomial, variable)]
    degrees = sum(each.polynomial.derivative(variable).total_degree() for each in users)
    return not any(each.is_equation for each in users), degrees


def _with_signs(
    constraints: Constraints, polynomials: Sequence[Polynomial], budget: Budget
) -> Iterator[tuple[Cell, list[int]]]:
    """Cover the set by parts on which each polynomial, times its sign, is at least 0."""
    if not polynomials:
        yield [], []
        return
    first, *others = polynomials
    lasting = (
        sign for sign in (1, -1) if implies(constraints, at_least_zero(sign * first), budget)
    )
    if sign := next(lasting, None):
        choices: list[tuple[Cell, int]] = [([], sign)]
    else:
        choices = [([at_least_zero(sign * first)], sign) for sign in (1, -1)]
    for cut, sign in choices:
        for cell, signs in _with_signs([*constraints, *cut], others, budget):
            yield [*cut, *cell], [sign, *signs]


def _by_elimination(block: Constraints, variable: int, budget: Budget) -> Iterator[Cell]:
    symbol = block[0].polynomial.context().gen(variable)
    rest = [each for each in block if not degree_in(each.polynomial, variable)]
    users = [each for each in block if degree_in(each.polynomial, variable)]
    # With these bounds, the shadow is right even where a slope is zero.
    users = distinct([*users, at_least_zero(symbol), at_least_zero(1 - symbol)])
    slopes = [each.polynomial.derivative(variable) for each in users]
    for equation, slope in zip(users, slopes, strict=True):
        # An equation whose slope is never zero gives the variable outright.
        if equation.is_equation and is_empty([*block, zero(slope)], budget):
            linear = coefficients_in(equation.polynomial, variable)
            # In the shadow, the equation's own bounds must hold even where its slope is zero.
            if not is_empty([*rest, *map(zero, linear)], budget):
                continue
            solved = [
                Constraint(with_solved(each.polynomial, variable, linear, budget), each.relation)
                for each in users
            ]
            constant, _ = linear
            between_0_and_1 = at_least_zero(-constant * (slope + constant))
            yield from _cells_of_shadow([*rest, *solved, between_0_and_1], budget)
            return
    for cell, signs in _with_signs(block, slopes, budget):
        shadow = _shadow(users, variable, signs, budget)
        kept_signs = [
            at_least_zero(sign * slope) for sign, slope in zip(signs, slopes, strict=True)
        ]
        for more in _cells_of_shadow([*rest, *kept_signs, *shadow], budget):
            yield [*cell, *more]


def _shadow(
    users: Constraints, variable: int, signs: Sequence[int], budget: Budget
) -> list[Constraint]:
    """Return the constraints that each lower bound on the variable is below each upper one."""
    lower: list[list[Polynomial]] = []
    upper: list[list[Polynomial]] = []
    for user, sign in zip(users, signs, strict=True):
        # An equation is two inequalities.
        for side in (1, -1) if user.is_equation else (1,):
            bound = coefficients_in(side * user.polynomial, variable)
            (lower if side * sign > 0 else upper).append(bound)
    return [
        at_least_zero(checked(low_slope * high_constant - high_slope * low_constant, budget))
        for low_constant, low_slope in lower
        for high_constant, high_slope in upper
    ]


def _cells_of_shadow(shadow: Constraints, budget: Budget) -> Iterator[Cell]:
    """Factoring the shadow first keeps its degrees low."""
    symbols = tuple(shadow[0].polynomial.context().gens())
    for case in cases_of(System(symbols, tuple(_with_equations(shadow))), budget):
        constraints = [*case.linear_equations, *case.constraints]
        if constraints and not is_empty(constraints, budget):
            for cell in _cells(without_redundant(case.constraints, budget), budget):
                yield [*constraints, *cell]


def _with_equations(constraints: Constraints) -> Iterator[Constraint]:
    """Turn each pair of opposite inequalities into an equation."""
    keys = {constraint.key for constraint in constraints}
    for constraint in constraints:
        is_pinned = at_least_zero(-constraint.polynomial).key in keys
        yield zero(constraint.polynomial) if is_pinned else constraint


def _by_thom(block: Constraints, x: int, y: int, budget: Budget) -> Iterator[Cell]:
    derivatives = []
    for polynomial, _ in block:
        while degree_in(polynomial, y) > 1:
            polynomial = polynomial.derivative(y)
            derivatives.append(polynomial)
    for cell, _ in _with_signs(block, derivatives, budget):
        for strip in _between_gaps([*block, *cell], x, y, budget):
            yield [*cell, *strip]


def _between_gaps(constraints: Constraints, x: int, y: int | None, budget: Budget) -> list[Cell]:
    """Cut a set, whose fibres along y are intervals, at each gap in its shadow on x."""
    symbol = constraints[0].polynomial.context().gen(x)
    critical: set[Real] = {Fraction(0), Fraction(1)}
    for polynomial in _critical_polynomials(constraints, y, budget):
        if not polynomial.is_constant():
            critical.update(root for root in roots_of(polynomial, budget) if 0 < root < 1)
    cuts = [Fraction(-1)]
    for low, high in pairwise(sorted(critical)):
        middle = between(low, high)
        if is_empty([*constraints, zero(symbol - as_rational(middle))], budget):
            cuts.append(middle)
    strips = (
        [at_least_zero(symbol - as_rational(low)), at_least_zero(as_rational(high) - symbol)]
        for low, high in pairwise([*cuts, Fraction(2)])
    )
    return [strip for strip in strips if not is_empty([*constraints, *strip], budget)]


def _critical_polynomials(
    constraints: Constraints, y: int | None, budget: Budget
) -> Iterator[Polynomial]:
    """Yield polynomials in x, between whose roots the roots in y neither meet, split nor escape."""
    factors = {
        str(factor): factor
        for polynomial, _ in constraints
        for factor, _ in factors_of(polynomial, budget)[1]
    }
    curves = []
    for factor in factors.values():
        if y is None or not degree_in(factor, y):
            yield factor
            continue
        curves.append(factor)
        yield coefficients_in(factor, y)[-1]
        yield factor.resultant(factor.derivative(y), y)
    for first, second in budget.over(combinations(curves, 2)):
        yield first.resultant(second, y)
