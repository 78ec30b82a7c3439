"""A study solves many games at once: a stack of arrays, the groups of a table, or a sweep.

`entry` turns the user's input into a source of games (`sources`). `runner` cuts that into chunks,
`workers` solve them, and `frames` lays the answers out. `estimation` fits a game to noisy data.
"""
