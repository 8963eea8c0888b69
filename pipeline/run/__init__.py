"""Run specs as Ray tasks, on a private Ray or on a cluster. May import `plan` and `store`."""
