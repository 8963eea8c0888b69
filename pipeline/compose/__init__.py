"""Composes a sweep: from Hydra overrides to run specs with their ids. It imports no other stage."""
