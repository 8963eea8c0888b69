"""A study as a folder for a referee, made from the store alone. May import `analysis`, `store` and `plan`."""
