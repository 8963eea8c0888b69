"""Simulated annealing for real shops."""
