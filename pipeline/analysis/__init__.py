"""Scores and statistics of stored runs. No search reads anything here."""
