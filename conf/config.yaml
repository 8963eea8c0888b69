defaults:
  - schema
  - instance: kacem
  - algorithm: dipso
  - _self_

# The start of the name of the report's folder.
name: sweep
# Algorithms to run beside the main one, on the same instances and seeds.
baselines: []
# Parameters that replace a baseline's usual ones, as in {nsga2: {population: 100}}.
baseline_settings: {}
# Named methods that take the place of the main algorithm, as in {Ours: {algorithm: nsga2}}.
methods: {}
# The method that the others are tested against. By default it is the first.
control: null
# How DIPSO's five variants read the paper: drifting or literal.
reading: drifting
seed: 0
# A folder, or the URI of a pyarrow filesystem.
store: outputs
# A CSV of fronts to score against, where none is proven.
reference: null
# What the reference point of hypervolumes lies just beyond: the reference front, or all_runs.
reference_point: front
# A CSV of published results, to show beside the measured ones.
published: null
# Whether the report has pictures.
figures: true

# The first limit that is reached ends a run. With none, a run takes 1400 iterations.
stop:
  iterations: null
  evaluations: null
  seconds: null
  stall: null

ray:
  # The cluster to join. By default it is RAY_ADDRESS, or else a private Ray on this machine.
  address: null
  # How many runs to make at once. By default it is one for each core.
  num_cpus: null
  # The seconds after which a run is cancelled. By default it is twice stop.seconds, plus 45.
  cancel_after: null
