# pymoo's MOEA/D, with DIPSO's operators. It needs the extra dipso[pymoo].
_target_: dipso_core.pymoo.MOEAD
population: 100
mutation_rate: 1.0 # high, because MOEA/D removes no duplicates
p_dx: 0.2
crossover_rate: 0.9
