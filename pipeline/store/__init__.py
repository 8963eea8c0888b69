"""Runs as Parquet files, in a folder or an object store. May import `plan`, for the specs and sweeps that it keeps."""
