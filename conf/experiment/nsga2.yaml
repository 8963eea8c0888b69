# @package _global_
# The comparison that the paper leaves open, at equal evaluations.
defaults:
  - override /algorithm: nsga2
  - override /instance: kacem_all

name: nsga2
baselines: [dipso]
stop:
  evaluations: 4523000 # what DIPSO's 1400 iterations take
