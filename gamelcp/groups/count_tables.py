"""This reads a game of groups or of roles from a table that counts who plays what.

`floats` says how a float becomes exact, and `agg` how repeated lines combine.

For example, this frame (a pandas DataFrame) has a line for each whole group of two:

    H_count  D_count  H_payoff  D_payoff
    2        0        -1
    1        1        2         0
    0        2                  1

A player is not among their own others. So the middle line says that H earns 2 when the others are
(0 H, 1 D), and that D earns 0 when they are (1 H, 0 D). The other lines give -1 to H against
(1 H, 0 D), and 1 to D against (0 H, 1 D). The make-ups come in the order (0, 1), (1, 0), so the
payoffs are [[2, -1], [1, 0]]. With several roles, a column is called like "Buyer:High_count".
"""

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise, product
from typing import Any

from gamelcp.arithmetic.containers import as_pandas, column_values
from gamelcp.arithmetic.convert import as_matrix
from gamelcp.errors import InputError, counted, quoted
from gamelcp.groups.building import POPULATION, Counts, Roles
from gamelcp.groups.form import RoleForm
from gamelcp.labelled import long
from gamelcp.labelled.labels import difference
from gamelcp.labelled.long import row_name

# A frame's columns are called like "Hawk_count" and "Hawk_payoff", unless the user names others.
COUNT_SUFFIX, PAYOFF_SUFFIX = "_count", "_payoff"

# This gives each strategy's column in a table.
ColumnsLike = Mapping[Any, Hashable]
# This gives, by role and then by strategy, a column in a table.
RoleColumns = dict[Hashable, dict[Hashable, Hashable]]


def from_frame(
    df: Any,
    counts: object,
    payoffs: object,
    others: object,
    agg: long.Aggregate,
    floats: str,
    has_roles: bool,
) -> RoleForm:
    """Read a table with a line for each group, or with `others` for each make-up of the rest.

    If it `has_roles`, the options map each role to what they would be for a group game.
    """
    if counts is not None and others is not None:
        raise InputError("give counts= for whole groups or others= for the rest of one, not both")
    frame, columns = as_pandas(df), _role_columns if has_roles else _group_columns
    option, given = ("counts", counts) if others is None else ("others", others)
    count_columns = columns(frame, given, option, COUNT_SUFFIX)
    payoff_columns = columns(frame, payoffs, "payoffs", PAYOFF_SUFFIX)
    _require_same(option, "roles", count_columns, payoff_columns)
    for name in count_columns:
        noun = f"strategies for {quoted(name)}" if has_roles else "strategies"
        _require_same(option, noun, count_columns[name], payoff_columns[name])
    table = _CountTable(frame, count_columns)
    sizes = table.totals if others is None else (table.totals[0] + 1,)
    roles = Roles(tuple(count_columns), table.labels, sizes).checked()
    tables = []
    for role, (name, labels) in enumerate(zip(roles.names, roles.labels, strict=True)):
        names = [payoff_columns[name][label] for label in labels]
        records = table.records(role, names, is_whole_group=others is None)
        wanted = roles.situations(role)
        _require_every_case(records, roles, role, wanted)
        (pivoted,) = long.pivoted(records, symmetric=False, agg=agg, floats=floats)
        tables.append(pivoted.in_order(labels, wanted))
    return roles.form(tables)


def _require_same(
    option: str, noun: str, first: Mapping[Hashable, object], second: Mapping[Hashable, object]
) -> None:
    if set(first) != set(second):
        raise InputError(
            f"{option} and payoffs must have the same {noun}, but "
            f"{difference(tuple(first), tuple(second))}"
        )


def _group_columns(frame: Any, given: object, option: str, suffix: str) -> RoleColumns:
    """Return each strategy's column. By default these are the columns with the suffix."""
    # A frame from `to_frame` remembers labels that are not text, and its role's name.
    remembered = getattr(frame, "attrs", {})
    role = remembered.get("role", POPULATION)
    if isinstance(given, Mapping) and given:
        return {role: dict(given)}
    if given is None and "roles" in remembered:
        raise InputError("this table has several roles: read it with RoleGame.from_frame")
    names = _ending_in(suffix, frame)
    if given is not None or not names:
        raise InputError(
            f"{option} must be a dict from each strategy to its column, such as "
            f"{{'Hawk': 'Hawk{suffix}', 'Dove': 'Dove{suffix}'}}"
        )
    labels = remembered.get("strategies", {})
    return {role: {labels.get(text, text): name for text, name in names.items()}}


