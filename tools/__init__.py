"""Benchmarks, training and fitting. Run each from the project root: python3 -m tools.bench.score."""
