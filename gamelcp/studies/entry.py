"""These are the public calls that solve many games: `solve_many`, `study` and `sweep`.

Each turns its input into a `Source`, which builds any one of the games on demand, and a DataFrame
of keys, with a row that identifies each game. `run_study` then solves them all.

    call         input                                     source    keys
    solve_many   an array of shape (3, 2, 2), or stack     Stacks    game = 0, 1, 2
    study        a table, with by="site"                   Groups    site = "a", "b"
    sweep        a function, and {"V": [1, 3], "C": [2]}   Points    (V, C) = (1, 2), (3, 2)

The result is a `Study`. Its DataFrame `cells` has a row for each game, and `equilibria` has one for
each equilibrium. Both begin with the keys.
"""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import as_wide_frame, column_values, is_frame
from gamelcp.arithmetic.floats import RULES
from gamelcp.arithmetic.names import as_spelled_in
from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.extensive.enumeration import REFINEMENTS
from gamelcp.games.pairwise import UNDOMINATED
from gamelcp.hints import LabelsLike, MatrixLike, PathLike, SupportsArray
from gamelcp.io.models import AnyModel
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, as_labels, positions_in
from gamelcp.labelled.totals import has_totals_name
from gamelcp.labelled.wide import labelled
from gamelcp.studies.checkpoints import ForeignCheckpoint
from gamelcp.studies.grids import axes_of, exact_parameters
from gamelcp.studies.grouping import (
    ColumnsLike,
    TiesLike,
    grouped,
    in_order,
    payoff_names,
    with_ties,
    without_missing,
)
from gamelcp.studies.runner import Study, run_study
from gamelcp.studies.sources import Points, Stacks

# This holds one payoff matrix for each game.
StackLike = Iterable[MatrixLike] | SupportsArray


def solve_many(
    A: StackLike,
    B: StackLike | None = None,
    *,
    kind: str | None = None,
    rows: LabelsLike | None = None,
    cols: LabelsLike | None = None,
    strategies: LabelsLike | None = None,
    floats: str = "snap",
    attractors: bool = False,
    exact: bool = False,
    n_jobs: int = 1,
    time_limit: float | None = None,
    checkpoint: PathLike | None = None,
    progress: bool | None = None,
) -> Study:
    """Find all equilibria of many games of one shape.

    Args:
        A, B: Stacks of shape (games, rows, columns), or lists of DataFrames.
        kind: Without B, "symmetric" or "zero-sum".
        rows, cols, strategies: Labels, as in `Game` and `SymmetricGame`.
        floats: How a float is read, as in `Game`.
        attractors: Add a column with the supports of the sinks of the replicator dynamics.
        exact: Keep the frames' numbers as fractions. By default they are floats.
        n_jobs: How many workers share the games, or -1 for all cores.
        time_limit: Seconds for each game.
        checkpoint: A folder in which results are saved as they come. The same call resumes from it.
        progress: Whether to show a bar. By default one appears on a terminal after a second.

    Returns:
        A `Study`, with a row for each game and a row for each equilibrium.

    >>> gl.solve_many([[[-1, 2], [0, 1]], [[1, 1], [1, 1]]], kind="symmetric").cells.n_ess.tolist()
    [1, 0]
    """
    require_choice("floats", floats, RULES)
    _refuse_extra_axes(A)
    if B is None and kind is None:
        raise InputError(
            "one stack could be symmetric or zero-sum games: give kind='symmetric' or "
            "kind='zero-sum'"
        )
    kinds = ("symmetric", "zero-sum") if B is None else ("bimatrix",)
    require_choice("kind", kind or "bimatrix", kinds)
    if isinstance(A, (list, tuple)):
        A = list(map(_without_totals, A))
    if isinstance(B, (list, tuple)):
        B = list(map(_without_totals, B))
    if isinstance(A, list) and A and is_frame(A[0]):
        # The first frame sets the order of the strategies, and labels them unless the caller did.
        frames: list[Any] = A
        if kind == "symmetric":
            frames = list(map(_labelled_alike, frames))
            first_rows = first_cols = frames[0].index
            strategies = first_rows if strategies is None else strategies
        else:
            first_rows, first_cols = frames[0].index, frames[0].columns
            rows = first_rows if rows is None else rows
            cols = first_cols if cols is None else cols
        A = _aligned(frames, "A", first_rows, first_cols)
        B = _aligned(B, "B", first_rows, first_cols)
    arrays = (_stack(A, "A"),) if B is None else (_stack(A, "A"), _stack(B, "B"))
    count, height, width = arrays[0].shape
    if arrays[-1].shape != arrays[0].shape:
        raise InputError(f"A has shape {arrays[0].shape}, but B has shape {arrays[-1].shape}")
    labels: tuple[Labels, ...]
    if kind == "symmetric":
        if height != width or rows is not None or cols is not None:
            raise InputError(
                "symmetric games must be square and labelled by strategies=, but A has shape "
                f"{arrays[0].shape}"
            )
        labels = (as_labels(strategies, "strategies", height),)
    elif strategies is not None:
        raise InputError("strategies= is for symmetric games: use rows= and cols=")
    else:
        labels = as_labels(rows, "rows", height), as_labels(cols, "cols", width)
    keys = pd.DataFrame({"game": np.arange(count)})
    return run_study(
        Stacks(range(count), arrays, labels, floats),
        keys,
        n_jobs,
        exact,
        time_limit,
        checkpoint,
        progress,
        attractors=bool(attractors),
    )


