"""Dominance, and what is built on it: populations, archives, ranks and the record of a run."""
