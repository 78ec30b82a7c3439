"""This tests for a sink of the replicator dynamics from the signs of polynomials alone.

A. Hurwitz, "Ueber die Bedingungen, unter welchen eine Gleichung nur Wurzeln mit negativen reellen
Theilen besitzt", 1895. All the roots of z^k + c_1 z^(k-1) + ... + c_k have negative real parts
exactly if the leading minors of the matrix H[i][j] = c_(2j - i + 1) are positive, where c_0 = 1.

At a rest point x on n strategies, the flow within its face has the eigenvalues of the matrix
M[i][j] = x_i (A[i][j] - A[n][j]), for i and j below n, up to a positive factor. That is the
Jacobian of the Lotka-Volterra equation into which the ratios x_i / x_n turn it (Hofbauer and
Sigmund, "Evolutionary Games and Population Dynamics", 1998). The coefficient c_k is the sum of the
principal minors of -M that have k rows.

For example, let each of rock, paper and scissors win w and lose 1. At the centre, c_1 and c_2 are
positive multiples of w - 1 and of w^2 + w + 1. So it is a sink just if w > 1.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.families.minors import Minors, Table


def hurwitz_minors(
    table: Table, support: Sequence[int], weights: Mapping[int, Polynomial]
) -> list[Polynomial]:
    """Return polynomials that are all positive just where this rest point attracts within its face.

    `weights` has a multiple of each strategy's share, by a factor that may have either sign.
    """
    *others, last = support
    zero, total = table[0][0] * 0, sum(weights.values())
    minor = Minors([[weights[i] * (table[last][j] - table[i][j]) for j in others] for i in others])
    size = len(others)
    coefficients = {0: zero + 1}
    for count in range(1, size + 1):
        coefficients[count] = sum(minor(rows, rows) for rows in combinations(range(size), count))
    hurwitz = Minors(
        [[coefficients.get(2 * j - i + 1, zero) for j in range(size)] for i in range(size)]
    )
    leading = [tuple(range(count)) for count in range(1, size + 1)]
    # The minor of k rows has the degree k (k + 1) / 2 in the weights. If that is odd, their sign
    # must be taken out.
    return [
        hurwitz(rows, rows) * total ** (len(rows) * (len(rows) + 1) // 2 % 2) for rows in leading
    ]
