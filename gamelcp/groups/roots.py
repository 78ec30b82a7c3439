"""Find the mixes with a given support at which all the strategies in it earn the same.

In a group game, what a strategy earns is a homogeneous polynomial in the shares. A gain is what one
strategy earns less what another does, and the mixes sought are the roots of the gains. All the work
is in exact rationals. An irrational root is enclosed to `BITS` bits.

Two strategies make an edge of the simplex. There is one gain, and since it is homogeneous its sign
depends only on the odds, which are one share over the other. `roots_on_edge` isolates the roots
with odds below 1, with each strategy in turn as the rarer, and tries even odds directly. For the
gain x1^2 - 2 x0^2, the odds t = x0 / x1 give 1 - 2 t^2. So t = 0.7071, and x0 = 0.4142.

With more strategies, `InnerRoots` solves as many equations F(y) = 0 as there are free shares y. It
starts with the unit cube, and halves boxes along every axis until one of two tests decides each.
Both read the Taylor expansion of F in coordinates that run from -1 to 1 over the box, so that no
monomial exceeds 1 in size.

    no root     The constant term of an equation outweighs all its other coefficients together.
                Any weighted sum of the equations will do as well, and the rows of Y F are tried.
    one root    This is Krawczyk's test. If the map y - Y F(y) halves distances, and moves the
                centre by under half the radius, then it takes the box into itself. By Banach's
                theorem it has just one fixed point there, which is a root, and iteration finds it.

    the symbols                                 here
    y, the shares of all but the first          `point`, or the `centre` of a box
    F                                           `_equations`, or `local` in a box's coordinates
    Y, near the inverse of F's Jacobian         `undo`, since it undoes the slopes of F

A map that halves distances has slopes I - Y F' of norm under 1, so Y is invertible, and the fixed
points are just the roots. Y can be rounded, since both tests are exact whatever it is. Neither
decides a box round a singular root or on a continuum of roots. There the search gives up, and
`is_settled` becomes False.

For example, take the gains x1^2 - 2 x0 x2 and (x2 - x0) (x0 + x1 + x2). The last factor is
positive, and is dropped. With x0 = 1 - x1 - x2, the second equation is 1 - x1 - 2 x2 = 0. On the
box with centre (1/8, 1/8) and radius 1/8, in coordinates u and v, that reads 5/8 - u/8 - v/4 = 0.
Since 5/8 > 1/8 + 1/4, this box has no root. Krawczyk's test passes on the box with centre
(27/64, 19/64) and radius 1/16, and iteration leads to the only root, x = (0.2929, 0.4142, 0.2929).
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from operator import add
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, real_roots, sign_at
from gamelcp.arithmetic.algebraic import Polynomial as OddsPolynomial
from gamelcp.arithmetic.descartes import Isolated, isolated_roots
from gamelcp.arithmetic.formula_text import factored
from gamelcp.arithmetic.linalg import dot, inverse
from gamelcp.arithmetic.numbers import Vector, over_common_denominator
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.games.mixes import Mix
from gamelcp.groups.substitution import substituted

# An exact fraction, as FLINT's fmpq.
_Rational = Any

# An irrational root is known to this many bits.
BITS = 200
# At that many bits, a fraction with a denominator up to this stands out from its neighbours.
_LONGEST_DENOMINATOR = 1 << (BITS // 2 - 10)
# Factoring shows every rational root, but cannot be interrupted, and past this degree it is slow.
_FACTORED_DEGREE = 300
# The search gives up on a box of this radius, and on the whole support after this many boxes. These
# limits and the next two values are rules of thumb, on which no proof depends.
_SMALLEST, _MOST_BOXES = Fraction(1, 1 << 22), 20_000
# The search skips everything within this distance of a box that it has given up.
_SKIPPED_RADIUS = Fraction(1, 64)
# Krawczyk's test is on a box this many times as wide, since a root may lie on a box's side.
_WIDENING = 4


class Root(NamedTuple):
    """At a root, each share is within `error` of that of `mix`.

    If a root on an edge is only enclosed, `odds` is exactly the rarer share over the other.
    """

    mix: Mix
    error: Fraction = Fraction(0)
    odds: AlgebraicNumber | None = None

    def rarer_first(self, strategies: Sequence[int]) -> list[int]:
        """Sort the strategies by their shares."""
        return sorted(strategies, key=self.mix.weights.__getitem__)

    def sign(self, polynomial: Polynomial) -> int | None:
        """Return the polynomial's sign at the root, or None if `error` is too large to tell."""
        if self.odds is not None:
            rarer, other = self.rarer_first(self.mix.support)
            return sign_at(in_odds(polynomial, rarer, other), self.odds)
        polynomial = on_face(polynomial, self.mix.support)
        degree = int(max(polynomial.total_degree(), 0))
        value = Fraction(int(polynomial(*self.mix.weights)), sum(self.mix.weights) ** degree)
        # On the simplex no monomial has a slope above its degree. So this bounds the change in the
        # value, per unit of error in each share.
        steepest = degree * len(self.mix.support) * int(sum(map(abs, polynomial.coeffs())))
        slack = self.error * steepest
        if slack and abs(value) <= slack:
            return None
        if value == 0:
            return 0
        return 1 if value > 0 else -1


