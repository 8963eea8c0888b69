defaults:
  - schema
  - instance: kacem
  - algorithm: dipso
  - _self_

name: sweep     # the start of the report folder's name
baselines: []   # algorithms to run beside the main one, on the same instances and seeds
baseline_settings: {} # by baseline, parameters in place of its usual ones
methods: {}     # by name, an algorithm and its parameters; they take the place of the main algorithm
control: null   # the method that the others are tested against; by default the first
reading: drifting # or literal: how DIPSO's five variants read the paper
seed: 0
store: outputs  # a folder, or a pyarrow filesystem URI
reference: null # a CSV of fronts to score against, where none is proven
reference_point: front # of hypervolumes: just beyond the reference front, or beyond all_runs
published: null # a CSV of published results, to stand beside the measured ones
figures: true   # false leaves the pictures out of the report

stop:           # the first limit reached ends a run; with none, 1400 iterations
  iterations: null
  evaluations: null
  seconds: null
  stall: null

ray:
  address: null  # of a cluster to join; else RAY_ADDRESS; else a private Ray on this machine
  num_cpus: null # how many runs at once; by default one a core
  cancel_after: null # the seconds after which a run is cancelled; by default 45 more than twice stop.seconds
