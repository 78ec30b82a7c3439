"""`solve_many`, `study` and `sweep`: from what users have to a source of games."""

import inspect
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd

from gamelcp.arithmetic.containers import (
    as_wide_frame,
    column_values,
    is_frame,
)
from gamelcp.arithmetic.floats import RULES
from gamelcp.arithmetic.names import as_spelled_in
from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.extensive.enumeration import REFINEMENTS
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels, as_labels, positions_in
from gamelcp.labelled.totals import has_totals_name
from gamelcp.labelled.wide import labelled
from gamelcp.studies.checkpoints import ForeignCheckpoint
from gamelcp.studies.grids import axes_of, exact_parameters
from gamelcp.studies.grouping import grouped, in_order, payoff_names, with_ties, without_missing
from gamelcp.studies.runner import Study, run_study
from gamelcp.studies.sources import Points, Stacks


def solve_many(
    A: Any,
    B: Any = None,
    *,
    kind: str | None = None,
    rows: Any = None,
    cols: Any = None,
    strategies: Any = None,
    floats: str = "snap",
    attractors: bool = False,
    exact: bool = False,
    n_jobs: int = 1,
    time_limit: float | None = None,
    checkpoint: Any = None,
    progress: bool | None = None,
) -> Study:
    """All equilibria of many games of one shape.

    Args:
        A, B: Stacks of shape (games, rows, columns), or lists of DataFrames.
        kind: Without B, "symmetric" or "zero-sum".
        rows, cols, strategies: Labels, as in `Game` and `SymmetricGame`.
        floats: How a float is read, as in `Game`.
        attractors: Add a column with the supports of the sinks of the replicator dynamics.
        exact: Keep the frames' numbers as fractions. By default they are floats.
        n_jobs: How many workers share the games, or -1 for all cores.
        time_limit: Seconds for each game.
        checkpoint: A folder in which finished chunks are kept. The same call resumes from it.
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
    require_choice(
        "kind", kind or "bimatrix", ("symmetric", "zero-sum") if B is None else ("bimatrix",)
    )
    A, B = (
        list(map(_strategies_of, own)) if isinstance(own, (list, tuple)) else own for own in (A, B)
    )
    if isinstance(A, list) and A and is_frame(A[0]):
        if kind == "symmetric":
            A = list(map(_labelled_alike, A))
        own = A[0].index, A[0].index if kind == "symmetric" else A[0].columns
        A, B = (_aligned(frames, name, *own) for frames, name in ((A, "A"), (B, "B")))
        if kind == "symmetric":
            strategies = own[0] if strategies is None else strategies
        else:
            rows, cols = (own[0] if rows is None else rows), (own[1] if cols is None else cols)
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


def _refuse_extra_axes(stack: Any) -> None:
    axes = 0
    while isinstance(stack, (list, tuple)) and stack:
        stack, axes = stack[0], axes + 1
    axes += getattr(stack, "ndim", 0)
    if axes > 3:
        remedy = (
            "give each player's payoffs as a stack of their own, as in solve_many(A[:, 0], A[:, 1])"
            if axes == 4
            else "for three or more players, use sweep(lambda game: MultiplayerGame(A[game]), "
            "{'game': range(len(A))})"
        )
        raise InputError(f"A must have shape (games, rows, columns), but has {axes} axes: {remedy}")


def _strategies_of(table: Any) -> Any:
    """A frame without any totals. Anything else as it is."""
    frame = as_wide_frame(table)
    if not is_frame(frame) or not any(has_totals_name(own) for own in frame.axes):
        return frame
    height, width = labelled(frame, "a frame", "snap").matrix.shape
    return frame.iloc[:height, :width]


def _labelled_alike(frame: Any) -> Any:
    """A square frame that has only column labels takes them for its rows too."""
    is_bare = is_frame(frame) and list(frame.index) == list(range(len(frame.columns)))
    return (
        frame.set_axis(frame.columns)
        if is_bare and set(frame.index) != set(frame.columns)
        else frame
    )


def _aligned(frames: Any, name: str, rows: Any, cols: Any) -> Any:
    """A list of DataFrames, each in the order of the first one's labels."""
    if not isinstance(frames, (list, tuple)) or not all(map(is_frame, frames)):
        return frames
    tables = []
    for at, frame in enumerate(frames):
        down, along = (
            positions_in(list(frame.index), list(rows)),
            positions_in(list(frame.columns), list(cols)),
        )
        if down is None or along is None:
            raise InputError(f"{name}[{at}] does not have the labels of A[0]")
        tables.append(
            [
                list(row)
                for row in zip(
                    *(column_values(frame.iloc[down, col]) for col in along), strict=True
                )
            ]
        )
    return tables


