"""This module holds a number as the sum of two floats, which gives about 32 digits.

T. J. Dekker, "A floating-point technique for extending the available precision", 1971. In a pair,
the low part is at most one round-off of the high part. The error in a float sum or product is
itself a float, and a few more operations recover it exactly.

For example, 1 + 2^-60 rounds to 1 as a float, but `exact_sum` keeps it as the pair (1, 2^-60).
"""

from gamelcp.kernels.compiler import kernel

# Multiplying by this splits a float into halves whose products are exact.
# A float has 53 bits, so each half has at most 26, and a product of two halves fits.
_SPLITTER = 2.0**27 + 1


@kernel
def exact_sum(a: float, b: float) -> tuple[float, float]:
    """Return the rounded sum, and exactly what the rounding lost."""
    high = a + b
    # `share` is what the sum kept of b, and `high - share` of a. Each bracket is what one lost.
    share = high - a
    return high, (a - (high - share)) + (b - share)


@kernel
def multiply_add(
    c: float, c_low: float, a: float, a_low: float, b: float, b_low: float
) -> tuple[float, float]:
    """Return c + ab as a pair, off by less than 17 u^2 (|c| + |ab|) for the unit round-off u.

    The product and sum of the high parts are kept exactly, with `lost` and `low`. In units of
    u^2 |ab|, leaving out a_low * b_low costs 1, and the two products with a low part cost 1 each.
    The four sums of small terms cost 2, 3, 4 and 4, and the last two also 3 u^2 |c| between them.
    That makes 16, and 17 leaves room for higher powers of u.
    """
    a_top, b_top = _SPLITTER * a - (_SPLITTER * a - a), _SPLITTER * b - (_SPLITTER * b - b)
    a_rest, b_rest, product = a - a_top, b - b_top, a * b
    lost = ((a_top * b_top - product) + a_top * b_rest + a_rest * b_top) + a_rest * b_rest
    high, low = exact_sum(c, product)
    return exact_sum(high, (low + (lost + (a * b_low + a_low * b))) + c_low)
