"""This is `gamelcp rank`, which ranks the competitors in a log of matches.

    gamelcp rank log.csv --first a --second b --result winner --draws 1000

That is `matches("log.csv", first="a", second="b", result="winner").ranking(draws=1000)`. An
`Answer` offers the ranking as tables for people, as data for CSV and as fields for JSON.
"""

from argparse import Namespace
from dataclasses import replace

from gamelcp.budget import Stop
from gamelcp.cli.output import Answer, emit, note, save_picture
from gamelcp.errors import InputError, quoted
from gamelcp.io.sheets.options import Options
from gamelcp.reporting.search_result import incomplete_title
from gamelcp.reporting.table import Table
from gamelcp.studies.tournaments.matches import read_matches

_TITLES = {"nash": "Nash averaging", "alpha-rank": "alpha-rank"}


def rank(arguments: Namespace) -> int:
    """Run `gamelcp rank`. If the draws run out of time, the ranking is given without them."""
    options = Options(
        decimal=arguments.decimal, delimiter=arguments.delimiter, sheet=arguments.sheet
    )
    columns = arguments.first, arguments.second, arguments.result
    counts = arguments.wins, arguments.losses, arguments.ties
    values = _values(arguments.values)
    log = read_matches(arguments.file, *columns, values, counts, arguments.missing, options)
    method, limit, stopped = arguments.method, arguments.time_limit, None
    try:
        frame = log.ranking(method, arguments.draws, arguments.seed, time_limit=limit)
    except TimeoutError:
        note("there was no time for any draws")
        frame, stopped = log.ranking(method), Stop.TIME_LIMIT
    flat = frame.reset_index()
    table = Table(list(flat.columns), flat.astype(object).to_numpy().tolist())
    words = f"{len(frame):,} competitors by {_TITLES[method]}, approximately"
    title = (
        incomplete_title(stopped, f"a ranking of {words}") if stopped else f"A ranking of {words}"
    )
    fields = {
        "kind": "ranking",
        "complete": not stopped,
        "stopped": stopped,
        "method": method,
        "missing": len(log.missing),
        "ranking": flat.to_dict("records"),
    }
    answer = Answer(
        tables=lambda: [replace(table, title=title, keys=1)],
        data=lambda: table,
        fields=lambda: fields,
        stopped=stopped,
    )
    code = emit(answer, arguments)
    if arguments.plot:
        save_picture(lambda plot: plot.ranking(frame), arguments.plot)
    return code


def _values(words: list[str] | None) -> dict[str, str] | None:
    """Read words such as "home=1". The word may itself hold an equals sign."""
    for word in words or ():
        if "=" not in word:
            raise InputError(f"--values {quoted(word)}: give a word and its score, such as home=1")
    pairs = (word.rpartition("=") for word in words or ())
    return {result: score for result, _, score in pairs} or None
