# The proven front, by CP-SAT. Give it stop.seconds on all but small shops.
_target_: dipso_core.Exact
workers: 1
