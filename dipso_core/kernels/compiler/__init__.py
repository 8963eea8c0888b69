"""All that touches numba and LLVM: compiling, caching and machine instructions.

It imports nothing else of dipso's.
"""
