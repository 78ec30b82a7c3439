"""This module declares the commands and their flags.

A command line looks like `gamelcp solve game.csv --refine --format latex`. Nothing is run here.

The help uses a few terms. An LCP is a linear complementarity problem. An ESS, or evolutionarily
stable strategy, is a mix that repels every rare mutant. A long table has a line for each pair of
strategies, and a wide one is laid out as the payoff matrix is. A study solves one game for each
group of lines in a long table, and a sweep solves one for each point of a grid. Both work in chunks
of games. A regime is a range of parameters in which the equilibria follow the same formulas. A sink
is a mix that the replicator dynamics lead back to.
"""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from gamelcp import __version__
from gamelcp.arithmetic.floats import RULES
from gamelcp.extensive.enumeration import REFINEMENTS
from gamelcp.families.question import OF
from gamelcp.games.pairwise import UNDOMINATED
from gamelcp.io.formats import WRITTEN_FORMATS
from gamelcp.io.layouts import LAYOUTS
from gamelcp.io.sheets.cells import DATE_ORDERS
from gamelcp.io.sheets.margins import LABEL_CHOICES
from gamelcp.io.sheets.options import KINDS
from gamelcp.reporting import render

OUTPUT_FORMATS = ("table", "csv", "json", "markdown", "latex")

_EXITS = (
    "Exit codes: 0 for a complete answer, 2 for bad input, 3 for an incomplete answer, 130 on "
    "Ctrl-C."
)
_FILE = "CSV, TSV, .xlsx, .nfg, .efg, lrsnash text or JSON; - for standard input"


def parse(words: Sequence[str] | None) -> Namespace:
    """Parse a command line, and explain the slip of giving --refine a refinement."""
    parser, words = build_parser(), sys.argv[1:] if words is None else words
    for flag, value in pairwise(words):
        if flag == "--refine" and value in (UNDOMINATED, *REFINEMENTS):
            parser.error(f"--refine takes no value: use --refinement {value}")
    return parser.parse_args(words)


