"""The classes that users build. Each method is a few lines that call plain functions."""
