"""Positive numbers far outside the range of floats are kept here as arrays of logarithms.

They arise as long products of probabilities, such as the chance that a mutant takes over a large
population. For example, exp(-1000) is 0 as a float, so two such numbers cannot be added directly.
`log_sum` writes their sum as exp(-1000) * (1 + 1), and returns its logarithm, -1000 + log 2 =
-999.307. The number 0 has the logarithm -inf. `log_product` multiplies matrices in the same way,
and `WideLogs` serves where the logarithms themselves are too long for a float.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array

# Floats underflow near 1e-308, so a sum below this may have lost terms that matter.
_DOUBTFUL = 1e-280
# Doubtful entries are summed again in batches of this many terms, which fit in a few megabytes.
_BLOCK = 1 << 19


def log_sum(logs: Array, axis: int = -1) -> Array:
    """Return log(sum(exp(logs))). The largest term is factored out, so that none overflows."""
    # An infinite largest term is not factored out, since inf - inf would be NaN.
    top = np.nan_to_num(logs.max(axis=axis, keepdims=True), posinf=0, neginf=0)
    with np.errstate(divide="ignore", over="ignore"):
        total: Array = np.log(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis)
    return total


def log_product(left: Array, right: Array) -> Array:
    """Return log(exp(left) @ exp(right)).

    The largest entry of each row of `left` and each column of `right` is factored out, and the
    rest is multiplied as floats. Entries that come out too small to trust are then summed again.
    """
    row_tops = np.nan_to_num(left.max(axis=1, keepdims=True), neginf=0)
    col_tops = np.nan_to_num(right.max(axis=0, keepdims=True), neginf=0)
    scaled = np.exp(left - row_tops) @ np.exp(right - col_tops)
    # The tiny term, 1e-308, avoids log(0), and is too small to change an entry that is kept.
    product: Array = np.log(scaled + _DOUBTFUL**1.1) + row_tops + col_tops
    doubtful_rows, doubtful_cols = np.nonzero(scaled < _DOUBTFUL)
    step = 1 + _BLOCK // len(right)
    for start in range(0, len(doubtful_rows), step):
        rows, cols = doubtful_rows[start : start + step], doubtful_cols[start : start + step]
        product[rows, cols] = log_sum(left[rows] + right.T[cols])
    return product


@dataclass
class WideLogs:
    """This stands for the numbers exp(whole + rest), where `whole` holds exact integers.

    So they keep their digits even if their logarithms are huge and nearly equal. The operators act
    on the numbers, and not on their logarithms.
    """

    whole: Array
    rest: Array

    def __getitem__(self, key: Any) -> "WideLogs":
        return WideLogs(self.whole[key], self.rest[key])

    def __setitem__(self, key: Any, value: "WideLogs") -> None:
        self.whole[key], self.rest[key] = value.whole, value.rest

    def __mul__(self, other: "WideLogs") -> "WideLogs":
        return WideLogs(self.whole + other.whole, self.rest + other.rest)

    def __truediv__(self, other: "WideLogs") -> "WideLogs":
        return WideLogs(self.whole - other.whole, self.rest - other.rest)

    def __add__(self, other: "WideLogs") -> "WideLogs":
        # For a >= b, log(a + b) = log(a) + log(1 + b / a).
        lead = (self / other).logs
        is_larger = lead >= 0
        rest = np.where(is_larger, self.rest, other.rest)
        # A ratio below exp(-50) is lost in round-off anyway, so the cap only prevents underflow.
        rest += np.log1p(np.exp(-np.minimum(np.abs(lead), 50)))
        return WideLogs(np.where(is_larger, self.whole, other.whole), rest)

    def total(self) -> "WideLogs":
        """Return the sum of a vector, as a vector of length one."""
        top = self.whole.max(keepdims=True)
        rest = log_sum(WideLogs(self.whole - top, self.rest).logs).reshape(1)
        # Move the whole part of the logarithm into `whole`, so that `rest` stays small and precise.
        carried = rest.astype(np.int64)
        return WideLogs(top + carried, rest - carried)

    @property
    def logs(self) -> Array:
        """Return the logarithms as floats, which are cut off at a size of 10^300."""
        # Python's integers can be too large to become floats.
        whole = self.whole.clip(-(10**300), 10**300) if self.whole.dtype == object else self.whole
        logs: Array = whole.astype(float) + self.rest
        return logs
