"""Mixed strategies as users give them: a label, a vector, or a dict or Series by label."""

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


def given_shares(value: Any, labels: Labels, name: str) -> Vector:
    """A label, a vector, or a dict or Series by label. The sum may miss 1 by rounding."""
    if hasattr(value, "iloc") and value.ndim == 1:
        by_position = list(value.index) == list(range(len(value))) and set(value.index) != set(
            labels
        )
        values = column_values(value)
        value = values if by_position else dict(zip(value.index, values, strict=True))
    if isinstance(value, Mapping):
        entries: list[Any] = [0] * len(labels)
        for label, share in value.items():
            entries[position_of(label, labels, name)] = share
        value = entries
    elif isinstance(value, str) or not isinstance(value, Iterable) or _is_label(value, labels):
        chosen = position_of(value, labels, name)
        value = [int(index == chosen) for index in range(len(labels))]
    shares = as_vector(value, name, len(labels))
    for label, share in zip(labels, shares, strict=True):
        if share < 0:
            raise InputError(f"{name}: the share of {quoted(label)} is negative")
    total = sum(shares, Fraction(0))
    if abs(total - 1) > min(len(shares) * _ROUNDING, _LARGEST_MISS):
        raise InputError(f"{name}: the shares sum to {readable_text(total)}, not to 1")
    return shares


def as_mix(value: Any, labels: Labels, name: str) -> Mix:
    return Mix.of(given_shares(value, labels, name))


def as_profile(mixes: Any, labels: Sequence[Labels], name: str) -> list[Mix]:
    """A mix for each player."""
    given = as_list(mixes, name) if isinstance(mixes, Iterable) else []
    if len(given) != len(labels):
        wanted = (
            "a pair of mixes" if len(labels) == 2 else f"a mix for each of {len(labels)} players"
        )
        raise InputError(f"{name} must be {wanted}, not {quoted(mixes)}")
    return [as_mix(mix, labels[at], f"{name}[{at}]") for at, mix in enumerate(given)]


def _is_label(value: Any, labels: Labels) -> bool:
    return isinstance(value, Hashable) and any(
        type(k) is type(value) and k == value for k in labels
    )
