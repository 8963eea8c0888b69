"""From Hydra overrides to run specs, each with its id. It imports no other stage."""
