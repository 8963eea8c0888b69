"""Simulated annealing for real shops. May import any other kernel, except `graph`."""
