"""This finds the resultant of two curves, by evaluation and interpolation.

G. E. Collins, "The calculation of multivariate polynomial resultants", 1971. The resultant along
one parameter is a polynomial in the other, which is 0 wherever the curves meet. Its value at a
whole number is the resultant of two polynomials in one variable, if neither loses its leading term
there. Enough such values fix it. For long curves that is much quicker than FLINT's own method for
two variables, and a time limit can stop it between any two values.

For example, along t the curves t - s and t^2 - 2 give -2, -1 and 2 at s = 0, 1 and 2. The one
parabola through those values is s^2 - 2.
"""

from itertools import pairwise
from typing import Any

from gamelcp.arithmetic.algebraic import Polynomial as Univariate
from gamelcp.arithmetic.formula_text import terms_of
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.parametric.points import Line

# With fewer terms than this in all, FLINT's own method is the quicker.
_LONG = 40


def resultant(one: Polynomial, other: Polynomial, axis: int, budget: Budget) -> Univariate:
    """Return a multiple of the resultant along `axis`, as a polynomial in the other parameter."""
    from flint import fmpz_poly

    if len(one) + len(other) < _LONG or not (one.degrees()[axis] and other.degrees()[axis]):
        return Line(1 - axis).restricted(one.resultant(other, axis))
    first, second = _by_power(one, axis), _by_power(other, axis)
    # These bounds on the degree come from Sylvester's matrix, and from Bezout's theorem.
    (own_s, own_t), (other_s, other_t) = one.degrees(), other.degrees()
    degree = int(min(own_s * other_t + own_t * other_s, one.total_degree() * other.total_degree()))
    start, leading = -degree // 2, first[-1] * second[-1]
    while zeros := [at for at in range(start, start + degree + 1) if leading(at) == 0]:
        start = zeros[-1] + 1
    values = []
    for at in budget.over(range(start, start + degree + 1)):
        left, right = (fmpz_poly([each(at) for each in curve]) for curve in (first, second))
        values.append(left.resultant(right))
    return _through(values, start, budget)


def _by_power(curve: Polynomial, axis: int) -> list[Univariate]:
    """Return the coefficient of each power along `axis`, as a polynomial in the other parameter."""
    from flint import fmpz_poly

    coefficients = [fmpz_poly() for _ in range(curve.degrees()[axis] + 1)]
    for powers, coefficient in terms_of(curve):
        coefficients[powers[axis]][powers[1 - axis]] = coefficient
    return coefficients


def _through(values: list[Any], start: int, budget: Budget) -> Univariate:
    """Return the integer polynomial with these values from `start` on, in Newton's form."""
    from flint import fmpz_poly

    # The divided differences of an integer polynomial at consecutive integers are whole.
    differences = []
    for order in budget.over(range(1, len(values) + 1)):
        differences.append(values[0])
        values = [(later - earlier) // order for earlier, later in pairwise(values)]
    polynomial = fmpz_poly()
    for steps in budget.over(reversed(range(len(differences)))):
        polynomial = polynomial * fmpz_poly([-(start + steps), 1]) + differences[steps]
    return polynomial
