"""A regime is named by its equilibria's supports, both in a sweep and in exact regimes.

A regime is a set of parameter values at which a game's equilibria are of the same kind. A sweep
finds regimes by solving the game on a grid, and `GameFamily.regimes` finds them exactly. Both use
these names, so their results can be compared. For example, "Hawk+Dove" has one ESS that mixes those
two, and "Stag | Hare" has two pure ones. A sink is a rest point that attracts all nearby mixes.
"""

from collections.abc import Iterable, Sequence

from gamelcp.labelled.labels import Labels


def supports_name(labels: Sequence[Labels], supports: Iterable[Sequence[int]]) -> str:
    """Name an equilibrium by what is played: "Hawk+Dove", or "T+B, L+R" for two players."""
    return ", ".join(
        "+".join([str(strategies[index]) for index in support])
        for strategies, support in zip(labels, supports, strict=False)
    )


def regime_name(supports: Iterable[str]) -> str:
    """Join the distinct names of a regime's ESS, or of two players' extreme equilibria."""
    return " | ".join(dict.fromkeys(supports)) or "no ESS"


def attractors_name(supports: Iterable[str]) -> str:
    """Join the names of the sinks of the replicator dynamics."""
    return " | ".join(supports) or "no sink"


def traits_name(names: Iterable[str]) -> str:
    """Join the names of a trait's singular points, from the lowest up."""
    return " | ".join(names) or "no singular point"
