"""This package holds games in extensive form: trees, the sequence form, and their solvers."""
