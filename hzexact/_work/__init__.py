"""Running tasks elsewhere: under a time limit, on several cores, or on a Dask cluster."""
