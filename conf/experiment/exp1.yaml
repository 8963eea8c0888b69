# @package _global_
# Table I: one crossover at a time.
defaults:
  - override /algorithm: ipox

name: exp1
baselines: [dx]
