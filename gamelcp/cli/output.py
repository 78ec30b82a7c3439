"""This module writes a command's result, and chooses its exit code.

The result goes to standard output or a file. Notes go to standard error, so they never spoil it.

For example, `gamelcp solve game.csv -o out.csv` takes the format from the suffix, and writes only
rows to out.csv. The title, such as "Exactly 3 equilibria", becomes a note. If a time limit stopped
the search, a note says so instead, and the exit code is 3.
"""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from gamelcp.budget import Stop
from gamelcp.errors import InputError
from gamelcp.io import disk
from gamelcp.io.json_values import Fields
from gamelcp.io.results import heading, json_text
from gamelcp.models.game_model import AnyGame
from gamelcp.reporting import exact_csv, latex, render
from gamelcp.reporting.cells import PLAIN, printable
from gamelcp.reporting.search_result import incomplete_title
from gamelcp.reporting.table import Table

# Code 2 is what argparse gives for bad flags, and 130 is what shells give for Ctrl-C.
BAD_INPUT, INCOMPLETE, INTERRUPTED = 2, 3, 130

_BY_SUFFIX = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex"}
_BINARY_SUFFIXES = (".xlsx", ".xls", ".ods", ".parquet", ".docx", ".pdf", ".png")
FOR_PEOPLE = ("table", "markdown", "latex")


@dataclass(frozen=True)
class Answer:
    """An answer can give a result in each format, and works out only the one that is asked for.

    `tables` are for people to read, `data` is for CSV, and `fields` are for JSON. `complete` is
    false if the question was left open, even though nothing `stopped` the search. `first` is the
    equilibrium to draw.
    """

    tables: Callable[[], Sequence[Table]]
    data: Callable[[], Table]
    fields: Callable[[], Fields]
    stopped: Stop | None = None
    complete: bool = True
    first: Any = None

    @property
    def exit_code(self) -> int:
        if self.stopped is Stop.INTERRUPTED:
            return INTERRUPTED
        return 0 if self.complete and not self.stopped else INCOMPLETE


def no_answer(model: AnyGame, stopped: Stop) -> Answer:
    """Return the answer of a search that stopped before it found any equilibrium."""
    table = Table(["nothing found"], [], incomplete_title(stopped, "no equilibrium"))
    return Answer(
        tables=lambda: [table],
        data=lambda: table,
        fields=lambda: {**heading(model, stopped), "equilibria": []},
        stopped=stopped,
    )


def note(*lines: str) -> None:
    """Print lines on standard error, each after the program's name."""
    for line in lines:
        print(f"gamelcp: {printable(line)}", file=sys.stderr)


def check_targets(sources: Sequence[str | None], targets: Iterable[str | None]) -> None:
    """Refuse, before a long run, a path that cannot be written or that is the input."""
    inputs = ["/dev/stdin" if name == "-" else os.path.expanduser(name) for name in sources if name]
    paths = [os.path.expanduser(name) for name in targets if name and name != "-"]
    for target in paths:
        if os.path.isdir(target):
            raise InputError(f"{target}: cannot write there: it is a folder")
        if not os.path.isdir(os.path.dirname(os.path.abspath(target))):
            raise InputError(f"{target}: cannot write there: no such folder")
        if os.path.isfile(target) and any(
            os.path.isfile(name) and os.path.samefile(name, target) for name in inputs
        ):
            raise InputError(f"{target}: the result would overwrite the input")


def output_format(arguments: Namespace) -> str:
    """Choose the format, and refuse options that it would ignore. Call this before a long run."""
    suffix = os.path.splitext(arguments.output or "")[1].lower()
    format_name: str = arguments.format or _BY_SUFFIX.get(suffix, "table")
    if suffix in _BINARY_SUFFIXES and not arguments.format:
        raise InputError(f"results are text, and cannot be saved as {suffix}: use .csv or .json")
    if format_name != "latex" and (arguments.caption or arguments.table_label or arguments.notes):
        raise InputError("--caption, --table-label and --notes need --format latex")
    if format_name not in FOR_PEOPLE and (
        arguments.digits is not None or arguments.layout != "auto"
    ):
        raise InputError(
            "CSV and JSON keep every digit: --digits and --layout are for other formats"
        )
    # An empty table is enough to check the options.
    _rendered(Table([""], []), format_name, arguments)
    return format_name


def _rendered(table: Table, format_name: str, arguments: Namespace) -> str:
    """Return a table as text in one of the formats for people."""
    digits, layout = arguments.digits, arguments.layout
    if format_name == "latex":
        notes = arguments.notes or True  # True keeps the table's own notes.
        return latex.to_latex(
            table, digits, layout, arguments.caption, arguments.table_label, notes
        )
    if format_name == "markdown":
        return render.to_markdown(table, digits, layout)
    return render.to_text(table, digits, layout)


def emit(answer: Answer, arguments: Namespace, input_notes: Iterable[str] = ()) -> int:
    """Write the answer in the format that the flags ask for, and return the exit code.

    `input_notes` say how the input was read. A table for people shows them itself, so they go to
    standard error only with CSV and JSON. So does the title that a CSV has no place for.
    """
    target = arguments.output
    format_name = output_format(arguments)
    if format_name in FOR_PEOPLE:
        text = "\n\n".join(_rendered(table, format_name, arguments) for table in answer.tables())
    else:
        is_csv = format_name == "csv"
        text = exact_csv.to_csv(answer.data()) if is_csv else json_text(answer.fields())
        note(*input_notes)
    if format_name == "csv" and not answer.stopped:
        tables = answer.tables()
        if tables and tables[-1].title:
            note(PLAIN.cell(tables[-1].title))
    # A table on the screen says in its title that it is incomplete. Otherwise that could be missed.
    if answer.stopped and (format_name not in FOR_PEOPLE or target):
        note(f"the answer is incomplete: {answer.stopped.phrase}")
    if format_name == "csv" and (target or "").lower().endswith(".csv") and not text.isascii():
        text = "\ufeff" + text  # Excel needs this mark to read UTF-8.
    write_out(text + "\n", target)
    return answer.exit_code


def write_out(content: str | bytes, target: str | None) -> None:
    """Write to a file, or else to standard output. Text goes in UTF-8, whatever the locale."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if target and target != "-":
        with disk.naming(target):
            disk.write_bytes(target, data)
        return
    try:
        sys.stdout.flush()
        # A stand-in for standard output, as in a notebook, may take only text.
        if hasattr(sys.stdout, "buffer"):
            sys.stdout.buffer.write(data)
        else:
            sys.stdout.write(data.decode(errors="replace"))
        sys.stdout.flush()
    except OSError as error:
        # Python would otherwise report the same failure again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # A closed pipe means that the reader, such as `head`, has all that it wants.
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"standard output: {error.strerror}") from None


def save_picture(draw: Callable[[ModuleType], object], target: str) -> None:
    """Draw a picture into a file. `draw` takes the plot module, which is imported only now."""
    from gamelcp import plot
    from gamelcp.plot.style import picture_bytes

    with disk.naming(target):
        disk.write_bytes(target, picture_bytes(lambda: draw(plot), target))
    note(f"drew {target}")
