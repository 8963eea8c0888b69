"""Keeps runs as Parquet files, in a folder or an object store.

It may import `compose`, for the specs and sweeps that it keeps.
"""
