# Experiment 3: IPOX alone, and gbest as a set.
_target_: dipso_core.DIPSO
population: 1000
mutation_rate: 0.23
p_dx: 0.0
gbest: set
