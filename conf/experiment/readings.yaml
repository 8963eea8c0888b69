# @package _global_
# All four experiments, under both readings of the paper.
defaults:
  - override /algorithm: dipso

name: readings
baselines: [ipox, dx, ipox_dx, ipox_set]

hydra:
  sweeper:
    params:
      reading: drifting,literal
