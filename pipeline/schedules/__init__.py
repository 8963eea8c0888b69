"""Schedules as files, and a check of them that shares no code with the search."""
