"""This package finds the payoffs in a table, as people lay it out in a spreadsheet or CSV file.

A *wide* table is a payoff matrix, perhaps with labels. A *long* table has a line for each pair of
strategies, with their two labels and then one or two payoffs. The modules work in this order:

    grid          splits text into lines of cells
    outline       finds the header and the body, and skips titles and footnotes
    long_layout   recognises a long table, and finds its columns
    margins       decides whether a wide table's first line and first column are labels
    blocks        cuts a wide table into one matrix or two
    cells         reads each cell as one payoff or a pair

`reading.read_grid` takes a grid through these steps. Where two readings are plausible, an error
names the option that settles the doubt.
"""
