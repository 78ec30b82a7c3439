"""Many small games of one shape as arrays, with no Python object for any one game."""
