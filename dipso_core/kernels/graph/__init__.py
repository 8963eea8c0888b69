"""A schedule of a plain shop as a disjunctive graph, and tabu search on it."""
