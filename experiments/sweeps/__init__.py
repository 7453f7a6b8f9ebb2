"""Many runs: every setting times every replication, computed on Dask and stored as they finish."""
