"""This is the entry point of the `gamelcp` command.

It parses a line such as `gamelcp solve game.csv`, and calls that command's function. Errors and
warnings become one-line notes on standard error. The exit code is 0 for a complete answer, 2 for
bad input, 3 for an incomplete answer, and 130 after Ctrl-C.
"""

import warnings
from argparse import Namespace
from collections.abc import Sequence

from gamelcp.cli import games, output, regimes
from gamelcp.cli.arguments import parse
from gamelcp.errors import InputError, MissingExtra

_COMMANDS = {
    "solve": games.solve,
    "ess": games.ess,
    "lcp": games.lcp,
    "convert": games.convert,
    "regimes": regimes.regimes,
}


def main(words: Sequence[str] | None = None) -> int:
    """Run the command in `words`, or else the one on the command line, and return its exit code."""
    arguments = parse(words)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = _show_warning
            return _run(arguments)
    except (InputError, MissingExtra) as error:
        output.note(f"error: {error}")
        return output.BAD_INPUT
    except KeyboardInterrupt:
        output.note("interrupted")
        return output.INTERRUPTED
    except BrokenPipeError:  # Whoever was reading the notes has gone.
        return 0


def _run(arguments: Namespace) -> int:
    """Check first that the results can be written, so that no long run is wasted. Then run."""
    flags = vars(arguments)
    output.check_targets(
        [arguments.file, flags.get("second")], [flags.get("output"), flags.get("plot")]
    )
    # These two calls are made only for the errors that they raise. `convert` has no --format.
    if "format" in flags:
        output.output_format(arguments)
    if flags.get("plot"):
        from gamelcp.plot.style import picture_format

        picture_format(arguments.plot)
    if arguments.command in _COMMANDS:
        return _COMMANDS[arguments.command](arguments)
    # The other commands need pandas, which is slow to import.
    from gamelcp.cli import rank, studies

    if arguments.command == "rank":
        return rank.rank(arguments)
    return studies.study(arguments) if arguments.command == "study" else studies.sweep(arguments)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """Print a warning as a plain note, without Python's file name and line."""
    output.note(f"warning: {message}")
