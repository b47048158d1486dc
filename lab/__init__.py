"""The Python that makes and measures the product. Run each from the project root: python3 -m lab.bench.score."""
