"""A group game's payoffs can be laid out for people to read, or as a frame of whole groups."""

from typing import TYPE_CHECKING

from gamelcp.groups.building import COUNT_SUFFIX, PAYOFF_SUFFIX
from gamelcp.groups.form import GroupForm
from gamelcp.labelled.labels import distinct_texts
from gamelcp.reporting.table import Table

if TYPE_CHECKING:
    import pandas as pd


def payoff_table(game: GroupForm) -> Table:
    """Return a row for each make-up of the rest of a group, with what each strategy earns."""
    (labels,) = game.labels
    columns = [*(f"other {label}" for label in labels), *labels]
    rows = ([*counts, *earned] for counts, earned in zip(game.others, game.payoffs.T, strict=True))
    title = (
        f"A game in groups of {game.size:,}: what each strategy earns, by the counts of the others"
    )
    return Table(columns, rows, title, game.origin.notes())


def group_frame(game: GroupForm, exact: bool) -> "pd.DataFrame":
    """Return a row for each make-up of a whole group. A strategy that is absent has no payoff."""
    (labels,) = game.labels
    payoffs: dict[tuple[int, ...], list[object]] = {}
    for strategy, earned in enumerate(game.payoffs):
        for others, payoff in zip(game.others, earned, strict=True):
            group = list(others)
            group[strategy] += 1
            payoffs.setdefault(tuple(group), [None] * len(labels))[strategy] = payoff
    texts = distinct_texts(map(str, labels))
    columns = [text + suffix for suffix in (COUNT_SUFFIX, PAYOFF_SUFFIX) for text in texts]
    frame = Table(columns, [[*group, *payoffs[group]] for group in sorted(payoffs)]).to_frame(exact)
    frame.attrs["strategies"] = dict(zip(texts, labels, strict=True))
    return frame
