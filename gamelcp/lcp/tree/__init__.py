"""The tree search over faces lists all complementary vertices.

`exact` explains the search, and `search` is the way in. `steered` runs the same search in compiled
floats, and `subtrees` shares it among workers.
"""
