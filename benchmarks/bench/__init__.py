"""Benchmarks of the paint shop solver, alone and beside other solvers."""
