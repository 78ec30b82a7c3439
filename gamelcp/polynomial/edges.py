"""This solves a support in which one player mixes two strategies, and no one else mixes.

Such a support is an edge, and has one equation. It is homogeneous in the two shares, so its sign
depends only on the odds, which are one share over the other. Descartes' rule of signs isolates the
roots with odds below 1, with each strategy in turn as the rarer, and even odds are tried directly.
So a tiny share keeps its digits, and groups can have thousands of members.

For example, the gain x1^2 - 2 x0^2 has the odds t = x0 / x1 at the root of 1 - 2 t^2. So t =
0.7071, and x0 = 0.4142. All the players' strategies are numbered in turn. `budget` holds the time
limit.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, real_roots, sign_at
from gamelcp.arithmetic.algebraic import Polynomial as OddsPolynomial
from gamelcp.arithmetic.descartes import Isolated, isolated_roots
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.polynomial.roots import Root, in_odds

# Irrational odds are known to this many bits.
_BITS = 200
# At that many bits, a fraction with a denominator up to this stands out from its neighbours.
_LONGEST_DENOMINATOR = 1 << (_BITS // 2 - 10)
# Factoring shows every rational root, but cannot be interrupted, and past this degree it is slow.
_FACTORED_DEGREE = 300


def roots_on_edge(
    gain: Polynomial,
    edge: Sequence[int],
    played: Sequence[int],
    sizes: Sequence[int],
    budget: Budget,
) -> Iterator[Root]:
    """Yield the roots strictly inside an edge, along which the gain must not always be 0.

    `played` has the edge's two strategies and the other players'. `sizes` counts each one's all.
    """

    def root_at(rarer: int, odds: Fraction) -> Root:
        weights = [Fraction(number in played) for number in range(sum(sizes))]
        weights[rarer] = odds
        return Root.of(weights, sizes, Fraction(0))

    # At even odds all the monomials are equal.
    if sum(gain.coeffs()) == 0:
        yield root_at(edge[0], Fraction(1))
    for rarer in edge:
        for odds in _roots_below_one(in_odds(gain, rarer), budget):
            if isinstance(odds, Fraction):
                yield root_at(rarer, odds)
            else:
                near = root_at(rarer, odds.enclosure[0])
                yield Root(near.profile, Fraction(1, 1 << _BITS), odds=odds)


def _roots_below_one(polynomial: OddsPolynomial, budget: Budget) -> Iterator[Real]:
    """Yield the roots between 0 and 1, each as a fraction or to a relative error below 2^-_BITS."""
    is_quick = polynomial.degree() <= _FACTORED_DEGREE
    _, factors = polynomial.factor() if is_quick else polynomial.factor_squarefree()
    for factor, _ in factors:
        if factor.degree() == 1:
            yield from real_roots(factor, Fraction(0), Fraction(1), budget)
            continue
        for isolated in isolated_roots(factor, Fraction(0), Fraction(1), budget):
            yield isolated.low if isolated.low == isolated.high else _narrowed(isolated, budget)


def _narrowed(isolated: Isolated, budget: Budget) -> Real:
    """Halve the interval round a root until it is known to `_BITS` bits."""
    root = AlgebraicNumber(*isolated)
    low, high = root.enclosure
    while (high - low) * (1 << _BITS) > low:
        budget.check()
        root.narrow()
        low, high = root.enclosure
    # A polynomial that was not factored may have a rational root.
    simple = low.limit_denominator(_LONGEST_DENOMINATOR)
    if low <= simple <= high and sign_at(isolated.polynomial, simple) == 0:
        return simple
    return root
