"""The names of regimes, which sweeps and exact regimes share."""

from collections.abc import Iterable, Sequence

from gamelcp.labelled.labels import Labels


def supports_name(labels: Sequence[Labels], supports: Iterable[Sequence[int]]) -> str:
    """Such as "Hawk+Dove", or "T+B, L+R" for two players."""
    return ", ".join(
        "+".join([str(own[i]) for i in support])
        for own, support in zip(labels, supports, strict=False)
    )


def regime_name(supports: Iterable[str]) -> str:
    """From those of a symmetric game's ESS, or of a two-player game's extreme equilibria."""
    return " | ".join(dict.fromkeys(supports)) or "no ESS"


def attractors_name(supports: Iterable[str]) -> str:
    return " | ".join(supports) or "no sink"