def on_face(polynomial: Polynomial, support: Sequence[int]) -> Polynomial:
    """Restrict the polynomial to the support's face, by setting every other share to zero."""
    strategies = range(polynomial.context().nvars())
    return polynomial.subs({strategy: 0 for strategy in strategies if strategy not in support})


def in_odds(polynomial: Polynomial, first: int, second: int) -> OddsPolynomial:
    """Write the polynomial along an edge in one variable, the first share over the second.

    This divides it by a power of the second share, which keeps its sign.
    """
    from flint import fmpz_poly

    coefficients = [0] * (int(polynomial.total_degree()) + 1)
    for powers, coefficient in on_face(polynomial, (first, second)).to_dict().items():
        coefficients[int(powers[first])] = coefficient
    return fmpz_poly(coefficients)


def roots_on_edge(
    gain: Polynomial, support: Sequence[int], count: int, budget: Budget
) -> list[Root]:
    """Return the roots strictly inside an edge, in order of the first strategy's share.

    The gain must not be 0 all along the edge. The game has `count` strategies in all.
    """
    roots = []
    # At even odds all the monomials are equal.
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


def _roots_below_one(polynomial: OddsPolynomial, budget: Budget) -> Iterator[Real]:
    """Yield the roots between 0 and 1, each as a fraction or to a relative error below 2^-BITS."""
    is_quick = polynomial.degree() <= _FACTORED_DEGREE
    _, factors = polynomial.factor() if is_quick else polynomial.factor_squarefree()
    for factor, _ in factors:
        if factor.degree() == 1:
            yield from real_roots(factor, Fraction(0), Fraction(1), budget)
            continue
        for isolated in isolated_roots(factor, Fraction(0), Fraction(1), budget):
            yield isolated.low if isolated.low == isolated.high else _narrowed(isolated, budget)


def _narrowed(isolated: Isolated, budget: Budget) -> Real:
    """Halve the interval round a root until it is known to `BITS` bits."""
    root = AlgebraicNumber(*isolated)
    low, high = root.enclosure
    while (high - low) * (1 << BITS) > low:
        budget.check()
        root.narrow()
        low, high = root.enclosure
    # A polynomial that was not factored may have a rational root.
    simple = low.limit_denominator(_LONGEST_DENOMINATOR)
    if low <= simple <= high and sign_at(isolated.polynomial, simple) == 0:
        return simple
    return root


def _mix(support: Sequence[int], shares: Sequence[Fraction], count: int) -> Mix:
    """Return the mix whose shares on the support are in proportion to these."""
    return Mix.on(support, over_common_denominator(shares)[0], count)


def without_positive_factors(polynomial: Polynomial) -> Polynomial:
    """Drop repeated factors, and factors with no negative coefficient.

    That leaves the same zeros inside the simplex, and fewer awkward ones on its boundary.
    """
    if polynomial.is_zero():
        return polynomial
    _, factors = factored(polynomial)
    kept = [factor for factor, _ in factors if min(factor.coeffs()) < 0]
    return prod(kept, start=polynomial.context().constant(1))


