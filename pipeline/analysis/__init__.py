"""Scores and statistics of stored runs.

This package may import `store` and `compose`. No search reads anything here.
"""
