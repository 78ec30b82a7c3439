"""This reads a log of matches as totals for each pair of competitors.

A score is what the first of two competitors got, from 0 for a loss to 1 for a win. The second gets
the rest. A line has one match, or else counts of a pair's wins, losses and draws. These two logs
both give Ann the total 3/2 from two matches against Bo, and Bo the total 1/2:

    first  second  winner           first  second  wins  losses  draws
    Ann    Bo      Ann              Bo     Ann     0     1       1
    Bo     Ann     draw

Competitors are sorted by name, so nothing depends on the order of the lines. A log can have
millions of lines, but few different values, so each of those is looked at only once.
"""

import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gamelcp.arithmetic.convert import as_number, as_probability
from gamelcp.arithmetic.numbers import Array, over_common_denominator
from gamelcp.errors import InputError, LossWarning, counted, listing, quoted
from gamelcp.labelled.labels import Labels, folded
from gamelcp.labelled.long import frame_column
from gamelcp.studies.study import StudyWarning

# An exact game of more competitors than this would take minutes to build.
MOST_COMPETITORS = 2000
_MOST_MATCHES = 10**12
_HALF = Fraction(1, 2)
_DRAWS = ("draw", "tie")


class Log(NamedTuple):
    """A log has a table, the columns of its two competitors, and the word for a line of it.

    `number_in` gives the number that a cell holds, or else the cell as it is.
    """

    table: pd.DataFrame
    first: Hashable
    second: Hashable
    line_name: str
    number_in: Callable[[Any], Any] = lambda cell: cell

    def place(self, line: int, column: Hashable) -> str:
        label = self.table.index[line : line + 1].tolist()[0]
        return f"{self.line_name} {quoted(label)}, column {quoted(column)}"

    def coded(self, column: Hashable) -> tuple[Array, list[Any]]:
        """Return a column's different values, and before them each line's position among those."""
        try:
            codes, distinct = pd.factorize(frame_column(self.table, column), use_na_sentinel=False)
        except TypeError as error:
            raise InputError(
                f"the column {quoted(column)} must hold plain values: {error}"
            ) from None
        return codes, [None if _is_blank(value) else value for value in distinct.tolist()]


class Totals(NamedTuple):
    """Each array has a row for each competitor, and a column for each opponent.

    `counts` has how often they met. `scores` has the sum of the competitor's scores times `unit`,
    which makes it whole. `squares` has the sum of their squares, in floats.
    """

    competitors: Labels
    counts: Array
    scores: Array
    unit: int
    squares: Array

    @property
    def sums(self) -> Array:
        """These are the sums of the scores, in floats."""
        return np.asarray(self.scores / self.unit, float)


def _is_blank(value: object) -> bool:
    return pd.isna(value) is True or (isinstance(value, str) and not value.strip())


def _first_line(codes: Array, position: int) -> int:
    return int((codes == position).argmax())


def _sides(log: Log) -> tuple[Labels, Array, Array]:
    """Return the competitors in order, and the positions of each line's first and second."""
    if log.table.empty:
        raise InputError("the log has no matches")
    columns = {name: log.coded(name) for name in (log.first, log.second)}
    if len(columns) == 1:
        raise InputError(f"first and second must be two columns, but both are {quoted(log.first)}")
    for column, (codes, names) in columns.items():
        if None in names:
            raise InputError(
                f"{log.place(_first_line(codes, names.index(None)), column)}: the name is blank. "
                "Fill it in, or remove the line"
            )
    every = {name for _, names in columns.values() for name in names}
    if len(every) > MOST_COMPETITORS:
        raise InputError(
            f"the log has {len(every):,} competitors, but the limit is {MOST_COMPETITORS:,}: keep "
            "those with the most matches"
        )
    are_numbers = all(isinstance(name, int | float) for name in every)
    competitors = tuple(sorted(every) if are_numbers else sorted(every, key=_as_text))
    _warn_of_spellings(competitors)
    position = {name: at for at, name in enumerate(competitors)}
    firsts, seconds = (
        np.array([*map(position.get, names)])[codes] for codes, names in columns.values()
    )
    return competitors, firsts, seconds


def _as_text(name: Hashable) -> tuple[str, str]:
    return str(name), repr(name)


