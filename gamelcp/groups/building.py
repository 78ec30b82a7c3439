"""This builds a group game's form from what users have: a function, or a table of groups.

In a group game, a payoff depends on the make-up of the rest of the group: how many of them play
each strategy. The form holds those payoffs exactly, with a row for each strategy and a column for
each make-up. `floats` says how a float becomes exact, and `agg` how repeated lines combine.

For example, this frame (a pandas DataFrame) has a line for each whole group of two:

    H_count  D_count  H_payoff  D_payoff
    2        0        -1
    1        1        2         0
    0        2                  1

A player is not among their own others. So the middle line says that H earns 2 when the others are
(0 H, 1 D), and that D earns 0 when they are (1 H, 0 D). The other lines give -1 to H against
(1 H, 0 D), and 1 to D against (0 H, 1 D). The make-ups come in the order (0, 1), (1, 0), so the
payoffs are [[2, -1], [1, 0]].
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.containers import as_pandas, column_values
from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.errors import InputError, counted, quoted, require_integer
from gamelcp.groups.form import GroupForm, compositions
from gamelcp.hints import LabelsLike, NumberLike
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, as_labels, difference
from gamelcp.labelled.origin import NamedMatrix, Origin

# A frame's columns are called like "Hawk_count" and "Hawk_payoff", unless the user names others.
COUNT_SUFFIX, PAYOFF_SUFFIX = "_count", "_payoff"

# This gives each strategy's column in a table.
ColumnsLike = Mapping[Any, Hashable]


def group_form(labels: Labels, size: int, payoffs: Matrix) -> GroupForm:
    """Return the game whose payoffs have a column for each of `compositions(size - 1, ...)`."""
    others = list(compositions(size - 1, len(labels)))
    origin = Origin((NamedMatrix("payoffs", payoffs, labels, others),))
    return GroupForm(("population",), (labels,), size, payoffs, origin=origin)


def from_function(
    f: Callable[[Any, dict[Any, int]], NumberLike], strategies: LabelsLike, size: int, floats: str
) -> GroupForm:
    """Build a game by calling f(own, others), where `others` is a dict of counts by strategy."""
    labels, size = as_labels(strategies, "strategies"), require_integer("size", size, 2)
    if not callable(f) or not labels:
        raise InputError("a group game needs a function f(own, others), and some strategies")
    others = list(compositions(size - 1, len(labels)))

    def place(row: int, col: int) -> str:
        return f"f({quoted(labels[row])}, {quoted(_by_label(labels, others[col]))})"

    cells = [[f(own, _by_label(labels, counts)) for counts in others] for own in labels]
    return group_form(labels, size, as_matrix(cells, "the payoffs", floats, place))


def from_frame(
    df: Any,
    counts: ColumnsLike | None,
    payoffs: ColumnsLike | None,
    others: ColumnsLike | None,
    agg: long.Aggregate,
    floats: str,
) -> GroupForm:
    """Read a table with a line for each group, or with `others` for each make-up of the rest."""
    if counts is not None and others is not None:
        raise InputError("give counts= for whole groups or others= for the rest of one, not both")
    frame = as_pandas(df)
    option, given = ("counts", counts) if others is None else ("others", others)
    count_columns = _columns(frame, given, option, COUNT_SUFFIX)
    payoff_columns = _columns(frame, payoffs, "payoffs", PAYOFF_SUFFIX)
    labels = tuple(count_columns)
    if set(payoff_columns) != set(labels):
        raise InputError(
            f"{option} and payoffs must have the same strategies, but "
            f"{difference(labels, tuple(payoff_columns))}"
        )
    table = _GroupTable(frame, count_columns)
    size = table.total + 1 if others is not None else table.total
    if size < 2:
        raise InputError("a group needs two members or more, but the counts give it one at most")
    records = table.records(
        [payoff_columns[label] for label in labels], is_whole_group=others is None
    )
    wanted = list(compositions(size - 1, len(labels)))
    _require_every_case(records, labels, wanted)
    (pivoted,) = long.pivoted(records, symmetric=False, agg=agg, floats=floats)
    return group_form(labels, size, pivoted.in_order(labels, wanted))


def _by_label(labels: Labels, counts: Sequence[int]) -> dict[Hashable, int]:
    return dict(zip(labels, counts, strict=True))


def _columns(frame: Any, given: object, option: str, suffix: str) -> dict[Hashable, Hashable]:
    """Return each strategy's column. By default these are the columns with the suffix."""
    if isinstance(given, Mapping) and given:
        return dict(given)
    names = [name for name in getattr(frame, "columns", ()) if str(name).endswith(suffix)]
    if given is not None or not names:
        raise InputError(
            f"{option} must be a dict from each strategy to its column, such as "
            f"{{'Hawk': 'Hawk{suffix}', 'Dove': 'Dove{suffix}'}}"
        )
    # A frame from `to_frame` remembers labels that are not text.
    remembered = getattr(frame, "attrs", {}).get("strategies", {})
    texts = [str(name).removesuffix(suffix) for name in names]
    return {remembered.get(text, text): name for text, name in zip(texts, names, strict=True)}


