"""What a list of equilibria can say of its components, when it may not be whole."""

from collections.abc import Sequence


def is_infinite(component_numbers: Sequence[int], complete: bool) -> bool | None:
    """Two equilibria that are joined prove a continuum, but only a whole list rules one out."""
    if len(set(component_numbers)) < len(component_numbers):
        return True
    return False if complete else None


def known_numbers(component_numbers: Sequence[int], complete: bool) -> Sequence[int | None]:
    """An equilibrium that was not found could join any two, so a part of a list has no numbers."""
    return component_numbers if complete else [None] * len(component_numbers)
