# @package _global_
# The paper's tuning, at equal evaluations.
defaults:
  - override /instance: kacem_10x10

name: grid
stop:
  evaluations: 4523000 # what 1400 iterations take at the paper's settings

hydra:
  sweeper:
    params:
      algorithm.population: 250,1000,4000
      algorithm.mutation_rate: 0.05,0.23,0.5
      algorithm.p_dx: 0,0.2,0.5