class _GroupTable:
    """This holds a frame, and the counts in each of its lines. They all have the same `total`."""

    def __init__(self, frame: Any, columns: dict[Hashable, Hashable]) -> None:
        self._frame, self._labels = frame, tuple(columns)
        by_strategy = [self._whole_numbers(name) for name in columns.values()]
        self._counts: list[tuple[int, ...]] = list(zip(*by_strategy, strict=True))
        self.total = sum(self._counts[0])
        for line, counts in enumerate(self._counts):
            if sum(counts) != self.total:
                raise InputError(
                    f"the counts add up to {sum(counts):,} in {self._place(line)}, but to "
                    f"{self.total:,} in {self._place(0)}. A game has groups of one size: keep only "
                    "the lines of one"
                )

    def _place(self, line: int) -> str:
        return f"the table's row {quoted(self._frame.index[line : line + 1].tolist()[0])}"

    def _whole_numbers(self, name: Hashable) -> list[int]:
        def place(_: int, line: int) -> str:
            return f"{self._place(line)}, column {quoted(name)}"

        column = long.frame_column(self._frame, name)
        if column.empty:
            raise InputError("the table is empty")
        # The counts are read as a matrix of one row. The rule "snap" removes round-off from floats.
        numbers: Sequence[Fraction] = as_matrix([column.tolist()], "the table", "snap", place)[0]
        for line, number in enumerate(numbers):
            if number < 0 or number.denominator != 1:
                raise InputError(f"{place(0, line)}: a count must be a whole number, not {number}")
        return list(map(int, numbers))

    def records(self, payoff_columns: Sequence[Hashable], is_whole_group: bool) -> long.Records:
        """Return a long table of each strategy against the counts of the others that it met."""
        strategies: list[Hashable] = []
        met: list[Hashable] = []
        earned: list[object] = []
        lines: list[int] = []
        for strategy, (label, name) in enumerate(zip(self._labels, payoff_columns, strict=True)):
            column = long.frame_column(self._frame, name)
            values = column_values(column)
            for line, is_blank in enumerate(column.isna().tolist()):
                value, counts = values[line], list(self._counts[line])
                if is_blank or (isinstance(value, str) and not value.strip()):
                    continue
                if is_whole_group and counts[strategy] == 0:
                    self._require_no_number(value, line, strategy, name)
                    continue
                if is_whole_group:
                    counts[strategy] -= 1
                strategies.append(label)
                met.append(tuple(counts))
                earned.append(value)
                lines.append(line)
        return long.Records(strategies, met, [earned], lambda record: self._place(lines[record]))

    def _require_no_number(self, value: object, line: int, strategy: int, name: Hashable) -> None:
        """Refuse a payoff for a strategy that nobody in the group plays.

        It may mean that the counts leave out the player. A mark such as "NA" or "-" cannot mean
        that, so it passes for a blank.
        """
        if isinstance(value, str) and not any(map(str.isdigit, value)):
            return
        raise InputError(
            f"{self._place(line)} has a payoff in column {quoted(name)}, but nobody in that group "
            f"plays {quoted(self._labels[strategy])}. If groups have {self.total:,} members, make "
            f"such cells blank, even those with 0. If they have {self.total + 1:,}, and the counts "
            "are of the others, give others= in place of counts="
        )


def _require_every_case(
    records: long.Records, labels: Labels, wanted: Sequence[tuple[int, ...]]
) -> None:
    seen = set(zip(records.rows, records.cols, strict=True))
    missing = [(own, counts) for own in labels for counts in wanted if (own, counts) not in seen]
    if missing:
        own, counts = missing[0]
        more = f", nor in {counted(len(missing) - 1, 'other case')}" if len(missing) > 1 else ""
        raise InputError(
            f"there is no payoff for {quoted(own)} when the others are "
            f"{quoted(_by_label(labels, counts))}{more}: add a line for every make-up of a group"
        )