def build_parser() -> ArgumentParser:
    """Build the parser. Each command takes a file, its own flags, and those that all share."""
    parser = ArgumentParser(
        prog="gamelcp",
        description="Exact game equilibria, ESS and LCPs.",
        epilog=_EXITS,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gamelcp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary, add_flags in (
        (
            "solve",
            "all equilibria of a game, with ESS verdicts if it is symmetric",
            _add_solve_flags,
        ),
        ("ess", "the evolutionarily stable strategies of a symmetric game", _add_ess_flags),
        ("lcp", "solve a linear complementarity problem", _add_lcp_flags),
        ("study", "solve one game for each group of a long table", _add_study_flags),
        ("rank", "rank the competitors in a log of matches", _add_rank_flags),
        ("sweep", "solve a table of formulas over a grid of parameters", _add_sweep_flags),
        (
            "regimes",
            "where the equilibria of a game with parameters change, exactly",
            _add_regimes_flags,
        ),
        ("convert", "write a game or an LCP in another format", _add_convert_flags),
    ):
        command = commands.add_parser(
            name, help=summary, description=summary, epilog=_EXITS, allow_abbrev=False
        )
        command.add_argument("file", metavar="FILE", help=_FILE)
        add_flags(command)
        if name != "convert":
            _add_output_flags(command)
        if name != "rank":
            _add_reading_flags(command, long_required=name == "study")
    return parser


def _add_solve_flags(command: ArgumentParser) -> None:
    command.add_argument(
        "second",
        metavar="FILE2",
        nargs="?",
        help="the column player's matrix, if that is in its own file",
    )
    command.add_argument(
        "--plot",
        metavar="OUT",
        help="draw the best replies, the dynamics, the first mix or the tree",
    )
    command.add_argument("--one", action="store_true", help="find one equilibrium only")
    which = command.add_mutually_exclusive_group()
    which.add_argument(
        "--sets",
        action="store_true",
        help="describe the convex sets of equilibria, not their corners",
    )
    for flag, amount in (("--best", "most"), ("--worst", "least")):
        which.add_argument(
            flag,
            metavar="BY",
            help=f"find the equilibrium that pays the {amount}: to a player, or in welfare",
        )
    command.add_argument(
        "--method",
        default="auto",
        help="tree or williams; for one equilibrium lemke-howson, lemke, lemke-omega or tracing",
    )
    command.add_argument(
        "--label", type=int, help="the label that lemke-howson drops, from 0, rows first"
    )
    command.add_argument(
        "--refine",
        action="store_true",
        help="add the index, strictness, perfection, Pareto efficiency and, for two players, "
        "risk dominance; in a tree, subgame perfection or the tests of signalling games",
    )
    _add_refinement_flag(command)
    _add_symmetry_flag(command)


def _add_refinement_flag(command: ArgumentParser) -> None:
    command.add_argument(
        "--refinement",
        choices=(UNDOMINATED, *REFINEMENTS),
        help="keep only such equilibria: undominated is for tables, the others are for trees, and "
        "intuitive and d1 are for signalling games",
    )


def _add_symmetry_flag(command: ArgumentParser) -> None:
    command.add_argument(
        "--up-to-symmetry",
        action="store_true",
        help="list one of each set that differ only in names, with how many it stands for",
    )


def _add_ess_flags(command: ArgumentParser) -> None:
    which = command.add_mutually_exclusive_group()
    which.add_argument(
        "--resident",
        metavar="NAME",
        help="judge one resident: a label, shares such as 1/2,1/2, or Hawk=1/2,Dove=1/2",
    )
    which.add_argument(
        "--screen", action="store_true", help="judge every pure strategy and extreme equilibrium"
    )
    command.add_argument(
        "--plot",
        metavar="OUT",
        help="draw the dynamics, or for four or more strategies who invades whom",
    )
    _add_symmetry_flag(command)


def _add_lcp_flags(command: ArgumentParser) -> None:
    which = command.add_mutually_exclusive_group()
    which.add_argument("--all", action="store_true", help="list all solutions")
    which.add_argument("--classes", action="store_true", help="list the matrix classes of M")
    command.add_argument(
        "--method",
        default="auto",
        help="lemke, lemke-omega, positive-column or combined; for all solutions tree or williams",
    )
    command.add_argument("--covering", metavar="D", help="a covering vector, such as 7,3,5")
    command.add_argument(
        "--max-pivots", type=int, metavar="N", help="give up after this many pivots"
    )
    command.add_argument(
        "--trace", action="store_true", help="show each tableau, or each of Williams's stages"
    )


def _add_study_flags(command: ArgumentParser) -> None:
    command.add_argument(
        "--by", required=True, metavar="COLS", nargs="+", help="the columns that identify a game"
    )
    _add_many_games_flags(command)


def _add_rank_flags(command: ArgumentParser) -> None:
    for side in ("first", "second"):
        command.add_argument(
            f"--{side}", required=True, metavar="COL", help=f"the {side} competitor"
        )
    command.add_argument(
        "--result", metavar="COL", help="the first one's score from 0 to 1, or the winner's name"
    )
    command.add_argument(
        "--values",
        metavar="WORD=SCORE",
        nargs="+",
        action="extend",
        help="what other results score",
    )
    for name in ("wins", "losses", "ties"):
        command.add_argument(
            f"--{name}", metavar="COL", help=f"or else a count of the first one's {name}"
        )
    command.add_argument(
        "--missing",
        choices=("even", "bradley-terry"),
        default="even",
        help="how to fill pairs that never met",
    )
    command.add_argument(
        "--method", choices=("nash", "alpha-rank"), default="nash", help="how to rank"
    )
    command.add_argument(
        "--draws", type=int, default=0, metavar="N", help="resample the matches N times"
    )
    command.add_argument("--seed", type=int, default=0, metavar="N", help="the seed of the draws")
    command.add_argument("--plot", metavar="OUT", help="draw the ranking")
    _add_text_flags(command.add_argument_group("reading the file"))


def _add_sweep_flags(command: ArgumentParser) -> None:
    command.add_argument(
        "--grid",
        action="append",
        required=True,
        metavar="AXIS",
        help="V=0.1:5:50 for 50 evenly spaced values, or V=1,2,5",
    )
    command.add_argument(
        "--plot",
        metavar="OUT",
        help="draw the phase diagram over two parameters, or the branches over one",
    )
    _add_many_games_flags(command)


def _add_regimes_flags(command: ArgumentParser) -> None:
    command.add_argument(
        "--range",
        action="append",
        required=True,
        metavar="V=1:5",
        help="a free parameter; once or twice",
    )
    command.add_argument(
        "--set", action="append", metavar="C=4", help="a parameter that is held fixed"
    )
    command.add_argument(
        "--of", choices=OF, help="what makes a regime; by default a population's ESS"
    )
    command.add_argument(
        "--refinement", choices=REFINEMENTS, help="keep only such outcomes of a tree"
    )
    command.add_argument(
        "--pure", action="store_true", default=None, help="keep only a tree's pure outcomes"
    )
    command.add_argument(
        "--plot",
        metavar="OUT",
        help="draw the phase diagram over two ranges, or the branches over one",
    )


def _add_many_games_flags(command: ArgumentParser) -> None:
    """Add the flags that study and sweep share."""
    command.add_argument(
        "--refine", action="store_true", help="list each equilibrium, with its refinements"
    )
    _add_refinement_flag(command)
    command.add_argument(
        "--equilibria",
        action="store_true",
        help="print a row for each equilibrium, not for each game",
    )
    command.add_argument(
        "--attractors", action="store_true", help="add the sinks of the replicator dynamics"
    )
    command.add_argument("--exact", action="store_true", help="give fractions, not floats")
    command.add_argument(
        "--checkpoint", metavar="DIR", help="keep finished chunks here, and resume from them"
    )


def _add_convert_flags(command: ArgumentParser) -> None:
    command.add_argument(
        "target", metavar="OUT", help="its suffix chooses the format; - for standard output"
    )
    command.add_argument(
        "--to", choices=WRITTEN_FORMATS, help="the format of OUT, whatever its suffix"
    )
    command.add_argument("--layout", choices=LAYOUTS, help="how a table is laid out")


def _add_output_flags(command: ArgumentParser) -> None:
    group = command.add_argument_group("output and limits")
    group.add_argument(
        "--format",
        choices=OUTPUT_FORMATS,
        help="by default a table, or what the suffix of --output says",
    )
    group.add_argument("--output", "-o", metavar="PATH", help="write the result here")
    group.add_argument("--digits", type=int, metavar="N", help="round to this many decimal places")
    group.add_argument(
        "--layout",
        choices=render.LAYOUTS,
        default="auto",
        help="wide gives each mix a line, and long gives each strategy a row",
    )
    group.add_argument("--caption", metavar="TEXT", help="for LaTeX")
    group.add_argument("--table-label", metavar="KEY", help="for LaTeX's \\label")
    group.add_argument(
        "--notes", action="append", metavar="TEXT", help="for LaTeX, in place of the table's own"
    )
    group.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="in a study or a sweep, for each game"
    )
    group.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="workers to use; -1 for all cores"
    )


