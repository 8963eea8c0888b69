# NSGA-II on DIPSO's particle, operators and decoder.
_target_: dipso_core.NSGA2
population: 1000
mutation_rate: 0.23
p_dx: 0.2
crossover_rate: 0.9
