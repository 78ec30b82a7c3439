"""The one solver of linear programs: floats find a basis, and exact arithmetic finishes."""
