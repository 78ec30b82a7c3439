"""The mixes with a given support at which all its strategies earn the same.

With two strategies they are the roots of one polynomial in the odds. With more, boxes are
halved until Taylor's expansion shows that one holds no root, or Krawczyk's test that it holds one.
All of it is in exact rationals. Polynomials are homogeneous in the shares.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from operator import add
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, real_roots, sign_at
from gamelcp.arithmetic.descartes import Isolated, isolated_roots
from gamelcp.arithmetic.formula_text import factored
from gamelcp.arithmetic.linalg import dot, inverse
from gamelcp.arithmetic.numbers import Vector, over_common_denominator
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.games.mixes import Mix

# An irrational root is known to this many bits.
BITS = 200
# At that many bits, a fraction with a denominator up to this stands out from its neighbours.
_LONGEST_DENOMINATOR = 1 << BITS // 2 - 10
# Factoring shows every rational root, but cannot be interrupted, and past this degree it is slow.
_FACTORED_DEGREE = 300
# A support is given up at a box of this radius, or after this many boxes.
_SMALLEST, _MOST_BOXES = Fraction(1, 1 << 22), 20_000


class Root(NamedTuple):
    """Each share is within `error` of that of `mix`.

    On an edge, `odds` is exactly the share of the rarer strategy over that of the other.
    """

    mix: Mix
    error: Fraction = Fraction(0)
    odds: AlgebraicNumber | None = None

    def rarer_first(self, strategies: Sequence[int]) -> list[int]:
        return sorted(strategies, key=self.mix.weights.__getitem__)

    def sign(self, polynomial: Polynomial) -> int | None:
        """The polynomial's sign at the root. None if the root is not known well enough to tell."""
        if self.odds is not None:
            return sign_at(in_odds(polynomial, *self.rarer_first(self.mix.support)), self.odds)
        polynomial = on_face(polynomial, self.mix.support)
        degree = int(max(polynomial.total_degree(), 0))
        value = Fraction(int(polynomial(*self.mix.weights)), sum(self.mix.weights) ** degree)
        # On the simplex no monomial has a slope above its degree.
        steepest = degree * len(self.mix.support) * int(sum(map(abs, polynomial.coeffs())))
        slack = self.error * steepest
        if slack and abs(value) <= slack:
            return None
        return (value > 0) - (value < 0)


def on_face(polynomial: Polynomial, support: Sequence[int]) -> Polynomial:
    return polynomial.subs(
        {at: 0 for at in range(polynomial.context().nvars()) if at not in support}
    )


def in_odds(polynomial: Polynomial, first: int, second: int) -> Any:
    """Along an edge, a positive multiple of it in one variable: the first share over the second."""
    from flint import fmpz_poly

    coefficients = [0] * (int(polynomial.total_degree()) + 1)
    for powers, coefficient in on_face(polynomial, (first, second)).to_dict().items():
        coefficients[int(powers[first])] = coefficient
    return fmpz_poly(coefficients)


def roots_on_edge(
    gain: Polynomial, support: Sequence[int], count: int, budget: Budget
) -> list[Root]:
    """In order of the first strategy's share. The gain is not 0 all along the edge."""
    roots = []
    if sum(gain.coeffs()) == 0:
        roots.append(Root(Mix.on(support, [1, 1], count)))
    for pair in (support, support[::-1]):
        for odds in _roots_below_one(in_odds(gain, *pair), budget):
            if isinstance(odds, Fraction):
                roots.append(Root(_mix(pair, [odds, Fraction(1)], count)))
            else:
                near = _mix(pair, [odds.enclosure[0], Fraction(1)], count)
                roots.append(Root(near, Fraction(1, 1 << BITS), odds))
    return sorted(roots, key=lambda root: root.mix.shares[support[0]])


def _roots_below_one(polynomial: Any, budget: Budget) -> Iterator[Real]:
    """The positive ones, each as a fraction or to a relative error below 2^-BITS."""
    is_quick = polynomial.degree() <= _FACTORED_DEGREE
    _, factors = polynomial.factor() if is_quick else polynomial.factor_squarefree()
    for factor, _ in factors:
        if factor.degree() == 1:
            yield from real_roots(factor, Fraction(0), Fraction(1), budget)
            continue
        for found in isolated_roots(factor, Fraction(0), Fraction(1), budget):
            yield found.low if found.low == found.high else _narrowed(found, budget)


def _narrowed(found: Isolated, budget: Budget) -> Real:
    root = AlgebraicNumber(*found)
    low, high = root.enclosure
    while (high - low) * (1 << BITS) > low:
        budget.check()
        root.narrow()
        low, high = root.enclosure
    # A polynomial that was not factored may have a rational root.
    simple = low.limit_denominator(_LONGEST_DENOMINATOR)
    if low <= simple <= high and sign_at(found.polynomial, simple) == 0:
        return simple
    return root


def _mix(support: Sequence[int], shares: Sequence[Fraction], count: int) -> Mix:
    return Mix.on(support, over_common_denominator(shares)[0], count)


def without_positive_factors(polynomial: Polynomial) -> Polynomial:
    """The same zeros inside the simplex, and fewer awkward ones on its boundary."""
    factors = [own for own, _ in factored(polynomial)[1]] if not polynomial.is_zero() else []
    return prod(
        (own for own in factors if min(own.coeffs()) < 0),
        start=polynomial * 0 + bool(factors or polynomial),
    )