def _add_reading_flags(command: ArgumentParser, long_required: bool) -> None:
    """Add the options of `read`. With `long_required`, a long table's columns must be named."""
    group = command.add_argument_group("reading the file")
    group.add_argument("--kind", choices=KINDS, help="what a single matrix is")
    group.add_argument("--floats", choices=RULES, default="snap", help="how long decimals are read")
    _add_text_flags(group)
    group.add_argument("--labels", choices=LABEL_CHOICES, help="which sides of a table have labels")
    group.add_argument("--diagonal", metavar="PAYOFF", help="fill a wide table's blank diagonal")
    group.add_argument(
        "--dates", choices=DATE_ORDERS, help="read dates as the fractions they were typed as"
    )
    group.add_argument(
        "--row",
        metavar="COL",
        required=long_required,
        help="in a long table, the row player's strategy",
    )
    group.add_argument(
        "--col", metavar="COL", required=long_required, help="the column player's strategy"
    )
    group.add_argument(
        "--payoffs",
        metavar="COLS",
        nargs="+",
        required=long_required,
        help="one payoff column, or two",
    )
    group.add_argument("--agg", help="how repeated cells combine: mean, median, sum, min or max")


def _add_text_flags(group: Any) -> None:
    """Add the flags that say how to split any file into cells, and read its numbers."""
    group.add_argument("--decimal", metavar="MARK", help=". or ,")
    group.add_argument("--delimiter", type=_delimiter, help=", or ; or | or tab or space")
    group.add_argument(
        "--sheet",
        action="append",
        metavar="NAME",
        help="a workbook's sheet; twice for two matrices",
    )


def _delimiter(text: str) -> str:
    """Accept names for the delimiters that are hard to type in a shell."""
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)