class _Box(NamedTuple):
    """A box is a cube, which reaches `radius` from its centre along each axis."""

    centre: Vector
    radius: Fraction

    def misses_simplex(self) -> bool:
        """Say whether even its lowest corner leaves no share for the first strategy."""
        return sum(self.centre) - len(self.centre) * self.radius >= 1

    def covers(self, other: "_Box") -> bool:
        return _distance(other.centre, self.centre) + other.radius <= self.radius

    def surrounds(self, point: Vector) -> bool:
        return _distance(point, self.centre) < self.radius

    def halves(self) -> list["_Box"]:
        """Cut the box in two along every axis."""
        half = self.radius / 2
        steps = product((-half, half), repeat=len(self.centre))
        return [_Box(tuple(map(add, self.centre, step)), half) for step in steps]


class InnerRoots:
    """Iterate over this for the roots strictly inside a support of three strategies or more.

    There is a gain for each of them but the first, and the game has `count` strategies in all.
    Afterwards, `is_settled` says whether the roots that were found are proved to be all.
    """

    def __init__(
        self, gains: list[Polynomial], support: Sequence[int], count: int, budget: Budget
    ) -> None:
        from flint import fmpq, fmpq_mpoly_ctx

        self._support, self._count, self._budget, self._rational = support, count, budget, fmpq
        free_context = fmpq_mpoly_ctx.get(("y", len(gains)), "lex")
        share_context = fmpq_mpoly_ctx.get(("x", count), "lex")
        self._symbols = free_context.gens()
        # The first strategy of the support has whatever share the others leave.
        played = dict(zip(support, [1 - sum(self._symbols), *self._symbols], strict=True))
        shares = [played.get(strategy, free_context.constant(0)) for strategy in range(count)]
        self._equations: list[Polynomial] = []
        for gain in gains:
            terms = without_positive_factors(on_face(gain, support)).to_dict()
            self._equations.append(substituted(share_context.from_dict(terms), shares, budget))
        self.is_settled = True

    def __iter__(self) -> Iterator[Root]:
        if any(equation.is_constant() and not equation.is_zero() for equation in self._equations):
            return
        if any(equation.is_zero() for equation in self._equations):
            # Too few equations are left to pin a root down.
            self.is_settled = False
            return
        half = Fraction(1, 2)
        stack = [_Box((half,) * len(self._equations), half)]
        # Each of these boxes has had its one root found, or has been given up.
        finished: list[_Box] = []
        for _ in range(_MOST_BOXES):
            self._budget.check()
            if not stack:
                return
            box = stack.pop()
            if box.misses_simplex() or any(earlier.covers(box) for earlier in finished):
                continue
            # Try the header's tests in turn: no root, no root of Y F, and exactly one root.
            local = self._around(box)
            if any(map(_keeps_a_sign, local)):
                continue
            undo = _inverse_slopes(local)
            if undo and any(_keeps_a_sign(self._combined(row, local)) for row in undo):
                continue
            wider = _Box(box.centre, _WIDENING * box.radius)
            if undo and self._contracts(wider, undo):
                point, error = self._refined(box, undo)
                # Widened boxes overlap, so an earlier one may have yielded this root already.
                if not any(earlier.surrounds(point) for earlier in finished):
                    yield from self._inside(point, error)
                finished.append(wider)
            elif box.radius > _SMALLEST:
                stack += box.halves()
            else:
                # Roots away from this singular point can still be proved.
                finished.append(_Box(box.centre, _SKIPPED_RADIUS))
                self.is_settled = False
        self.is_settled = False

    def _exact(self, value: Fraction) -> _Rational:
        return self._rational(value.numerator, value.denominator)

    def _around(self, box: _Box) -> list[Polynomial]:
        """Return the equations in coordinates that run from -1 to 1 over the box."""
        moved = [
            self._exact(middle) + self._exact(box.radius) * symbol
            for middle, symbol in zip(box.centre, self._symbols, strict=True)
        ]
        return [substituted(equation, moved, self._budget) for equation in self._equations]

    def _combined(self, weights: Sequence[Fraction], local: list[Polynomial]) -> Polynomial:
        """Return a weighted sum of the equations."""
        return dot(list(map(self._exact, weights)), local)

    def _contracts(self, wider: _Box, undo: list[list[Fraction]]) -> bool:
        """Say whether y - Y F(y) halves distances on the box, and moves its centre by under 1/2.

        `undo` is Y for the box before it was widened. Widening has multiplied the slopes of F.
        """
        local = self._around(wider)
        for row, symbol in zip(undo, self._symbols, strict=True):
            terms = (symbol - self._combined(row, local) / _WIDENING).to_dict().items()
            # On the box, the slopes of a monomial add up to at most its degree.
            slope = sum(sum(powers) * abs(coefficient) for powers, coefficient in terms)
            shift = sum(abs(coefficient) for powers, coefficient in terms if not any(powers))
            if 2 * max(slope, shift) >= 1:
                return False
        return True

    def _values(self, point: Sequence[Fraction]) -> list[Fraction]:
        """Return F at the point."""
        values = (equation(*map(self._exact, point)) for equation in self._equations)
        return [Fraction(int(value.p), int(value.q)) for value in values]

    def _refined(self, box: _Box, undo: list[list[Fraction]]) -> tuple[Vector, Fraction]:
        """Iterate y - Y F(y) from the box's centre, and return the root and a bound on its error.

        The map has been shown to halve distances, so the root is within twice the last step.
        """
        # The iteration is in shares, and `undo` is in the coordinates of the box.
        undo_in_shares = [[entry * box.radius for entry in row] for row in undo]
        # Each point is rounded to a multiple of 1 / unit, to keep its fractions short.
        point, unit = box.centre, 1 << (BITS + 20)
        while True:
            self._budget.check()
            values = self._values(point)
            steps = [dot(row, values) for row in undo_in_shares]
            # The 8 spare bits cover the factor of 2, and the summed errors in the first share.
            if max(map(abs, steps)) * (1 << (BITS + 8)) < 1:
                break
            point = tuple(
                Fraction(round((share - step) * unit), unit)
                for share, step in zip(point, steps, strict=True)
            )
        # If simple fractions nearby solve the equations, they are the root exactly.
        simple = tuple(share.limit_denominator(_LONGEST_DENOMINATOR) for share in point)
        if _distance(simple, point) * (1 << BITS) < 1 and not any(self._values(simple)):
            return simple, Fraction(0)
        return point, Fraction(1, 1 << BITS)

    def _inside(self, point: Vector, error: Fraction) -> Iterator[Root]:
        """Yield the root if all its shares are surely positive. A doubt unsettles the search."""
        shares = [1 - sum(point, Fraction(0)), *point]
        if min(shares) > error:
            yield Root(_mix(self._support, shares, self._count), error)
        elif error and min(shares) >= -error:
            self.is_settled = False