class InnerRoots:
    """For three strategies or more. The coordinates are the shares of all but the first."""

    def __init__(
        self, gains: list[Polynomial], support: Sequence[int], count: int, budget: Budget
    ) -> None:
        from flint import fmpq, fmpq_mpoly_ctx

        self._support, self._count, self._budget, self._number = support, count, budget, fmpq
        context = fmpq_mpoly_ctx.get(("y", len(gains)), "lex")
        self._symbols = context.gens()
        shares = dict(zip(support, [1 - sum(self._symbols), *self._symbols], strict=True))
        whole = fmpq_mpoly_ctx.get(("x", count), "lex")
        each = (
            whole.from_dict(without_positive_factors(on_face(own, support)).to_dict())
            for own in gains
        )
        self._equations = [
            own.compose(*(shares.get(at, context.constant(0)) for at in range(count)), ctx=context)
            for own in each
        ]
        self._undo: list[list[Fraction]] = []
        self.is_settled = True

    def __iter__(self) -> Iterator[Root]:
        size, half = len(self._equations), Fraction(1, 2)
        stack, known = [((half,) * size, half)], list[tuple[Vector, Fraction]]()
        if any(own.is_constant() and not own.is_zero() for own in self._equations):
            return
        for _ in range(_MOST_BOXES * all(self._equations)):
            self._budget.check()
            if not stack:
                return
            centre, radius = stack.pop()
            if sum(centre) - size * radius >= 1 or any(
                _distance(centre, c) + radius <= r for c, r in known
            ):
                continue
            local = self._around(centre, radius)
            if any(map(_keeps_a_sign, local)):
                continue
            undo = _inverse_slopes(local)
            if undo and any(_keeps_a_sign(self._combined(row, local)) for row in undo):
                continue
            # The test is on a larger box, since a root may lie on the side of this one.
            if undo and self._contracts(centre, 4 * radius, undo):
                root = self._refined(centre)
                if not any(_distance(root[0], c) < r for c, r in known):
                    yield from self._inside(*root)
                known.append((centre, 4 * radius))
            elif radius > _SMALLEST:
                steps = product((-radius / 2, radius / 2), repeat=size)
                stack += [(tuple(map(add, centre, step)), radius / 2) for step in steps]
            else:
                # Roots away from this singular point can still be proved.
                known.append((centre, Fraction(1, 64)))
                self.is_settled = False
        self.is_settled = False

    def _exact(self, value: Fraction) -> Any:
        return self._number(value.numerator, value.denominator)

    def _around(self, centre: Sequence[Fraction], radius: Fraction) -> list[Polynomial]:
        """The equations in coordinates that run from -1 to 1 over the box."""
        moved = [
            self._exact(c) + self._exact(radius) * y
            for c, y in zip(centre, self._symbols, strict=True)
        ]
        return [own.compose(*moved) for own in self._equations]

    def _combined(self, weights: Sequence[Fraction], local: list[Polynomial]) -> Polynomial:
        return dot(list(map(self._exact, weights)), local)

    def _contracts(self, centre: Vector, radius: Fraction, undo: list[list[Fraction]]) -> bool:
        """Whether y - Y F(y) halves distances on the box, and moves its centre by under a half."""
        local = self._around(centre, radius)
        for row, symbol in zip(undo, self._symbols, strict=True):
            terms = (symbol - self._combined(row, local) / 4).to_dict().items()
            slope, shift = (
                sum(sum(k) * abs(own) for k, own in terms),
                sum(abs(own) for k, own in terms if not any(k)),
            )
            if 2 * max(slope, shift) >= 1:
                return False
        self._undo = [[own * radius / 4 for own in row] for row in undo]
        return True

    def _values(self, point: Sequence[Fraction]) -> list[Fraction]:
        values = (own(*map(self._exact, point)) for own in self._equations)
        return [Fraction(int(own.p), int(own.q)) for own in values]

    def _refined(self, point: Vector) -> tuple[Vector, Fraction]:
        """By the map that was just shown to contract, so the root is within twice a step."""
        unit = 1 << BITS + 20
        while True:
            self._budget.check()
            values = self._values(point)
            steps = [dot(row, values) for row in self._undo]
            if max(map(abs, steps)) * (1 << BITS + 8) < 1:
                break
            point = tuple(
                Fraction(round((own - step) * unit), unit)
                for own, step in zip(point, steps, strict=True)
            )
        simple = tuple(own.limit_denominator(_LONGEST_DENOMINATOR) for own in point)
        if _distance(simple, point) * (1 << BITS) < 1 and not any(self._values(simple)):
            return simple, Fraction(0)
        return point, Fraction(1, 1 << BITS)

    def _inside(self, point: Vector, error: Fraction) -> Iterator[Root]:
        shares = [1 - sum(point, Fraction(0)), *point]
        if min(shares) > error:
            yield Root(_mix(self._support, shares, self._count), error)
        elif error and min(shares) >= -error:
            self.is_settled = False


def _distance(one: Sequence[Fraction], other: Sequence[Fraction]) -> Fraction:
    return max(abs(a - b) for a, b in zip(one, other, strict=True))


def _keeps_a_sign(local: Polynomial) -> bool:
    return bool(2 * abs(local(*[0] * local.context().nvars())) > sum(map(abs, local.coeffs())))


def _inverse_slopes(local: list[Polynomial]) -> list[list[Fraction]] | None:
    """Near the inverse of the Jacobian at the centre, unless that is singular."""
    units = [tuple(row) for row in np.identity(len(local), int).tolist()]
    slopes = [[_short(own[unit]) for unit in units] for own in local]
    try:
        return [[_short(own) for own in row] for row in inverse(slopes)]
    except ZeroDivisionError:
        return None


def _short(value: Any) -> Fraction:
    """To about forty bits."""
    exact = Fraction(int(value.numerator), int(value.denominator))
    unit = Fraction(2) ** (exact.numerator.bit_length() - exact.denominator.bit_length() - 40)
    return round(exact / unit) * unit
