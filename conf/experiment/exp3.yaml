# @package _global_
# Table III: gbest as a set.
defaults:
  - override /algorithm: ipox_set

name: exp3
baselines: []
