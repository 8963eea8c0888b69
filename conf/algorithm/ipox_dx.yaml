# Experiment 2: both crossovers, and one particle as gbest.
_target_: dipso_core.DIPSO
population: 1000
mutation_rate: 0.23
p_dx: 0.2
gbest: one