def _stack(data: Any, name: str) -> Array:
    if np.ma.is_masked(data):
        data = np.where(data.mask, None, data.data.astype(object))
    try:
        # A copy, so that later edits cannot reach `Study.game`, and no worker gets a view.
        array = np.array(data, order="C")
    except ValueError:
        raise InputError(
            f"{name} must hold games of one shape, but its entries are ragged"
        ) from None
    mixed = array.dtype.kind in "US" or (
        array.dtype.kind == "f" and array.size and not np.abs(array).max() < 2**52
    )
    if mixed and not isinstance(data, np.ndarray):
        array = np.array(data, dtype=object)  # One shared dtype would round large integers.
    if array.ndim != 3 or 0 in array.shape[1:]:
        raise InputError(f"{name} must have shape (games, rows, columns), not {array.shape}")
    return array


def study(
    df: Any,
    *,
    by: Any,
    row: Hashable,
    col: Hashable,
    payoffs: Any = None,
    payoff: Any = None,
    agg: long.Aggregate = None,
    ties: Any = None,
    strategies: Any = None,
    floats: str = "snap",
    attractors: bool = False,
    exact: bool = False,
    n_jobs: int = 1,
    time_limit: float | None = None,
    checkpoint: Any = None,
    progress: bool | None = None,
) -> Study:
    """All equilibria of one game for each group of a long table.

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
    agg = "mean" if agg is None and ties is not None else agg
    plain, keys = grouped(df, by, row, col, payoff_names(payoff, payoffs), agg, floats)
    source = with_ties(without_missing(in_order(plain, df, row, col, strategies)), ties)
    options = n_jobs, exact, time_limit, checkpoint, progress, None, bool(attractors)
    try:
        return run_study(source, keys, *options)
    except ForeignCheckpoint:
        if ties is not None or strategies is not None:
            raise
        # Version 0.1.0 neither ordered categories nor dropped replicates. Its folders still resume.
        return run_study(plain, keys, *options)


def sweep(
    model: Callable[..., Any],
    grid: Any,
    *,
    refine: str | None = None,
    attractors: bool = False,
    exact: bool = False,
    n_jobs: int = 1,
    time_limit: float | None = None,
    checkpoint: Any = None,
    progress: bool | None = None,
) -> Study:
    """All equilibria of a model over a grid of parameters.

    Float parameters reach the model as the `Fraction`s they stand for, so ties survive. If the
    model cannot take those, it is called again with floats.

    Args:
        model: A function from keyword parameters to a game.
        grid: A dict of each parameter's values, or a DataFrame with a row for each point.
        refine: For a model that returns trees, as in `ExtensiveGame.equilibria`.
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
        require_choice("refine", refine, REFINEMENTS)
    axes, positions = axes_of(grid)
    names = _parameters_of(model, list(map(str, axes)))
    keys = pd.DataFrame(
        {
            name: axis.take(at).reset_index(drop=True)
            for (name, axis), at in zip(axes.items(), positions.T, strict=True)
        }
    )
    values = [exact_parameters(column_values(axis), str(name)) for name, axis in axes.items()]
    source = Points(range(len(keys)), model, list(axes), values, positions, names)
    return run_study(
        source, keys, n_jobs, exact, time_limit, checkpoint, progress, refine, bool(attractors)
    )


def _parameters_of(model: Any, names: list[str]) -> list[str]:
    """The names as the model spells them. A model that cannot take them is refused."""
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
