"""Every model and result describes itself as a `Table`, which this package puts in each format."""
