"""Many stores at once, on Dask."""
