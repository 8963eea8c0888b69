# @package _global_
# Table II: both crossovers.
defaults:
  - override /algorithm: ipox_dx

name: exp2
baselines: []