def _warn_of_spellings(competitors: Labels) -> None:
    spellings: dict[str, list[Hashable]] = {}
    for name in competitors:
        spellings.setdefault(folded(name), []).append(name)
    if alike := next((names for names in spellings.values() if len(names) > 1), None):
        warnings.warn(
            f"{listing(alike, quoted)} count as different competitors: if they are one, spell them "
            "alike",
            StudyWarning,
            stacklevel=5,
        )


def of_results(log: Log, result: Hashable, values: Mapping[Any, Any] | None) -> Totals:
    """Read a log that has a line for each match."""
    competitors, firsts, seconds = _sides(log)
    codes, results = log.coded(result)
    meanings = _meanings(log, values)
    given = [meanings.get(_key(log, each)) for each in results]
    if meanings and all(score is None for score in given):
        warnings.warn(
            f"no result is any of the words in values: they are {listing(results, quoted)}",
            StudyWarning,
            stacklevel=5,
        )
    scores = [
        _score_of(log, each) if score is None else score
        for each, score in zip(results, given, strict=True)
    ]
    # A line's kind is the position of its score, or -1 if it has none. A win and a loss come last.
    exact = [*(score or Fraction(0) for score in scores), Fraction(1), Fraction(0)]
    as_scores = np.where(np.array([score is not None for score in scores])[codes], codes, -1)
    # A result that `values` explains is no one's name.
    unexplained = [
        each if score is None else None for each, score in zip(results, given, strict=True)
    ]
    named, is_no_score = _as_names(log, unexplained, competitors)
    cases = [named[codes] == firsts, named[codes] == seconds, is_no_score[codes]]
    as_winners = np.select(cases, [len(scores), len(scores) + 1, -1], as_scores)
    # The two readings differ only if some competitor's name, such as 1, is a score too.
    kinds = min(as_winners, as_scores, key=lambda reading: (reading < 0).sum())
    if kinds.min() < 0:
        line = int(kinds.argmin())
        sides = competitors[firsts[line]], competitors[seconds[line]]
        raise _unknown(log.place(line, result), results[codes[line]], *sides)
    in_floats = np.array(exact, float)
    is_unclear = in_floats[as_scores] != in_floats[as_winners]
    if min(as_scores.min(), as_winners.min()) >= 0 and is_unclear.any():
        line = int(is_unclear.argmax())
        raise InputError(
            f"{log.place(line, result)}: {quoted(results[codes[line]])} could be a score or the "
            "winner's name. For scores give values={0: 0, 1: 1} (--values 0=0 1=1), and for "
            "winners give the competitors other names"
        )
    return _totals(competitors, firsts, seconds, exact, kinds, np.ones(len(kinds), int))


def _as_names(log: Log, results: Sequence[Any], competitors: Labels) -> tuple[Array, Array]:
    """Return the competitor that each result names, or -1, and whether it is then no score.

    Beside a winner who is called 1, no other number would be meant as a score.
    """
    position = {name: at for at, name in enumerate(competitors)}
    named = np.array([position.get(each, -1) for each in results])
    is_number = np.array([isinstance(_key(log, each), Fraction) for each in results])
    return named, (named >= 0) | (is_number & is_number[named >= 0].any())


def _key(log: Log, word: object) -> object:
    """Return the same key however a result is spelt, as with 1, "1.0" and "TRUE"."""
    if _is_blank(word):
        return None
    try:
        return as_number(log.number_in(word), "the result")
    except InputError:
        return {"true": 1, "false": 0}.get(folded(word), folded(word))


def _meanings(log: Log, values: Mapping[Any, Any] | None) -> dict[object, Fraction]:
    """Check the user's words, and return the score for the key of each."""
    if values is not None and not isinstance(values, Mapping):
        raise InputError(
            "values must be a dict from words to scores, such as {'home': 1, 'away': 0}, not "
            f"{quoted(values)}"
        )
    meanings: dict[object, Fraction] = {}
    for word, given in (values or {}).items():
        score = as_probability(given, f"values, {quoted(word)}")
        if meanings.setdefault(_key(log, word), score) != score:
            raise InputError(f"values has {quoted(word)} in two spellings: give them one score")
    return meanings


