"""Tables out: every model and result describes itself as a table, which each format renders."""
