"""A table whose cells are formulas, as a model for a sweep or as a family of games."""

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
from gamelcp.io.sheets.grid import Grid, label_text
from gamelcp.io.sheets.margins import NOT_NUMBERS
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.outline import Outline
from gamelcp.io.sheets.reading import Reading
from gamelcp.labelled.labels import Labels
from gamelcp.labelled.wide import Labelled
from gamelcp.models.game import Game
from gamelcp.models.game_family import GameFamily
from gamelcp.models.symmetric_game import SymmetricGame

# A spreadsheet's own formula, or the date that it made of a fraction.
_STRAY = re.compile(r"^=|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b", re.IGNORECASE)

# A matrix of (where the cell is, its formula), and its labels.
Sheet = tuple[list[list[tuple[str, Formula]]], Labels | None, Labels | None]


@dataclass(frozen=True)
class Template:
    sheets: list[Sheet]
    kind: str | None

    def __call__(self, /, **point: Any) -> AnyModel:
        return self.model_from(
            [
                [[_value(*cell, point) for cell in row] for row in cells]
                for cells, _, _ in self.sheets
            ]
        )

    def model_from(self, values: list[list[list[Any]]]) -> AnyModel:
        tables = [
            Labelled(as_matrix(cells, "the table"), rows, cols)
            for cells, (_, rows, cols) in zip(values, self.sheets, strict=True)
        ]
        return model_of(Reading(tables), self.kind)


def _value(place: str, formula: Formula, point: dict[str, Any]) -> Any:
    try:
        return evaluate(formula, point)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def template_of(grids: list[Grid], names: Collection[str], options: Options) -> Template:
    def is_formula(cell: Any) -> bool:
        """Anything with an operator counts, so that a mistyped formula is not taken for a label."""
        text = label_text(cell)
        try:
            return bool(parse_formulas(text, names))
        except InputError:
            return (
                any(mark in text for mark in "*/^") and "\\" not in text and " " not in text.strip()
            )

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
    template.model_from(
        [[[0] * len(row) for row in cells] for cells, _, _ in sheets]
    )  # Check the shapes and the kind.
    return template


def _refuse_spaced_pairs(grid: Grid, is_formula: Callable[[Any], bool]) -> None:
    """Cells such as "b-c -c" could be one formula, and others such as "0 b" pass for labels."""
    for line in grid.lines[1:]:
        for col in line.filled[1:]:
            words = label_text(line.cells[col]).split()
            if len(words) == 2 and all(map(is_formula, words)) and not is_formula(line.cells[col]):
                raise InputError(
                    f"{grid.place(line, col)}: {quoted(line.cells[col])}: a pair of formulas needs "
                    "a comma or a semicolon between them"
                )


def _sheets(block: Block, names: Collection[str], options: Options) -> list[Sheet]:
    parsed: list[list[list[Formula]]] = []
    for i, row in enumerate(block.cells(options.diagonal)):
        parsed.append([])
        for j, cell in enumerate(row):
            text = label_text(cell)
            try:
                formulas = parse_formulas(
                    text.replace(",", ".") if options.decimal == "," else text, names
                )
                parsed[i].append(formulas)
                if len(formulas) != len(parsed[0][0]):
                    raise InputError("all cells must hold one payoff, or all two")
                if (
                    block.grid.delimiter != ","
                    and not options.decimal
                    and re.search("[0-9],[0-9]", text)
                ):
                    raise InputError(
                        "its comma could be a decimal mark: give --decimal , or --decimal ."
                    )
            except InputError as error:
                raise InputError(f"{block.place(i, j)}: {quoted(text)}: {error}") from None
    return [
        (
            [
                [(block.place(i, j), cell[k]) for j, cell in enumerate(row)]
                for i, row in enumerate(parsed)
            ],
            block.rows,
            block.cols,
        )
        for k in range(len(parsed[0][0]))
    ]


def family_of(template: Template) -> GameFamily:
    """A game of the cells' positions shows the kind, and how the labels line up."""
    texts: list[str] = []
    positions = []
    for cells, _, _ in template.sheets:
        positions.append(
            [
                [len(texts) + i * len(row) + j for j in range(len(row))]
                for i, row in enumerate(cells)
            ]
        )
        texts += [formula_text(formula) for row in cells for _, formula in row]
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
    """The names in a labelled table that plainly holds formulas, and otherwise none."""
    lines = []
    for grid in grids:
        # A title or a note has one cell, and the header has an empty corner.
        table = [line for line in grid.lines if len(line.cells) > 1]
        if not table or table[0].at(table[-1].filled[0]) != "":
            return []
        lines += table[1:]
    texts = [label_text(line.cells[col]) for line in lines for col in line.filled[1:]]
    worded = [text for text in texts if names_in_text(text)]
    names = list(dict.fromkeys(name for text in worded for name in names_in_text(text)))
    if any(_STRAY.search(text) or text.lower().lstrip("+-") in NOT_NUMBERS for text in worded):
        return []
    has_arithmetic = any(re.search(r"[-+*/^]|\w\(", text) for text in worded)
    are_letters = worded == texts and all(len(name) <= 2 for name in names)
    return names if has_arithmetic or are_letters else []
