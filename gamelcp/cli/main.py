"""The entry point of `gamelcp`."""

import warnings
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from gamelcp.cli import games, output, regimes
from gamelcp.cli.arguments import build_parser
from gamelcp.errors import InputError, MissingExtra


def main(words: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(words)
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
    flags = vars(arguments)
    output.check_targets(
        [arguments.file, flags.get("second")], [flags.get("output"), flags.get("plot")]
    )
    if "format" in flags:
        output.output_format(arguments)
    if flags.get("plot"):
        from gamelcp.plot.style import picture_format

        picture_format(arguments.plot)
    if arguments.command in ("study", "sweep"):
        from gamelcp.cli import studies

        return {"study": studies.study, "sweep": studies.sweep}[arguments.command](arguments)
    if arguments.command == "regimes":
        return regimes.regimes(arguments)
    return {"solve": games.solve, "ess": games.ess, "lcp": games.lcp, "convert": games.convert}[
        arguments.command
    ](arguments)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    output.note(f"warning: {message}")
