"""Packs a study for a referee, from the store alone.

It may import `analysis`, `store` and `compose`.
"""
