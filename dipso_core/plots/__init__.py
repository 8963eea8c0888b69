"""Matplotlib plots of schedules and fronts.

Each draws on the `ax` that it is given, or else on a new figure, and returns the axes. This package
may import the model.
"""

from .front import plot_front
from .gantt import gantt_size, plot_gantt

__all__ = ["gantt_size", "plot_front", "plot_gantt"]
