"""Scores and statistics of stored runs. May import `store` and `plan`. No search reads anything here."""
