"""The problems that solvers are measured on, read and recounted without our solver's code."""