def _score_of(log: Log, result: object) -> Fraction | None:
    """A result may be a score, a draw, or the name of the column that the winner is in."""
    key = _key(log, result)
    if isinstance(key, int | Fraction):
        return Fraction(key) if 0 <= key <= 1 else None
    scores = {folded(log.first): Fraction(1), folded(log.second): Fraction(0)}
    return (scores | dict.fromkeys(_DRAWS, _HALF)).get(key) if isinstance(key, str) else None


def _unknown(place: str, result: object, first: Hashable, second: Hashable) -> InputError:
    problem = "the result is blank" if result is None else f"{quoted(result)} is no result"
    return InputError(
        f"{place}: {problem}. It must be a score from 0 to 1, {quoted(first)}, {quoted(second)} or "
        "'draw'. Remove the line, or give the first one's score for it with "
        f"values={{{quoted(result or '')}: ...}} (--values)"
    )


def of_counts(log: Log, wins: Hashable, losses: Hashable, draws: Hashable | None) -> Totals:
    """Read a log whose lines count the first competitor's wins, losses and draws."""
    competitors, firsts, seconds = _sides(log)
    won, lost = _counts(log, wins), _counts(log, losses)
    drawn = np.zeros_like(won) if draws is None else _counts(log, draws)
    lines = list(
        zip(*(column.tolist() for column in (firsts, seconds, won, lost, drawn)), strict=True)
    )
    mirrored = {(second, first, lose, win, draw) for first, second, win, lose, draw in lines}
    if len(lines) == len(mirrored) > 2 and mirrored == set(lines):
        warnings.warn(
            "every pair is listed from both sides, with the same counts, so each is counted once",
            StudyWarning,
            stacklevel=4,
        )
        won, lost, drawn = (column * (firsts <= seconds) for column in (won, lost, drawn))
    kinds, counts = np.repeat(range(3), len(won)), np.concatenate([won, lost, drawn])
    scores = [Fraction(1), Fraction(0), _HALF]
    return _totals(competitors, np.tile(firsts, 3), np.tile(seconds, 3), scores, kinds, counts)


def _counts(log: Log, column: Hashable) -> Array:
    codes, values = log.coded(column)
    counts = []
    for position, value in enumerate(values):
        try:
            count = as_number(log.number_in(value), "the count")
        except InputError:
            count = Fraction(-1)
        if count.denominator > 1 or not 0 <= count <= _MOST_MATCHES:
            raise InputError(
                f"{log.place(_first_line(codes, position), column)}: "
                f"{'a blank' if value is None else quoted(value)} is no count of matches. It must "
                "be a whole number from 0 up"
            )
        counts.append(int(count))
    return np.array(counts)[codes]


def _totals(
    competitors: Labels,
    firsts: Array,
    seconds: Array,
    scores: Sequence[Fraction],
    kinds: Array,
    counts: Array,
) -> Totals:
    """Add up the lines. Each stands for so many matches, with the score of one of the kinds."""
    size, is_own = len(competitors), firsts == seconds
    if left_out := int(counts[is_own].sum()):
        warnings.warn(
            f"left out {counted(left_out, 'match', 'matches')} of a competitor against itself",
            LossWarning,
            stacklevel=5,
        )
    keys = (firsts * size + seconds) * len(scores) + kinds
    merged = pd.Series(counts[~is_own]).groupby(keys[~is_own]).sum()
    if not merged.any():
        raise InputError("the log has no match between two competitors")
    (cells, kind), times = np.divmod(merged.index.to_numpy(), len(scores)), merged.to_numpy()
    numerators, unit = over_common_denominator(scores)
    shape, pairs = (size, size), np.divmod(cells, size)
    met, scored, squares = np.zeros(shape, int), np.zeros(shape, object), np.zeros(shape)
    np.add.at(met, pairs, times)
    np.add.at(scored, pairs, np.array(numerators, object)[kind] * times.astype(object))
    np.add.at(squares, pairs, np.array(scores, float)[kind] ** 2 * times)
    # Where the first scored s, the second scored 1 - s, whose square is 1 - 2s + s^2.
    conceded = met.astype(object) * unit - scored
    others_squares = met - 2 * (scored / unit).astype(float) + squares
    return Totals(competitors, met + met.T, scored + conceded.T, unit, squares + others_squares.T)
