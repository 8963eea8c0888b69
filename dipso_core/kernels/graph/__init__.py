"""A schedule as a disjunctive graph, and tabu search on it. May import any other kernel."""
