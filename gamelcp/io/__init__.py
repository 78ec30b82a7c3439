"""This package reads games and LCPs from files, and writes them to files."""
