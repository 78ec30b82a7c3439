"""This kernel simulates a finite population, by compiling the functions of `population_steps`."""

import inspect

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.kernels import population_steps
from gamelcp.kernels.compiler import entry_point, shared_with_python
from gamelcp.kernels.population_steps import Rules, Scratch

for _, _function in inspect.getmembers(population_steps, inspect.isfunction):
    if _function.__module__ == population_steps.__name__:
        shared_with_python(_function)


@entry_point
def take_stretches(
    rules: Rules,
    scratch: Scratch,
    states: Array,
    totals: Array,
    length: int,
    rng: np.random.Generator,
) -> None:
    """Do as `population_steps.take_stretches` does."""
    population_steps.take_stretches(rules, scratch, states, totals, length, rng)
