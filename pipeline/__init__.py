"""Sweeps, in stages: plan, run, store, analysis, report. docs/architecture.md shows the way of the data.

Of the library it may import `dipso_core`, `dipso_core.plots` and `dipso_core.support`.
"""
