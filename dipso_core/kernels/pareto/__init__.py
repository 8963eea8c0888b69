"""Dominance, and the sets that it keeps: populations, archives and ranks. May import `particles` and below."""
