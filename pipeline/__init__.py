"""Sweeps: Hydra configs become Ray tasks, their Parquet files a store, and the store a report."""