def _role_columns(frame: Any, given: object, option: str, suffix: str) -> RoleColumns:
    """Return the columns by role. By default they are those called like "Buyer:High_count"."""
    if isinstance(given, Mapping) and given:
        if all(isinstance(columns, Mapping) and columns for columns in given.values()):
            return {role: dict(columns) for role, columns in given.items()}
    elif given is None and (names := _ending_in(suffix, frame)):
        remembered = getattr(frame, "attrs", {})
        if "strategies" in remembered or not any(":" in text for text in names):
            return _group_columns(frame, given, option, suffix)
        if all(":" in text for text in names):
            by_role: RoleColumns = {}
            for text, name in names.items():
                role, label = remembered.get("roles", {}).get(text, text.split(":", 1))
                by_role.setdefault(role, {})[label] = name
            return by_role
    raise InputError(
        f"{option} must be a dict from each role to a dict of its strategies' columns, such as "
        f"{{'Buyer': {{'High': 'Buyer:High{suffix}', ...}}, ...}}"
    )


def _ending_in(suffix: str, frame: Any) -> dict[str, Hashable]:
    """Return the columns with this suffix, each under its name without it."""
    names = (name for name in getattr(frame, "columns", ()) if str(name).endswith(suffix))
    return {str(name).removesuffix(suffix): name for name in names}


class _CountTable:
    """This holds a frame, and the counts in each of its lines. They all have the same `totals`."""

    def __init__(self, frame: Any, columns: RoleColumns) -> None:
        self._frame, self._roles = frame, tuple(columns)
        self.labels = tuple(tuple(by_label) for by_label in columns.values())
        self._spans = [range(*ends) for ends in pairwise([0, *accumulate(map(len, self.labels))])]
        names = (name for by_label in columns.values() for name in by_label.values())
        self._counts: list[Counts] = list(zip(*map(self._whole_numbers, names), strict=True))
        self.totals = tuple(map(self._total_of, range(len(columns))))

    def _total_of(self, role: int) -> int:
        first, *totals = (sum(counts[at] for at in self._spans[role]) for counts in self._counts)
        whose = f" of {quoted(self._roles[role])}" if len(self._roles) > 1 else ""
        for line, total in enumerate(totals, 1):
            if total != first:
                raise InputError(
                    f"the counts{whose} add up to {total:,} in {self._place(line)}, but to "
                    f"{first:,} in {self._place(0)}. A game has groups of one size: keep only "
                    "the lines of one"
                )
        if whose and not first:
            raise InputError(f"the counts{whose} are all 0: leave that role out")
        return first

    def _place(self, line: int) -> str:
        return f"the table's {row_name(self._frame, line)}"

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

    def records(
        self, role: int, payoff_columns: Sequence[Hashable], is_whole_group: bool
    ) -> long.Records:
        """Return a long table of a role's strategies against the counts of the others."""
        strategies: list[Hashable] = []
        met: list[Hashable] = []
        earned: list[object] = []
        lines: list[int] = []
        places = zip(self._spans[role], self.labels[role], payoff_columns, strict=True)
        for strategy, label, name in places:
            column = long.frame_column(self._frame, name)
            values = column_values(column)
            for line, is_blank in enumerate(column.isna().tolist()):
                value, counts = values[line], list(self._counts[line])
                if is_blank or (isinstance(value, str) and not value.strip()):
                    continue
                if is_whole_group and counts[strategy] == 0:
                    self._require_no_number(value, line, label, name)
                    continue
                if is_whole_group:
                    counts[strategy] -= 1
                strategies.append(label)
                met.append(tuple(counts))
                earned.append(value)
                lines.append(line)
        return long.Records(strategies, met, [earned], lambda record: self._place(lines[record]))

    def _require_no_number(self, value: object, line: int, label: Hashable, name: Hashable) -> None:
        """Refuse a payoff for a strategy that nobody in the group plays.

        It may mean that the counts leave out the player. A mark such as "NA" or "-" cannot mean
        that, so it passes for a blank.
        """
        if isinstance(value, str) and not any(map(str.isdigit, value)):
            return
        fault = (
            f"{self._place(line)} has a payoff in column {quoted(name)}, but nobody in that group "
            f"plays {quoted(label)}."
        )
        if len(self.totals) > 1:
            raise InputError(f"{fault} Count every member, and make such cells blank")
        (total,) = self.totals
        raise InputError(
            f"{fault} If groups have {total:,} members, make such cells blank, even those with 0. "
            f"If they have {total + 1:,}, and the counts are of the others, give others= in place "
            "of counts="
        )


def _require_every_case(
    records: long.Records, roles: Roles, role: int, wanted: Sequence[Counts]
) -> None:
    seen, labels = set(zip(records.rows, records.cols, strict=True)), roles.labels[role]
    missing = [case for case in product(labels, wanted) if case not in seen]
    if missing:
        strategy, counts = missing[0]
        whose = f" of {quoted(roles.names[role])}" if len(roles.names) > 1 else ""
        more = f", nor in {counted(len(missing) - 1, 'other case')}" if len(missing) > 1 else ""
        raise InputError(
            f"there is no payoff for {quoted(strategy)}{whose} when the others are "
            f"{roles.in_words(counts)}{more}: add a line for every make-up of a group"
        )
