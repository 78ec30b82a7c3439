"""Models of boundedly rational play, and their fits to observed choices. All work in floats."""
