"""Reads and writes instances, schedules and fronts. May import the model, but no search."""
