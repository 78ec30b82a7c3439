"""This package is the `gamelcp` command. It reads flags and files, and prints the results."""
