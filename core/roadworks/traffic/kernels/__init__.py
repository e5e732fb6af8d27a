"""The equilibrium's inner loops, compiled by numba. They know arcs and arrays, nothing else."""
