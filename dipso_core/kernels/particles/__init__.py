"""The paper's particle: its operators and its decoder. May import `compiler` and the kernels' loose modules."""
