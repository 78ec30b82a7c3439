"""The command `gamelcp regimes`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from gamelcp.arithmetic.numbers import parse_number
from gamelcp.cli.games import reading_options
from gamelcp.cli.output import Answer, emit, save_picture
from gamelcp.errors import InputError, quoted
from gamelcp.io import reading, results


def regimes(arguments: Namespace) -> int:
    given: dict[str, Any] = {}
    for name, value in [
        *_values("--range", arguments.range, 2),
        *_values("--set", arguments.set or [], 1),
    ]:
        if name in given:
            raise InputError(f"the parameter {quoted(name)} is given twice")
        given[name] = value
    family = reading.read(arguments.file, parameters=list(given), **reading_options(arguments))
    found = family.regimes(**given, time_limit=arguments.time_limit)
    answer = Answer(
        lambda: [found.to_table()],
        found.to_data,
        lambda: results.regime_fields(found),
        found.stopped,
    )
    code = emit(answer, arguments)
    if arguments.plot and found.complete:
        save_picture(
            lambda plot: (plot.phase_diagram if found.plane else plot.branches)(found),
            arguments.plot,
        )
    return code


def _values(flag: str, words: list[str], count: int) -> Iterator[tuple[str, Any]]:
    for word in words:
        name, _, text = (part.strip() for part in word.partition("="))
        try:
            if (
                not name.isidentifier()
                or text.count(":") != count - 1
                or name in ("time_limit", "progress")
            ):
                raise InputError(
                    f"expected a name and its value, as in {'V=1:5' if count == 2 else 'C=4'}"
                )
            numbers = tuple(map(parse_number, text.split(":")))
        except InputError as error:
            raise InputError(f"{flag} {quoted(word)}: {error}") from None
        yield name, numbers if count == 2 else numbers[0]
