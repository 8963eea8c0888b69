"""Jitted functions over arrays. None of them allocates.

They import only the model and each other. Where a comment gives the cost of doing without a trick,
that is the CPU time of whole seeded runs, on the machine that docs/performance.md describes. 10×10
is Kacem's shop of that size, and mk10 is Brandimarte's.
"""
