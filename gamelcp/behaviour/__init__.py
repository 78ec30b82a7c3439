"""This package models boundedly rational play, and fits it to observed choices, all in floats."""
