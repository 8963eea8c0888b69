def publish(*a): return True
