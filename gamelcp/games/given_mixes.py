"""Users give a mixed strategy as a label, a vector, or a dict or Series by label.

For example, with the labels C and D, each of "D", [0, 1] and {"D": 1} means always playing D. With
three labels, [0.33, 0.33, 0.33] is accepted as rounded, and becomes exactly 1/3 each. But
[0.3, 0.3, 0.3] is refused, since rounding to two decimals cannot explain a sum of 0.9. In each
function, `name` is what errors call the argument.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.containers import as_list, column_values
from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.numbers import Vector, readable_text
from gamelcp.errors import InputError, quoted
from gamelcp.games.mixes import Mix
from gamelcp.labelled.labels import Labels, position_of

# Shares rounded to two decimals are each off by up to this, and so their sum may miss 1.
_ROUNDING = Fraction(1, 200)
# However many shares there are, a sum that misses 1 by more than this is a mistake.
_LARGEST_MISS = Fraction(1, 20)


def given_numbers(value: Any, labels: Labels, name: str) -> Vector:
    """Return a number for each label. One label alone stands for 1 there and 0 elsewhere."""
    # This recognises a pandas Series without importing pandas.
    if hasattr(value, "iloc") and value.ndim == 1:
        value = _from_series(value, labels)
    if isinstance(value, Mapping):
        entries: list[Any] = [0] * len(labels)
        for label, number in value.items():
            entries[position_of(label, labels, name)] = number
        value = entries
    elif isinstance(value, str) or not isinstance(value, Iterable) or _is_label(value, labels):
        value = Mix.pure(position_of(value, labels, name), len(labels)).weights
    return as_vector(value, name, len(labels))


def given_shares(value: object, labels: Labels, name: str) -> Vector:
    """Return a share for each label. Their sum may miss 1 by as much as rounding explains."""
    shares = given_numbers(value, labels, name)
    for label, share in zip(labels, shares, strict=True):
        if share < 0:
            raise InputError(f"{name}: the share of {quoted(label)} is negative")
    total = sum(shares, Fraction(0))
    if abs(total - 1) > allowed_miss(len(shares)):
        raise InputError(
            f"{name}: the shares sum to {readable_text(total)}, not to 1: divide each by that sum"
        )
    return shares


def allowed_miss(count: int) -> Fraction:
    """Return how far rounding can move the sum of this many shares from 1."""
    return min(count * _ROUNDING, _LARGEST_MISS)


def as_mix(value: object, labels: Labels, name: str) -> Mix:
    return Mix.of(given_shares(value, labels, name))


def as_profile(mixes: object, labels: Sequence[Labels], name: str) -> list[Mix]:
    """Read a list that has a mix for each player."""
    given = as_list(mixes, name) if isinstance(mixes, Iterable) else []
    if len(given) != len(labels):
        count = len(labels)
        wanted = "a pair of mixes" if count == 2 else f"a mix for each of {count} players"
        raise InputError(f"{name} must be {wanted}, not {quoted(mixes)}")
    return [as_mix(mix, labels[player], f"{name}[{player}]") for player, mix in enumerate(given)]


def _from_series(series: Any, labels: Labels) -> object:
    """A Series is read by its index, unless that is just 0, 1, 2, ... and the labels are not."""
    values = column_values(series)
    has_default_index = list(series.index) == list(range(len(series)))
    if has_default_index and set(series.index) != set(labels):
        return values
    return dict(zip(series.index, values, strict=True))


def _is_label(value: object, labels: Labels) -> bool:
    """A tuple could be a vector of shares, so it is a label only if the game has just that one."""
    return isinstance(value, Hashable) and any(
        type(label) is type(value) and label == value for label in labels
    )
