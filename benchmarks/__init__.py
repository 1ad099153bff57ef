"""Speed and memory. `python -m benchmarks` runs the suites, and writes `results/benchmarks`."""
