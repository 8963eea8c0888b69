"""Free jitted functions over arrays, none of which allocates. They import only the model and each other."""
