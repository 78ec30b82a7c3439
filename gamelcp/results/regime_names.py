"""A regime is named by its equilibria's supports, both in a sweep and in exact regimes."""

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