def _refuse_extra_axes(stack: object) -> None:
    """Refuse a stack with more than three axes, and say what the user may have meant."""
    axes = 0
    while isinstance(stack, (list, tuple)) and stack:
        stack = stack[0]
        axes += 1
    axes += getattr(stack, "ndim", 0)
    if axes <= 3:
        return
    if axes == 4:
        remedy = (
            "give each player's payoffs as a stack of their own, as in solve_many(A[:, 0], A[:, 1])"
        )
    else:
        remedy = (
            "for three or more players, use sweep(lambda game: MultiplayerGame(A[game]), "
            "{'game': range(len(A))})"
        )
    raise InputError(f"A must have shape (games, rows, columns), but has {axes} axes: {remedy}")


def _without_totals(table: object) -> Any:
    """Cut any row or column of totals from a frame. Return anything else as it is."""
    frame = as_wide_frame(table)
    if not is_frame(frame) or not any(map(has_totals_name, frame.axes)):
        return frame
    height, width = labelled(frame, "a frame", "snap").matrix.shape
    return frame.iloc[:height, :width]


def _labelled_alike(frame: pd.DataFrame) -> pd.DataFrame:
    """If a square frame has only column labels, give them to its rows too."""
    has_bare_rows = is_frame(frame) and list(frame.index) == list(range(len(frame.columns)))
    if has_bare_rows and set(frame.index) != set(frame.columns):
        return frame.set_axis(frame.columns)
    return frame


def _aligned(frames: Any, name: str, rows: LabelsLike, cols: LabelsLike) -> Any:
    """Turn a list of frames into tables with this order of labels. Leave anything else as it is."""
    if not isinstance(frames, (list, tuple)) or not all(map(is_frame, frames)):
        return frames
    tables = []
    for number, frame in enumerate(frames):
        row_order = positions_in(list(frame.index), list(rows))
        col_order = positions_in(list(frame.columns), list(cols))
        if row_order is None or col_order is None:
            raise InputError(f"{name}[{number}] does not have the labels of A[0]")
        # Going column by column keeps each one's own type of number.
        columns = [column_values(frame.iloc[row_order, col]) for col in col_order]
        tables.append([list(row) for row in zip(*columns, strict=True)])
    return tables


def _stack(data: Any, name: str) -> Array:
    """Return the payoffs as a new array of shape (games, rows, columns), with none rounded."""
    if np.ma.is_masked(data):
        data = np.where(data.mask, None, data.data.astype(object))
    try:
        # This copies, so that later edits cannot reach `Study.game`, and no worker gets a view.
        array = np.array(data, order="C")
    except ValueError:
        raise InputError(
            f"{name} must hold games of one shape, but its entries are ragged"
        ) from None
    has_text = array.dtype.kind in "US"
    # NumPy gives a mixed list one type. Text would turn its numbers into text, and floats would
    # round integers past 2**53. The test is written with `not` so that NaN, which hides the
    # maximum, meets it too. Stopping at 2**52 errs on the safe side.
    may_be_rounded = array.dtype.kind == "f" and array.size and not np.abs(array).max() < 2**52
    if (has_text or may_be_rounded) and not isinstance(data, np.ndarray):
        array = np.array(data, dtype=object)  # One shared dtype would round large integers.
    if array.ndim != 3 or 0 in array.shape[1:]:
        raise InputError(f"{name} must have shape (games, rows, columns), not {array.shape}")
    return array


