"""This package has the classes that users build. Their methods mostly call plain functions."""
