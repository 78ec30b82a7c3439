"""The names of the columns that hold shares in a frame."""

from collections.abc import Hashable, Iterable, Sequence

from gamelcp.labelled.labels import Labels, distinct_texts

_RESERVED = frozenset(
    [
        "component",
        "payoff",
        "verdict",
        "is_ess",
        "index",
        "is_strict",
        "is_perfect",
        "pareto_efficient",
        "equilibrium",
        "game",
    ]
)


def share_columns(labels: Sequence[Labels], taken: Iterable[Hashable] = ()) -> list[Hashable]:
    """Such as "row:T" for two players. A population's labels stand bare unless one clashes."""
    if len(labels) == 1 and _RESERVED.union(taken).isdisjoint(labels[0]):
        return list(labels[0])
    prefixes = ["row", "col"] if len(labels) == 2 else ["share"]
    return [
        f"{p}:{text}"
        for p, own in zip(prefixes, labels, strict=True)
        for text in distinct_texts(map(str, own))
    ]
