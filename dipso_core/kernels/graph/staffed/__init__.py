"""Tabu search where an operation has any number of predecessors, and holds several units at once.

Each need must list one resource, which is held to the end, and no operation may take no time.
"""
