"""`gamelcp regimes` finds where the equilibria of a family of games change, exactly.

A regime is a part of the parameters' ranges in which the equilibria follow the same formulas. For
example, `gamelcp regimes hawk_dove.csv --range V=1:5 --set C=4` reads the table as a family of
games, and calls `family.regimes(V=(1, 5), C=4)`. With two ranges the result has a `plane`, and is
drawn as a map of regions. With one, the equilibria are drawn against the parameter.
"""

from argparse import Namespace
from collections.abc import Iterator

from gamelcp.arithmetic.numbers import Exact, parse_number
from gamelcp.cli.games import reading_options
from gamelcp.cli.output import Answer, emit, save_picture
from gamelcp.errors import InputError, quoted
from gamelcp.io import reading, results

# A parameter has one number, or the two ends of a range.
Value = Exact | tuple[Exact, ...]


def regimes(arguments: Namespace) -> int:
    """Run the command. Each --range is a free parameter, and each --set is a fixed one."""
    ranges = _parameters("--range", arguments.range, is_range=True)
    fixed = _parameters("--set", arguments.set or [], is_range=False)
    values: dict[str, Value] = {}
    for name, value in [*ranges, *fixed]:
        if name in values:
            raise InputError(f"the parameter {quoted(name)} is given twice")
        values[name] = value
    family = reading.read(arguments.file, parameters=list(values), **reading_options(arguments))
    result = family.regimes(
        values,
        of=arguments.of,
        refine=arguments.refinement,
        pure=arguments.pure,
        time_limit=arguments.time_limit,
    )
    answer = Answer(
        tables=lambda: [result.to_table()],
        data=result.to_data,
        fields=lambda: results.regime_fields(result),
        stopped=result.stopped,
    )
    code = emit(answer, arguments)
    if arguments.plot and result.complete:
        save_picture(
            lambda plot: plot.phase_diagram(result) if result.plane else plot.branches(result),
            arguments.plot,
        )
    return code


def _parameters(flag: str, words: list[str], is_range: bool) -> Iterator[tuple[str, Value]]:
    """Read the name and value in each word, such as "V=1:5" for a range, or else "C=4"."""
    count, example = (2, "V=1:5") if is_range else (1, "C=4")
    for word in words:
        name, _, text = (part.strip() for part in word.partition("="))
        texts = text.split(":")
        try:
            if not name.isidentifier() or len(texts) != count:
                raise InputError(f"expected a name and its value, as in {example}")
            numbers = tuple(map(parse_number, texts))
        except InputError as error:
            raise InputError(f"{flag} {quoted(word)}: {error}") from None
        yield name, numbers if is_range else numbers[0]
