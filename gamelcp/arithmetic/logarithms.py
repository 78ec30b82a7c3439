"""Arrays of positive numbers far outside the range of floats, kept as logarithms."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array

# A sum this small may have lost terms to underflow.
_DOUBTFUL = 1e-280
# As many numbers as fit in a few megabytes.
_BLOCK = 1 << 19


def log_sum(logs: Array, axis: int = -1) -> Array:
    """The logarithm of the sum of the exponentials."""
    top = np.nan_to_num(logs.max(axis=axis, keepdims=True), posinf=0, neginf=0)
    with np.errstate(divide="ignore", over="ignore"):
        total: Array = np.log(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis)
    return total


def log_product(left: Array, right: Array) -> Array:
    """The matrix product, for the logarithms of two matrices."""
    down = np.nan_to_num(left.max(axis=1, keepdims=True), neginf=0)
    along = np.nan_to_num(right.max(axis=0, keepdims=True), neginf=0)
    scaled = np.exp(left - down) @ np.exp(right - along)
    product: Array = np.log(scaled + _DOUBTFUL**1.1) + down + along
    rows, cols = np.nonzero(scaled < _DOUBTFUL)
    step = 1 + _BLOCK // len(right)
    for at in range(0, len(rows), step):
        some = rows[at : at + step], cols[at : at + step]
        product[some] = log_sum(left[some[0]] + right.T[some[1]])
    return product


@dataclass
class WideLogs:
    """The numbers exp(whole + rest), where `whole` holds exact integers.

    So they keep their digits even if their logarithms are huge and nearly equal.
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
        lead = (self / other).logs
        is_larger = lead >= 0
        rest = np.where(is_larger, self.rest, other.rest)
        rest += np.log1p(np.exp(-np.minimum(np.abs(lead), 50)))
        return WideLogs(np.where(is_larger, self.whole, other.whole), rest)

    def total(self) -> "WideLogs":
        """Of a vector, as a vector of length one."""
        top = self.whole.max(keepdims=True)
        rest = log_sum(WideLogs(self.whole - top, self.rest).logs).reshape(1)
        carried = rest.astype(np.int64)
        return WideLogs(top + carried, rest - carried)

    @property
    def logs(self) -> Array:
        """As floats, which stop at 10^300."""
        whole = self.whole.clip(-(10**300), 10**300) if self.whole.dtype == object else self.whole
        logs: Array = whole.astype(float) + self.rest
        return logs
