"""This package says how a population moves.

An infinite population follows the replicator equation: see `replicator`, `rest_points` and
`basins`. A finite one moves by chance: see `fixation`, `rare_mutations` and `mutation_chain`.
"""
