"""What all kinds of game share: mixes, the protocol of a game, checking and dominance."""
