# Experiment 1: DX alone, and one particle as gbest.
_target_: dipso_core.DIPSO
population: 1000
mutation_rate: 0.23
p_dx: 1.0
gbest: one
