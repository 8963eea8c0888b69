"""One file an algorithm: its parameters and its search loop."""
