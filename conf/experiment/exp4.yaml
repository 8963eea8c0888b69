# @package _global_
# Tables IV to VIII, and through the baselines Tables I to III.
defaults:
  - override /algorithm: dipso

name: exp4
baselines: [ipox, dx, ipox_dx, ipox_set]
