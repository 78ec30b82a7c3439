"""Labelled tables in, formatted tables out."""
