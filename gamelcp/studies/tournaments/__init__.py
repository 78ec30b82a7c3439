"""This package turns a log of matches into a game, and ranks its competitors.

Read the files in this order:

    match_log       the lines of a table, as totals for each pair
    bradley_terry   scores for the pairs that never met
    nash_averaging  the equilibrium of greatest entropy, for many games at once
    alpha_rank      the long-run shares of an evolving population
    resampling      games that the matches allow
    matches         the public function and its result
"""
