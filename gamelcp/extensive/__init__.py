"""Games in extensive form: trees, the sequence form, and their solvers."""
