"""The command lines: `dipso` and `python -m pipeline`."""

from .arguments import main

__all__ = ["main"]
