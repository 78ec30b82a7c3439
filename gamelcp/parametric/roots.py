"""This module puts the real roots of many polynomials in order, exactly, with each root once."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cmp_to_key

from gamelcp.arithmetic.algebraic import Polynomial as Univariate
from gamelcp.arithmetic.algebraic import Real, bounds_of, real_roots
from gamelcp.arithmetic.numbers import to_float
from gamelcp.budget import Budget


def roots_between(
    polynomials: Iterable[Univariate],
    low: Real,
    high: Real,
    budget: Budget,
    is_wanted: Callable[[int, Real], bool] = lambda position, root: True,
) -> list[Real]:
    """Return the roots strictly between `low` and `high`, in order.

    A root is kept if it `is_wanted` as that of the polynomial at some position in the list. A
    polynomial that is zero everywhere counts as having none.
    """
    factors: dict[str, Univariate] = {}
    owners: dict[str, list[int]] = defaultdict(list)
    # Different irreducible factors share no root, so each root is found just once.
    for position, polynomial in enumerate(budget.over(polynomials)):
        if polynomial.degree() > 0:
            _, factorisation = polynomial.factor()
            for factor, _ in factorisation:
                key = str(factor.coeffs())
                factors[key] = factor
                owners[key].append(position)
    roots = []
    for key, factor in budget.over(factors.items()):
        for root in real_roots(factor, low, high, budget):
            if any(is_wanted(position, root) for position in owners[key]):
                roots.append(root)

    def compare(one: Real, other: Real) -> int:
        budget.check()
        return -1 if one < other else 1

    # After a sort by floats, the exact one has little left to do.
    roots.sort(key=lambda root: to_float(bounds_of(root)[0]))
    return sorted(roots, key=cmp_to_key(compare))
