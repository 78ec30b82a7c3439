"""This package has the results that questions about a game return, and all their wording.

The mathematics is in the packages that it imports.
"""
