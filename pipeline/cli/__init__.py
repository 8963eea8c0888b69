"""The command lines `dipso` and `python -m pipeline`. They may import every stage."""

from .arguments import main

__all__ = ["main"]
