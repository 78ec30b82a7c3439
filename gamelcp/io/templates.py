"""Read a *template*: a table whose cells are formulas in some parameters.

    ,Hawk,Dove
    Hawk,(V-C)/2,V        At V=2 and C=4, this is the symmetric game [[-1, 2], [0, 1]].
    Dove,0,V/2

Called with values for its parameters, a template gives a game, so it can serve a *sweep*, which
solves the game at many values. `family_of` turns it into a `GameFamily`, which keeps the formulas
for exact analysis.

The table is found as one of numbers is, but with formulas counting as payoffs. A `Grid` is a file's
lines of cells, an `Outline` finds the header and body in it, and a `Block` is one matrix's cells.
`model_of` decides from the labels and the user's `kind` what game the matrices make.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.formulas import (
    Formula,
    evaluate,
    formula_text,
    names_in_text,
    parse_formulas,
)
from gamelcp.errors import InputError, quoted
from gamelcp.io.models import AnyModel, model_of
from gamelcp.io.sheets.blocks import Block, blocks_of
from gamelcp.io.sheets.cells import is_payoff
from gamelcp.io.sheets.grid import Grid, Line, label_text
from gamelcp.io.sheets.margins import NOT_NUMBERS
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.outline import Outline
from gamelcp.io.sheets.reading import Reading
from gamelcp.labelled.labels import Labels
from gamelcp.labelled.wide import Labelled
from gamelcp.models.game import Game
from gamelcp.models.game_family import GameFamily
from gamelcp.models.symmetric_game import SymmetricGame

# This matches a spreadsheet's own formula, or the date that it made of a fraction.
_STRAY = re.compile(r"^=|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b", re.IGNORECASE)

# A cell pairs its place in the file, for errors, with its formula.
FormulaCell = tuple[str, Formula]
# A sheet is one player's matrix of cells, with its row labels and its column labels. These stay
# bare tuples, since a sweep saves its progress with a hash that includes their types' names.
Sheet = tuple[list[list[FormulaCell]], Labels | None, Labels | None]


@dataclass(frozen=True)
class Template:
    """A template has one matrix of formulas or two, and the `kind` that the user asked for."""

    sheets: list[Sheet]
    kind: str | None

    def __call__(self, /, **point: Any) -> AnyModel:
        """Build the game at these values of the parameters."""
        matrices = []
        for cells, _, _ in self.sheets:
            matrices.append([[_value(cell, point) for cell in row] for row in cells])
        return self.model_from(matrices)

    def model_from(self, matrices: list[list[list[Any]]]) -> AnyModel:
        """Build the model that has these numbers in place of each sheet's formulas."""
        tables = [
            Labelled(as_matrix(matrix, "the table"), rows, cols)
            for matrix, (_, rows, cols) in zip(matrices, self.sheets, strict=True)
        ]
        return model_of(Reading(tables), self.kind)


def _value(cell: FormulaCell, point: dict[str, Any]) -> object:
    place, formula = cell
    try:
        return evaluate(formula, point)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def template_of(grids: list[Grid], names: Collection[str], options: Options) -> Template:
    """Find the matrices of formulas in a file's cells. `names` are the parameters."""

    def is_formula(cell: Any) -> bool:
        """Anything with an operator counts, so that a mistyped formula is not taken for a label."""
        text = label_text(cell)
        try:
            return bool(parse_formulas(text, names))
        except InputError:
            has_operator = any(mark in text for mark in "*/^")
            # A backslash or a space suggests a label, such as a corner that names both players.
            return has_operator and "\\" not in text and " " not in text.strip()

    for grid in grids:
        _refuse_spaced_pairs(grid, is_formula)
    outlines = [Outline(grid, is_formula) for grid in grids]
    blocks = [
        block
        for outline in outlines
        for block in blocks_of(outline, options.labels, options.kind == "symmetric", options.single)
    ]
    sheets = [sheet for block in blocks for sheet in _sheets(block, names, options)]
    if len(sheets) > 2:
        raise InputError(f"there are {len(sheets)} matrices in all, but a game has one or two")
    template = Template(sheets, options.kind)
    # Building a game of zeros checks the shapes and the kind now, and not at every point.
    zeros = [[[0] * len(row) for row in cells] for cells, _, _ in sheets]
    template.model_from(zeros)
    return template


def _refuse_spaced_pairs(grid: Grid, is_formula: Callable[[Any], bool]) -> None:
    """Refuse a pair of formulas with only a space between them.

    A cell such as "b-c -c" could be one formula, and another such as "0 b" would pass for a label.
    """
    for line in grid.lines[1:]:
        for col in line.filled[1:]:
            words = label_text(line.cells[col]).split()
            if len(words) == 2 and all(map(is_formula, words)) and not is_formula(line.cells[col]):
                raise InputError(
                    f"{grid.place(line, col)}: {quoted(line.cells[col])}: a pair of formulas needs "
                    "a comma or a semicolon between them"
                )


