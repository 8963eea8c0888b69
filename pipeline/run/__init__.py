"""Runs specs as Ray tasks, on a private Ray or a cluster. It may import `compose` and `store`."""
