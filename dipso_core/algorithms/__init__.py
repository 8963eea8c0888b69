"""One file or folder for each algorithm, and the loop that they share."""
