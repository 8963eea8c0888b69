"""Free jitted functions over arrays. None of them allocates."""