def _sheets(block: Block, names: Collection[str], options: Options) -> list[Sheet]:
    """Parse a block's cells into one sheet, or into two if each cell has a pair of formulas."""
    # Where commas do not separate cells, 1,5 could be a pair or one and a half.
    comma_is_unclear = block.grid.delimiter != "," and not options.decimal
    parsed: list[list[list[Formula]]] = []
    payoff_count = 0
    for i, row in enumerate(block.cells(options.diagonal)):
        parsed.append([])
        for j, cell in enumerate(row):
            text = label_text(cell)
            with_points = text.replace(",", ".") if options.decimal == "," else text
            try:
                formulas = parse_formulas(with_points, names)
                if i == j == 0:
                    payoff_count = len(formulas)
                if len(formulas) != payoff_count:
                    raise InputError("all cells must hold one payoff, or all two")
                if comma_is_unclear and re.search("[0-9],[0-9]", text):
                    raise InputError(
                        "its comma could be a decimal mark: give --decimal , or --decimal ."
                    )
            except InputError as error:
                raise InputError(f"{block.place(i, j)}: {quoted(text)}: {error}") from None
            parsed[i].append(formulas)
    sheets: list[Sheet] = []
    for player in range(payoff_count):
        cells = [
            [(block.place(i, j), formulas[player]) for j, formulas in enumerate(row)]
            for i, row in enumerate(parsed)
        ]
        sheets.append((cells, block.rows, block.cols))
    return sheets


def family_of(template: Template) -> GameFamily:
    """Turn a template into a family of games with the same formulas.

    Reading a game may transpose a matrix or reorder it by its labels. So the formulas are numbered,
    and a game is built with those numbers as its payoffs. It shows the kind, and where each goes.
    The moves depend only on the labels and never on the payoffs, so each formula would have moved
    just as its number did.

    For example, if that game has 2 in some cell, then the formula `texts[2]` belongs there.
    """
    texts: list[str] = []
    positions = []
    for cells, _, _ in template.sheets:
        matrix = []
        for row in cells:
            matrix.append(list(range(len(texts), len(texts) + len(row))))
            texts += [formula_text(formula) for _, formula in row]
        positions.append(matrix)
    # Two matrices of positions are neither symmetric nor zero-sum, whatever their formulas are.
    kind = template.kind if len(positions) == 1 else None
    game = Template(template.sheets, kind).model_from(positions)
    if isinstance(game, SymmetricGame):
        A = np.array(texts)[game.A.exact]
        return GameFamily(A, kind="symmetric", strategies=game.strategies)
    if not isinstance(game, Game):
        raise InputError("a table of formulas must be a game, not an LCP")
    A = np.array(texts)[game.A.exact]
    if kind == "zero-sum":
        return GameFamily(A, kind=kind, rows=game.rows, cols=game.cols)
    B = np.array(texts)[game.B.exact]
    if template.kind != "symmetric":
        return GameFamily(A, B, rows=game.rows, cols=game.cols)
    if not np.array_equal(A, B.T):
        raise InputError(
            "the two players' formulas do not mirror each other, so it is not symmetric"
        )
    return GameFamily(A, kind="symmetric", strategies=game.rows)


def likely_parameters(grids: list[Grid]) -> list[str]:
    """Return the names in a labelled table that plainly holds formulas, and otherwise none.

    That is plain if some cell does arithmetic on a name, or if every cell has a name and none is
    longer than two characters. Other words are more likely to be mistakes in a table of numbers.
    """
    body = []
    for grid in grids:
        # A title or a note has one cell.
        table = [line for line in grid.lines if len(line.cells) > 1]
        if not table:
            return []
        if not _is_labelled_matrix(table):
            return []
        body += table[1:]
    texts = [label_text(line.cells[col]) for line in body for col in line.filled[1:]]
    worded = [text for text in texts if names_in_text(text)]
    names = list(dict.fromkeys(name for text in worded for name in names_in_text(text)))
    if any(_STRAY.search(text) or text.lower().lstrip("+-") in NOT_NUMBERS for text in worded):
        return []
    has_arithmetic = any(re.search(r"[-+*/^]|\w\(", text) for text in worded)
    are_letters = worded == texts and all(len(name) <= 2 for name in names)
    return names if has_arithmetic or are_letters else []


def _is_labelled_matrix(table: list[Line]) -> bool:
    """Say whether these lines plainly have labels on both sides, unlike a long table.

    They do if the corner is empty or names both players, as Ann\\Bob does. They also do if both
    sides have the same labels, or if every cell holds a pair.
    """
    header, *body = table
    label_column = table[-1].filled[0]
    corner = label_text(header.at(label_column))
    if corner == "" or "\\" in corner:
        return True
    if is_payoff(corner):
        return False
    headings = {header.cells[col] for col in header.filled[1:]}
    if headings == {line.at(label_column) for line in body}:
        return True
    return all("," in label_text(line.cells[col]) for line in body for col in line.filled[1:])
