"""A group game's payoffs can be laid out for people to read, or as a frame of whole groups.

In a group game, a strategy's payoff depends on how many of the others play each strategy.
`game.others` lists those counts, and `game.payoffs` has a row for each strategy and a column for
each of them. For example, take a prisoner's dilemma in groups of two:

    payoff_table: by the others          group_frame: by the whole group
    other C  other D  C  D               C_count  D_count  C_payoff  D_payoff
    0        1        0  1               0        2                  1
    1        0        3  5               1        1        0         5
                                         2        0        3
"""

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
            group[strategy] += 1  # The whole group is the others and oneself.
            payoffs.setdefault(tuple(group), [None] * len(labels))[strategy] = payoff
    texts = distinct_texts(map(str, labels))
    columns = [text + suffix for suffix in (COUNT_SUFFIX, PAYOFF_SUFFIX) for text in texts]
    frame = Table(columns, [[*group, *payoffs[group]] for group in sorted(payoffs)]).to_frame(exact)
    # The columns' names are text, so keep the labels themselves for `GroupGame.from_frame`.
    frame.attrs["strategies"] = dict(zip(texts, labels, strict=True))
    return frame
