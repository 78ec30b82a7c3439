"""Games of any number of players in strategic form, and the logit path."""
