"""Seeds, Sobol points, paths in chunks, and the quantiles of a sample."""
