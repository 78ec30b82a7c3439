"""Finding payoffs in a grid of cells, as people lay them out in spreadsheets and CSV files."""
