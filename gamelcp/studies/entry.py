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

from gamelcp.arithmetic.containers import column_values
from gamelcp.arithmetic.floats import RULES
from gamelcp.arithmetic.names import as_spelled_in
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.extensive.enumeration import REFINEMENTS
from gamelcp.games.pairwise import UNDOMINATED, check_refinement
from gamelcp.hints import LabelsLike, MatrixLike, PathLike, SupportsArray
from gamelcp.io.models import AnyModel
from gamelcp.labelled import long
from gamelcp.models.trait_game import TraitGame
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
from gamelcp.studies.measures import Measure
from gamelcp.studies.runner import run_study
from gamelcp.studies.sources import Points
from gamelcp.studies.stacking import matrices_of, tables_of
from gamelcp.studies.study import Study
from gamelcp.studies.workers import PURE

# This holds the payoffs of each game.
StackLike = Iterable[MatrixLike | Iterable[Any]] | SupportsArray


def solve_many(
    A: StackLike,
    B: StackLike | None = None,
    *,
    kind: str | None = None,
    rows: LabelsLike | None = None,
    cols: LabelsLike | None = None,
    strategies: LabelsLike | Sequence[LabelsLike] | None = None,
    pure: bool = False,
    refine: str | None = None,
    floats: str = "snap",
    attractors: bool = False,
    measure: Measure | None = None,
    exact: bool = False,
    n_jobs: int = 1,
    time_limit: float | None = None,
    checkpoint: PathLike | None = None,
    progress: bool | None = None,
) -> Study:
    """Find all equilibria of many games of one shape.

    A lone number from `measure` goes in the column "measure", and a name that is taken gets
    "measure:" in front. `time_limit=0` skips the search for equilibria, with a warning, and keeps
    the measures.

    Args:
        A, B: Stacks of shape (games, rows, columns), or lists of DataFrames.
        kind: Without B, "symmetric", "zero-sum" or "multiplayer". For the last, A has the shape
            (games, players, strategies of the first, strategies of the second, ...).
        rows, cols, strategies: Labels, as in `Game`, `SymmetricGame` and `MultiplayerGame`.
        pure: List only the equilibria in which no one mixes. A game may have none.
        refine: "undominated" keeps those that play no weakly dominated strategy.
        floats: How a float is read, as in `Game`.
        attractors: Add a column with the supports of the sinks of the replicator dynamics.
        measure: A function of a game. It returns a number, or a dict or Series of them, which
            become columns of `cells`.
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
    check_refinement(refine)
    if pure and refine:
        raise InputError("a study takes pure=True or refine=, but not both: leave one out")
    if kind == "multiplayer":
        if B is not None or rows is not None or cols is not None:
            raise InputError(
                "kind='multiplayer' takes one stack with every player's payoffs, and strategies= "
                "with a list for each: leave out B, rows= and cols="
            )
        source = tables_of(A, strategies, floats)
    else:
        source = matrices_of(A, B, kind, rows, cols, strategies, floats)
    keys = pd.DataFrame({"game": np.arange(len(source.numbers))})
    return run_study(
        source,
        keys,
        n_jobs,
        exact,
        time_limit,
        checkpoint,
        progress,
        PURE if pure else refine,
        bool(attractors),
        measure,
    )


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
    kind: str | None = None,
    refine: str | None = None,
    floats: str = "snap",
    attractors: bool = False,
    measure: Measure | None = None,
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
        kind: With "zero-sum", one column is what the row player wins from the other.
        ties: As in `estimate`. Tied cells are pooled by `agg`, which is then "mean" by default.
        strategies: Their order, or a pair of orders. By default that of an ordered Categorical, or
            else of first appearance.
        refine, floats, attractors, measure, exact, n_jobs, time_limit, checkpoint, progress: As in
            `solve_many`.

    Returns:
        A `Study`, with its games in order of first appearance.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"site": ["a", "b"], "own": "X", "other": "X", "fitness": [1, 2]})
    >>> found = gl.study(table, by="site", row="own", col="other", payoffs="fitness")
    >>> found.equilibria.payoff.tolist()
    [1.0, 2.0]
    """
    check_refinement(refine)
    if ties is not None and agg == "sum":
        raise InputError("with ties=, a sum would count each line twice: use agg='mean'")
    if ties is not None and agg is None:
        agg = "mean"
    # Split the table into games, order their strategies, drop missing replicates, and pool ties.
    columns = payoff_names(payoff, payoffs)
    as_written, keys = grouped(df, by, row, col, columns, agg, floats, kind=kind)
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
        refine=refine,
        attractors=bool(attractors),
        measure=measure,
    )
    try:
        return run(source)
    except ForeignCheckpoint:  # The folder was saved for other data than `source`.
        if ties is not None or strategies is not None:
            raise
        # Version 0.1.0 neither ordered categories nor dropped replicates. Its folders still resume.
        return run(as_written)


def sweep(
    model: Callable[..., AnyModel | TraitGame],
    grid: Mapping[str, object] | SupportsArray,
    *,
    refine: str | None = None,
    attractors: bool = False,
    measure: Measure | None = None,
    exact: bool = False,
    n_jobs: int = 1,
    time_limit: float | None = None,
    checkpoint: PathLike | None = None,
    progress: bool | None = None,
) -> Study:
    """Find all equilibria of a model at each point of a grid of parameters.

    Float parameters reach the model as the `Fraction`s they stand for, so ties survive. If the
    model cannot take those, it is called again with floats.

    For a `TraitGame`, `cells` also has `is_exact`. One in floats has a regime, but is not
    `complete`.

    Args:
        model: A function from keyword parameters to a game. A `TraitGame` gives its singular
            points.
        grid: A dict of each parameter's values, or a DataFrame with a row for each point.
        refine: "undominated", or for a model that returns trees as in `ExtensiveGame.equilibria`.
        attractors, measure, exact, n_jobs, time_limit, checkpoint, progress: As in `solve_many`.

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
        source,
        keys,
        n_jobs,
        exact,
        time_limit,
        checkpoint,
        progress,
        refine,
        bool(attractors),
        measure,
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
