"""One file an algorithm, and the loop that they share. May import the kernels and the model, but no file format."""