def _distance(one: Sequence[Fraction], other: Sequence[Fraction]) -> Fraction:
    """Return the largest difference in any coordinate."""
    return max(abs(first - second) for first, second in zip(one, other, strict=True))


def _keeps_a_sign(local: Polynomial) -> bool:
    """Say whether the constant term outweighs all the others, so that the box has no zero."""
    centre = [0] * local.context().nvars()
    # The sum on the right includes the constant term, which is why that is doubled.
    return bool(2 * abs(local(*centre)) > sum(map(abs, local.coeffs())))


def _inverse_slopes(local: list[Polynomial]) -> list[list[Fraction]] | None:
    """Return Y, a rounded inverse of the Jacobian at the box's centre, or None if it has none."""
    # The slopes at the centre are the coefficients of the linear terms.
    linear_powers = [tuple(row) for row in np.identity(len(local), int).tolist()]
    slopes = [[_short(equation[powers]) for powers in linear_powers] for equation in local]
    try:
        return [[_short(entry) for entry in row] for row in inverse(slopes)]
    except ZeroDivisionError:
        return None


def _short(value: Fraction | _Rational) -> Fraction:
    """Round the value to about forty significant bits, which keeps the exact arithmetic quick."""
    exact = Fraction(int(value.numerator), int(value.denominator))
    unit = Fraction(2) ** (exact.numerator.bit_length() - exact.denominator.bit_length() - 40)
    return round(exact / unit) * unit
