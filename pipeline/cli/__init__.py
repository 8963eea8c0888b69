"""The command lines: `dipso` and `python -m pipeline`. May import every stage."""

from .arguments import main

__all__ = ["main"]