def study(
    df: SupportsArray,
    *,
    by: ColumnsLike,
    row: Hashable,
    col: Hashable,
    payoffs: ColumnsLike = None,
    payoff: ColumnsLike = None,
    agg: long.Aggregate = None,
    ties: TiesLike | None = None,
    strategies: LabelsLike | Sequence[LabelsLike] | None = None,
    floats: str = "snap",
    attractors: bool = False,
    exact: bool = False,
    n_jobs: int = 1,
    time_limit: float | None = None,
    checkpoint: PathLike | None = None,
    progress: bool | None = None,
) -> Study:
    """Find all equilibria of one game for each group of a long table.

    A long table has a line for each pair of strategies, or for each replicate of such a pair.

    Args:
        df: The DataFrame.
        by: The name of the column that identifies a game, or a list of them.
        row, col, agg: As in `Game.from_frame`. With `agg`, missing replicates are dropped.
        payoffs, payoff: Either names one column for symmetric games, or two for two players.
        ties: As in `estimate`. Tied cells are pooled by `agg`, which is then "mean" by default.
        strategies: Their order, or a pair of orders. By default that of an ordered Categorical, or
            else of first appearance.
        floats, attractors, exact, n_jobs, time_limit, checkpoint, progress: As in `solve_many`.

    Returns:
        A `Study`, with its games in order of first appearance.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"site": ["a", "b"], "own": "X", "other": "X", "fitness": [1, 2]})
    >>> found = gl.study(table, by="site", row="own", col="other", payoffs="fitness")
    >>> found.equilibria.payoff.tolist()
    [1.0, 2.0]
    """
    if ties is not None and agg == "sum":
        raise InputError("with ties=, a sum would count each line twice: use agg='mean'")
    if ties is not None and agg is None:
        agg = "mean"
    # Split the table into games, order their strategies, drop missing replicates, and pool ties.
    as_written, keys = grouped(df, by, row, col, payoff_names(payoff, payoffs), agg, floats)
    ordered = in_order(as_written, df, row, col, strategies)
    source = with_ties(without_missing(ordered), ties)
    run = partial(
        run_study,
        keys=keys,
        n_jobs=n_jobs,
        exact=exact,
        time_limit=time_limit,
        checkpoint=checkpoint,
        progress=progress,
        attractors=bool(attractors),
    )
    try:
        return run(source)
    except ForeignCheckpoint:  # The folder was saved for other data than `source`.
        if ties is not None or strategies is not None:
            raise
        # Version 0.1.0 neither ordered categories nor dropped replicates. Its folders still resume.
        return run(as_written)


def sweep(
    model: Callable[..., AnyModel],
    grid: Mapping[str, object] | SupportsArray,
    *,
    refine: str | None = None,
    attractors: bool = False,
    exact: bool = False,
    n_jobs: int = 1,
    time_limit: float | None = None,
    checkpoint: PathLike | None = None,
    progress: bool | None = None,
) -> Study:
    """Find all equilibria of a model at each point of a grid of parameters.

    Float parameters reach the model as the `Fraction`s they stand for, so ties survive. If the
    model cannot take those, it is called again with floats.

    Args:
        model: A function from keyword parameters to a game.
        grid: A dict of each parameter's values, or a DataFrame with a row for each point.
        refine: "undominated", or for a model that returns trees as in `ExtensiveGame.equilibria`.
        attractors, exact, n_jobs, time_limit, checkpoint, progress: As in `solve_many`.

    Returns:
        A `Study`, in which the last parameter varies fastest.

    >>> import numpy as np
    >>> grid = {"V": np.linspace(0.1, 0.3, 3), "C": [0.3]}
    >>> found = gl.sweep(gl.catalog.hawk_dove, grid, exact=True)
    >>> found.equilibria.Hawk.tolist()
    [Fraction(1, 3), Fraction(2, 3), Fraction(1, 1)]
    """
    if refine is not None:
        require_choice("refine", refine, (*REFINEMENTS, UNDOMINATED))
    # An axis lists one parameter's values. A row of `positions` picks one from each axis.
    axes, positions = axes_of(grid)
    keywords = _parameters_of(model, list(map(str, axes)))
    key_columns = {}
    for (name, axis), chosen in zip(axes.items(), positions.T, strict=True):
        key_columns[name] = axis.take(chosen).reset_index(drop=True)
    keys = pd.DataFrame(key_columns)
    values = [exact_parameters(column_values(axis), str(name)) for name, axis in axes.items()]
    source = Points(range(len(keys)), model, list(axes), values, positions, keywords)
    return run_study(
        source, keys, n_jobs, exact, time_limit, checkpoint, progress, refine, bool(attractors)
    )


def _parameters_of(model: object, names: list[str]) -> list[str]:
    """Return the names as the model spells them. A model that cannot take them is refused."""
    if not callable(model):
        raise InputError(f"model must be a function that returns a game, not {quoted(model)}")
    try:
        signature = inspect.signature(model)
        names = [as_spelled_in(signature.parameters, name) for name in names]
        signature.bind(**dict.fromkeys(names))
    except TypeError as error:
        raise InputError(f"the grid does not fit the model: {error}") from None
    except ValueError:  # It has no signature to check.
        pass
    return names
