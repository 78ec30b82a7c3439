"""This gives the standard error of the mean of a series whose neighbouring values are alike.

C. J. Geyer, "Practical Markov chain Monte Carlo", 1992: the initial monotone sequence estimator.

The variance of the mean of n values is about (g(0) + 2 g(1) + 2 g(2) + ...) / n, where g(k) is the
covariance of values that lie k apart. The far terms are only noise, so the sum must be cut off. For
a reversible chain the sums g(0) + g(1), g(2) + g(3), ... are positive and fall. So they are kept up
to the first that is not positive, and each is capped by those before it. A population's chain is
not always reversible. If it cycles, this leaves out negative terms, and so errs on the wide side.

For example, if each value keeps the share r of the one before, g(k) is g(0) r^k. With r = 0.9 the
sum is 19 g(0), so 1,900 values are worth 100 independent ones. That is their effective size.
"""

from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array


class Precision(NamedTuple):
    """These have an entry for each series. A constant series has its full size, and no error."""

    standard_errors: Array
    effective_sizes: Array


def precision_of_means(series: Array) -> Precision:
    """Estimate how well the mean of each column is known. There must be two rows or more."""
    length = len(series)
    # Padding to twice the length keeps the transform from wrapping the series round.
    spectrum = np.fft.rfft(series - series.mean(axis=0), 2 * length, axis=0)
    covariances = np.fft.irfft(abs(spectrum) ** 2, axis=0)[: length - length % 2] / length
    pair_sums = np.minimum.accumulate(covariances[0::2] + covariances[1::2], axis=0)
    variances = covariances[0]
    # The values are never taken to be worth more than independent ones.
    total = np.maximum(2 * pair_sums.clip(0).sum(axis=0) - variances, variances)
    varies = np.ptp(series, axis=0) > 0
    worth = np.divide(variances, total, out=np.ones(len(total)), where=varies)
    return Precision(np.sqrt(total / length) * varies, length * worth)
